using System.Collections.Immutable;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.HilSim.Physics;

/// <summary>A force that the train's file does not know of, between two positions.</summary>
public readonly record struct HiddenForce(double FromM, double ToM, double ForceN);

/// <summary>
/// The true forces and limits of a train on its line, as they are at one moment. It shares no code with the planners.
/// </summary>
internal sealed record TrainPhysics(Train Data, Line Line)
{
    private const double GravityMps2 = 9.81;

    // Curves and tunnels are felt at so many points along the train.
    private const int Bogies = 4;

    // A train with no length still needs two points for its slope.
    private const double ShortestM = 0.1;

    public IReadOnlyList<HiddenForce> Hidden { get; init; } = [];

    /// <summary>More such forces, as a model has learned them.</summary>
    public ExtraResistance? Learned { get; init; }

    /// <summary>The checks that slow the train. A driver keeps the usual margin under them, as under a limit.</summary>
    public ImmutableArray<TrafficCheck> Slowings { get; init; } = [];

    /// <summary>The temporary ones that are in force.</summary>
    public ImmutableArray<Restriction> Restrictions { get; init; } = [];

    /// <summary>1 along the track's axis, -1 against it.</summary>
    public int Sign { get; init; } = 1;

    /// <summary>The true mass over that of the file.</summary>
    public double Load { get; init; } = 1;

    public double Adhesion { get; init; } = 1;

    public double InertiaKg => Data.MassKg * Load * Data.RotatingMassFactor;

    public double MostAccelerationMps2 => Adhesion * Data.MaxAccelerationMps2;

    public double MostDecelerationMps2 => Adhesion * Data.MaxDecelerationMps2;

    /// <summary>A limit holds until the rear has left it.</summary>
    public double LimitMps(double frontM)
    {
        double rearM = frontM - Sign * Data.LengthM;
        double lowM = Math.Min(frontM, rearM);
        double highM = Math.Max(frontM, rearM);
        double limitMps = Math.Min(Line.LimitMps(lowM, highM, Sign), Data.MaxSpeedMps);
        foreach (Restriction restriction in Restrictions)
        {
            bool isForThisWay = restriction.Direction is not { } way || way.Sign() == Sign;
            if (isForThisWay && restriction.FromM <= highM && restriction.ToM >= lowM)
            {
                limitMps = Math.Min(limitMps, restriction.SpeedMps);
            }
        }

        foreach (TrafficCheck check in Slowings)
        {
            if (Sign * (frontM - check.FromM) >= 0 && Sign * (check.ToM - frontM) >= 0)
            {
                limitMps = Math.Min(limitMps, check.SpeedMps + BrakingHabit.Reserves.LimitMarginMps);
            }
        }

        return limitMps;
    }

    public double TractionN(double frontM, double speedMps) =>
        Line.IsPowered(frontM) ? Adhesion * MostN(Data.Traction, speedMps) : 0;

    public double ElectricBrakeN(double speedMps) => Adhesion * MostN(Data.RegenerativeBrake, speedMps);

    public double BrakeN(double speedMps) => ElectricBrakeN(speedMps) + Adhesion * Data.FrictionBrakeN;

    /// <summary>Under full power. It is negative on a climb that is too steep.</summary>
    public double AccelerationMps2(double frontM, double speedMps) =>
        Math.Min((TractionN(frontM, speedMps) - ResistanceN(frontM, speedMps)) / InertiaKg, MostAccelerationMps2);

    /// <summary>With a share of the brakes.</summary>
    public double DecelerationMps2(double frontM, double speedMps, double share) =>
        Math.Min((share * BrakeN(speedMps) + ResistanceN(frontM, speedMps)) / InertiaKg, share * MostDecelerationMps2);

    public double ResistanceN(double frontM, double speedMps)
    {
        double lengthM = Math.Max(Data.LengthM, ShortestM);
        double curvature = 0;
        double tunnelR2 = 0;
        double rearM = frontM - Sign * lengthM;
        bool isPlain = Line.IsPlain(Math.Min(frontM, rearM), Math.Max(frontM, rearM));
        for (int bogie = 0; bogie < Bogies && !isPlain; bogie++)
        {
            double atM = frontM - Sign * lengthM * (bogie + 0.5) / Bogies;
            curvature += Line.Curvature(atM) / Bogies;
            tunnelR2 += TunnelR2(atM) / Bogies;
        }

        double slope = (Line.HeightM(frontM) - Line.HeightM(rearM)) / lengthM;
        double weightN = Data.MassKg * Load * GravityMps2;
        Davis davis = Data.Resistance;
        double runningN = davis.R0 + davis.R1 * speedMps + (davis.R2 + tunnelR2) * speedMps * speedMps;
        return HiddenN(frontM) + runningN + weightN * (slope + Data.CurveResistance * curvature / 1000);
    }

    private static double MostN(ForceEnvelope envelope, double speedMps)
    {
        double forceN = speedMps > 0 ? Math.Min(envelope.MaxForceN, envelope.MaxPowerW / speedMps) : envelope.MaxForceN;
        return envelope.Curve.Count == 0
            ? forceN
            : Math.Min(forceN, Between(envelope.Curve, point => (point.SpeedMps, point.ForceN), speedMps));
    }

    /// <summary>Linear between the rows of a table. Its end values hold beyond it.</summary>
    private static double Between<T>(IReadOnlyList<T> rows, Func<T, (double X, double Y)> read, double x)
    {
        (double X, double Y) before = read(rows[0]);
        for (int i = 1; i < rows.Count && x > before.X; i++)
        {
            (double X, double Y) after = read(rows[i]);
            if (x < after.X)
            {
                return double.Lerp(before.Y, after.Y, (x - before.X) / (after.X - before.X));
            }

            before = after;
        }

        return before.Y;
    }

    private double TunnelR2(double positionM) =>
        Data.TunnelDrags.Count > 0 && Line.TunnelM2(positionM) is { } crossSectionM2
            ? Between(Data.TunnelDrags, row => (row.CrossSectionM2, row.R2), crossSectionM2)
            : 0;

    private double HiddenN(double frontM)
    {
        double forceN = (Sign > 0 ? Learned?.AlongN : Learned?.AgainstN)?.At(frontM) ?? 0;
        for (int i = 0; i < Hidden.Count; i++)
        {
            if (frontM >= Hidden[i].FromM && frontM < Hidden[i].ToM)
            {
                forceN += Hidden[i].ForceN;
            }
        }

        return forceN;
    }
}
