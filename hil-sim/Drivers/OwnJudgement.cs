using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>Driving without advice: one steady speed, and braking in good time for every limit and the stop.</summary>
internal sealed class OwnJudgement(SimulatedTrain train)
{
    private const double BrakeShare = 0.75;
    private const double MarginMps = 0.4;
    private const double ProbeM = 10;
    private double _brakingForM = double.NaN;
    private double _glanceAtM;

    /// <summary>The deceleration that the limits and the stop call for now, as a negative number; null if there is time yet.</summary>
    public double? Braking(double stopM, double spareS = 0)
    {
        double speedMps = train.SpeedMps,
            toStopM = train.Sign * (stopM - train.PositionM),
            lagM = speedMps * SimulatedTrain.BrakeLagS;
        if (toStopM <= lagM + 0.02)
        {
            return double.NegativeInfinity;
        }

        // With nothing to brake for, a glance ahead every few metres is enough.
        if (train.TravelledM < _glanceAtM && speedMps > 5)
        {
            return null;
        }

        double weakestMps2 = double.PositiveInfinity,
            hardest = 0;
        for (double aheadM = 0; aheadM < toStopM + ProbeM && speedMps > 0; aheadM += ProbeM)
        {
            double atM = train.PositionM + train.Sign * Math.Min(aheadM + ProbeM, toStopM),
                capMps = aheadM >= toStopM ? 0 : train.LimitAt(atM) - MarginMps;
            weakestMps2 = Math.Max(Math.Min(weakestMps2, BrakeShare * train.BrakingMps2(atM)), 0.05);
            double roomM = Math.Max(Math.Min(aheadM, toStopM) - lagM - speedMps * spareS, 0.01),
                needed = (speedMps * speedMps - capMps * capMps) / (2 * roomM);
            bool isDue =
                speedMps > capMps + (capMps > 0 ? MarginMps / 2 : 0)
                && (needed > weakestMps2 || (capMps == 0 && _brakingForM == stopM));
            (hardest, _brakingForM) = isDue
                ? (Math.Max(hardest, needed), capMps == 0 && spareS == 0 ? stopM : _brakingForM)
                : (hardest, _brakingForM);
            if (roomM > speedMps * speedMps / (2 * weakestMps2) + ProbeM && _brakingForM != stopM)
            {
                break;
            }
        }

        _brakingForM = speedMps == 0 ? double.NaN : _brakingForM;
        _glanceAtM = hardest > 0 ? 0 : train.TravelledM + 0.15 * speedMps;
        return hardest > 0 ? -hardest : null;
    }

    public double Drive(double steadyMps, double stopM) =>
        Braking(stopM)
        ?? (
            Math.Min(
                steadyMps,
                Math.Min(train.LimitMps, train.LimitAt(train.PositionM + train.Sign * (2 * ProbeM + train.SpeedMps)))
                    - MarginMps
            ) - train.SpeedMps
        ) / 1.2;
}
