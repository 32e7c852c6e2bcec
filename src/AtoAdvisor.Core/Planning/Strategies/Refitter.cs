using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>
/// Drives a plan's strategy from a new state, with its switch points moved to keep the time and no phase added.
/// </summary>
internal sealed class Refitter
{
    private readonly Course _course = new();
    private readonly PlanValidator _validator = new();
    private readonly TimeFit _fit;

    public Refitter() => _fit = new TimeFit(_course);

    /// <param name="aimsS">The time to keep at each waypoint, or NaN for none.</param>
    /// <param name="deadbandS">A miss within this moves nothing.</param>
    public PlanResult Refit(PlanningProblem problem, Plan plan, ReadOnlySpan<double> aimsS, double deadbandS)
    {
        if (_course.Prepare(problem) is { } refusal)
        {
            return new PlanResult(refusal);
        }

        Span<double> runningS = [.. aimsS];
        for (int k = 0; k < runningS.Length; k++)
        {
            runningS[k] = Math.Max(runningS[k] - problem.Start.TimeS, _course.Schedule.Windows[k].FastestS);
        }

        Strategy strategy = new Strategy().CopyFrom(plan.Strategy!);
        _fit.Fit(strategy, runningS, keepPhases: true, CancellationToken.None, deadbandS);
        return _validator.Validate(
            problem,
            _course.Trajectory,
            plan.Planner,
            _course.Schedule.FastestArrivalS,
            strategy
        );
    }
}
