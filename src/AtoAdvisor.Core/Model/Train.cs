using System.Runtime.CompilerServices;

namespace AtoAdvisor.Core.Model;

/// <summary>Davis running resistance r0 + r1 v + r2 v² in N, for v in m/s.</summary>
public readonly record struct Davis(double R0, double R1, double R2)
{
    public double NewtonsAt(double speedMps) => R0 + speedMps * (R1 + speedMps * R2);
}

/// <summary>What a tunnel of one cross section adds to the Davis r2, in N/(m/s)².</summary>
public readonly record struct TunnelDrag(double CrossSectionM2, double R2);

public sealed record Train
{
    /// <summary>Stands for "no bound" on acceleration and deceleration: no train on adhesion reaches it.</summary>
    public const double UnboundedMps2 = 10;

    /// <summary>No train's heating and light take more.</summary>
    internal const double MostAuxiliaryWPerKg = 4;

    // An electric brake may have half as much power again as the traction.
    private const double PowerReserve = 1.6;
    private const int PowerProbes = 100;

    public string Name { get; init; } = "train";

    public required double MassKg { get; init; }

    /// <summary>1 + rho: how much heavier the rotating parts make the train to accelerate.</summary>
    public double RotatingMassFactor { get; init; } = 1;

    /// <summary>0 makes the train a point.</summary>
    public double LengthM { get; init; }

    public required double MaxSpeedMps { get; init; }

    public double MaxAccelerationMps2 { get; init; } = UnboundedMps2;

    public double MaxDecelerationMps2 { get; init; } = UnboundedMps2;

    public required ForceEnvelope Traction { get; init; }

    public ForceEnvelope RegenerativeBrake { get; init; } = ForceEnvelope.None;

    public double FrictionBrakeN { get; init; }

    public required Davis Resistance { get; init; }

    /// <summary>K in the curve resistance K / radius, in N/kN·m.</summary>
    public double CurveResistance { get; init; } = 600;

    /// <summary>By rising cross section; linear between the rows.</summary>
    public IReadOnlyList<TunnelDrag> TunnelDrags { get; init; } = [];

    public double TractionEfficiency { get; init; } = 1;

    public double RegenerationEfficiency { get; init; }

    /// <summary>The share of the regenerated energy that the line takes.</summary>
    public double Receptivity { get; init; } = 1;

    /// <summary>The share of the electric brake's work that comes back.</summary>
    public double ReturnedShare => RegenerationEfficiency * Receptivity;

    public double AuxiliaryPowerW { get; init; }

    public double InertiaKg => MassKg * RotatingMassFactor;

    /// <summary>
    /// The same train on a rail that carries only <paramref name="factor"/> of its traction and braking.
    /// </summary>
    public Train WithAdhesion(double factor) =>
        factor == 1
            ? this
            : this with
            {
                Traction = Traction.Scaled(factor),
                RegenerativeBrake = RegenerativeBrake.Scaled(factor),
                FrictionBrakeN = FrictionBrakeN * factor,
                MaxAccelerationMps2 = MaxAccelerationMps2 * factor,
                MaxDecelerationMps2 = MaxDecelerationMps2 * factor,
            };

    /// <summary>
    /// What the line gives, or takes back if negative, for each metre run with this force at the wheel.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LineJoulesPerM(double forceN, double speedMps, bool powered) =>
        forceN > 0 ? forceN / TractionEfficiency
        : powered && ReturnedShare > 0
            ? -ReturnedShare * double.MinNative(-forceN, RegenerativeBrake.NewtonsAt(speedMps))
        : 0;

    /// <summary>
    /// A meter that shows more than this, either way, is wrong. It leaves room for a file that is too modest.
    /// </summary>
    public double MostLinePowerW() =>
        PowerReserve * PeakTractionW() / TractionEfficiency
        + Math.Max(MostAuxiliaryWPerKg * MassKg, 2 * AuxiliaryPowerW);

    /// <summary>At the wheel.</summary>
    internal double PeakTractionW() =>
        Enumerable
            .Range(1, PowerProbes)
            .Select(probe => MaxSpeedMps * probe / PowerProbes)
            .Max(speedMps => speedMps * Traction.NewtonsAt(speedMps));

    internal double TunnelR2(double crossSectionM2) =>
        TunnelDrags.Count == 0
            ? 0
            : Sorted.Interpolate(
                [.. TunnelDrags.Select(row => row.CrossSectionM2)],
                [.. TunnelDrags.Select(row => row.R2)],
                crossSectionM2
            );
}
