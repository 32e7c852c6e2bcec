using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Braking;

/// <summary>How a train will run on until it is braked.</summary>
/// <param name="LevelsAtMps">The speed at which the acceleration ends by itself.</param>
internal readonly record struct Prospect(TrainState Now, double AccelerationMps2, double LevelsAtMps)
{
    public static Prospect Holding(double distanceM, double speedMps) =>
        new(new TrainState(distanceM, speedMps, 0), AccelerationMps2: 0, speedMps);

    public TrainState After(double seconds)
    {
        double untilLevelS = AccelerationMps2 == 0 ? 0 : (LevelsAtMps - Now.SpeedMps) / AccelerationMps2;
        double changingS = Math.Max(Math.Min(untilLevelS, seconds), 0);
        double speedMps = Now.SpeedMps + AccelerationMps2 * changingS;
        double runM = changingS * (Now.SpeedMps + speedMps) / 2 + (seconds - changingS) * speedMps;
        return new TrainState(Now.DistanceM + runM, speedMps, Now.TimeS + seconds);
    }
}
