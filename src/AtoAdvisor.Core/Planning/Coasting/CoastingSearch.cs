using System.Runtime.InteropServices;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Coasting;

/// <summary>
/// One cruise speed, and a coasting point before each braking and each steep descent. The price of time sets the
/// speed, and each point goes where energy + price × time is least.
/// </summary>
internal sealed class CoastingSearch : IStrategySearch, IPricedDriver
{
    private const double FirstPrice = 2;
    private const double PointToleranceCells = 0.03;
    private const double SlightBrakingMps2 = 1e-3;
    private const double NearHeldShare = 0.98;
    private const double SameKinetic = 1e-6;
    private readonly Course _course;
    private readonly PricedMesh _priced;
    private readonly Grid _mesh;
    private readonly List<Coast> _coasts = [];
    private readonly Pushes _pushes = new();
    private double[] _kinetic = [];
    private double[] _costs = [];

    // The share of each cell, at its end, that is coasted.
    private double[] _coasted = [];

    public CoastingSearch(Course course)
    {
        _course = course;
        _priced = new PricedMesh(course);
        _mesh = _priced.Grid;
    }

    public string Name => Planners.Coasting;

    public string? FindUnsupported(PlanningProblem problem) => TimedPart.FindTimingPoint(problem);

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        _priced.Lay();
        Buffers.Ensure(ref _kinetic, _mesh.Cells + 1);
        Buffers.Ensure(ref _costs, _mesh.Cells + 1);
        Buffers.Ensure(ref _coasted, _mesh.Cells + 1);
        double price = FirstPrice;
        foreach (TimedPart part in TimedPart.Split(_course, aimsS))
        {
            price = PriceSearch.Fit(this, part, strategy, price, cancellation);
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        int first = _mesh.NodeBefore(part.FirstWaypoint);
        int last = _mesh.WaypointNodes[part.LastWaypoint];
        _priced.SetPrice(price, first, last, strategy.ElectricSpans);
        _kinetic[first] = _course.KineticLeaving(first);
        _coasted.AsSpan(first..last).Clear();
        Run(new Coast(last, last, last), first, keep: true);
        PlaceCoastingPoints(first, last);
        return Write(first, last, strategy);
    }

    private void PlaceCoastingPoints(int first, int last)
    {
        _coasts.Clear();
        int begin = first;
        int section = 0;
        while (begin < last)
        {
            section += _mesh.Nodes[begin].IsStop ? 1 : 0;
            if (!NeedsNoTraction(begin))
            {
                begin++;
                continue;
            }

            int end = begin + 1;
            while (end < last && !_mesh.Nodes[end].IsStop && NeedsNoTraction(end))
            {
                end++;
            }

            _coasts.Add(Place(first, new Coast(begin, begin, end, section)));
            begin = end;
        }

        // A point was placed as if the train powered into every later braking, which makes it too early.
        for (int i = _coasts.Count - 2; i >= 0; i--)
        {
            Withdraw(i);
            _coasts[i] = Place(first, _coasts[i]);
        }
    }

    private void Withdraw(int index)
    {
        Coast coast = _coasts[index];
        _coasts[index] = coast with { From = coast.Begin };
        _coasted.AsSpan((int)coast.From..coast.Begin).Clear();
        foreach (Coast other in Overlapping(index, coast))
        {
            for (int cell = Math.Max((int)coast.From, (int)other.From); cell < Math.Min(coast.Begin, other.End); cell++)
            {
                _coasted[cell] = Math.Max(_coasted[cell], other.ShareOf(cell));
            }
        }

        Run(_coasts[index], (int)coast.From, keep: true);
    }

    /// <summary>
    /// The others that may share cells with a coast. They are in their order, and none passes a stop.
    /// </summary>
    private ReadOnlySpan<Coast> Overlapping(int index, Coast coast)
    {
        int first = index;
        while (first > 0 && _coasts[first - 1].End > (int)coast.From)
        {
            first--;
        }

        int end = index + 1;
        while (end < _coasts.Count && _coasts[end].Section == coast.Section)
        {
            end++;
        }

        return CollectionsMarshal.AsSpan(_coasts)[first..end];
    }

