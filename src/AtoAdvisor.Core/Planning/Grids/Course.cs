using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Grids;

/// <summary>
/// The groundwork that all planners share: a problem's grid with its bounds, its fastest run, and the times that can
/// be kept. Whether a plan exists at all is decided here. A reused buffer.
/// </summary>
internal sealed class Course
{
    // A climb is planned to be cleared at this speed at least, so that rounding cannot stall the train.
    private const double CrestMps = 0.2;
    private const double SparePullMps2 = 0.001;
    private const double SameSpeedMps = 0.005;

    // A run shorter than this gets as many cells as if it were not, down to a share of their usual length.
    private const double ShortRunM = 1000;
    private const double FinestShare = 0.05;

    public Course()
    {
        Curves = new BrakingCurves(Grid, Dynamics);
        Rollout = new Rollout(this);
    }

    public PlanningProblem Problem { get; private set; } = null!;

    public Dynamics Dynamics { get; } = new();

    public Grid Grid { get; } = new();

    public Schedule Schedule { get; } = new();

    public BrakingCurves Curves { get; }

    public Rollout Rollout { get; }

    /// <summary>The fastest run after <see cref="Prepare"/>, and the rollout's working rows from then on.</summary>
    public Trajectory Trajectory { get; } = new();

    public double StartKinetic => Dynamics.Kinetic(Problem.Start.SpeedMps);

    /// <summary>
    /// The train regenerates, but some of its braking here would not: by friction, or in a neutral section.
    /// </summary>
    public bool CanWasteBraking =>
        Dynamics.Train.ReturnedShare > 0
        && (Dynamics.Train.FrictionBrakeN > 0 || !Problem.Route.NeutralSections.IsEmpty);

    /// <summary>The mean speed that uses all the time there is.</summary>
    public double PaceMps => Problem.LengthM / Schedule.Windows[^1].LatestS;

    /// <summary>How long the fastest run takes from stop to stop, on average.</summary>
    public double MeanSectionS
    {
        get
        {
            int sections = 1;
            for (int k = 0; k < Problem.Waypoints.Count - 1; k++)
            {
                sections += Problem.Waypoints[k].IsStop ? 1 : 0;
            }

            return Schedule.Windows[^1].FastestS / sections;
        }
    }

    /// <summary>The kinetic energy with which the train leaves the first node, or a stop.</summary>
    public double KineticLeaving(int node) => node == 0 ? StartKinetic : 0;

    /// <returns>Why no plan exists, or null.</returns>
    public Refusal? Prepare(PlanningProblem problem, double longestCellM = Grid.LongestCellM)
    {
        Problem = problem;
        Dynamics.Reset(problem.Route.Train, problem.Rules.BrakeShare);
        Grid.Lay(problem, Dynamics, longestCellM * Math.Clamp(problem.LengthM / ShortRunM, FinestShare, 1));
        string? reason = FindCeiling() ?? FindFastest() ?? CheckPassingSpeeds() ?? Schedule.Fill(problem, Trajectory);
        if (reason is not null)
        {
            return new Refusal(RefusalKind.Impossible, reason);
        }

        FindFloor();
        return null;
    }

    private string? FindCeiling()
    {
        Span<Node> nodes = Grid.Nodes;
        int runaway = Curves.ComputeHard();
        if (runaway >= 0)
        {
            return $"The brakes cannot hold the train on the descent of {-SlopePermil(runaway):F0}‰ "
                + $"at {Place(runaway)}, even from a standstill.";
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            nodes[i].Ceiling = Curves.AtNode(i);
        }

        return null;
    }

    private string? FindFastest()
    {
        Span<Node> nodes = Grid.Nodes;
        Trajectory.Begin(Problem.Start.DistanceM, Problem.Start.SpeedMps);
        bool arrives = Rollout.Drive(
            [DrivingStep.Power(Problem.Start.DistanceM)],
            0,
            Grid.Cells,
            keepAboveFloor: false
        );
        ReadOnlySpan<double> distances = Trajectory.DistancesM,
            speeds = Trajectory.SpeedsMps;
        int node = 0;
        for (int row = 0; row < distances.Length; row++)
        {
            if (distances[row] != nodes[node].DistanceM)
            {
                continue;
            }

            nodes[node].Fastest = Dynamics.Kinetic(speeds[row]);
            bool overruns = nodes[node].IsStop && speeds[row] > 0;
            bool isTooFast =
                nodes[node].Fastest > nodes[node].Cap && speeds[row] > Dynamics.Speed(nodes[node].Cap) + SameSpeedMps;
            if (overruns || (isTooFast && !Problem.Rules.BestEffort))
            {
                return DescribeFastStart(node);
            }

            node++;
        }

        return arrives ? null : DescribeStall(node - 1);
    }

