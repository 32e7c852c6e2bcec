using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Pricing;

/// <summary>
/// Chooses how each braking is done at a price of time. Braking that regenerates nothing, by friction or in a neutral
/// section, wins time and wastes energy. So a braking begins earlier with the regenerative brake alone, and turns hard
/// only where the kinetic energy has lost all its worth. A reused buffer.
/// </summary>
internal sealed class PricedBraking(Course course, Grid grid)
{
    private const int Bisections = 7;
    private const double SameForceMps2 = 1e-3;
    private readonly Dynamics _dynamics = course.Dynamics;
    private TimePrice _price;
    private double[] _ceilings = [];

    // The plain run: it cruises right up to each hard braking curve.
    private double[] _plain = [];
    private int _firstNode;
    private double _slowest;

    /// <summary>The most kinetic energy at a node from which the train brakes as chosen.</summary>
    public double CeilingAt(int node) => _ceilings[node];

    /// <param name="electricSpans">Gets the stretches on which only the regenerative brake is to be used.</param>
    public void Choose(TimePrice price, int firstNode, int lastNode, List<Extent> electricSpans)
    {
        _price = price;
        _firstNode = firstNode;
        ReadOnlySpan<Node> nodes = grid.Nodes;
        Buffers.Ensure(ref _ceilings, nodes.Length);
        for (int node = firstNode; node <= lastNode; node++)
        {
            _ceilings[node] = nodes[node].Ceiling;
        }

        if (!course.CanWasteBraking)
        {
            return;
        }

        DrivePlainly(lastNode);
        int end = lastNode;
        while (end > firstNode)
        {
            int begin = end;
            while (begin > firstNode && Wastes(begin - 1))
            {
                begin--;
            }

            end = begin < end ? Math.Min(begin, Soften(HardFrom(begin, end), electricSpans)) : end - 1;
        }
    }

    private void DrivePlainly(int lastNode)
    {
        ReadOnlySpan<Node> nodes = grid.Nodes;
        CellDriver driver = new(course);
        _slowest = driver.Slowest;
        double cruise = _price.Cruise(_dynamics.OpenAirDragPerM);
        Buffers.Ensure(ref _plain, nodes.Length);
        _plain[_firstNode] = course.KineticLeaving(_firstNode);
        for (int cell = _firstNode; cell < lastNode; cell++)
        {
            _plain[cell + 1] = driver.Next(nodes[cell], nodes[cell + 1], _plain[cell], cruise);
        }
    }

    private bool Wastes(int cell)
    {
        if (_plain[cell + 1] < grid.Nodes[cell + 1].Ceiling)
        {
            return false;
        }

        double speedMps = Math.Sqrt(_plain[cell] + _plain[cell + 1]);
        double electricMps2 = _dynamics.Acceleration(Effort.ElectricBrake, speedMps, grid.Nodes[cell].Terrain);
        return (_plain[cell + 1] - _plain[cell]) / grid.LengthM(cell) < electricMps2 - SameForceMps2;
    }

    /// <summary>The place, counted in cells, from which a wasteful braking between two nodes stays hard.</summary>
    private double HardFrom(int begin, int end) =>
        Pays(end) ? end : Bisection.LastThatPays(Pays, begin, end, Bisections);

    /// <summary>
    /// Follows the best approach backwards from where the braking turns hard. It pays if it meets the plain run while
    /// kinetic energy is still worth less than that run gives for it.
    /// </summary>
    private bool Pays(double hardFrom)
    {
        Place place = PlaceAt(hardFrom);
        double worth = 0;
        for (; place.Cell >= _firstNode; place = place.Before(grid))
        {
            Terrain terrain = grid.Nodes[place.Cell].Terrain;
            Effort effort = worth < _price.RegenerationWorth ? Effort.ElectricBrake : Effort.Coast;
            double start = _dynamics.Advance(effort, place.Kinetic, -place.IntoCellM, terrain);
            if (IsTooSlow(start, place.Kinetic))
            {
                return false;
            }

            double used = _price.WorthUsed(effort, worth, start, place.Kinetic, place.IntoCellM, terrain);
            if (start >= _plain[place.Cell])
            {
                double under = Math.Max(_plain[place.Cell + 1] - place.Kinetic, 0);
                double share = under / (under + start - _plain[place.Cell] + double.Epsilon);
                return worth + share * used < PlainWorthBefore(place.Cell);
            }

            worth += used;
            if (worth > _price.TractionWorth)
            {
                return false;
            }

            place = place with { Kinetic = start };
        }

        return false;
    }

    /// <summary>The cheapest approach to a neutral section on a descent would be from a stand.</summary>
    private bool IsTooSlow(double start, double end) => start <= end && start < _slowest;

    /// <summary>What the plain run gives for a joule, on its way into a cell.</summary>
    private double PlainWorthBefore(int cell)
    {
        int before = Math.Max(cell - 1, _firstNode);
        Terrain terrain = grid.Nodes[before].Terrain;
        double energy = _dynamics.LineEnergy(_plain[before], _plain[before + 1], grid.LengthM(before), terrain);
        return energy > SameForceMps2 * grid.LengthM(before) ? _price.TractionWorth : _price.RegenerationWorth;
    }

    /// <summary>Lowers the ceiling to the regenerative brake's curve, and returns the node where that begins.</summary>
    private int Soften(double hardFrom, List<Extent> electricSpans)
    {
        Place place = PlaceAt(hardFrom);
        double toM = grid.Nodes[place.Cell].DistanceM + place.IntoCellM;
        int begin = place.Cell + 1;
        for (; place.Cell >= _firstNode; place = place.Before(grid))
        {
            ref readonly Node node = ref grid.Nodes[place.Cell];
            double start = _dynamics.Advance(Effort.ElectricBrake, place.Kinetic, -place.IntoCellM, node.Terrain);
            bool isClearOfRun = place.Kinetic > _plain[place.Cell + 1] && start < place.Kinetic;
            if (isClearOfRun || IsTooSlow(start, place.Kinetic))
            {
                break;
            }

            begin = place.Cell;
            if (start >= node.Ceiling)
            {
                break;
            }

            _ceilings[begin] = start;
            place = place with { Kinetic = start };
        }

        if (grid.Nodes[begin].DistanceM < toM)
        {
            electricSpans.Add(new Extent(grid.Nodes[begin].DistanceM, toM));
        }

        return begin;
    }

    private Place PlaceAt(double cells)
    {
        int cell = Math.Max((int)Math.Ceiling(cells) - 1, _firstNode);
        double share = cells - cell;
        return new Place(cell, share * grid.LengthM(cell), double.Lerp(_plain[cell], _plain[cell + 1], share));
    }

    /// <summary>A point of a curve that is followed backwards.</summary>
    private readonly record struct Place(int Cell, double IntoCellM, double Kinetic)
    {
        /// <summary>The same point as the end of the cell before, once it has reached its own cell's start.</summary>
        public Place Before(Grid grid) => new(Cell - 1, Cell > 0 ? grid.LengthM(Cell - 1) : 0, Kinetic);
    }
}
