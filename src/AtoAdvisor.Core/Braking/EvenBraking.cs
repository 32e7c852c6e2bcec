using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Braking;

/// <summary>A change of speed at one rate, which is how a driver brakes.</summary>
internal static class EvenBraking
{
    // At the end of a braking, or past it, the rate that is needed is large but finite.
    private const double ShortestM = 0.01;

    public static double RateMps2(double fromMps, double toMps, double lengthM) =>
        (Dynamics.Kinetic(fromMps) - Dynamics.Kinetic(toMps)) / Math.Max(lengthM, ShortestM);

    public static double LengthM(double fromMps, double toMps, double rateMps2) =>
        (Dynamics.Kinetic(fromMps) - Dynamics.Kinetic(toMps)) / rateMps2;

    public static double DurationS(double fromMps, double toMps, double lengthM) =>
        fromMps + toMps > 0 ? 2 * lengthM / (fromMps + toMps) : 0;
}
