namespace AtoAdvisor.Core.Planning.Grids;

/// <summary>A waypoint's times as running time since the start, without dwells.</summary>
/// <param name="FastestS">That of the fastest run, which ignores earliest times.</param>
/// <param name="EarliestS">The soonest that keeps every earliest time up to here.</param>
/// <param name="LatestS">The latest that keeps every latest time from here on.</param>
internal readonly record struct Window(double FastestS, double EarliestS, double LatestS);

/// <summary>The times that a run can keep at its waypoints. A reused buffer.</summary>
internal sealed class Schedule
{
    // Times are given to a tenth of a second, so a request this little too short is met by running flat out.
    private const double RoundingS = 0.06;
    private Window[] _windows = [];
    private int _count;

    public ReadOnlySpan<Window> Windows => _windows.AsSpan(0, _count);

    public double FastestArrivalS { get; private set; }

    /// <summary>There is no time to spare anywhere, so the fastest run is the only plan.</summary>
    public bool IsFlatOut => Windows[^1].LatestS - Windows[^1].FastestS < 0.01;

    /// <returns>The time that cannot be kept, or null.</returns>
    public string? Fill(PlanningProblem problem, Trajectory fastest)
    {
        _count = problem.Waypoints.Count;
        Buffers.Ensure(ref _windows, _count);
        double offsetS = problem.Start.TimeS;
        Window before = default;
        for (int k = 0; k < _count; k++)
        {
            Waypoint point = problem.Waypoints[k];
            double fastestS = fastest.RunningTimesS[fastest.RowAt(point.DistanceM)];
            double runS = fastestS - before.FastestS;
            double earliestS = Math.Max(before.EarliestS + runS, point.EarliestS - offsetS);
            double latestS = point.LatestS - offsetS;
            if (earliestS > latestS + RoundingS && !problem.Rules.BestEffort)
            {
                string fault =
                    $"{point.Name} cannot be reached by {point.LatestS:F1} s: "
                    + $"the earliest possible arrival is at {earliestS + offsetS:F1} s";
                bool isHeldBefore = before.EarliestS > before.FastestS + RoundingS;
                return isHeldBefore
                    ? $"{fault}, because the train cannot leave {problem.Waypoints[k - 1].Name} "
                        + $"before {before.EarliestS + offsetS:F1} s and then needs {runS:F1} s."
                    : $"{fault}.";
            }

            bool isOpenEnd = k == _count - 1 && double.IsPositiveInfinity(latestS);
            _windows[k] = new Window(fastestS, earliestS, isOpenEnd ? earliestS : Math.Max(latestS, earliestS));
            before = _windows[k];
            FastestArrivalS = fastestS + offsetS;
            offsetS += point.DwellS;
        }

        for (int k = _count - 2; k >= 0; k--)
        {
            double latestS = _windows[k + 1].LatestS - (_windows[k + 1].FastestS - _windows[k].FastestS);
            _windows[k] = _windows[k] with { LatestS = Math.Min(_windows[k].LatestS, latestS) };
        }

        return null;
    }
}
