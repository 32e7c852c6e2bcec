using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Studies.Searches;

/// <summary>
/// The encoding and the fitness that all searches share. Each sub-interval has four genes from 0 to 1, where more is
/// faster: the speed at which power gives way to cruising, the coasting point, the speed at which coasting gives way to
/// braking, and how early the friction brake joins in. Neutral sections and the braking ceiling bind whatever the genes
/// say.
/// </summary>
internal sealed class Chromosomes
{
    private const int GenesPerInterval = 4;

    // In J/kg for each second off the time: far above what a second is worth in any run but the fastest.
    private const double LatenessPrice = 100;
    private readonly Course _course;
    private readonly Grid _mesh;
    private readonly List<SubInterval> _intervals;
    private readonly double _durationS;
    private readonly bool _hasTwoBrakes;

    public Chromosomes(Course course, Grid mesh, TimedPart part)
    {
        int first = mesh.NodeBefore(part.FirstWaypoint),
            last = mesh.WaypointNodes[part.LastWaypoint];
        (_course, _mesh, _durationS) = (course, mesh, part.DurationS);
        _intervals = SubIntervals.Divide(
            mesh,
            course.Dynamics,
            first,
            last,
            (mesh.Nodes[last].DistanceM - mesh.Nodes[first].DistanceM) / part.DurationS
        );
        _hasTwoBrakes = course.Dynamics.Train is { FrictionBrakeN: > 0, ReturnedShare: > 0 };
    }

    public int Genes => GenesPerInterval * _intervals.Count;

    /// <summary>
    /// Moves the cruise and coast genes together until the run is on time, and returns its energy in J with a penalty
    /// for what is left.
    /// </summary>
    public double RepairAndScore(double[] genes)
    {
        double[] ceilings = Ceilings(genes);
        double tried = 0,
            lateS = Drive(genes, 0, ceilings, out double energy);
        RootSearch search = new(0, lateS, 0.05 * Math.Sign(lateS), Math.Sign(lateS), 2e-5 * _durationS, mostTries: 14);
        while (!search.IsDone)
        {
            search.Report(Drive(genes, tried = search.Next, ceilings, out energy));
        }

        if (tried != search.Best)
        {
            Drive(genes, search.Best, ceilings, out energy);
        }

        for (int i = 0; i < genes.Length; i += GenesPerInterval)
        {
            (genes[i], genes[i + 1]) = (Shifted(genes[i], search.Best), Shifted(genes[i + 1], search.Best));
        }

        return (energy + LatenessPrice * Math.Abs(search.BestValue)) * _course.Dynamics.Train.InertiaKg;
    }

    public void Write(double[] genes, Strategy strategy)
    {
        for (int i = 0; i < _intervals.Count; i++)
        {
            (double cruiseMps, double coastM, double brakeMps) = Decode(genes, i, 0);
            double fromM = _mesh.Nodes[_intervals[i].FirstNode].DistanceM;
            strategy.Add(new DrivingStep(fromM, cruiseMps, brakeMps, Effort.ElectricBrake));
            strategy.Add(DrivingStep.CoastUpTo(coastM, brakeMps, Effort.ElectricBrake));
            if (_hasTwoBrakes)
            {
                strategy.ElectricSpans.Add(new Extent(fromM, _mesh.Nodes[FrictionFrom(genes, i)].DistanceM));
            }
        }
    }

    private static double Shifted(double gene, double shift) =>
        shift < 0 ? gene * (1 + shift) : gene + shift * (1 - gene);

    private (double CruiseMps, double CoastM, double BrakeMps) Decode(double[] genes, int index, double shift)
    {
        SubInterval interval = _intervals[index];
        ReadOnlySpan<double> own = genes.AsSpan(GenesPerInterval * index, GenesPerInterval);
        double cruiseMps = 1.02 * interval.TopMps * Shifted(own[0], shift),
            along = Shifted(own[1], shift);
        double earliestM = double.Lerp(
            _mesh.Nodes[interval.FirstNode].DistanceM,
            _mesh.Nodes[interval.ClimbEnd].DistanceM,
            0.5
        );
        bool holds = _course.Dynamics.Train.ReturnedShare > 0 && own[2] < 0.7;

        // Squared, because a push from a stop is short beside the run, and every metre of it counts.
        return (
            cruiseMps,
            double.Lerp(earliestM, _mesh.Nodes[interval.LastNode].DistanceM, along * along),
            holds ? double.Lerp(cruiseMps, 1.02 * interval.TopMps, own[2] / 0.7) : double.PositiveInfinity
        );
    }

    /// <summary>The first node of the braking at a sub-interval's end that uses friction too.</summary>
    private int FrictionFrom(double[] genes, int index)
    {
        SubInterval interval = _intervals[index];
        double frictionMps = interval.TopMps * genes[GenesPerInterval * index + 3];
        int node = interval.LastNode;
        while (
            node > interval.FirstNode
            && _mesh.Nodes[node - 1].Ceiling < Dynamics.Kinetic(frictionMps)
            && _mesh.Nodes[node - 1].Ceiling > _mesh.Nodes[node].Ceiling
        )
        {
            node--;
        }

        return node;
    }

    private double[] Ceilings(double[] genes)
    {
        if (!_hasTwoBrakes)
        {
            return [];
        }

        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        double[] ceilings = new double[nodes.Length];
        for (int i = _intervals.Count - 1; i >= 0; i--)
        {
            for (
                int cell = _intervals[i].LastNode - 1, friction = FrictionFrom(genes, i);
                cell >= _intervals[i].FirstNode;
                cell--
            )
            {
                double braked = _course.Dynamics.Advance(
                    cell < friction ? Effort.ElectricBrake : Effort.FullBrake,
                    ceilings[cell + 1],
                    -_mesh.LengthM(cell),
                    nodes[cell].Terrain
                );
                ceilings[cell] = Math.Min(nodes[cell].Ceiling, Math.Max(braked, 1e-3));
            }
        }

        return ceilings;
    }

    /// <returns>How late the run is.</returns>
    private double Drive(double[] genes, double shift, double[] ceilings, out double energy)
    {
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        CellDriver driver = new(_course);
        double kinetic = _course.KineticLeaving(_intervals[0].FirstNode),
            timeS = energy = 0;
        for (int i = 0; i < _intervals.Count; i++)
        {
            (double cruiseMps, double coastM, double brakeMps) = Decode(genes, i, shift);
            (double cruise, double brake) = (Dynamics.Kinetic(cruiseMps), Dynamics.Kinetic(brakeMps));
            for (int cell = _intervals[i].FirstNode; cell < _intervals[i].LastNode; cell++)
            {
                ref readonly Node node = ref nodes[cell],
                    next = ref nodes[cell + 1];
                double lengthM = next.DistanceM - node.DistanceM,
                    pushed = (coastM - node.DistanceM) / lengthM;
                double end = driver.Next(node, next, kinetic, pushed > 0 ? cruise : 0, brake);
                end = pushed is > 0 and < 1
                    ? double.Lerp(driver.Next(node, next, kinetic, 0, brake), end, pushed)
                    : end;
                end = _hasTwoBrakes ? Math.Min(end, ceilings[cell + 1]) : end;
                energy += _course.Dynamics.LineEnergy(kinetic, end, lengthM, node.Terrain);
                timeS += CellDriver.TimeS(kinetic, end, lengthM);
                kinetic = end;
            }
        }

        return timeS - _durationS;
    }
}
