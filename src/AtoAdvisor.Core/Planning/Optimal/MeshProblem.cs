using System.Numerics;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using static AtoAdvisor.Core.Planning.Optimal.CellConstraints;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// A course on a mesh, laid out for the interior-point method, with room for its iterate. The mesh is calibrated on the
/// course's fastest run: that run is made feasible on it and given the same times. So a start or a time that is barely
/// feasible on the course is feasible here too. A reused buffer.
/// </summary>
internal sealed class MeshProblem(Course course)
{
    // Every constraint leaves this much room about the fastest run.
    private const double InteriorMps2 = 2e-5;
    private const double InteriorKinetic = 1e-4;
    private const double UnderFastestShare = 0.9995;

    // The lanes beyond the last cell hold a train that stays at a walking pace on the level.
    private const double PaddingKinetic = 0.01;

    // A window that is narrower than this counts as one time.
    private const double NarrowestWindowS = 0.04;

    // All bounds together count like this share of the run in the complementarity.
    private const double BoundsWeightShare = 0.1;

    // The fastest run's error on the mesh fades for runs that are this many such errors slower.
    private const double ErrorReach = 3;
    private const double LeastErrorReachS = 1e-3;
    private CellBlock[] _blocks = [];
    private TimeBound[] _bounds = [];
    private double[] _kinetic = [];
    private double[] _meshErrorsS = [];
    private double[] _timesS = [];
    private int _blockCount;
    private int _boundCount;

    public Course Course => course;

    public Grid Mesh { get; } = new();

    public CellConstraints Constraints { get; } = new(course.Dynamics);

    public int Cells => Mesh.Cells;

    public Span<CellBlock> Blocks => _blocks.AsSpan(0, _blockCount);

    /// <summary>By rising node. The last is at the end.</summary>
    public Span<TimeBound> Bounds => _bounds.AsSpan(0, _boundCount);

    /// <summary>By node, and padded to whole blocks.</summary>
    public double[] Kinetic => _kinetic;

    /// <summary>The iterate's kinetic energy by node.</summary>
    public ReadOnlySpan<double> Profile => _kinetic.AsSpan(0, Cells + 1);

    /// <summary>The net energy from the line in J/kg, as last measured.</summary>
    public double Energy { get; private set; }

    /// <summary>As last measured, and corrected for the mesh's error.</summary>
    public double RunningTimeS(int waypoint) => _timesS[waypoint] - _meshErrorsS[waypoint];

    /// <summary>As last measured, and as the mesh has it.</summary>
    public double MeshTimeS(in TimeBound bound) => _timesS[Mesh.WaypointNodes.BinarySearch(bound.Node)];

    /// <summary>Lays the mesh as <see cref="Grid.Coarsen"/> does. The iterate is then the fastest run.</summary>
    public void Lay(double cellS, ReadOnlySpan<Extent> finer)
    {
        Mesh.Coarsen(course.Grid, cellS, finer);
        Constraints.Reset();
        _blockCount = (Cells + Lanes.Count - 1) / Lanes.Count;
        int waypoints = Mesh.WaypointNodes.Length;
        Buffers.Ensure(ref _blocks, _blockCount);
        Buffers.Ensure(ref _kinetic, _blockCount * Lanes.Count + 1);
        Buffers.Ensure(ref _bounds, 2 * waypoints);
        Buffers.Ensure(ref _meshErrorsS, waypoints);
        Buffers.Ensure(ref _timesS, waypoints);
        FillBlocks();
        AllowFastestRun();
        FindMeshErrors();
        LayBounds();
    }

