using System.Xml.Linq;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>
/// Makes a train of SFERA's train characteristics. Every one of them is optional, so what is missing comes from a
/// bundled train, in proportion to the weight.
/// </summary>
/// <param name="reference">The journey profile's, whose values override the others.</param>
internal sealed class SferaTrain(XElement? features, XElement? reference, Action<string> note)
{
    private const string StandIn = "intercity";
    private const double MostForceN = 1e8;
    private readonly List<string> _missing = [];

    /// <returns>Null if not even the weight is given.</returns>
    public Train? Build(string name)
    {
        if (1e3 * Number("trainWeight", 1, 5e4) is not { } massKg)
        {
            if ((features ?? reference) is not null)
            {
                note("No source has the train's weight, so no train is written.");
            }

            return null;
        }

        Train usual = BundledTrains.Read(StandIn);
        double scale = massKg / usual.MassKg;
        Train train = Over(usual, scale) with { Name = name, MassKg = massKg };
        note(
            $"These are taken from the bundled {StandIn} train: "
                + $"{string.Join(", ", [.. _missing, "efficiencies", "auxiliaries", "tunnel drag"])}."
        );
        return train;
    }

    /// <summary>A heavier train has no stronger drive or brakes for that, and none runs faster than its file allows.</summary>
    public Train Amend(Train own)
    {
        Train train = Over(own, scale: 1);
        return train with
        {
            MassKg = 1e3 * Number("trainWeight", 1, 5e4) ?? own.MassKg,
            MaxSpeedMps = Math.Min(train.MaxSpeedMps, own.MaxSpeedMps),
        };
    }

    /// <param name="scale">For the forces that are missing.</param>
    private Train Over(Train usual, double scale)
    {
        ForceEnvelope? regenerative = Regenerative();
        return usual with
        {
            LengthM = Number("trainLength", 0, 10_000) ?? Missing("length", usual.LengthM),
            MaxSpeedMps = Units.FromKmh(1) * Number("trainMaxSpeed", 4, 600) ?? Missing("top speed", usual.MaxSpeedMps),
            RotatingMassFactor = Rotation() ?? Missing("rotating mass", usual.RotatingMassFactor),
            MaxAccelerationMps2 = Number("comfortableAcceleration", 0.01, 5) ?? usual.MaxAccelerationMps2,
            MaxDecelerationMps2 = Number("comfortableBraking", -5, 5) is { } braking
                ? Math.Abs(braking)
                : Missing("rate of braking", usual.MaxDecelerationMps2),
            Traction = Curve("TractionForceCurve", "tractionForce")
                ?? Missing("traction", Scaled(usual.Traction, scale)),
            RegenerativeBrake = regenerative ?? Missing("regenerative brake", Scaled(usual.RegenerativeBrake, scale)),
            FrictionBrakeN = FrictionN(regenerative ?? Scaled(usual.RegenerativeBrake, scale))
                ?? Missing("friction brake", scale * usual.FrictionBrakeN),
            Resistance = Resistance()
                ?? Missing(
                    "resistance",
                    new Davis(scale * usual.Resistance.R0, scale * usual.Resistance.R1, usual.Resistance.R2)
                ),
            AuxiliaryPowerW = scale * usual.AuxiliaryPowerW,
        };
    }

    private static ForceEnvelope Scaled(ForceEnvelope envelope, double scale) =>
        scale == 1 ? envelope : new(scale * envelope.MaxForceN, scale * envelope.MaxPowerW);

    private T Missing<T>(string what, T usual)
    {
        _missing.Add(what);
        return usual;
    }

    private double? Number(string name, double least, double most) =>
        reference?.Number(name, least, most) ?? features?.Number(name, least, most);

    /// <summary>The standard does not say whether 6% is 0.06 or 1.06. No train's could be both.</summary>
    private double? Rotation() => Number("rotatingMassFactor", 0, 1.99) is { } factor ? 1 + factor % 1 : null;

    private Davis? Resistance() =>
        Number("rolloutCoefficientA", 0, MostForceN) is { } r0
            ? new Davis(
                r0,
                Number("rolloutCoefficientB", 0, MostForceN) ?? 0,
                Number("rolloutCoefficientC", 0, MostForceN) ?? 0
            )
            : null;

    private ForceEnvelope? Regenerative()
    {
        ForceEnvelope? curve = Curve("BrakingForceCurve", "maximumRegenerativeForce");
        double? forceN = Number("maximumRegenerativeForce", 0, MostForceN);
        double? powerW = Number("maximumRegenerativeBraking", 0, 1e9);
        return curve is null && (forceN ?? powerW) is null
            ? null
            : new ForceEnvelope(forceN ?? double.PositiveInfinity, powerW ?? double.PositiveInfinity, curve?.Curve);
    }

    /// <summary>
    /// The least that the whole braking force has beyond the regenerative one, since friction is one force here.
    /// </summary>
    private double? FrictionN(ForceEnvelope regenerative) =>
        Curve("BrakingForceCurve", "brakingForce")
            ?.Curve.Min(point => Math.Max(point.ForceN - regenerative.NewtonsAt(point.SpeedMps), 0));

    private ForceEnvelope? Curve(string name, string force)
    {
        XElement[] curves = [.. features?.Descendants(name) ?? []];
        if (curves.Length > 1)
        {
            note($"The train has {curves.Length} of {name}. The first is taken.");
        }

        ForcePoint[] points =
        [
            .. from point in curves.Take(1).Elements($"{name}DataPoint")
            let forceN = point.Number(force, 0, MostForceN)
            where forceN is not null
            select new ForcePoint(Units.FromKmh(point.Required("speed", 0, Limits.SpeedKmh)), forceN.Value),
        ];
        return points.Length == 0
            ? null
            : new ForceEnvelope(
                double.PositiveInfinity,
                curve: points.OrderBy(point => point.SpeedMps).DistinctBy(point => point.SpeedMps)
            );
    }
}
