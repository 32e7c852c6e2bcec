using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Grids;

/// <summary>A point of a grid, and the cell that starts there. All bounds are kinetic energies in J/kg.</summary>
internal struct Node
{
    public double DistanceM;
    public Terrain Terrain;

    /// <summary>The cell's speed limit, less the margin.</summary>
    public double Limit;

    /// <summary>The most at the node itself: both cells' limits, a timing point's speed, and 0 at a stop.</summary>
    public double Cap;

    /// <summary>The most from which every cap ahead can still be kept.</summary>
    public double Ceiling;

    /// <summary>The least from which the train gets over every climb and neutral section ahead.</summary>
    public double Floor;

    /// <summary>That of the fastest run.</summary>
    public double Fastest;

    /// <summary>A constraint changes here, so every coarser grid keeps the node.</summary>
    public bool IsFixed;

    public readonly bool IsStop => Cap == 0;
}

/// <summary>A problem's route cut into cells, with a node wherever a constraint changes. A reused buffer.</summary>
internal sealed class Grid
{
    /// <summary>The longest cell that a plan's rows allow.</summary>
    public const double LongestCellM = 10;

    private const double ShortestOptionalCellM = 0.3;
    private const double SlopeChangeMps2 = 0.015;
    private const double FinerShare = 0.15;

    // Speed changes fastest beside a stop, so cells are shorter there.
    private static readonly double[] BesideStopM = [0.6, 2, 4.5];
    private readonly List<double> _fixedM = [];
    private readonly List<double> _optionalM = [];
    private readonly List<double> _distancesM = [];
    private Node[] _nodes = [];
    private int[] _waypointNodes = [];
    private double[] _forcesN = [];
    private double[] _tunnelR2 = [];
    private int _waypointCount;

    /// <summary>The number of cells; there is one node more.</summary>
    public int Cells { get; private set; }

    public Span<Node> Nodes => _nodes.AsSpan(0, Cells + 1);

    public ReadOnlySpan<int> WaypointNodes => _waypointNodes.AsSpan(0, _waypointCount);

    public double LengthM(int cell) => _nodes[cell + 1].DistanceM - _nodes[cell].DistanceM;

    /// <summary>The node at which the stretch that leads to a waypoint begins.</summary>
    public int NodeBefore(int waypoint) => waypoint == 0 ? 0 : _waypointNodes[waypoint - 1];

    public Extent Between(int firstNode, int lastNode) => new(_nodes[firstNode].DistanceM, _nodes[lastNode].DistanceM);

    /// <summary>The last node at or before a distance.</summary>
    public int NodeAt(double distanceM) => distanceM < _nodes[Cells].DistanceM ? CellAt(distanceM) : Cells;