    private string DescribeFastStart(int node)
    {
        Node at = Grid.Nodes[node];
        string target = at.IsStop ? "stop" : $"limit of {Units.ToKmh(Dynamics.Speed(at.Cap)):F0} km/h";
        double mostKmh = Math.Floor(10 * Units.ToKmh(Dynamics.Speed(Grid.Nodes[0].Ceiling))) / 10;
        return $"From {Units.ToKmh(Problem.Start.SpeedMps):F1} km/h the train cannot slow down for the "
            + $"{target} at {Place(node)}. It may start at {mostKmh:F1} km/h at most.";
    }

    private string DescribeStall(int cell)
    {
        Route route = Problem.Route;
        if (route.NeutralSectionAt(Grid.Nodes[cell].DistanceM + Grid.LengthM(cell) / 2) is not { } section)
        {
            return $"The train stalls on the climb of {SlopePermil(cell):F0}‰ at {Place(cell)}, even at full power.";
        }

        RouteLeg leg = route.LegAt(Grid.Nodes[cell].DistanceM);
        return $"The train stalls at {Place(cell)}, in the neutral section from position "
            + $"{leg.PositionAt(section.FromM):F0} m to {leg.PositionAt(section.ToM):F0} m, where it has no traction.";
    }

    private string? CheckPassingSpeeds()
    {
        for (int k = 0; k < Problem.Waypoints.Count && !Problem.Rules.BestEffort; k++)
        {
            Waypoint point = Problem.Waypoints[k];
            double mostMps = Dynamics.Speed(Grid.Nodes[Grid.WaypointNodes[k]].Fastest);
            if (mostMps < point.MinSpeedMps - SameSpeedMps)
            {
                return $"{point.Name} must be passed at {Units.ToKmh(point.MinSpeedMps):F0} km/h or more, "
                    + $"but the train can reach only {Units.ToKmh(mostMps):F1} km/h there.";
            }
        }

        return null;
    }

    private void FindFloor()
    {
        Span<Node> nodes = Grid.Nodes;
        double crest = Dynamics.Kinetic(CrestMps);
        double slowest = Math.Max(crest, Dynamics.Kinetic(Problem.Rules.MinSpeedMps));
        double startingMps2 = Problem.Route.Train.Traction.NewtonsAt(CrestMps) * Dynamics.PerKg;
        for (int cell = Grid.Cells - 1; cell >= 0; cell--)
        {
            ref Node node = ref nodes[cell];
            double needed = nodes[cell + 1].Floor;
            if (needed > 0 || !node.Terrain.Powered || node.Terrain.FixedMps2 + SparePullMps2 > startingMps2)
            {
                // Without traction, the rules' lowest speed can only be kept by momentum.
                double least = node.Terrain.Powered ? crest : Math.Min(slowest, nodes[cell + 1].Fastest);
                needed = nodes[cell + 1].IsStop ? 0 : Math.Max(needed, least);
                node.Floor = Math.Max(
                    node.Floor,
                    Dynamics.Advance(Effort.Power, needed, -Grid.LengthM(cell), node.Terrain)
                );
            }

            node.Floor = double.MinNative(node.Floor, node.Fastest);
        }
    }

    private double SlopePermil(int cell)
    {
        double middleM = Grid.Nodes[cell].DistanceM + Grid.LengthM(cell) / 2;
        RouteLeg leg = Problem.Route.LegAt(middleM);
        return 1000 * leg.Direction.Sign() * Problem.Route.Track.Slopes.At(leg.PositionAt(middleM));
    }

    private string Place(int node)
    {
        double distanceM = Grid.Nodes[node].DistanceM,
            positionM = Problem.Route.PositionAt(distanceM);
        return Math.Abs(positionM - distanceM) < 0.5
            ? $"{distanceM:F0} m"
            : $"{distanceM:F0} m (position {positionM:F0} m)";
    }
}
