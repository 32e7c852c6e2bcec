using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning;

/// <summary>A stop, or a timing point that the train passes. Its times bound the arrival there.</summary>
public sealed record Waypoint(string Name, double DistanceM, bool IsStop)
{
    public double EarliestS { get; init; } = double.NegativeInfinity;

    public double LatestS { get; init; } = double.PositiveInfinity;

    /// <summary>How long the train stands at a stop before it runs on.</summary>
    public double DwellS { get; init; }

    public double MinSpeedMps { get; init; }

    public double MaxSpeedMps { get; init; } = double.PositiveInfinity;

    public bool IsTimed => double.IsFinite(EarliestS) || double.IsFinite(LatestS);

    public Waypoint DueAt(double timeS) => this with { EarliestS = timeS, LatestS = timeS };

    /// <summary>
    /// Makes one waypoint, with the constraints of all, of those that share a place. They come by rising distance.
    /// </summary>
    public static IReadOnlyList<Waypoint> Merge(IEnumerable<Waypoint> waypoints)
    {
        List<Waypoint> merged = [];
        foreach (Waypoint point in waypoints)
        {
            if (merged.Count == 0 || point.DistanceM - merged[^1].DistanceM >= 2 * PlanningProblem.SamePlaceM)
            {
                merged.Add(point);
                continue;
            }

            Waypoint other = merged[^1];
            merged[^1] = (point.IsStop ? point : other) with
            {
                EarliestS = Math.Max(point.EarliestS, other.EarliestS),
                LatestS = Math.Min(point.LatestS, other.LatestS),
                MinSpeedMps = Math.Max(point.MinSpeedMps, other.MinSpeedMps),
                MaxSpeedMps = Math.Min(point.MaxSpeedMps, other.MaxSpeedMps),
            };
        }

        return merged;
    }
}

/// <summary>From any state to the stops and timing points ahead, with the least energy.</summary>
public sealed record PlanningProblem
{
    /// <summary>Waypoints closer than this to each other, or to the start, count as one place.</summary>
    public const double SamePlaceM = 0.01;

    /// <param name="waypoints">
    /// By rising distance, all ahead of the start. The plan ends at the last, and is the fastest if that has no latest
    /// time.
    /// </param>
    public PlanningProblem(Route route, TrainState start, IReadOnlyList<Waypoint> waypoints, DrivingRules? rules = null)
    {
        if (waypoints.Count == 0)
        {
            throw new ArgumentException("A plan needs a waypoint to end at.", nameof(waypoints));
        }

        if (!(start.SpeedMps >= 0) || !double.IsFinite(start.SpeedMps + start.DistanceM + start.TimeS))
        {
            throw new ArgumentException("The start must be finite, and its speed not negative.", nameof(start));
        }

        for (int i = 0; i < waypoints.Count; i++)
        {
            if (!(waypoints[i].DistanceM >= (i == 0 ? start.DistanceM : waypoints[i - 1].DistanceM) + SamePlaceM))
            {
                throw new ArgumentException(
                    $"{waypoints[i].Name} must lie ahead of the start and of the waypoint before it.",
                    nameof(waypoints)
                );
            }
        }

        (Route, Start, Waypoints, Rules) = (route, start, waypoints, rules ?? DrivingRules.None);
    }

    public Route Route { get; }

    public TrainState Start { get; }

    public IReadOnlyList<Waypoint> Waypoints { get; }

    public DrivingRules Rules { get; }

    internal double LengthM => Waypoints[^1].DistanceM - Start.DistanceM;

    /// <summary>
    /// Only the plan's times will be used, so the last hundredths of a percent of energy are worth no work.
    /// </summary>
    internal bool WantsOnlyTimes { get; private init; }

    internal PlanningProblem ForItsTimes() => new(Route, Start, Waypoints, Rules) { WantsOnlyTimes = true };
}
