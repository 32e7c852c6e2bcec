using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>How a cell of a solution is driven, from the most traction to the most braking.</summary>
internal enum CellKind
{
    /// <summary>Its force is that of no one regime, so it holds a switch.</summary>
    Mixed,
    Power,
    HoldLimit,
    Cruise,
    Coast,
    HoldBraking,
    ElectricBrake,
    FullBrake,

    /// <summary>On a braking curve, or held at the limit by the brakes: it needs no step of its own.</summary>
    Ceiling,
}

/// <summary>A cell's force per unit of inertia, beside what each regime would give.</summary>
internal struct ProfileCell
{
    public CellKind Kind;
    public double LengthM;
    public double Force;
    public double Power;
    public double Holding;
    public double Electric;
    public double Full;
    public bool EndsOnCeiling;

    /// <summary>It brakes more than regenerates.</summary>
    public bool Wastes;

    public readonly double ForceOf(CellKind kind) =>
        kind switch
        {
            CellKind.Power => Power,
            CellKind.HoldLimit or CellKind.Cruise or CellKind.HoldBraking => Holding,
            CellKind.ElectricBrake => Electric,
            CellKind.FullBrake => Full,
            _ => 0,
        };
}

/// <summary>Tells the regime of each cell of a mesh from the speeds at its nodes. A reused buffer.</summary>
internal sealed class ProfileCells(Dynamics dynamics)
{
    public const double SteadyMps2 = 0.002;

    // A force within this share of a regime's is that regime's.
    private const double PureShare = 0.004;
    private const double CoastingMps2 = SteadyMps2 / 2;
    private const double SteadyCoastingMps2 = SteadyMps2 / 10;
    private const double BalancedShare = 0.25;
    private const double OtherBrakingMps2 = 0.15;
    private const double AtLimitShare = 0.999;

    // The solver keeps a little under the ceiling, and a long cell cuts the corner of a braking curve.
    private const double OnCeilingShare = 0.9999;
    private const double UnderCeilingKinetic = 0.01;
    private const double UnderCeilingMps2 = 0.002;
    private ProfileCell[] _cells = [];

    public Span<ProfileCell> Classify(Grid mesh, ReadOnlySpan<double> kinetic)
    {
        Buffers.Ensure(ref _cells, mesh.Cells);
        Span<ProfileCell> cells = _cells.AsSpan(0, mesh.Cells);
        ReadOnlySpan<Node> nodes = mesh.Nodes;
        for (int i = 0; i < cells.Length; i++)
        {
            Measure(ref cells[i], nodes[i], nodes[i + 1], kinetic[i], kinetic[i + 1]);

            // A held speed rings a little on the mesh. Two cells in a row that only balance the resistance are a hold.
            if (i > 0 && IsBalanced(cells[i]) && IsBalanced(cells[i - 1]) && cells[i].Force * cells[i - 1].Force > 0)
            {
                cells[i].Kind = cells[i].Force > 0 ? CellKind.Cruise : CellKind.HoldBraking;
                cells[i - 1].Kind = cells[i].Kind;
            }
        }

        return cells;
    }

    /// <summary>The spans in which the regime changes, in rising order, each with a margin of running time.</summary>
    public void FindSwitches(Grid mesh, ReadOnlySpan<double> kinetic, double marginS, List<Extent> spans)
    {
        Span<ProfileCell> cells = Classify(mesh, kinetic);
        spans.Clear();
        for (int i = 0; i < cells.Length; i++)
        {
            bool isMixed = cells[i].Kind == CellKind.Mixed;

            // The braking that pays just before a neutral section may be too short to show in a coarse cell.
            bool entersNeutral = i > 0 && mesh.Nodes[i - 1].Terrain.Powered && !mesh.Nodes[i].Terrain.Powered;
            if (isMixed || entersNeutral || (i > 0 && Differ(cells[i], cells[i - 1])))
            {
                double fromM = mesh.Nodes[i].DistanceM;
                double marginM = marginS * Dynamics.Speed(mesh.Nodes[i].Fastest);
                spans.Add(new Extent(fromM - marginM, fromM + (isMixed ? cells[i].LengthM : 0) + marginM));
            }
        }
    }

    private static bool IsBalanced(in ProfileCell cell) =>
        cell.Kind is CellKind.Mixed or CellKind.Cruise or CellKind.HoldBraking
        && !cell.EndsOnCeiling
        && Math.Abs(cell.Force - cell.Holding) < BalancedShare * Math.Abs(cell.Force);

    /// <summary>On the ceiling, only the force shows where holding the limit gives way to braking.</summary>
    private static bool Differ(in ProfileCell one, in ProfileCell other) =>
        one.Kind != other.Kind
        || (one.Kind == CellKind.Ceiling && Math.Abs(one.Force - other.Force) > OtherBrakingMps2);

    private static bool IsOnCeiling(in Node node, double kinetic, double lengthM) =>
        kinetic >= OnCeilingShare * node.Ceiling - UnderCeilingKinetic - UnderCeilingMps2 * lengthM;

    private static CellKind KindOf(in ProfileCell cell, bool isOnCeiling, bool startsAtLimit)
    {
        bool isSteady = Math.Abs(cell.Force - cell.Holding) < SteadyMps2;
        double force = cell.Force;
        return force switch
        {
            _ when cell.Power > 0 && force >= cell.Power * (1 - PureShare) => CellKind.Power,
            > 0 when isOnCeiling && startsAtLimit => isSteady ? CellKind.HoldLimit : CellKind.Mixed,
            <= 0 when isOnCeiling => CellKind.Ceiling,
            _ when Math.Abs(force) <= (isSteady ? SteadyCoastingMps2 : CoastingMps2) => CellKind.Coast,
            _ when isSteady => force > 0 ? CellKind.Cruise : CellKind.HoldBraking,
            _ when force <= cell.Full * (1 - PureShare) => CellKind.FullBrake,
            _ when Math.Abs(force - cell.Electric) <= -PureShare * cell.Electric => CellKind.ElectricBrake,
            _ => CellKind.Mixed,
        };
    }

    private void Measure(ref ProfileCell cell, in Node node, in Node next, double start, double end)
    {
        double speedMps = Math.Sqrt(start + end);
        cell.LengthM = next.DistanceM - node.DistanceM;
        cell.Holding = dynamics.Resistance(speedMps, node.Terrain);
        cell.Force = (end - start) / cell.LengthM + cell.Holding;
        cell.Power = dynamics.Acceleration(Effort.Power, speedMps, node.Terrain) + cell.Holding;
        cell.Electric = dynamics.Acceleration(Effort.ElectricBrake, speedMps, node.Terrain) + cell.Holding;
        cell.Full = dynamics.Acceleration(Effort.FullBrake, speedMps, node.Terrain) + cell.Holding;
        cell.Wastes = cell.Force < cell.Electric * (1 + PureShare) - CoastingMps2;
        cell.EndsOnCeiling = IsOnCeiling(next, end, cell.LengthM);
        bool isOnCeiling = cell.EndsOnCeiling && IsOnCeiling(node, start, cell.LengthM);
        cell.Kind = KindOf(cell, isOnCeiling, startsAtLimit: start >= AtLimitShare * node.Limit);
    }
}
