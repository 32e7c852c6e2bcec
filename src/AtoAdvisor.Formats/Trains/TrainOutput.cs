using System.Text.Json;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Trains;

/// <summary>A train as TTOBench JSON, with the added keys.</summary>
public static class TrainOutput
{
    private const int Decimals = 6;

    /// <param name="source">Where its figures come from.</param>
    public static string Json(Train train, string? source) =>
        JsonOutput.Text(
            json =>
            {
                json.Nested("metadata", () =>
                {
                    json.WriteString("id", train.Name);
                    json.TextIfAny("description", source);
                    json.WriteString("library version", "TTOBench v1.5");
                });
                Value(json, "mass", "t", train.MassKg / 1e3);
                Value(json, "rho", "%", 100 * (train.RotatingMassFactor - 1));
                Value(json, "length", "m", train.LengthM);
                Value(json, "max speed", "km/h", Units.ToKmh(train.MaxSpeedMps));
                Rate(json, "max acceleration", train.MaxAccelerationMps2);
                Rate(json, "max deceleration", train.MaxDecelerationMps2);
                Envelope(json, "traction", train.Traction);
                Envelope(json, "reg braking", train.RegenerativeBrake);
                Value(json, "max pn braking force", "kN", train.FrictionBrakeN / 1e3);
                Value(json, "rolling resistance r0", "N", train.Resistance.R0);
                Value(json, "rolling resistance r1", "N/(m/s)", train.Resistance.R1);
                Value(json, "rolling resistance r2", "N/(m/s)^2", train.Resistance.R2);
                Value(json, "curve resistance", "N/kN*m", train.CurveResistance);
                json.Table(
                    "tunnel resistance",
                    train.TunnelDrags.Select(drag => new[] { drag.CrossSectionM2, drag.R2 }),
                    ("cross section", "m^2"),
                    ("coefficient", "kg/m")
                );
                Value(json, "efficiency traction", "%", 100 * train.TractionEfficiency);
                Value(json, "efficiency reg brake", "%", 100 * train.RegenerationEfficiency);
                if (train.Receptivity < 1)
                {
                    Value(json, "receptivity", "%", 100 * train.Receptivity);
                }

                Value(json, "auxiliary power", "kW", train.AuxiliaryPowerW / 1e3);
            },
            indented: true
        ) + "\n";

    private static void Rate(Utf8JsonWriter json, string key, double rateMps2) =>
        Value(json, key, "m/s^2", rateMps2 < Train.UnboundedMps2 ? rateMps2 : double.PositiveInfinity);

    private static void Envelope(Utf8JsonWriter json, string name, ForceEnvelope envelope)
    {
        Value(json, $"max {name} force", "kN", envelope.MaxForceN / 1e3);
        Value(json, $"max {name} power", "kW", envelope.MaxPowerW / 1e3);
        json.Table(
            $"{name} curve",
            envelope.Curve.Select(point => new[] { Units.ToKmh(point.SpeedMps), point.ForceN / 1e3 }),
            ("velocity", "km/h"),
            ("force", "kN")
        );
    }

    /// <summary>A bound that does not apply is left out.</summary>
    private static void Value(Utf8JsonWriter json, string key, string unit, double value)
    {
        if (double.IsFinite(value))
        {
            json.Nested(key, () =>
            {
                json.WriteString("unit", unit);
                json.Number("value", value, Decimals);
            });
        }
    }
}
