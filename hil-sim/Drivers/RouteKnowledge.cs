using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>
/// Braking by eye: what a driver who knows the line does for its limits, signals and stops, unadvised.
/// </summary>
internal sealed class RouteKnowledge(Truth truth, BrakingHabit habit)
{
    // The eye rests on these places ahead. The far one eases into a braking, and the near ones see it through.
    private static readonly double[] LookaheadsS = [0.5, 0.8, 1.2];
    private const double NearestLookaheadM = 0.5;

    // From this far out a braking is aimed at the mark itself.
    private const double FinalApproachS = 3;
    private const double AtMarkM = 0.02;

    // The curve begins behind the train, which may stand short of where it was first drawn from.
    private const double BehindM = 2;
    private readonly SimulatedTrain _train = truth.Train;
    private BrakingCurve? _curve;

    public double DecelerationMps2 => habit.DecelerationMps2(_train.Physics, _train.PositionM, _train.SpeedMps);

    /// <summary>Lessens a wanted acceleration as far as the limits and the stop demand. Null coasts.</summary>
    public double? Restrain(double? wantedMps2)
    {
        double mostMps2 = MostAccelerationMps2();
        return mostMps2 < (wantedMps2 ?? _train.CoastingMps2) ? mostMps2 : wantedMps2;
    }

    /// <summary>The even braking that ends at the mark.</summary>
    public double BrakeToMark()
    {
        double leftM = _train.DistanceToM(truth.HaltM);
        return leftM < AtMarkM ? SimulatedTrain.FullBrake : -_train.SpeedMps * _train.SpeedMps / (2 * leftM);
    }

    private double MostAccelerationMps2()
    {
        double speedMps = _train.SpeedMps;
        double stopM = truth.HaltM;
        double leftM = _train.DistanceToM(stopM);
        if (leftM < Math.Max(FinalApproachS * speedMps, NearestLookaheadM))
        {
            return BrakeToMark();
        }

        bool isOutdated = _curve is null || !ReferenceEquals(_curve.Physics, _train.Physics) || _curve.StopM != stopM;
        if (isOutdated)
        {
            _curve = new BrakingCurve(_train.Physics, _train.PositionM - _train.Physics.Sign * BehindM, stopM, habit);
        }

        double mostMps2 = double.PositiveInfinity;
        foreach (double lookaheadS in LookaheadsS)
        {
            double aheadM = Math.Max(lookaheadS * speedMps, NearestLookaheadM);
            double ceilingMps = _curve!.SpeedMps(_train.PositionM + _train.Physics.Sign * aheadM);
            mostMps2 = Math.Min(mostMps2, (ceilingMps * ceilingMps - speedMps * speedMps) / (2 * aheadM));
        }

        return mostMps2;
    }
}
