using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Coasting;

/// <summary>
/// One cruise speed, and a coasting point before each braking and each steep descent. The price of time sets the
/// speed, and each point goes where energy + price × time is least.
/// </summary>
internal sealed class CoastingSearch(Course course) : IStrategySearch, IPricedDriver
{
    private const double CellsPerSection = 45;
    private const double LongestCellS = 8;
    private readonly Grid _mesh = new();
    private CellDriver _driver;
    private double[] _kinetic = [];
    private double[] _costs = [];

    // The share of each cell, at its end, that is coasted.
    private double[] _coasted = [];
    private double _price;
    private double _cruise;

    public string Name => Planners.Coasting;

    public string? FindUnsupported(PlanningProblem problem) => TimedPart.FindTimingPoint(problem);

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        _mesh.Coarsen(course.Grid, Math.Min(course.MeanSectionS / CellsPerSection, LongestCellS));
        _driver = new CellDriver(course);
        Buffers.Ensure(ref _kinetic, _mesh.Cells + 1);
        Buffers.Ensure(ref _costs, _mesh.Cells + 1);
        Buffers.Ensure(ref _coasted, _mesh.Cells + 1);
        double price = 2;
        foreach (TimedPart part in TimedPart.Split(course, aimsS))
        {
            price = PriceSearch.Fit(this, part, strategy, price, cancellation);
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        int first = _mesh.NodeBefore(part.FirstWaypoint),
            last = _mesh.WaypointNodes[part.LastWaypoint];
        Dynamics dynamics = course.Dynamics;
        double cruiseMps = PriceSearch.HoldSpeedMps(
            price,
            dynamics.Train.TractionEfficiency,
            dynamics.LinearDragPerS,
            dynamics.Train.Resistance.R2 * dynamics.PerKg
        );
        (_price, _cruise, _kinetic[first]) = (price, Dynamics.Kinetic(cruiseMps), first == 0 ? course.StartKinetic : 0);
        _coasted.AsSpan(first..last).Clear();
        Run(first, last, last, last, keep: true);
        for (int end = last; end > first; end--)
        {
            if (NeedsNoTraction(end - 1))
            {
                int begin = end - 1;
                while (begin > first && !nodes[begin].IsStop && NeedsNoTraction(begin - 1))
                {
                    begin--;
                }

                PlaceCoastingPoint(first, begin, end);
                end = begin + 1;
            }
        }

        double timeS = 0;
        for (int cell = first; cell < last; cell++)
        {
            timeS += CellDriver.TimeS(_kinetic[cell], _kinetic[cell + 1], _mesh.LengthM(cell));
            strategy.Add(DrivingStep.Cruise(nodes[cell].DistanceM, cruiseMps));
            if (_coasted[cell] > 0)
            {
                strategy.Add(DrivingStep.Coast(nodes[cell].DistanceM + (1 - _coasted[cell]) * _mesh.LengthM(cell)));
            }
        }

        return timeS;
    }

    private bool NeedsNoTraction(int cell) =>
        (_kinetic[cell + 1] - _kinetic[cell]) / _mesh.LengthM(cell)
            + course.Dynamics.Resistance(Math.Sqrt(_kinetic[cell] + _kinetic[cell + 1]), _mesh.Nodes[cell].Terrain)
            < -1e-3
        || course.Dynamics.Resistance(Dynamics.Speed(_kinetic[cell]), _mesh.Nodes[cell].Terrain) < 0
            && _kinetic[cell] >= 0.98 * Math.Min(_cruise, _mesh.Nodes[cell].Limit);

    /// <summary>
    /// Coasts up to the node <paramref name="end"/>, from the best point before <paramref name="begin"/>.
    /// </summary>
    private void PlaceCoastingPoint(int first, int begin, int end)
    {
        int earliest = begin;
        while (earliest > first && !_mesh.Nodes[earliest].IsStop && _kinetic[earliest] > 0)
        {
            earliest--;
        }

        double point =
            begin
            - Dip.Find(
                cells => Run((int)(begin - cells), _mesh.Cells, begin - cells, end, keep: false),
                begin - earliest,
                0.05
            );
        Run((int)point, _mesh.Cells, point, end, keep: true);
    }

    /// <summary>
    /// Drives on from a node, coasting between two places counted in cells, until it rejoins the present run. Returns
    /// the added cost.
    /// </summary>
    private double Run(int first, int last, double coastFrom, int coastTo, bool keep)
    {
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        double kinetic = _kinetic[first],
            added = 0;
        for (int cell = first; cell < last; cell++)
        {
            ref readonly Node node = ref nodes[cell],
                next = ref nodes[cell + 1];
            double coasted = cell < coastTo
                    ? Math.Max(_coasted[cell], Math.Clamp(cell + 1 - coastFrom, 0, 1))
                    : _coasted[cell],
                lengthM = next.DistanceM - node.DistanceM;
            double end = _driver.Next(node, next, kinetic, coasted == 1 ? 0 : _cruise);
            end = coasted is > 0 and < 1 ? double.Lerp(end, _driver.Next(node, next, kinetic, 0), coasted) : end;
            double cost =
                course.Dynamics.LineEnergy(kinetic, end, lengthM, node.Terrain)
                + _price * CellDriver.TimeS(kinetic, end, lengthM);
            bool rejoins = cell + 1 >= coastTo && Math.Abs(end - _kinetic[cell + 1]) < 1e-6;
            (added, kinetic) = (added + cost - _costs[cell], end);
            if (keep)
            {
                (_kinetic[cell + 1], _costs[cell], _coasted[cell]) = (end, cost, coasted);
            }

            if (rejoins)
            {
                break;
            }
        }

        return added;
    }
}
