using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>The end of the authority, as it truly stands.</summary>
/// <param name="Sign">The way that a train runs to meet it.</param>
/// <param name="WaitingM">Where a driver who knows the line stops for it.</param>
internal sealed record RedSignal(double PositionM, int Sign, double WaitingM)
{
    /// <summary>A signal no longer counts for a train that is this far past it.</summary>
    public const double LeftBehindM = 300;

    // A driver stops this far before a signal, so as to see it.
    private const double SightingM = 5;

    // They go by a train that is this much heavier, and by a stop that is a step to either side.
    private const double CautiousLoad = 1.2;
    private const double StepM = 10;

    // No run-up is longer, and no driver stops further back.
    private const double FurthestM = 1500;

    /// <summary>One that is put to danger behind a train is for the other direction.</summary>
    public static RedSignal PutToDanger(double positionM, SimulatedTrain train)
    {
        int sign = train.DistanceToM(positionM) >= -SightingM ? train.Physics.Sign : -train.Physics.Sign;
        TrainPhysics heavy = train.Physics with { Sign = sign, Load = CautiousLoad };
        double stoppingM = train.SpeedMps * train.SpeedMps / (2 * train.DecelerationMps2(BrakingHabit.Reserves.Share));
        double roomM = Math.Min(sign * (positionM - train.PositionM) - stoppingM, FurthestM);
        for (double backM = SightingM; backM < roomM; backM += StepM)
        {
            double atM = positionM - sign * backM;
            if (GetsAway(heavy, atM - StepM) && GetsAway(heavy, atM) && GetsAway(heavy, atM + StepM))
            {
                return new RedSignal(positionM, sign, atM);
            }
        }

        return new RedSignal(positionM, sign, positionM - sign * SightingM);
    }

    /// <summary>Negative while the train's front is before it.</summary>
    public double PastM(SimulatedTrain train) => Sign * (train.PositionM - PositionM);

    private static bool GetsAway(TrainPhysics physics, double fromM)
    {
        const double RunStepM = 2;
        double speedMps = 0;
        for (double runM = 0; runM < FurthestM; runM += RunStepM)
        {
            double gainMps2 = physics.AccelerationMps2(fromM + physics.Sign * runM, speedMps);
            double squareM2PerS2 = speedMps * speedMps + 2 * gainMps2 * RunStepM;
            if (squareM2PerS2 <= 0)
            {
                return false;
            }

            speedMps = Math.Sqrt(squareM2PerS2);
        }

        return physics.Line.IsPowered(fromM);
    }
}
