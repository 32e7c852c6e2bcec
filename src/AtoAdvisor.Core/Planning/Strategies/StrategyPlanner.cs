using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>
/// What every planner does around its search: prepare the course, find the run, and turn its curve into instructions
/// if the rules have a minimum hold.
/// </summary>
internal sealed class StrategyPlanner : IPlanner
{
    private readonly Course _course = new();
    private readonly IStrategySearch _search;
    private readonly StrategyRun _run;

    public StrategyPlanner(Func<Course, IStrategySearch> createSearch)
    {
        _search = createSearch(_course);
        _run = new StrategyRun(_course, _search.Name);
    }

    public string Name => _search.Name;

    public PlanResult Plan(PlanningProblem problem, CancellationToken cancellation = default)
    {
        _search.Forget();
        return Replan(problem, cancellation);
    }

    public PlanResult Replan(PlanningProblem problem, CancellationToken cancellation = default)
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

        PlanResult curve = _course.Schedule.IsFlatOut ? _run.Validate() : _run.Find(_search, cancellation);
        return curve.Succeeded && problem.Rules.MinHoldS > 0
            ? new PlanResult(InstructionPlans.From(curve.Plan, cancellation))
            : curve;
    }
}
