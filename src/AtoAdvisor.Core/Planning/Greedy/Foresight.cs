using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Greedy;

/// <summary>
/// Drives at a price of time on a coarse mesh. Each cell pushes up to the cruise speed for as long as one more joule
/// repays itself on the coast that would follow. A reused buffer.
/// </summary>
internal sealed class Foresight
{
    private const double CellsPerSection = 45;
    private const double LongestCellS = 8;
    private const int Bisections = 8;
    private readonly Course _course;
    private readonly Grid _mesh = new();
    private readonly PricedBraking _braking;
    private CellDriver _driver;
    private TimePrice _price;
    private int _firstNode;

    public Foresight(Course course)
    {
        _course = course;
        _braking = new PricedBraking(course, _mesh);
    }

    /// <summary>For the course as it is now prepared.</summary>
    public void LayMesh()
    {
        _mesh.Coarsen(_course.Grid, Math.Min(_course.MeanSectionS / CellsPerSection, LongestCellS));
        _driver = new CellDriver(_course);
    }

    /// <summary>Sets the price of a run between two stops, and chooses how it brakes.</summary>
    public void Begin(double price, Extent run, List<Extent> electricSpans)
    {
        _firstNode = _mesh.NodeAt(run.FromM);
        _price = new TimePrice(_course.Dynamics, price);
        _braking.Choose(_price, _firstNode, _mesh.NodeAt(run.ToM), electricSpans);
    }

    /// <summary>Adds the run's steps up to a place where a constraint changes.</summary>
    /// <param name="kinetic">That with which the train gets there.</param>
    /// <returns>The running time.</returns>
    public double DriveTo(double toM, Strategy strategy, out double kinetic)
    {
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        int last = _mesh.NodeAt(toM);
        double cruise = _price.Cruise(_course.Dynamics.OpenAirDragPerM);
        double timeS = 0;
        kinetic = _course.KineticLeaving(_firstNode);
        for (int cell = _firstNode; cell < last; cell++)
        {
            double ceiling = _braking.CeilingAt(cell + 1);
            double coasted = Math.Min(_driver.Next(nodes[cell], nodes[cell + 1], kinetic, 0), ceiling);
            double pushed = Math.Min(_driver.Next(nodes[cell], nodes[cell + 1], kinetic, cruise), ceiling);
            double share = pushed > coasted ? ShareThatRepays(cell, coasted, pushed) : 0;
            double fromM = nodes[cell].DistanceM;
            strategy.Add(DrivingStep.Cruise(fromM, Dynamics.Speed(cruise)));
            double end = double.Lerp(coasted, pushed, share);
            double lengthM = _mesh.LengthM(cell);
            double pushShare = share * _driver.ShareNotBrakedAway(nodes[cell], lengthM, kinetic, cruise, ceiling);
            if (pushShare < 1)
            {
                strategy.Add(DrivingStep.Coast(fromM + pushShare * lengthM));
            }

            timeS += CellDriver.TimeS(kinetic, end, lengthM);
            kinetic = end;
        }

        return timeS;
    }

    /// <summary>How much of the push between two kinetic energies at a cell's end is worth making.</summary>
    private double ShareThatRepays(int cell, double coasted, double pushed)
    {
        if (Repays(cell + 1, pushed))
        {
            return 1;
        }

        return Repays(cell + 1, coasted) ? Bisection.LastThatPays(RepaysUpTo, 0, 1, Bisections) : 0;

        bool RepaysUpTo(double share) => Repays(cell + 1, double.Lerp(coasted, pushed, share));
    }

    /// <summary>
    /// Whether the last joule of a push wins enough time on a coast from a node, before the brakes take it.
    /// </summary>
    private bool Repays(int node, double kinetic)
    {
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        double worth = _price.TractionWorth;
        for (int cell = node; cell < _mesh.Cells; cell++)
        {
            double lengthM = _mesh.LengthM(cell);
            double end = _course.Dynamics.Advance(Effort.Coast, kinetic, lengthM, nodes[cell].Terrain);
            double room = Math.Max(_braking.CeilingAt(cell) - kinetic, 0);
            double over = end - _braking.CeilingAt(cell + 1);
            double share = over > 0 ? room / (room + over) : 1;
            end = double.Lerp(kinetic, end, share);
            if (end <= 0)
            {
                return true;
            }

            worth -= _price.WorthUsed(Effort.Coast, worth, kinetic, end, share * lengthM, nodes[cell].Terrain);
            if (worth <= _price.RegenerationWorth)
            {
                return true;
            }

            if (over > 0)
            {
                return false;
            }

            kinetic = end;
        }

        return false;
    }
}
