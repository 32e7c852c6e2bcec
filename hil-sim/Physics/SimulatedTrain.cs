using AtoAdvisor.Core.Model;

namespace AtoAdvisor.HilSim.Physics;

/// <summary>A train stepped in time, with lag, a jerk limit and line voltage sag. It shares no force or integration code with the planners.</summary>
internal sealed class SimulatedTrain(Train data, Line line, IReadOnlyList<HiddenForce> hidden, double positionM)
{
    public const double TractionLagS = 0.15;
    public const double BrakeLagS = 0.25;
    private const double MostJerkMps3 = 2;
    private const double Gravity = 9.81;
    private const double OpenCircuitV = 1600;
    private const double SupplyOhm = 0.03;
    private const double UsualAuxiliaryW = 60e3;

    public double PositionM { get; private set; } = positionM;

    public double SpeedMps { get; private set; }

    /// <summary>1 or -1.</summary>
    public int Sign { get; set; } = 1;

    /// <summary>The true mass over that of the file.</summary>
    public double Load { get; set; } = 1;

    public double Adhesion { get; set; } = 1;

    public bool LineTakesRegeneration { get; set; } = true;

    public double ForceN { get; private set; }

    public double TravelledM { get; private set; }

    /// <summary>Net, without auxiliaries.</summary>
    public double EnergyJ { get; private set; }

    public double LinePowerW { get; private set; } = data.AuxiliaryPowerW > 0 ? data.AuxiliaryPowerW : UsualAuxiliaryW;

    public double LineVoltageV =>
        (OpenCircuitV + Math.Sqrt(Math.Max(OpenCircuitV * OpenCircuitV - 4 * SupplyOhm * LinePowerW, 0))) / 2;

    public double LimitMps => LimitAt(PositionM);

    private double InertiaKg => data.MassKg * Load * data.RotatingMassFactor;

    public double LimitAt(double frontM) =>
        Math.Min(line.LimitMps(frontM, frontM - Sign * data.LengthM), data.MaxSpeedMps);

    /// <summary>What the brakes can do at the present speed with the front at a position.</summary>
    public double BrakingMps2(double frontM) =>
        Math.Min(
            (Adhesion * (Most(data.RegenerativeBrake) + data.FrictionBrakeN) + ResistanceN(frontM)) / InertiaKg,
            Adhesion * data.MaxDecelerationMps2
        );

    /// <param name="wantedMps2">Null coasts.</param>
    public void Step(double? wantedMps2, double stepS)
    {
        bool isPowered = line.IsPowered(PositionM);
        double againstN = ResistanceN(PositionM),
            electricN = Adhesion * Most(data.RegenerativeBrake),
            mostN = isPowered ? Adhesion * Most(data.Traction) : 0;
        double wantedN = wantedMps2 is { } wanted
            ? InertiaKg * Math.Clamp(wanted, -Adhesion * data.MaxDecelerationMps2, Adhesion * data.MaxAccelerationMps2)
                + againstN
            : 0;
        wantedN = Math.Clamp(wantedN, -electricN - Adhesion * data.FrictionBrakeN, mostN);
        if (SpeedMps == 0 && !(wantedMps2 > 0))
        {
            // The holding brake takes over.
            ForceN = 0;
        }
        else
        {
            double changeN =
                (wantedN - ForceN)
                * (1 - Math.Exp(-stepS / (Math.Min(wantedN, ForceN) < 0 ? BrakeLagS : TractionLagS)));
            ForceN = Math.Min(
                ForceN + Math.Clamp(changeN, -MostJerkMps3 * InertiaKg * stepS, MostJerkMps3 * InertiaKg * stepS),
                mostN
            );
        }

        double speedMps = SpeedMps == 0 && !(wantedMps2 > 0)
                ? 0
                : Math.Max(SpeedMps + stepS * (ForceN - againstN) / InertiaKg, 0),
            meanMps = (SpeedMps + speedMps) / 2;
        double tractionW =
            ForceN > 0 ? ForceN * meanMps / data.TractionEfficiency
            : isPowered && LineTakesRegeneration ? -Math.Min(-ForceN, electricN) * meanMps * data.RegenerationEfficiency
            : 0;
        (SpeedMps, PositionM, TravelledM) = (
            speedMps,
            PositionM + Sign * meanMps * stepS,
            TravelledM + meanMps * stepS
        );
        (EnergyJ, LinePowerW) = (
            EnergyJ + tractionW * stepS,
            isPowered ? tractionW + (data.AuxiliaryPowerW > 0 ? data.AuxiliaryPowerW : UsualAuxiliaryW) : 0
        );
    }

    private double ResistanceN(double frontM)
    {
        const int Points = 4;
        double lengthM = Math.Max(data.LengthM, 0.1),
            curvature = 0,
            tunnel = 0,
            forceN = 0;
        for (int i = 0; i < Points; i++)
        {
            double atM = frontM - Sign * lengthM * (i + 0.5) / Points;
            curvature += line.Curvature(atM) / Points;
            tunnel += line.TunnelM2(atM) is { } areaM2
                ? Between([.. data.TunnelDrags.Select(row => (row.CrossSectionM2, row.R2))], areaM2) / Points
                : 0;
        }

        for (int i = 0; i < hidden.Count; i++)
        {
            forceN += frontM >= hidden[i].FromM && frontM < hidden[i].ToM ? hidden[i].ForceN : 0;
        }

        double slope = (line.HeightM(frontM) - line.HeightM(frontM - Sign * lengthM)) / lengthM;
        return forceN
            + data.Resistance.R0
            + data.Resistance.R1 * SpeedMps
            + (data.Resistance.R2 + tunnel) * SpeedMps * SpeedMps
            + data.MassKg * Load * Gravity * (slope + data.CurveResistance * curvature / 1000);
    }

    private double Most(ForceEnvelope envelope) =>
        Math.Min(
            Math.Min(envelope.MaxForceN, envelope.MaxPowerW / Math.Max(SpeedMps, 1e-3)),
            envelope.Curve.Count == 0
                ? 1e9
                : Between([.. envelope.Curve.Select(point => (point.SpeedMps, point.ForceN))], SpeedMps)
        );

    private static double Between((double X, double Y)[] points, double x) =>
        Array.FindIndex(points, point => point.X > x) switch
        {
            _ when points.Length == 0 => 0,
            0 => points[0].Y,
            < 0 => points[^1].Y,
            int i => points[i - 1].Y
                + (points[i].Y - points[i - 1].Y) * (x - points[i - 1].X) / (points[i].X - points[i - 1].X),
        };
}
