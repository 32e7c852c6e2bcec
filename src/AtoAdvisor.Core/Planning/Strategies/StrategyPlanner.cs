using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>
/// What every planner does around its search: prepare the course, fit the time, drop short phases, validate.
/// </summary>
internal sealed class StrategyPlanner : IPlanner
{
    private const int MostDropRounds = 6;
    private readonly Course _course = new();
    private readonly PlanValidator _validator = new();
    private readonly Strategy _strategy = new();
    private readonly Strategy _beforeDrop = new();
    private readonly IStrategySearch _search;
    private readonly TimeFit _fit;
    private readonly ShortPhases _shortPhases;
    private double[] _aimsS = [];

    public StrategyPlanner(Func<Course, IStrategySearch> createSearch) =>
        (_search, _fit, _shortPhases) = (createSearch(_course), new TimeFit(_course), new ShortPhases(_course));

    public string Name => _search.Name;

    public PlanResult Plan(PlanningProblem problem, CancellationToken cancellation = default)
    {
        if (_course.Prepare(problem, _search.CellM) is { } refusal)
        {
            return new PlanResult(refusal);
        }

        if (_search.FindUnsupported(problem) is { } constraint)
        {
            return new PlanResult(
                new Refusal(
                    RefusalKind.Unsupported,
                    $"The {Name} planner cannot honour {constraint}. The optimal planner can."
                )
            );
        }

        _strategy.Clear();
        _strategy.Add(DrivingStep.Power(problem.Start.DistanceM));
        if (!_course.Schedule.IsFlatOut)
        {
            Buffers.Ensure(ref _aimsS, problem.Waypoints.Count);
            Span<double> aimsS = _aimsS.AsSpan(0, problem.Waypoints.Count);
            aimsS.Fill(double.NaN);
            aimsS[^1] = _course.Schedule.Windows[^1].LatestS;
            _search.Search(_strategy, aimsS, cancellation);
            _fit.Fit(_strategy, aimsS, keepPhases: false, cancellation);
            DropShortPhases(problem.Rules.MinHoldS, aimsS, cancellation);
        }

        return _validator.Validate(
            problem,
            _course.Trajectory,
            Name,
            _course.Schedule.FastestArrivalS,
            new Strategy().CopyFrom(_strategy)
        );
    }

    private void DropShortPhases(double minHoldS, ReadOnlySpan<double> aimsS, CancellationToken cancellation)
    {
        for (int round = 0; round < MostDropRounds && minHoldS > 0; round++)
        {
            double missS = WorstMissS();
            _beforeDrop.CopyFrom(_strategy);
            if (!_shortPhases.Drop(_strategy, minHoldS))
            {
                return;
            }

            if (
                !_fit.Fit(_strategy, aimsS, keepPhases: false, cancellation)
                || WorstMissS() > Math.Max(missS + 0.01, PlanValidator.TimeToleranceS / 2)
            )
            {
                _fit.Fit(_strategy.CopyFrom(_beforeDrop), aimsS, keepPhases: false, cancellation);
                return;
            }
        }
    }

    private double WorstMissS()
    {
        double worstS = 0;
        for (int k = 0; k < _course.Problem.Waypoints.Count; k++)
        {
            double timeS = _course.Trajectory.RunningTimesS[
                _course.Trajectory.RowAt(_course.Problem.Waypoints[k].DistanceM)
            ];
            worstS = Math.Max(
                worstS,
                Math.Max(timeS - _course.Schedule.Windows[k].LatestS, _course.Schedule.Windows[k].EarliestS - timeS)
            );
        }

        return worstS;
    }
}
