using AtoAdvisor.Core.Planning.Optimal;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning;

/// <summary>The planners that can run on board.</summary>
public static class Planners
{
    public const string Optimal = "optimal";

    public static IPlanner CreateOptimal() => new StrategyPlanner(course => new OptimalSearch(course));
}
