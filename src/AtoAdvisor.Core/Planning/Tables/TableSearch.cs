using AtoAdvisor.Core.Model;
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
    private readonly Strategy _scratch = new();

    // By waypoint; null at a timing point.
    private PolicyTable?[] _tables = [];

    public string Name => Planners.Table;

    public string? FindUnsupported(PlanningProblem problem)
    {
        Queue<TableKey> runs = new(TableKey.AllIn(problem));
        _tables = [.. problem.Waypoints.Select(point => point.IsStop ? tables.Find(runs.Dequeue()) : null)];
        return TimedPart.FindTimingPoint(problem)
            ?? problem
                .Waypoints.Where((point, k) => point.IsStop && _tables[k] is null)
                .Select(point => $"the run to {point.Name}, for which it has no table")
                .FirstOrDefault();
    }

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        foreach (TimedPart part in TimedPart.Split(course, aimsS))
        {
            int stop = Array.FindIndex(_tables, part.FirstWaypoint, table => table is not null),
                first = course.Grid.NodeBefore(part.FirstWaypoint);
            double fromM = course.Grid.Nodes[first].DistanceM,
                toGoM = course.Problem.Waypoints[stop].DistanceM - fromM;
            double timeLeftS = part.DurationS * toGoM / (course.Problem.Waypoints[part.LastWaypoint].DistanceM - fromM);
            PriceSearch.Fit(
                this,
                part,
                strategy,
                _tables[stop]!.LookUp(toGoM, first == 0 ? course.Problem.Start.SpeedMps : 0, timeLeftS).Price,
                cancellation
            );
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        double timeS = 0;
        for (int k = part.FirstWaypoint, node = course.Grid.NodeBefore(k); k <= part.LastWaypoint; k++)
        {
            if (_tables[k] is { } table)
            {
                CoastUpToRestrictions(table, price, node, course.Grid.WaypointNodes[k], strategy);
                timeS += _follower.Follow(table, price, node, node = course.Grid.WaypointNodes[k], strategy);
            }
        }

        return timeS;
    }

    /// <summary>
    /// Braking without friction is slower. It pays while the time that it takes is worth less than what it regenerates.
    /// </summary>
    private void BrakeElectrically(double price, int node, double reachM, Strategy strategy)
    {
        (Node before, Node at) = (course.Grid.Nodes[node - 1], course.Grid.Nodes[node]);
        (double fromMps, double toMps) = (Dynamics.Speed(before.Limit), Dynamics.Speed(at.Limit));
        double brakingS =
            (fromMps - toMps)
            / Math.Max(-course.Dynamics.Acceleration(Effort.ElectricBrake, fromMps, before.Terrain), 1e-3);
        if (price * brakingS < course.Dynamics.Train.RegenerationEfficiency * fromMps * toMps)
        {
            strategy.ElectricSpans.Add(new Extent(at.DistanceM - Math.Min(fromMps * brakingS, reachM), at.DistanceM));
        }
    }

    /// <summary>
    /// The tables would power right up to a restriction's braking curve, so each gets a coasting point.
    /// </summary>
    private void CoastUpToRestrictions(PolicyTable table, double price, int firstNode, int lastNode, Strategy strategy)
    {
        _follower.Coasts.Clear();
        IReadOnlyList<Restriction> restrictions = course.Problem.Route.Restrictions;
        for (int node = lastNode - 1; node > firstNode && restrictions.Count > 0; node--)
        {
            double limit = course.Grid.Nodes[node].Limit,
                toM = course.Grid.Nodes[node].DistanceM,
                reachM = toM - course.Grid.Nodes[firstNode].DistanceM;
            if (
                limit < course.Grid.Nodes[node - 1].Limit
                && restrictions.Any(slow => Dynamics.Kinetic(course.Problem.Rules.SpeedUnder(slow.SpeedMps)) == limit)
            )
            {
                _follower.Coasts.Add(default);
                Cost(Dip.Find(Cost, reachM + Grid.LongestCellM, Grid.LongestCellM / 2));
                BrakeElectrically(price, node, reachM, strategy);
            }

            double Cost(double lengthM)
            {
                _follower.Coasts[^1] = new Extent(toM - lengthM, toM);
                _scratch.Clear();
                return price * _follower.Follow(table, price, firstNode, lastNode, _scratch) + _follower.Energy;
            }
        }
    }
}
