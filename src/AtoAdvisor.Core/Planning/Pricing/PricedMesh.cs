using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Pricing;

/// <summary>
/// The coarse mesh of the searches that only choose where to push, with the cruise speed and the braking that a price
/// of time gives. A reused buffer.
/// </summary>
internal sealed class PricedMesh
{
    private const double CellsPerSection = 45;
    private const double LongestCellS = 8;
    private readonly Course _course;
    private readonly PricedBraking _braking;

    public PricedMesh(Course course)
    {
        _course = course;
        _braking = new PricedBraking(course, Grid);
    }

    public Grid Grid { get; } = new();

    public CellDriver Driver { get; private set; }

    public TimePrice Price { get; private set; }

    /// <summary>The kinetic energy up to which the train pushes.</summary>
    public double Cruise { get; private set; }

    /// <summary>For the course as it is now prepared.</summary>
    public void Lay()
    {
        Grid.Coarsen(_course.Grid, Math.Min(_course.MeanSectionS / CellsPerSection, LongestCellS));
        Driver = new CellDriver(_course);
    }

    /// <summary>For the run between two nodes. It also chooses how that brakes.</summary>
    public void SetPrice(double price, int firstNode, int lastNode, List<Extent> electricSpans)
    {
        Price = new TimePrice(_course.Dynamics, price);
        Cruise = Price.Cruise(_course.Dynamics.OpenAirDragPerM);
        _braking.Choose(Price, firstNode, lastNode, electricSpans);
    }

    public double CeilingAt(int node) => _braking.CeilingAt(node);

    /// <summary>A push over a share of a cell, less what would only be braked away, and then a coast.</summary>
    public void AddSteps(int cell, double kinetic, double pushShare, Strategy strategy)
    {
        ref readonly Node node = ref Grid.Nodes[cell];
        double lengthM = Grid.LengthM(cell);
        double usefulShare = pushShare * Driver.ShareNotBrakedAway(node, lengthM, kinetic, Cruise, CeilingAt(cell + 1));
        strategy.Add(DrivingStep.Cruise(node.DistanceM, Dynamics.Speed(Cruise)));
        if (usefulShare < 1)
        {
            strategy.Add(DrivingStep.Coast(node.DistanceM + usefulShare * lengthM));
        }
    }
}
