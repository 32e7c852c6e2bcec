using System.Numerics;
using System.Runtime.CompilerServices;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;
using static AtoAdvisor.Core.Planning.Optimal.CellConstraints;
using Lanes = System.Numerics.Vector<double>;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// A course on a mesh, laid out for the interior-point method, with its first iterate. The mesh is calibrated on the
/// course's fastest run: that run is made feasible on it and given the same times. So a start or a time that is barely
/// feasible on the course is feasible here too.
/// </summary>
internal sealed class MeshProblem(Course course)
{
    private const double FirstComplementarity = 0.03;
    private const double FirstSlack = 0.1;
    private const double InteriorMps2 = 2e-5;
    private CellBlock[] _blocks = [];
    private TimeBound[] _bounds = [];
    private double[] _kinetic = [];
    private double[] _meshErrorsS = [];
    private double[] _timesS = [];
    private Grid _mesh = null!;
    private int _blockCount;
    private int _boundCount;

    public CellConstraints Constraints { get; } = new(course.Dynamics);

    public int Cells => _mesh.Cells;

    public Span<CellBlock> Blocks => _blocks.AsSpan(0, _blockCount);

    /// <summary>By rising node.</summary>
    public Span<TimeBound> Bounds => _bounds.AsSpan(0, _boundCount);

    /// <summary>By node, and padded to whole blocks.</summary>
    public double[] Kinetic => _kinetic;

    public double RunningTimeS(int waypoint) => _timesS[waypoint] - _meshErrorsS[waypoint];

    public void Reset(Grid mesh)
    {
        (_mesh, _blockCount) = (mesh, (mesh.Cells + Lanes.Count - 1) / Lanes.Count);
        int waypoints = mesh.WaypointNodes.Length;
        Buffers.Ensure(ref _blocks, _blockCount);
        Buffers.Ensure(ref _kinetic, _blockCount * Lanes.Count + 1);
        Buffers.Ensure(ref _bounds, 2 * waypoints);
        Buffers.Ensure(ref _meshErrorsS, waypoints);
        Buffers.Ensure(ref _timesS, waypoints);
        FillBlocks();
        Calibrate();
        Guess();
        StartRows();
        StartBounds();
    }

    public void MeasureTimes()
    {
        double timeS = 0,
            speedMps = Dynamics.Speed(_kinetic[0]);
        for (int k = 0, cell = 0; k < _mesh.WaypointNodes.Length; k++)
        {
            for (; cell < _mesh.WaypointNodes[k]; cell++)
            {
                timeS += 2 * _mesh.LengthM(cell) / (speedMps + (speedMps = Dynamics.Speed(_kinetic[cell + 1])));
            }

            _timesS[k] = timeS;
        }
    }

