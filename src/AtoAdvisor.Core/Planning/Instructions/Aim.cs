namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>When one of a section's waypoints is to be reached.</summary>
/// <param name="BestS">The best time within the window, as far as it is known.</param>
internal readonly record struct Aim(int Waypoint, double DistanceM, double EarliestS, double LatestS, double BestS)
{
    // A passing time is aimed this far inside its window.
    private const double InsideS = 1;

    // A train that is clearly too early on the way meets a red signal, so no lateness at the end excuses that.
    private const double ClearlyEarlyS = 2;
    private const double EarlyWeight = 4;

    /// <summary>It is not the section's end.</summary>
    public bool IsOnTheWay { get; init; }

    /// <summary>The section's end, and those of its timed points that can still be steered for.</summary>
    /// <param name="planned">A planner's times. Where it has none, the time is shared out by distance.</param>
    public static Aim[] For(PlanningProblem section, TrainState start, IReadOnlyList<TrainState> planned, Tuning tuning)
    {
        int last = section.Waypoints.Count - 1;
        Waypoint end = section.Waypoints[last];
        double endS = EndS(end, planned, start.TimeS);
        List<Aim> aims = [];
        for (int k = 0; k < last; k++)
        {
            Waypoint point = section.Waypoints[k];
            if (point.IsTimed && CanBeSteeredFor(point, start, tuning))
            {
                double share = (point.DistanceM - start.DistanceM) / (end.DistanceM - start.DistanceM);
                double bestS = Sequence.TimeAt(planned, point.DistanceM) ?? double.Lerp(start.TimeS, endS, share);
                double insideS = Math.Min(InsideS, (point.LatestS - point.EarliestS) / 2);
                double earliestS = point.EarliestS + insideS;
                double latestS = point.LatestS - insideS;
                Aim aim = new(k, point.DistanceM, earliestS, latestS, Within(bestS, earliestS, latestS));
                aims.Add(aim with { IsOnTheWay = true });
            }
        }

        return [.. aims, new Aim(last, end.DistanceM, endS, endS, endS)];
    }

    public static bool CanBeSteeredFor(Waypoint point, TrainState start, Tuning tuning) =>
        point.DistanceM > start.DistanceM + tuning.CommittedToPointS * start.SpeedMps;

    public Aim Later(double byS) =>
        this with
        {
            EarliestS = EarliestS + byS,
            LatestS = LatestS + byS,
            BestS = BestS + byS,
        };

    /// <summary>Positive if late.</summary>
    public double MissS(double passingS) => passingS - Within(passingS, EarliestS, LatestS);

    /// <summary>How much a miss counts, early or late.</summary>
    public double OffS(double passingS)
    {
        double missS = MissS(passingS);
        return Math.Abs(missS) + (IsOnTheWay ? EarlyWeight * Math.Max(-missS - ClearlyEarlyS, 0) : 0);
    }

    private static double Within(double timeS, double earliestS, double latestS) =>
        Math.Max(Math.Min(timeS, latestS), earliestS);

    /// <summary>An end that no later time bounds is run to as soon as may be.</summary>
    private static double EndS(Waypoint end, IReadOnlyList<TrainState> planned, double startS)
    {
        // The end may lie a little short of the planner's stop.
        double? sharedS = planned.Where(each => each.DistanceM >= end.DistanceM).ToArray() is [var there, _, ..]
            ? there.TimeS
            : null;
        double unplannedS = double.IsFinite(end.LatestS) ? end.LatestS : startS;
        return Within(sharedS ?? unplannedS, end.EarliestS, end.LatestS);
    }
}
