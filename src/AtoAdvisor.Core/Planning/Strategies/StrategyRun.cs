using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>Makes a plan on a prepared course: finds a strategy, fits it to the times and validates its run.</summary>
internal sealed class StrategyRun(Course course, string planner)
{
    private readonly PlanValidator _validator = new();
    private readonly Strategy _strategy = new();
    private readonly TimeFit _fit = new(course);
    private double[] _aimsS = [];

    public PlanResult Find(IStrategySearch search, CancellationToken cancellation)
    {
        int waypoints = course.Problem.Waypoints.Count;
        Buffers.Ensure(ref _aimsS, waypoints);
        Span<double> aimsS = _aimsS.AsSpan(0, waypoints);
        aimsS.Fill(double.NaN);
        aimsS[^1] = course.Schedule.Windows[^1].LatestS;
        _strategy.Clear();
        _strategy.Add(DrivingStep.Power(course.Problem.Start.DistanceM));
        search.Search(_strategy, aimsS, cancellation);
        _fit.Fit(_strategy, aimsS, search.ToleranceS, cancellation);
        return search.Review(Validate(), cancellation);
    }

    /// <summary>The plan of the course's present trajectory.</summary>
    public PlanResult Validate() =>
        _validator.Validate(course.Problem, course.Trajectory, planner, course.Schedule.FastestArrivalS);
}
