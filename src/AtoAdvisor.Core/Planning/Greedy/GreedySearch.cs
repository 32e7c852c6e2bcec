using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Greedy;

/// <summary>One pass forwards with <see cref="Foresight"/>, which never takes a choice back.</summary>
internal sealed class GreedySearch(Course course) : IStrategySearch, IPricedDriver
{
    private const double FirstPrice = 2;
    private readonly Foresight _foresight = new(course);

    public string Name => Planners.Greedy;

    public string? FindUnsupported(PlanningProblem problem) => TimedPart.FindTimingPoint(problem);

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        _foresight.LayMesh();
        double price = FirstPrice;
        foreach (TimedPart part in TimedPart.Split(course, aimsS))
        {
            price = PriceSearch.Fit(this, part, strategy, price, cancellation);
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        Grid grid = course.Grid;
        Extent run = grid.Between(grid.NodeBefore(part.FirstWaypoint), grid.WaypointNodes[part.LastWaypoint]);
        _foresight.Begin(price, run, strategy.ElectricSpans);
        return _foresight.DriveTo(run.ToM, strategy, out _);
    }
}
