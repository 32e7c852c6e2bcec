using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Dp;
using AtoAdvisor.Core.Planning.Greedy;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Tables;

/// <summary>
/// Looks the price of time up, then settles it by rolling the tables out over the rest of the run. The tables never
/// saw the restrictions, so up to the last of them in each section the train drives by <see cref="Foresight"/>.
/// </summary>
internal sealed class TableSearch(Course course, LineTables tables) : IStrategySearch, IPricedDriver
{
    private readonly PolicyFollower _follower = new(course);
    private readonly Foresight _foresight = new(course);

    // The follower chooses the braking for the whole run.
    private readonly List<Extent> _unusedSpans = [];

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
        _foresight.LayMesh();
        foreach (TimedPart part in TimedPart.Split(course, aimsS))
        {
            PriceSearch.Fit(this, part, strategy, LookUpPrice(part), cancellation);
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        double timeS = 0;
        int first = course.Grid.NodeBefore(part.FirstWaypoint);
        for (int k = part.FirstWaypoint; k <= part.LastWaypoint; k++)
        {
            if (_tables[k] is not { } table)
            {
                continue;
            }

            int last = course.Grid.WaypointNodes[k];
            _follower.Begin(price, first, last, strategy);
            int clear = EndOfRestrictions(first, last);
            double kinetic = course.KineticLeaving(first);
            if (clear > first)
            {
                _unusedSpans.Clear();
                _foresight.Begin(price, course.Grid.Between(first, last), _unusedSpans);
                timeS += _foresight.DriveTo(course.Grid.Nodes[clear].DistanceM, strategy, out kinetic);
            }

            timeS += _follower.Follow(table, clear, last, kinetic, strategy);
            first = last;
        }

        return timeS;
    }

    /// <summary>For the part's first section, with its share of the time.</summary>
    private double LookUpPrice(in TimedPart part)
    {
        int stop = Array.FindIndex(_tables, part.FirstWaypoint, table => table is not null);
        int first = course.Grid.NodeBefore(part.FirstWaypoint);
        double fromM = course.Grid.Nodes[first].DistanceM;
        double toGoM = course.Problem.Waypoints[stop].DistanceM - fromM;
        double partM = course.Problem.Waypoints[part.LastWaypoint].DistanceM - fromM;
        double speedMps = Dynamics.Speed(course.KineticLeaving(first));
        return _tables[stop]!.LookUp(toGoM, speedMps, part.DurationS * toGoM / partM).Price;
    }

    /// <summary>The first node between two from which no restriction is left.</summary>
    private int EndOfRestrictions(int firstNode, int lastNode)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        for (int node = lastNode; node > firstNode; node--)
        {
            if (nodes[node].IsFixed && IsRestriction(nodes[node - 1].Limit))
            {
                return node;
            }
        }

        return firstNode;
    }

    private bool IsRestriction(double limit) =>
        course.Problem.Route.Restrictions.Any(slow =>
            Dynamics.Kinetic(course.Problem.Rules.SpeedUnder(slow.SpeedMps)) == limit
        );
}