    private bool NeedsNoTraction(int cell)
    {
        bool brakes = ForceMps2(cell) < -SlightBrakingMps2;
        bool isNearHeld = _kinetic[cell] >= NearHeldShare * Math.Min(_priced.Cruise, _mesh.Nodes[cell].Limit);
        return brakes || (isNearHeld && ResistanceMps2(cell) < 0);
    }

    private double ForceMps2(int cell) =>
        (_kinetic[cell + 1] - _kinetic[cell]) / _mesh.LengthM(cell) + ResistanceMps2(cell);

    private double ResistanceMps2(int cell) =>
        _course.Dynamics.Resistance(Math.Sqrt(_kinetic[cell] + _kinetic[cell + 1]), _mesh.Nodes[cell].Terrain);

    /// <summary>Gives a coast its best beginning, and keeps the run with it.</summary>
    private Coast Place(int first, Coast coast)
    {
        _pushes.Clear();
        for (int cell = coast.Begin - 1; cell >= first && !_mesh.Nodes[cell + 1].IsStop; cell--)
        {
            double work = ForceMps2(cell) * _mesh.LengthM(cell);
            _pushes.Add(cell, cell + 1 - _coasted[cell], work);
        }

        Coast best = Longer(Dip.Find(AddedCost, _pushes.Work, PointToleranceCells * _pushes.MeanWork));
        Run(best, (int)best.From, keep: true);
        return best;

        Coast Longer(double work) => coast with { From = work > 0 ? _pushes.PlaceWithout(work) : coast.Begin };

        double AddedCost(double work)
        {
            Coast longer = Longer(work);
            return Run(longer, (int)longer.From, keep: false);
        }
    }

    /// <summary>Drives on from a node with one more coast, until it rejoins the present run.</summary>
    /// <returns>The added cost.</returns>
    private double Run(Coast coast, int first, bool keep)
    {
        double kinetic = _kinetic[first];
        double added = 0;
        for (int cell = first; cell < _mesh.Cells; cell++)
        {
            double coasted = Math.Max(_coasted[cell], coast.ShareOf(cell));
            double end = Next(cell, kinetic, coasted);
            double cost = _priced.Price.Cost(kinetic, end, _mesh.LengthM(cell), _mesh.Nodes[cell].Terrain);
            bool isAsBefore = end == 0 || Math.Abs(end - _kinetic[cell + 1]) < SameKinetic;
            added += cost - _costs[cell];
            kinetic = end;
            if (keep)
            {
                _kinetic[cell + 1] = end;
                _costs[cell] = cost;
                _coasted[cell] = coasted;
            }

            if (isAsBefore && cell + 1 >= coast.End)
            {
                break;
            }
        }

        return added;
    }

    private double Next(int cell, double kinetic, double coasted)
    {
        ref readonly Node node = ref _mesh.Nodes[cell];
        ref readonly Node next = ref _mesh.Nodes[cell + 1];
        double end = _priced.Driver.Next(node, next, kinetic, coasted == 1 ? 0 : _priced.Cruise);
        if (coasted is > 0 and < 1)
        {
            end = double.Lerp(end, _priced.Driver.Next(node, next, kinetic, 0), coasted);
        }

        return Math.Min(end, _priced.CeilingAt(cell + 1));
    }

    /// <returns>The running time.</returns>
    private double Write(int first, int last, Strategy strategy)
    {
        double timeS = 0;
        for (int cell = first; cell < last; cell++)
        {
            timeS += CellDriver.TimeS(_kinetic[cell], _kinetic[cell + 1], _mesh.LengthM(cell));
            _priced.AddSteps(cell, _kinetic[cell], pushShare: 1 - _coasted[cell], strategy);
        }

        return timeS;
    }

    /// <summary>
    /// A coast from a place, counted in cells, through the nodes between which no traction is needed.
    /// </summary>
    private readonly record struct Coast(double From, int Begin, int End, int Section = 0)
    {
        public double ShareOf(int cell) => cell < End ? Math.Clamp(cell + 1 - From, 0, 1) : 0;
    }
}
