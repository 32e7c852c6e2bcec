using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Braking;

/// <summary>
/// The highest speeds from which a train can slow to a target while braking evenly, as a driver does. The rate is the
/// lowest mean of the true braking curve, so that easy going at the start leaves nothing for a descent at the end.
/// </summary>
internal sealed class BrakingCurve
{
    private const double StepM = 10;
    private const double LongestM = 20_000;
    private readonly double _endM;
    private readonly double _endKinetic;

    // For each step back from the end.
    private readonly double[] _ratesMps2;

    /// <param name="topMps">The curve is drawn back until it has this speed.</param>
    public BrakingCurve(Brakes brakes, double endM, double endMps, double topMps)
    {
        _endM = endM;
        _endKinetic = Dynamics.Kinetic(endMps);
        List<double> rates = [];
        double kinetic = _endKinetic;
        double rateMps2 = double.PositiveInfinity;
        double backM = 0;
        do
        {
            Terrain terrain = brakes.TerrainOver(endM - backM - StepM, endM - backM);
            kinetic = Math.Max(brakes.Dynamics.Advance(Effort.FullBrake, kinetic, -StepM, terrain), 0);
            backM += StepM;
            rateMps2 = Math.Max(Math.Min(rateMps2, (kinetic - _endKinetic) / backM), brakes.LeastMps2);
            rates.Add(rateMps2);
        } while (_endKinetic + rateMps2 * backM < Dynamics.Kinetic(topMps) && backM < LongestM);

        _ratesMps2 = [.. rates];
    }

    private BrakingCurve(double endM, double endKinetic, double[] ratesMps2)
    {
        _endM = endM;
        _endKinetic = endKinetic;
        _ratesMps2 = ratesMps2;
    }

    /// <summary>
    /// Gentler, so that a braking on it also meets the target of another curve, which ends on the way.
    /// </summary>
    public BrakingCurve Through(BrakingCurve earlier)
    {
        double[] ratesMps2 = [.. _ratesMps2];
        double mostMps2 = double.PositiveInfinity;
        for (int step = 0; step < ratesMps2.Length; step++)
        {
            double backM = (step + 1) * StepM;
            double evenMps2 = (earlier._endKinetic - _endKinetic) / Math.Min(backM, _endM - earlier._endM);
            mostMps2 = Math.Min(mostMps2, Math.Min(evenMps2, (earlier.KineticAt(_endM - backM) - _endKinetic) / backM));
            ratesMps2[step] = Math.Min(ratesMps2[step], mostMps2);
        }

        return new BrakingCurve(_endM, _endKinetic, ratesMps2);
    }

    public double RateAtMps2(double distanceM)
    {
        int step = (int)(Math.Max(_endM - distanceM, 0) / StepM);
        return _ratesMps2[Math.Min(step, _ratesMps2.Length - 1)];
    }

    public double KineticAt(double distanceM) => _endKinetic + RateAtMps2(distanceM) * Math.Max(_endM - distanceM, 0);

    public bool IsExceededBy(in TrainState state, double furtherM = 0) =>
        Dynamics.Kinetic(state.SpeedMps) > KineticAt(state.DistanceM + furtherM);

    /// <summary>Where a train that holds a speed meets the curve.</summary>
    public double PlaceOfM(double speedMps)
    {
        double excess = Math.Max(Dynamics.Kinetic(speedMps) - _endKinetic, 0);
        int step = 0;
        int furthest = _ratesMps2.Length - 1;
        while (step < furthest)
        {
            int middle = (step + furthest) / 2;
            bool isEnough = _ratesMps2[middle] * (middle + 1) * StepM >= excess;
            (step, furthest) = isEnough ? (step, middle) : (middle + 1, furthest);
        }

        return _endM - excess / _ratesMps2[step];
    }
}
