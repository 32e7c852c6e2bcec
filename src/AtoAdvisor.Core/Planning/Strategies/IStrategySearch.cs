using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>The part of a planner that is its own. <see cref="StrategyPlanner"/> does the rest.</summary>
internal interface IStrategySearch
{
    string Name { get; }

    /// <summary>The longest cell of the course that the search wants.</summary>
    double CellM => Grid.LongestCellM;

    /// <summary>How closely the last strategy's times must be kept for its energy to be the least.</summary>
    double ToleranceS => double.PositiveInfinity;

    /// <summary>The constraint that the search cannot honour, or null.</summary>
    string? FindUnsupported(PlanningProblem problem) => null;

    /// <summary>Finds a strategy that nearly keeps the course's times.</summary>
    /// <param name="aimsS">
    /// Gets the running time that the strategy is to keep at each waypoint; it comes as NaN, with the last filled in.
    /// </param>
    void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation);

    /// <summary>The next search is to take nothing from the last.</summary>
    void Forget() { }

    /// <summary>Sees what came of its strategy, and may put a better plan in its place.</summary>
    PlanResult Review(PlanResult result, CancellationToken cancellation) => result;
}
