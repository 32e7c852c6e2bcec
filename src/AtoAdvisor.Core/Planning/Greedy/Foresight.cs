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
    private const int Bisections = 8;
    private readonly Course _course;
    private readonly PricedMesh _priced;
    private readonly Grid _mesh;
    private int _firstNode;

    public Foresight(Course course)
    {
        _course = course;
        _priced = new PricedMesh(course);
        _mesh = _priced.Grid;
    }

    /// <summary>For the course as it is now prepared.</summary>
    public void LayMesh() => _priced.Lay();

    /// <summary>Sets the price of a run between two stops, and chooses how it brakes.</summary>
    public void Begin(double price, Extent run, List<Extent> electricSpans)
    {
        _firstNode = _mesh.NodeAt(run.FromM);
        _priced.SetPrice(price, _firstNode, _mesh.NodeAt(run.ToM), electricSpans);
    }

    /// <summary>Adds the run's steps up to a place where a constraint changes.</summary>
    /// <param name="kinetic">That with which the train gets there.</param>
    /// <returns>The running time.</returns>
    public double DriveTo(double toM, Strategy strategy, out double kinetic)
    {
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        int last = _mesh.NodeAt(toM);
        double timeS = 0;
        kinetic = _course.KineticLeaving(_firstNode);
        for (int cell = _firstNode; cell < last; cell++)
        {
            double ceiling = _priced.CeilingAt(cell + 1);
            double coasted = Math.Min(_priced.Driver.Next(nodes[cell], nodes[cell + 1], kinetic, 0), ceiling);
            double pushed = Math.Min(
                _priced.Driver.Next(nodes[cell], nodes[cell + 1], kinetic, _priced.Cruise),
                ceiling
            );
            double share = pushed > coasted ? ShareThatRepays(cell, coasted, pushed) : 0;
            double end = double.Lerp(coasted, pushed, share);
            _priced.AddSteps(cell, kinetic, share, strategy);
            timeS += CellDriver.TimeS(kinetic, end, _mesh.LengthM(cell));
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
        double worth = _priced.Price.TractionWorth;
        for (int cell = node; cell < _mesh.Cells; cell++)
        {
            double lengthM = _mesh.LengthM(cell);
            double end = _course.Dynamics.Advance(Effort.Coast, kinetic, lengthM, nodes[cell].Terrain);
            double room = Math.Max(_priced.CeilingAt(cell) - kinetic, 0);
            double over = end - _priced.CeilingAt(cell + 1);
            double share = over > 0 ? room / (room + over) : 1;
            end = double.Lerp(kinetic, end, share);
            if (end <= 0)
            {
                return true;
            }

            worth -= _priced.Price.WorthUsed(Effort.Coast, worth, kinetic, end, share * lengthM, nodes[cell].Terrain);
            if (worth <= _priced.Price.RegenerationWorth)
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
