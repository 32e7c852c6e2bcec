using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>A plan for the last request, or why there is none.</summary>
/// <param name="IsBest">No other planner is preferred to this one.</param>
/// <param name="IsFinal">Nothing more will come for this request.</param>
public sealed record PlanOffer(PlanResult Result, bool IsBest = true, bool IsFinal = true);

/// <summary>
/// Gives an advisor plans, of which it makes instructions on its own thread. An <see cref="ISequenceSource"/> spares it
/// that work.
/// </summary>
public interface IPlanSource
{
    /// <summary>Replaces any earlier request.</summary>
    void Request(PlanningProblem problem);

    /// <summary>Called at most once for each sample. Null means nothing new yet.</summary>
    PlanOffer? Take();
}

/// <summary>Plans on the caller's thread, with no budget: for replays and simulations.</summary>
public sealed class DirectPlanSource(IPlanner planner) : IPlanSource
{
    private PlanningProblem? _problem;

    public void Request(PlanningProblem problem) => _problem = problem;

    public PlanOffer? Take() =>
        Interlocked.Exchange(ref _problem, null) is { } problem ? new PlanOffer(planner.Replan(problem)) : null;
}
