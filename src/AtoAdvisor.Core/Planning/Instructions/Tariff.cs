using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>What time and instructions cost in energy, in J for each kg of inertia.</summary>
/// <param name="PaceMps">The cruising speed that is best at this price. It may be far above every limit.</param>
internal readonly record struct Tariff(double PaceMps, double PerSecond, double Toll)
{
    // So that a train with no drag has a price for time too.
    private const double LeastDragSlopePerS = 1e-4;

    /// <summary>At the best cruising speed V, a second is worth V² R'(V) at the wheel.</summary>
    /// <param name="scaleJPerKg">About what the section takes.</param>
    public static Tariff At(double paceMps, Train train, double scaleJPerKg, Tuning tuning)
    {
        double slopePerS = (train.Resistance.R1 + 2 * train.Resistance.R2 * paceMps) / train.InertiaKg;
        double perSecond = paceMps * paceMps * Math.Max(slopePerS, LeastDragSlopePerS) / train.TractionEfficiency;
        return new Tariff(paceMps, perSecond, tuning.TollShare * scaleJPerKg + tuning.TollS * perSecond);
    }

    /// <summary>One start to a speed, and the running resistance at it over the whole length.</summary>
    public static double Scale(Train train, double lengthM, double speedMps) =>
        (Dynamics.Kinetic(speedMps) + lengthM * train.Resistance.NewtonsAt(speedMps) / train.InertiaKg)
        / train.TractionEfficiency;

    /// <summary>The energy and the tolls so far.</summary>
    public double Of(in Drive drive, Tuning tuning) =>
        drive.EnergyJPerKg + Toll * (drive.Instructions + tuning.BriefTolls * drive.Brief);

    /// <summary>The same, with time at just its price.</summary>
    public double WithTime(in Drive drive, Tuning tuning) => Of(drive, tuning) + PerSecond * drive.TimeS;
}
