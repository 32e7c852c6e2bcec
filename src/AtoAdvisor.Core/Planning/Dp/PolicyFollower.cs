using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Dp;

/// <summary>
/// Rolls a policy out over the course, under the course's own ceilings, and writes it as few steps. A threshold that
/// the train merely slides along would chatter, so a push starts only for a clear need, and the cruise speed is that of
/// theory.
/// </summary>
internal sealed class PolicyFollower(Course course)
{
    private const double NearCruiseShare = 0.03;
    private const double TowardsCruiseShare = 0.09;
    private const double ClearNeedShare = 0.015;

    // The cruise speed is worked out anew where a tunnel changes the drag by this share.
    private const double DragChangeShare = 0.1;
    private readonly PricedBraking _braking = new(course, course.Grid);
    private CellDriver _driver;
    private TimePrice _timePrice;
    private double _price;
    private double _dragPerM;
    private double _cruise;
    private bool _isPushing;

    /// <summary>Sets the price of the runs that follow between two nodes, and chooses how they brake.</summary>
    public void Begin(double price, int firstNode, int lastNode, Strategy strategy)
    {
        _price = price;
        _timePrice = new TimePrice(course.Dynamics, price);
        _driver = new CellDriver(course);
        _dragPerM = double.NaN;
        _braking.Choose(_timePrice, firstNode, lastNode, strategy.ElectricSpans);
    }

    /// <param name="kinetic">At the first node.</param>
    /// <returns>The running time between the nodes, the last of which is the table's stop.</returns>
    public double Follow(PolicyTable table, int firstNode, int lastNode, double kinetic, Strategy strategy)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        ReadOnlySpan<float> numbers = table.Numbers.Span;
        double priceIndex = table.Shape.IndexOf(_price);
        double timeS = 0;
        int row = 0;
        _isPushing = true;
        for (int cell = firstNode; cell < lastNode; cell++)
        {
            ref readonly Node node = ref nodes[cell];
            FindCruise(node.Terrain.DragPerM);
            double toGoM = nodes[lastNode].DistanceM - nodes[cell + 1].DistanceM;
            double powerBelow = table.Thresholds(numbers, toGoM, priceIndex, ref row).PowerBelow;
            double end = DriveCell(cell, kinetic, powerBelow, strategy);
            end = Math.Min(end, _braking.CeilingAt(cell + 1));
            timeS += CellDriver.TimeS(kinetic, end, course.Grid.LengthM(cell));
            kinetic = end;
        }

        return timeS;
    }

    private void FindCruise(double dragPerM)
    {
        if (Math.Abs(dragPerM - _dragPerM) <= DragChangeShare * _dragPerM)
        {
            return;
        }

        _dragPerM = dragPerM;
        _cruise = _timePrice.Cruise(dragPerM);
    }

    /// <returns>The kinetic energy at the cell's end.</returns>
    private double DriveCell(int cell, double kinetic, double powerBelow, Strategy strategy)
    {
        ref readonly Node node = ref course.Grid.Nodes[cell];
        ref readonly Node next = ref course.Grid.Nodes[cell + 1];
        double coasted = _driver.Next(node, next, kinetic, 0);
        double offCruise = Math.Abs(powerBelow - _cruise);
        if (offCruise < NearCruiseShare * _cruise && (_isPushing || coasted < _cruise))
        {
            _isPushing = true;
            strategy.Add(CruiseFrom(node.DistanceM));
            return _driver.Next(node, next, kinetic, _cruise);
        }

        double ceiling = _braking.CeilingAt(cell + 1);
        bool isBrakingAhead = ceiling < node.Limit;
        bool wantsLimit = powerBelow >= ceiling && !isBrakingAhead;
        bool wantsPush = wantsLimit || powerBelow - coasted > ClearNeed(cell, kinetic, powerBelow);
        double powered = wantsPush ? _driver.Next(node, next, kinetic, double.PositiveInfinity) : coasted;
        bool isBrakedAway = isBrakingAhead && powered >= ceiling && kinetic > 0;
        _isPushing = wantsPush && !isBrakedAway;
        if (!_isPushing)
        {
            strategy.Add(DrivingStep.Coast(node.DistanceM));
            return coasted;
        }

        // Power that only climbs to the cruise speed is written as that cruise, so that both move together.
        double end = Math.Min(powered, Math.Max(powerBelow, coasted));
        bool climbsToCruise = offCruise < TowardsCruiseShare * _cruise && end < _cruise;
        strategy.Add(climbsToCruise ? CruiseFrom(node.DistanceM) : DrivingStep.Power(node.DistanceM));
        if (end < powered && !wantsLimit)
        {
            double pushM = course.Grid.LengthM(cell) * (end - coasted) / (powered - coasted);
            strategy.Add(DrivingStep.Coast(node.DistanceM + pushM));
            _isPushing = false;
        }

        return end;
    }

    /// <summary>How far under the policy's threshold the train must fall before it pushes.</summary>
    private double ClearNeed(int cell, double kinetic, double powerBelow)
    {
        if (_isPushing || kinetic == 0)
        {
            return 0;
        }

        Terrain terrain = course.Grid.Nodes[cell].Terrain;
        double pushMps2 = course.Dynamics.Acceleration(Effort.Power, Dynamics.Speed(kinetic), terrain);
        return ClearNeedShare * powerBelow + pushMps2 * course.Grid.LengthM(cell) / 2;
    }

    private DrivingStep CruiseFrom(double fromM) => DrivingStep.Cruise(fromM, Dynamics.Speed(_cruise));
}