    private static void SetLane(ref Lanes lanes, int lane, double value) =>
        Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane) = value;

    private void FillBlocks()
    {
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        double slowest = Dynamics.Kinetic(Math.Max(course.Problem.Rules.MinSpeedMps, Rollout.CrawlMps));

        // The lanes beyond the last cell hold a train that stays at a walking pace on the level.
        Node padding = new() { Terrain = new Terrain(0, 0, true), Fastest = 0.01 };
        _kinetic[0] = course.StartKinetic;
        for (int i = 0; i < _blockCount * Lanes.Count; i++)
        {
            ref CellBlock block = ref _blocks[i / Lanes.Count];
            int lane = i % Lanes.Count;
            ref readonly Node node = ref i < Cells ? ref nodes[i] : ref padding,
                next = ref i < Cells ? ref nodes[i + 1] : ref padding;
            double lengthM = i < Cells ? next.DistanceM - node.DistanceM : 1;
            SetLane(ref block.LengthM, lane, lengthM);
            SetLane(ref block.WeightM, lane, i < Cells ? lengthM : 0);
            SetLane(ref block.Fixed, lane, node.Terrain.FixedMps2);
            SetLane(ref block.Drag, lane, node.Terrain.DragPerM);
            SetLane(ref block.Powered, lane, node.Terrain.Powered ? 1 : 0);
            SetLane(ref block.EndIsFree, lane, next.IsStop ? 0 : 1);
            SetLane(ref block.EndHigh, lane, next.IsStop ? 1 : Math.Max(next.Cap, next.Fastest) + 1e-4);
            SetLane(
                ref block.EndLow,
                lane,
                next.IsStop ? -1 : Math.Min(Math.Max(next.Floor, slowest), 0.9995 * next.Fastest)
            );
            _kinetic[i + 1] = next.Fastest;
        }
    }

    private void Calibrate()
    {
        for (int b = 0, i = 0; b < _blockCount; b++, i += Lanes.Count)
        {
            ref CellBlock block = ref _blocks[b];
            (block.InverseLength, block.TractionAllowance, block.BrakeAllowance, block.Cost) = (
                Lanes.One / block.LengthM,
                Lanes.Zero,
                Lanes.Zero,
                Lanes.Zero
            );
            Constraints.Evaluate(ref block, new Lanes(_kinetic, i), new Lanes(_kinetic, i + 1));
            block.TractionAllowance = Vector.MaxNative(
                Vector.Create(InteriorMps2) - block.Rows[Traction].Value,
                Lanes.Zero
            );
            block.BrakeAllowance = Vector.MaxNative(Vector.Create(InteriorMps2) - block.Rows[Brake].Value, Lanes.Zero);
        }

        MeasureTimes();
        for (int k = 0; k < _mesh.WaypointNodes.Length; k++)
        {
            // The mesh is fine where the solution switches, so the fastest run's error holds only for runs close to it.
            Window window = course.Schedule.Windows[k];
            double errorS = _timesS[k] - window.FastestS,
                remoteness = (window.LatestS - window.FastestS) / (3 * Math.Abs(errorS) + 1e-3);
            _meshErrorsS[k] = errorS / (1 + remoteness * remoteness);
        }
    }

    /// <summary>The fastest run, slowed evenly to take the time there is.</summary>
    private void Guess()
    {
        const double SlowingMps2 = 0.4;
        ReadOnlySpan<Node> nodes = _mesh.Nodes;
        Window last = course.Schedule.Windows[^1];
        double share = Math.Min(last.FastestS / last.LatestS, 0.97);
        for (int i = 0; i < Cells; i++)
        {
            ref CellBlock block = ref _blocks[i / Lanes.Count];
            double fastest = nodes[i + 1].Fastest,
                low = block.EndLow[i % Lanes.Count];
            double slowing = course.StartKinetic - SlowingMps2 * (nodes[i + 1].DistanceM - nodes[0].DistanceM);
            double wanted = Math.Min(Math.Max(share * share * fastest, slowing), 0.99 * fastest);
            _kinetic[i + 1] = nodes[i + 1].IsStop ? 0 : Math.Max(wanted, low + Math.Min(0.2 * (fastest - low), low));
        }
    }

    private void StartRows()
    {
        int rowCount = Constraints.RowCount;
        for (int b = 0, i = 0; b < _blockCount; b++, i += Lanes.Count)
        {
            ref CellBlock block = ref _blocks[b];
            Constraints.Evaluate(ref block, new Lanes(_kinetic, i), new Lanes(_kinetic, i + 1));
            for (int r = FirstCostRow; r < rowCount; r++)
            {
                block.Cost =
                    r == FirstCostRow ? -block.Rows[r].Value : Vector.MaxNative(block.Cost, -block.Rows[r].Value);
            }

            block.Cost += Vector.Create(2 * FirstComplementarity);
            for (int r = 0; r < rowCount; r++)
            {
                ref Row row = ref block.Rows[r];
                row.Slack =
                    r >= FirstCostRow ? row.Value + block.Cost
                    : r is High or Low ? row.Value
                    : Vector.MaxNative(row.Value, Vector.Create(FirstSlack));
                row.Dual = Vector.Create(FirstComplementarity) / row.Slack;
            }
        }
    }

    private void StartBounds()
    {
        // An earliest time that equals the latest would leave no interior.
        const double NarrowestWindowS = 0.04;
        IReadOnlyList<Waypoint> waypoints = course.Problem.Waypoints;
        double lengthM = _mesh.Nodes[^1].DistanceM - _mesh.Nodes[0].DistanceM,
            paceMps = course.PaceMps;
        double price = Math.Clamp(
            paceMps * paceMps * paceMps * (2 * _mesh.Nodes[0].Terrain.DragPerM + 2 * waypoints.Count / lengthM),
            1e-3,
            100
        );
        MeasureTimes();
        _boundCount = 0;
        for (int k = 0; k < waypoints.Count; k++)
        {
            // The end needs no earliest time, because slower is cheaper.
            Window window = course.Schedule.Windows[k];
            bool isLast = k == waypoints.Count - 1;
            if (isLast || double.IsFinite(waypoints[k].LatestS))
            {
                Add(k, 1, window.LatestS);
            }

            if (!isLast && double.IsFinite(waypoints[k].EarliestS) && window.EarliestS > window.FastestS)
            {
                Add(k, -1, Math.Min(window.EarliestS, window.LatestS - NarrowestWindowS));
            }
        }

        void Add(int k, int sign, double timeS)
        {
            ref TimeBound bound = ref _bounds[_boundCount++];
            bound = new TimeBound(
                _mesh.WaypointNodes[k],
                sign,
                timeS + _meshErrorsS[k],
                price,
                0.1 * lengthM / waypoints.Count,
                FirstComplementarity
            );
            bound.Evaluate(_timesS[k]);
            bound.Settle(FirstComplementarity);
        }
    }
}
