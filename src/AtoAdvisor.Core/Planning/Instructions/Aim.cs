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

    /// <summary>The section's end and its timed points, with the times that a planner's curve has there.</summary>
    /// <param name="curve">It may go on beyond the section. Without one, the time is shared out by distance.</param>
    public static Aim[] For(PlanningProblem section, Plan? curve)
    {
        TrainState start = section.Start;
        int last = section.Waypoints.Count - 1;
        Waypoint end = section.Waypoints[last];
        double endS = EndS(end, curve, start.TimeS);
        List<Aim> aims = [];
        for (int k = 0; k < last; k++)
        {
            Waypoint point = section.Waypoints[k];
            if (point.IsTimed)
            {
                double share = (point.DistanceM - start.DistanceM) / (end.DistanceM - start.DistanceM);
                double bestS = curve?.TimeAt(point.DistanceM) ?? double.Lerp(start.TimeS, endS, share);
                double insideS = Math.Min(InsideS, (point.LatestS - point.EarliestS) / 2);
                double earliestS = point.EarliestS + insideS;
                double latestS = point.LatestS - insideS;
                Aim aim = new(k, point.DistanceM, earliestS, latestS, Within(bestS, earliestS, latestS));
                aims.Add(aim with { IsOnTheWay = true });
            }
        }

        return [.. aims, new Aim(last, end.DistanceM, endS, endS, endS)];
    }

    /// <summary>What a run misses at all of them, early or late.</summary>
    public static double TotalMissS(Aim[] aims, SequenceRun run) =>
        aims.Sum(aim => aim.OffS(run.PassingsS[aim.Waypoint]));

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
    private static double EndS(Waypoint end, Plan? curve, double startS)
    {
        bool isSharedOut = curve is not null && curve.Problem.Waypoints[^1].DistanceM > end.DistanceM;
        double unplannedS = double.IsFinite(end.LatestS) ? end.LatestS : startS;
        return Within(isSharedOut ? curve!.TimeAt(end.DistanceM) : unplannedS, end.EarliestS, end.LatestS);
    }
}
