using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Onboard.Planning;

/// <summary>What a rung came to: instructions, or why it has none.</summary>
internal readonly record struct RungResult(Sequence? Sequence, Refusal? Refusal);

/// <summary>A planner, and the step that makes instructions of its curve.</summary>
internal class Rung(IPlanner planner)
{
    public string Name => planner.Name;

    /// <summary>The lower, the better.</summary>
    public int Rank =>
        Name switch
        {
            Planners.Optimal => 0,
            Planners.Dp => 1,
            _ => 2,
        };

    /// <summary>Why it will be slow to answer, if it will.</summary>
    public string? FindDelay(PlanningProblem problem) =>
        planner is TableKeeper tables && !tables.HasTablesFor(problem) ? "The tables are not ready yet." : null;

    public RungResult Climb(SequenceRequest request, CancellationToken cancellation)
    {
        try
        {
            PlanResult result = planner.Replan(request.Problem, cancellation);

            // Only the validator makes plans, so one that names this very problem has been checked against it.
            return result.Plan is { } curve && curve.Problem == request.Problem
                ? new RungResult(Instruct(request, curve, cancellation), Refusal: null)
                : new RungResult(Sequence: null, result.Refusal ?? Fault("its plan was not for this problem."));
        }
        catch (Exception error)
        {
            // Whatever a planner or a search throws, the rungs below it must still get their turn.
            string why = error is OperationCanceledException ? "it overran the budget." : $"it failed: {error.Message}";
            return new RungResult(Sequence: null, Fault(why));
        }
    }

    protected virtual Sequence Instruct(SequenceRequest request, Plan curve, CancellationToken cancellation) =>
        request.Instruct(curve, cancellation);

    private static Refusal Fault(string why) => new(RefusalKind.Invalid, why);
}
