using AtoAdvisor.Core.Planning.Dp;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Tables;

/// <summary>
/// Looks the price of time up, then settles it by rolling the tables out over the rest of the run. The rollout obeys
/// restrictions and braking curves that the tables never saw.
/// </summary>
internal sealed class TableSearch(Course course, LineTables tables) : IStrategySearch, IPricedDriver
{
    private readonly PolicyFollower _follower = new(course);

    // By waypoint; null at a timing point.
    private PolicyTable?[] _tables = [];

    public string Name => Planners.Table;

    public string? FindUnsupported(PlanningProblem problem)
    {
        Queue<TableKey> runs = new(TableKey.AllIn(problem));
        _tables = [.. problem.Waypoints.Select(point => point.IsStop ? tables.Find(runs.Dequeue()) : null)];
        return TimedPart.FindTimingPoint(problem)
            ?? problem.Waypoints.Where((point, k) => point.IsStop && _tables[k] is null).Select(point => $"the run to {point.Name}, for which it has no table").FirstOrDefault();
    }

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        foreach (TimedPart part in TimedPart.Split(course, aimsS))
        {
            int stop = Array.FindIndex(_tables, part.FirstWaypoint, table => table is not null), first = course.Grid.NodeBefore(part.FirstWaypoint);
            double fromM = course.Grid.Nodes[first].DistanceM, toGoM = course.Problem.Waypoints[stop].DistanceM - fromM;
            double timeLeftS = part.DurationS * toGoM / (course.Problem.Waypoints[part.LastWaypoint].DistanceM - fromM);
            PriceSearch.Fit(this, part, strategy, _tables[stop]!.LookUp(toGoM, first == 0 ? course.Problem.Start.SpeedMps : 0, timeLeftS).Price, cancellation);
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        double timeS = 0;
        for (int k = part.FirstWaypoint, node = course.Grid.NodeBefore(k); k <= part.LastWaypoint; k++)
        {
            timeS += _tables[k] is { } table ? _follower.Follow(table, price, node, node = course.Grid.WaypointNodes[k], strategy) : 0;
        }

        return timeS;
    }
}