    /// <summary>
    /// Whether this is what is left of another problem: the same stops and kinds of time, from further on.
    /// </summary>
    public bool IsRestOf(MeshProblem other)
    {
        int waypointsPassed = other.Mesh.WaypointNodes.Length - Mesh.WaypointNodes.Length;
        int boundsPassed = other._boundCount - _boundCount;
        bool fits = waypointsPassed >= 0 && boundsPassed >= 0 && other.Constraints.RowCount == Constraints.RowCount;
        fits = fits && other.Mesh.Nodes[0].DistanceM <= Mesh.Nodes[0].DistanceM;
        for (int k = 0; fits && k < Mesh.WaypointNodes.Length; k++)
        {
            ref readonly Node own = ref Mesh.Nodes[Mesh.WaypointNodes[k]];
            ref readonly Node others = ref other.Mesh.Nodes[other.Mesh.WaypointNodes[waypointsPassed + k]];
            fits = own.DistanceM == others.DistanceM && own.IsStop == others.IsStop;
        }

        for (int k = 0; fits && k < _boundCount; k++)
        {
            fits = _bounds[k].Kind == other._bounds[boundsPassed + k].Kind;
        }

        return fits;
    }

    public void Evaluate(int block)
    {
        int cell = block * Lanes.Count;
        Constraints.Evaluate(ref _blocks[block], new Lanes(_kinetic, cell), new Lanes(_kinetic, cell + 1));
    }

    public void MeasureTimes()
    {
        ReadOnlySpan<Node> nodes = Mesh.Nodes;
        ReadOnlySpan<double> kinetic = Profile;
        double timeS = 0;
        double startMps = Dynamics.Speed(kinetic[0]);
        int cell = 0;
        for (int k = 0; k < Mesh.WaypointNodes.Length; k++)
        {
            for (int last = Mesh.WaypointNodes[k]; cell < last; cell++)
            {
                double endMps = Dynamics.Speed(kinetic[cell + 1]);
                timeS += 2 * (nodes[cell + 1].DistanceM - nodes[cell].DistanceM) / (startMps + endMps);
                startMps = endMps;
            }

            _timesS[k] = timeS;
        }
    }

    public void MeasureEnergy()
    {
        ReadOnlySpan<Node> nodes = Mesh.Nodes;
        double energy = 0;
        for (int cell = 0; cell < Cells; cell++)
        {
            energy += course.Dynamics.LineEnergy(
                _kinetic[cell],
                _kinetic[cell + 1],
                Mesh.LengthM(cell),
                nodes[cell].Terrain
            );
        }

        Energy = energy;
    }

    /// <summary>A second is worth the prices of all the bounds after it. This is the least on the run.</summary>
    public double LowestPrice()
    {
        double price = 0;
        double lowest = double.PositiveInfinity;
        for (int k = _boundCount - 1; k >= 0; k--)
        {
            price += _bounds[k].Price;
            bool isNodesLast = k == 0 || _bounds[k - 1].Node != _bounds[k].Node;
            lowest = isNodesLast ? Math.Min(lowest, price) : lowest;
        }

        return lowest;
    }

    private void FillBlocks()
    {
        Node padding = new() { Terrain = new Terrain(0, 0, true), Fastest = PaddingKinetic };
        for (int cell = Cells; cell < _blockCount * Lanes.Count; cell++)
        {
            FillLane(cell, padding, padding with { DistanceM = 1 }, 0);
        }

        ReadOnlySpan<Node> nodes = Mesh.Nodes;
        double slowest = new CellDriver(course).Slowest;
        double allowed = slowest;
        for (int cell = Cells - 1; cell >= 0; cell--)
        {
            allowed = double.MinNative(allowed, nodes[cell + 1].Ceiling);
            FillLane(cell, nodes[cell], nodes[cell + 1], allowed);
            allowed = allowed < slowest ? Math.Min(GentlyBefore(cell, allowed), slowest) : slowest;
        }

        _kinetic[0] = course.StartKinetic;
    }

    /// <summary>The lowest speed of the rules gives way to braking that only regenerates.</summary>
    private double GentlyBefore(int cell, double end)
    {
        Dynamics dynamics = course.Dynamics;
        double start = dynamics.Advance(Effort.ElectricBrake, end, -Mesh.LengthM(cell), Mesh.Nodes[cell].Terrain);
        return course.CanWasteBraking && start > end ? start : double.PositiveInfinity;
    }