    /// <summary>The cell that holds a distance, or the nearest one.</summary>
    public int CellAt(double distanceM)
    {
        int low = 0,
            high = Cells - 1;
        while (low < high)
        {
            int middle = (low + high + 1) >> 1;
            (low, high) = _nodes[middle].DistanceM <= distanceM ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    /// <summary>
    /// Lays the nodes with their terrain, limits and caps. The other bounds are the course's to fill.
    /// </summary>
    public void Lay(PlanningProblem problem, Dynamics dynamics, double longestCellM)
    {
        FindChanges(problem);
        SpaceNodes(longestCellM);
        Cells = _distancesM.Count - 1;
        _waypointCount = problem.Waypoints.Count;
        Buffers.Ensure(ref _nodes, Cells + 1);
        Buffers.Ensure(ref _waypointNodes, _waypointCount);
        Buffers.Ensure(ref _forcesN, Cells + 1);
        Buffers.Ensure(ref _tunnelR2, Cells + 1);
        ReadOnlySpan<double> distances = CollectionsMarshal.AsSpan(_distancesM);
        problem.Route.MeanForces(distances, _forcesN, _tunnelR2);
        FillNodes(problem, dynamics, distances);
        for (int k = 0; k < _waypointCount; k++)
        {
            Waypoint point = problem.Waypoints[k];
            ref Node node = ref _nodes[_waypointNodes[k] = Sorted.IndexAtOrBefore(distances, point.DistanceM)];
            node.Cap = point.IsStop
                ? 0
                : Math.Min(node.Cap, Dynamics.Kinetic(problem.Rules.SpeedUnder(point.MaxSpeedMps)));
            node.Floor = Dynamics.Kinetic(point.MinSpeedMps);
        }
    }

    /// <summary>
    /// Becomes a coarser copy of a grid, whose cells last about <paramref name="cellS"/> each at the fastest run's
    /// speed, and end early where the slope changes.
    /// </summary>
    /// <param name="finer">Rising spans in which the cells are several times shorter.</param>
    public void Coarsen(Grid fine, double cellS, ReadOnlySpan<Extent> finer = default)
    {
        ReadOnlySpan<Node> nodes = fine.Nodes;
        _waypointCount = fine._waypointCount;
        Buffers.Ensure(ref _waypointNodes, _waypointCount);
        int count = 0;
        int waypoint = 0;
        int first = 0;
        while (first < fine.Cells)
        {
            double fromM = nodes[first].DistanceM;
            while (!finer.IsEmpty && finer[0].ToM <= fromM)
            {
                finer = finer[1..];
            }

            double usualM = cellS * Dynamics.Speed(nodes[first].Fastest);
            double wantedM = finer.IsEmpty ? usualM : Math.Clamp(finer[0].FromM - fromM, FinerShare * usualM, usualM);
            Buffers.Grow(ref _nodes, count + 2);
            _nodes[count] = nodes[first];
            first += Merge(nodes[first..], wantedM, out _nodes[count].Terrain);
            count++;
            if (fine._waypointNodes[waypoint] == first)
            {
                _waypointNodes[waypoint] = count;
                waypoint++;
            }
        }

        _nodes[count] = nodes[^1];
        Cells = count;
    }

    /// <summary>Joins the first cells into one of about a length, and returns how many those are.</summary>
    private static int Merge(ReadOnlySpan<Node> nodes, double wantedM, out Terrain mean)
    {
        double lengthM = 0;
        double fixedSum = 0;
        double dragSum = 0;
        int count = 0;
        while (count == 0 || Joins(nodes, count, wantedM, lengthM, fixedSum))
        {
            ref readonly Node node = ref nodes[count];
            double cellM = nodes[count + 1].DistanceM - node.DistanceM;
            lengthM += cellM;
            fixedSum += cellM * node.Terrain.FixedMps2;
            dragSum += cellM * node.Terrain.DragPerM;
            count++;
        }

        mean = new Terrain(fixedSum / lengthM, dragSum / lengthM, nodes[0].Terrain.Powered);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Joins(ReadOnlySpan<Node> nodes, int cell, double wantedM, double lengthM, double fixedSum)
    {
        ref readonly Node node = ref nodes[cell];
        if (node.IsFixed)
        {
            return false;
        }

        // The speed of a cell that ends at a stop, or at half its kinetic energy, is far from even.
        ref readonly Node next = ref nodes[cell + 1];
        return lengthM + (next.DistanceM - node.DistanceM) / 2 < wantedM
            && 2 * next.Fastest > nodes[0].Fastest
            && !next.IsStop
            && Math.Abs(node.Terrain.FixedMps2 * lengthM - fixedSum) < SlopeChangeMps2 * wantedM / 2;
    }

    private void FindChanges(PlanningProblem problem)
    {
        Route route = problem.Route;
        double startM = problem.Start.DistanceM,
            endM = problem.Waypoints[^1].DistanceM;
        _fixedM.Clear();
        _optionalM.Clear();
        for (int k = -1; k < problem.Waypoints.Count; k++)
        {
            double atM = k < 0 ? startM : problem.Waypoints[k].DistanceM;
            _fixedM.Add(atM);
            if (k < 0 ? problem.Start.SpeedMps < 3 : problem.Waypoints[k].IsStop)
            {
                foreach (double offsetM in BesideStopM)
                {
                    _optionalM.Add(atM - offsetM);
                    _optionalM.Add(atM + offsetM);
                }
            }
        }

        foreach (double atM in route.LimitFromM)
        {
            AddFixed(atM);
        }

        foreach (Extent section in route.NeutralSections)
        {
            AddFixed(section.FromM);
            AddFixed(section.ToM);
        }

        route.AddForceChanges(startM, endM, _optionalM);
        _optionalM.Sort();

        void AddFixed(double atM)
        {
            const double ApartM = PlanningProblem.SamePlaceM / 2;
            int after = atM > startM && atM < endM ? ~_fixedM.BinarySearch(atM) : -1;
            if (after > 0 && atM - _fixedM[after - 1] > ApartM && _fixedM[after] - atM > ApartM)
            {
                _fixedM.Insert(after, atM);
            }
        }
    }

    private void SpaceNodes(double longestCellM)
    {
        _distancesM.Clear();
        _distancesM.Add(_fixedM[0]);
        for (int i = 1, optional = 0; i < _fixedM.Count; i++)
        {
            for (; optional < _optionalM.Count && _optionalM[optional] < _fixedM[i] - ShortestOptionalCellM; optional++)
            {
                if (_optionalM[optional] > _distancesM[^1] + ShortestOptionalCellM)
                {
                    DivideUpTo(_optionalM[optional], 1);
                }
            }

            // A single cell between two standstills could not be run at constant acceleration.
            DivideUpTo(_fixedM[i], _distancesM[^1] == _fixedM[i - 1] ? 2 : 1);
        }

        void DivideUpTo(double toM, int fewest)
        {
            double fromM = _distancesM[^1];
            int cells = Math.Max((int)Math.Ceiling((toM - fromM) / longestCellM), fewest);
            double cellM = (toM - fromM) / cells;
            for (int j = 1; j < cells; j++)
            {
                _distancesM.Add(fromM + j * cellM);
            }

            _distancesM.Add(toM);
        }
    }

    private void FillNodes(PlanningProblem problem, Dynamics dynamics, ReadOnlySpan<double> distances)
    {
        Span<Node> nodes = Nodes;
        nodes.Clear();
        double limitBehind = double.PositiveInfinity;
        int first = 0;
        for (int k = 1; k < _fixedM.Count; k++)
        {
            double middleM = (_fixedM[k - 1] + _fixedM[k]) / 2;
            double limit = Dynamics.Kinetic(problem.Rules.SpeedUnder(problem.Route.LimitAt(middleM)));
            bool isPowered = problem.Route.NeutralSectionAt(middleM) is null;
            int last = Sorted.IndexAtOrBefore(distances, _fixedM[k]);
            FillCells(first, last, distances, dynamics, limit, isPowered);
            nodes[first].Cap = Math.Min(limit, limitBehind);
            nodes[first].IsFixed = true;
            limitBehind = limit;
            first = last;
        }

        nodes[^1] = new Node
        {
            DistanceM = distances[^1],
            Limit = limitBehind,
            Cap = limitBehind,
            IsFixed = true,
        };
    }

    private void FillCells(
        int first,
        int last,
        ReadOnlySpan<double> distances,
        Dynamics dynamics,
        double limit,
        bool isPowered
    )
    {
        Span<Node> nodes = Nodes;
        for (int cell = first; cell < last; cell++)
        {
            ref Node node = ref nodes[cell];
            node.DistanceM = distances[cell];
            node.Terrain = dynamics.TerrainOf(_forcesN[cell], _tunnelR2[cell], isPowered);
            node.Limit = limit;
            node.Cap = limit;
        }
    }
}
