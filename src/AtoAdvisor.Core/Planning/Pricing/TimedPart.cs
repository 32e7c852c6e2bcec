using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Pricing;

/// <summary>The waypoints from one kept time to the next, and the running time that they share.</summary>
internal readonly record struct TimedPart(int FirstWaypoint, int LastWaypoint, double DurationS)
{
    /// <summary>The first constraint that a planner which keeps times only at stops cannot honour, or null.</summary>
    public static string? FindTimingPoint(PlanningProblem problem) =>
        problem.Waypoints.FirstOrDefault(point => !point.IsStop && point.IsTimed) is { } timed
            ? $"the times of {timed.Name}"
            : null;

    /// <summary>
    /// Cuts a course at its timed stops, and gives each the time in its window that stretches all parts most alike.
    /// </summary>
    public static List<TimedPart> Split(Course course, Span<double> aimsS)
    {
        ReadOnlySpan<Window> windows = course.Schedule.Windows;
        List<TimedPart> parts = [];
        int first = 0;
        double beforeS = 0;
        double fastestBeforeS = 0;
        for (int k = 0; k < windows.Length; k++)
        {
            if (course.Problem.Waypoints[k].IsTimed || k == windows.Length - 1)
            {
                double stretch = (windows[^1].LatestS - beforeS) / (windows[^1].FastestS - fastestBeforeS);
                double evenS = beforeS + Math.Max(stretch, 1) * (windows[k].FastestS - fastestBeforeS);
                aimsS[k] = Math.Min(Math.Max(evenS, windows[k].EarliestS), windows[k].LatestS);
                parts.Add(new TimedPart(first, k, aimsS[k] - beforeS));
                first = k + 1;
                beforeS = aimsS[k];
                fastestBeforeS = windows[k].FastestS;
            }
        }

        return parts;
    }
}
