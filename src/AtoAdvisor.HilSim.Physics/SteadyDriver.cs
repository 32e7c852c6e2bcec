namespace AtoAdvisor.HilSim.Physics;

/// <summary>How one piece is driven steadily.</summary>
/// <param name="IsHeld">With the brakes too, so that the train never rolls above the speed.</param>
internal readonly record struct SteadySpeed(double SpeedMps, bool IsHeld = false)
{
    private const double ResponseS = 1.2;

    public static SteadySpeed FlatOut => new(double.PositiveInfinity);

    /// <summary>
    /// Draws power up to the speed. Above it the train rolls, and is braked only for a limit or a halt.
    /// </summary>
    /// <returns>Null coasts.</returns>
    public double? WantedMps2(SimulatedTrain train, RouteKnowledge route)
    {
        double wantedMps2 = (SpeedMps - train.SpeedMps) / ResponseS;
        if (IsHeld)
        {
            return Math.Max(wantedMps2, -route.DecelerationMps2);
        }

        return wantedMps2 > train.CoastingMps2 || train.SpeedMps == 0 ? wantedMps2 : null;
    }
}

/// <summary>What a run from one stand to the next came to.</summary>
/// <param name="RunningS">Infinite if the train stalls.</param>
internal readonly record struct PieceRun(double LengthM, double RunningS, double TopMps, double EnergyJ);

/// <summary>
/// The fair baseline for a saving, on one piece between two stands: the same train in the same time, at one speed.
/// </summary>
/// <param name="start">It is copied for each run.</param>
/// <param name="haltM">Where the train must stand. That lies beyond the end of a piece that ends at speed.</param>
internal sealed class SteadyDriver(SimulatedTrain start, double endM, double haltM, BrakingHabit habit)
{
    // A train that stands short of its halt for so long has stalled.
    private const double StalledS = 10;
    private BrakingCurve? _curve;

    /// <summary>A longer one serves where only the ratios of such runs count.</summary>
    public double StepS { get; init; } = SimulatedTrain.StepS;

    /// <summary>The speed that takes a time, or comes nearest to it.</summary>
    /// <param name="flatOut">What <see cref="Drive"/> gives for that.</param>
    public SteadySpeed SpeedFor(double wantedS, PieceRun flatOut, CancellationToken cancellation)
    {
        SteadySpeedSearch search = new(wantedS, flatOut);
        while (!search.IsDone)
        {
            cancellation.ThrowIfCancellationRequested();
            search.Took(Drive(search.Next).RunningS);
        }

        return search.Next;
    }

    /// <param name="withinS">A run that takes longer counts as stalled.</param>
    public PieceRun Drive(SteadySpeed speed, double withinS = double.PositiveInfinity)
    {
        SimulatedTrain train = start.Copy();
        RouteKnowledge route = new(train, () => haltM, habit) { Curve = _curve };
        double clockS = 0;
        double movedS = 0;
        double topMps = 0;
        while (!HasArrived(train) && clockS - movedS < StalledS && clockS < withinS)
        {
            train.Step(route.Restrain(speed.WantedMps2(train, route)), StepS);
            clockS += StepS;
            movedS = train.SpeedMps > 0 ? clockS : movedS;
            topMps = Math.Max(topMps, train.SpeedMps);
        }

        _curve = route.Curve;
        double runningS = HasArrived(train) ? movedS : double.PositiveInfinity;
        return new PieceRun(train.TravelledM - start.TravelledM, runningS, topMps, train.EnergyJ - start.EnergyJ);
    }

    private bool HasArrived(SimulatedTrain train) =>
        endM == haltM
            ? train.SpeedMps == 0
                && train.TravelledM > start.TravelledM
                && train.DistanceToM(endM) < TrafficCheck.AtHaltM
            : train.DistanceToM(endM) <= 0;
}
