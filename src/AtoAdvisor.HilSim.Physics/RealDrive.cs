using AtoAdvisor.Core.Model;

namespace AtoAdvisor.HilSim.Physics;

/// <summary>How the true drive differs from its file. The default has the file's constant efficiencies.</summary>
public sealed record RealDrive
{
    /// <summary>What the converter loses whenever it works, as a share of the peak power.</summary>
    public double FixedLossShare { get; init; }

    /// <summary>
    /// What the windings lose at full force, as a share of the peak power. It goes with the force squared.
    /// </summary>
    public double LoadLossShare { get; init; }

    /// <summary>Under this speed the friction brake takes over from the electric one.</summary>
    public double FadeMps { get; init; }

    /// <summary>The share of what is regenerated that the line takes. Null is the train file's.</summary>
    public double? Receptivity { get; init; }

    /// <summary>The auxiliaries take this much more and less by turns.</summary>
    public double CyclingW { get; init; }

    internal static RealDrive With(DriveLosses losses, Train train)
    {
        double peakW = DrivePower.PeakW(train);
        return new RealDrive { FixedLossShare = losses.FixedW / peakW, LoadLossShare = losses.FullForceW / peakW };
    }
}

/// <summary>Turns the force at the wheel into power on the line.</summary>
internal sealed class DrivePower(Train train, RealDrive drive)
{
    private const double HalfCycleS = 21;
    private const double IdleLoad = 0.01;
    private const int Probes = 50;
    private readonly double _fullN = train.Traction.NewtonsAt(0);
    private readonly double _peakW = PeakW(train);

    public static double PeakW(Train train) =>
        Enumerable
            .Range(1, Probes)
            .Select(probe => probe * train.MaxSpeedMps / Probes)
            .Max(speedMps => speedMps * train.Traction.NewtonsAt(speedMps));

    public double CyclingW(double runS) => runS % (2 * HalfCycleS) < HalfCycleS ? drive.CyclingW : -drive.CyclingW;

    /// <param name="forceN">Negative for the electric brake.</param>
    public double LineW(double forceN, double speedMps)
    {
        if (forceN > 0)
        {
            return forceN / train.TractionEfficiency * speedMps + ExtraLossW(forceN, speedMps);
        }

        double offeredW = -forceN * train.RegenerationEfficiency * speedMps - ExtraLossW(-forceN, speedMps);
        return speedMps < drive.FadeMps ? 0 : -(drive.Receptivity ?? train.Receptivity) * Math.Max(offeredW, 0);
    }

    /// <summary>The file's efficiency holds at full force and full power, where this is 0.</summary>
    private double ExtraLossW(double forceN, double speedMps)
    {
        double load = forceN / _fullN;
        double lostW = _peakW * (drive.FixedLossShare + drive.LoadLossShare * load * load);
        return load < IdleLoad ? 0 : lostW - (drive.FixedLossShare + drive.LoadLossShare) * forceN * speedMps;
    }
}
