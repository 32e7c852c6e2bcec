namespace AtoAdvisor.HilSim.Physics;

/// <summary>How hard a train is braked, and how far under the limits it is kept.</summary>
/// <param name="Share">Of the brakes that the train has.</param>
internal readonly record struct BrakingHabit(
    double Share,
    double LimitMarginMps,
    double MostMps2 = double.PositiveInfinity
)
{
    /// <summary>The reserves that advice is meant to keep: 90% of the brakes, and 1 km/h under each limit.</summary>
    public static BrakingHabit Reserves { get; } = new(0.9, 1 / 3.6);

    public double DecelerationMps2(TrainPhysics physics, double frontM, double speedMps) =>
        Math.Min(physics.DecelerationMps2(frontM, speedMps, Share), MostMps2);
}

/// <summary>The highest speed at each place from which a train still keeps every limit ahead, and its stop.</summary>
internal sealed class BrakingCurve
{
    private const double LongestCellM = 2;

    // The margin under a very low limit must not bring the train to a stand.
    private const double LeastShareOfLimit = 0.5;

    // Where the brakes cannot hold the train on a descent, it is taken at a crawl.
    private const double CrawlMps = 0.5;
    private readonly double _fromM;
    private readonly double[] _squaredSpeeds;

    public BrakingCurve(TrainPhysics physics, double fromM, double stopM, BrakingHabit habit)
    {
        Physics = physics;
        StopM = stopM;
        _fromM = fromM;
        double lengthM = Math.Max(physics.Sign * (stopM - fromM), double.Epsilon);
        Cells = Math.Max((int)Math.Ceiling(lengthM / LongestCellM), 2);
        CellM = Math.Max(lengthM / Cells, double.Epsilon);
        _squaredSpeeds = new double[Cells + 1];
        for (int node = Cells - 1; node >= 0; node--)
        {
            double nextMps = SpeedAtNodeMps(node + 1);
            double decelerationMps2 = habit.DecelerationMps2(physics, PositionM(node + 0.5), nextMps);
            double braked = Math.Max(_squaredSpeeds[node + 1] + 2 * decelerationMps2 * CellM, CrawlMps * CrawlMps);
            double limitMps = Math.Min(physics.LimitMps(PositionM(node)), physics.LimitMps(PositionM(node + 1)));
            double keptMps = Math.Max(limitMps - habit.LimitMarginMps, LeastShareOfLimit * limitMps);
            _squaredSpeeds[node] = Math.Min(braked, keptMps * keptMps);
        }
    }

    public TrainPhysics Physics { get; }

    public double StopM { get; }

    public int Cells { get; }

    public double CellM { get; }

    /// <summary>Nodes count from 0 at the start to <see cref="Cells"/> at the stop.</summary>
    public double PositionM(double node) => _fromM + Physics.Sign * node * CellM;

    public double NodeAt(double positionM) => Math.Clamp(Physics.Sign * (positionM - _fromM) / CellM, 0, Cells);

    public double SpeedAtNodeMps(int node) => Math.Sqrt(_squaredSpeeds[node]);

    public double SpeedMps(double positionM)
    {
        double node = NodeAt(positionM);
        int before = Math.Min((int)node, Cells - 1);
        return Math.Sqrt(double.Lerp(_squaredSpeeds[before], _squaredSpeeds[before + 1], node - before));
    }
}
