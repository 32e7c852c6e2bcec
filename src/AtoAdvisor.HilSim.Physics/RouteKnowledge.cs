namespace AtoAdvisor.HilSim.Physics;

/// <summary>
/// Braking by eye: what a driver who knows the line does for its limits, signals and stops, unadvised.
/// </summary>
/// <param name="haltM">Gives where the train must next stand.</param>
internal sealed class RouteKnowledge(SimulatedTrain train, Func<double> haltM, BrakingHabit habit)
{
    // The eye rests on these places ahead. The far one eases into a braking, and the near ones see it through.
    private static readonly double[] LookaheadsS = [0.5, 0.8, 1.2];
    private const double NearestLookaheadM = 0.5;

    // From this far out a braking is aimed at the mark itself.
    private const double FinalApproachS = 3;
    private const double AtMarkM = 0.02;

    // The curve begins behind the train, which may stand short of where it was first drawn from.
    private const double BehindM = 2;

    /// <summary>It is drawn anew when it is out of date. Another run from the same start may take it over.</summary>
    public BrakingCurve? Curve { get; set; }

    public double DecelerationMps2 => habit.DecelerationMps2(train.Physics, train.PositionM, train.SpeedMps);

    /// <summary>Lessens a wanted acceleration as far as the limits and the stop demand. Null coasts.</summary>
    public double? Restrain(double? wantedMps2)
    {
        double mostMps2 = MostAccelerationMps2();
        return mostMps2 < (wantedMps2 ?? train.CoastingMps2) ? mostMps2 : wantedMps2;
    }

    /// <summary>The even braking that ends at the mark.</summary>
    public double BrakeToMark()
    {
        double leftM = train.DistanceToM(haltM());
        return leftM < AtMarkM ? SimulatedTrain.FullBrake : -train.SpeedMps * train.SpeedMps / (2 * leftM);
    }

    private double MostAccelerationMps2()
    {
        double speedMps = train.SpeedMps;
        double stopM = haltM();
        double leftM = train.DistanceToM(stopM);
        if (leftM < Math.Max(FinalApproachS * speedMps, NearestLookaheadM))
        {
            return BrakeToMark();
        }

        bool isOutdated = Curve is null || !ReferenceEquals(Curve.Physics, train.Physics) || Curve.StopM != stopM;
        if (isOutdated)
        {
            Curve = new BrakingCurve(train.Physics, train.PositionM - train.Physics.Sign * BehindM, stopM, habit);
        }

        double mostMps2 = double.PositiveInfinity;
        foreach (double lookaheadS in LookaheadsS)
        {
            double aheadM = Math.Max(lookaheadS * speedMps, NearestLookaheadM);
            double ceilingMps = Curve!.SpeedMps(train.PositionM + train.Physics.Sign * aheadM);
            mostMps2 = Math.Min(mostMps2, (ceilingMps * ceilingMps - speedMps * speedMps) / (2 * aheadM));
        }

        return mostMps2;
    }
}