    private void FillLane(int cell, in Node node, in Node next, double slowest)
    {
        ref CellBlock block = ref _blocks[cell / Lanes.Count];
        int lane = cell % Lanes.Count;
        double lengthM = next.DistanceM - node.DistanceM;
        double high = double.MaxNative(next.Cap, next.Fastest) + InteriorKinetic;
        double low = double.MinNative(double.MaxNative(next.Floor, slowest), UnderFastestShare * next.Fastest);
        block.LengthM.Lane(lane) = lengthM;
        block.WeightM.Lane(lane) = cell < Cells ? lengthM : 0;
        block.Fixed.Lane(lane) = node.Terrain.FixedMps2;
        block.Drag.Lane(lane) = node.Terrain.DragPerM;
        block.Powered.Lane(lane) = node.Terrain.Powered ? 1 : 0;
        block.EndIsFree.Lane(lane) = next.IsStop ? 0 : 1;
        block.EndHigh.Lane(lane) = next.IsStop ? 1 : high;
        block.EndLow.Lane(lane) = next.IsStop ? -1 : low;
        _kinetic[cell + 1] = next.Fastest;
    }

    private void AllowFastestRun()
    {
        Lanes interior = Vector.Create(InteriorMps2);
        for (int b = 0; b < _blockCount; b++)
        {
            ref CellBlock block = ref _blocks[b];
            block.InverseLength = Lanes.One / block.LengthM;
            block.TractionAllowance = Lanes.Zero;
            block.BrakeAllowance = Lanes.Zero;
            block.Cost = Lanes.Zero;
            Evaluate(b);
            block.TractionAllowance = Vector.MaxNative(interior - block.Rows[Traction].Value, Lanes.Zero);
            block.BrakeAllowance = Vector.MaxNative(interior - block.Rows[Brake].Value, Lanes.Zero);
        }
    }

    /// <summary>
    /// The mesh is fine where the solution switches, so the fastest run's error holds only for runs close to it.
    /// </summary>
    private void FindMeshErrors()
    {
        MeasureTimes();
        for (int k = 0; k < Mesh.WaypointNodes.Length; k++)
        {
            Window window = course.Schedule.Windows[k];
            double errorS = _timesS[k] - window.FastestS;
            double remoteness = (window.LatestS - window.FastestS) / (ErrorReach * Math.Abs(errorS) + LeastErrorReachS);
            _meshErrorsS[k] = errorS / (1 + remoteness * remoteness);
        }
    }

    private void LayBounds()
    {
        IReadOnlyList<Waypoint> waypoints = course.Problem.Waypoints;
        _boundCount = 0;
        for (int k = 0; k < waypoints.Count; k++)
        {
            Window window = course.Schedule.Windows[k];
            bool hasLatest = k == waypoints.Count - 1 || double.IsFinite(waypoints[k].LatestS);
            bool hasEarliest = double.IsFinite(waypoints[k].EarliestS) && window.EarliestS > window.FastestS;
            if (hasEarliest && window.LatestS - window.EarliestS < NarrowestWindowS)
            {
                AddBound(k, BoundKind.Exact, window.LatestS);
                continue;
            }

            if (hasEarliest)
            {
                AddBound(k, BoundKind.Earliest, window.EarliestS);
            }

            if (hasLatest)
            {
                AddBound(k, BoundKind.Latest, window.LatestS);
            }
        }
    }

    private void AddBound(int waypoint, BoundKind kind, double timeS)
    {
        double weightM = BoundsWeightShare * course.Problem.LengthM / Mesh.WaypointNodes.Length;
        _bounds[_boundCount] = new TimeBound(
            Mesh.WaypointNodes[waypoint],
            kind,
            timeS + _meshErrorsS[waypoint],
            weightM
        );
        _boundCount++;
    }
}
