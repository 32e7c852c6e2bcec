using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Measures;

namespace AtoAdvisor.Formats.Trains;

/// <summary>Reads a TTOBench train, with the added keys.</summary>
public static class TrainFile
{
    private static readonly string[] Keys =
    [
        "metadata",
        "mass",
        "rho",
        "length",
        "max speed",
        "max acceleration",
        "max deceleration",
        "max traction force",
        "max traction power",
        "traction curve",
        "max reg braking force",
        "max reg braking power",
        "reg braking curve",
        "max pn braking force",
        "rolling resistance r0",
        "rolling resistance r1",
        "rolling resistance r2",
        "curve resistance",
        "tunnel resistance",
        "efficiency traction",
        "efficiency reg brake",
        "receptivity",
        "auxiliary power",
        "num seats",
        "num coaches",
        "ETCS braking data",
    ];

    /// <param name="path">Or the name of a bundled train.</param>
    public static Train Read(string path, Action<string>? warn = null)
    {
        if (BundledTrains.IsMeant(path))
        {
            return BundledTrains.Read(path);
        }

        if (LineFile.IsOne(path))
        {
            return LineFile.Read(path).Train;
        }

        bool isBareName = path.Length > 0 && path.All(char.IsLetter) && !Path.Exists(path);
        return isBareName
            ? throw new InputException(
                path,
                $"is neither a file nor a bundled train. {Spelling.Suggest(path, BundledTrains.Names)}"
            )
            : Read(JsonInput.Read(path), path, warn);
    }

    /// <param name="path">Names the train if its metadata does not.</param>
    public static Train Read(JsonInput file, string path, Action<string>? warn = null)
    {
        if (file.Optional("stops") is not null)
        {
            throw file.Fault("is a track, but a train is needed here.");
        }

        file.AllowOnly(Keys, warn ?? (_ => { }));
        double massKg = Value(file["mass"], UnitTable.Mass, 1e3, 5e7),
            weightN = massKg * Units.GravityMps2;
        double rho = Optional("rho", UnitTable.Share, 0, 2) ?? 0,
            maxSpeedMps = Value(file["max speed"], UnitTable.Speed, 1, 170);
        double? frictionN = Optional("max pn braking force", UnitTable.Force, 0, 100 * weightN, anySign: true);
        double? decelerationMps2 = Optional(
            "max deceleration",
            UnitTable.Acceleration,
            0.01,
            Train.UnboundedMps2,
            anySign: true
        );
        ForceEnvelope traction = Envelope(file, "traction", massKg)
            ?? throw file.Fault(
                "it has no traction. Give 'max traction force' and 'max traction power', or a 'traction curve'."
            );
        ForceEnvelope regenerative = Envelope(file, "reg braking", massKg)
            ?? (
                frictionN > 0 || decelerationMps2 is null
                    ? ForceEnvelope.None
                    : new ForceEnvelope(double.PositiveInfinity)
            );
        if (regenerative.NewtonsAt(1) + regenerative.NewtonsAt(maxSpeedMps / 2) + (frictionN ?? 0) == 0)
        {
            throw file.Fault(
                "it has no brakes. Give 'max pn braking force', 'max reg braking force' or a 'reg braking curve'."
            );
        }

        return new Train
        {
            Name = Metadata.Name(file, path),
            MassKg = massKg,
            RotatingMassFactor = rho < 1 ? 1 + rho : rho,
            LengthM = Optional("length", UnitTable.Length, 0, 10_000) ?? 0,
            MaxSpeedMps = maxSpeedMps,
            MaxAccelerationMps2 = Optional("max acceleration", UnitTable.Acceleration, 0.01, Train.UnboundedMps2)
                ?? Train.UnboundedMps2,
            MaxDecelerationMps2 = decelerationMps2 ?? Train.UnboundedMps2,
            Traction = traction,
            RegenerativeBrake = regenerative,
            FrictionBrakeN = frictionN ?? 0,
            Resistance = new Davis(Resistance(0), Resistance(1), Resistance(2)),
            CurveResistance = Optional("curve resistance", UnitTable.CurveResistance, 0, 5000) ?? 600,
            TunnelDrags = file.Optional("tunnel resistance") is { } drags
                ?
                [
                    .. Rising(
                            drags,
                            ("cross section", UnitTable.Area),
                            ("coefficient", UnitTable.Resistance(2, massKg))
                        )
                        .Select(row => new TunnelDrag(row[0], row[1])),
                ]
                : [],
            TractionEfficiency = Optional("efficiency traction", UnitTable.Share, 0.1, 1) ?? 1,
            RegenerationEfficiency = Optional("efficiency reg brake", UnitTable.Share, 0, 1) ?? 0,
            Receptivity = Optional("receptivity", UnitTable.Share, 0, 1) ?? 1,
            AuxiliaryPowerW = Optional("auxiliary power", UnitTable.Power, 0, 2e7) ?? 0,
        };

        double? Optional(string key, Quantity kind, double least, double most, bool anySign = false) =>
            file.Optional(key) is { } given ? Value(given, kind, least, most, anySign) : null;

        // No term of the resistance comes near a third of the weight, even at the top speed.
        double Resistance(int power) =>
            Value(
                file[$"rolling resistance r{power}"],
                UnitTable.Resistance(power, massKg),
                0,
                weightN / 3 / Math.Pow(maxSpeedMps, power)
            );
    }

    private static double Value(JsonInput given, Quantity kind, double least, double most, bool anySign = false)
    {
        double value = anySign ? Math.Abs(given.WithUnit(kind)) : given.WithUnit(kind);
        Unit unit = given["unit"].AsUnit(kind);
        return value >= least && value <= most
            ? value
            : throw given.Fault(
                $"{unit.FromSi(value):0.######} {unit.Symbol} is not plausible: it should be from "
                    + $"{unit.FromSi(least):0.######} to {unit.FromSi(most):0.######} {unit.Symbol}. "
                    + "Check the value and its unit."
            );
    }

    private static ForceEnvelope? Envelope(JsonInput file, string name, double massKg)
    {
        bool isBrake = name != "traction";
        JsonInput? force = file.Optional($"max {name} force"),
            power = file.Optional($"max {name} power"),
            curve = file.Optional($"{name} curve");
        return force is null && power is null && curve is null
            ? null
            : new ForceEnvelope(
                force is { } f
                    ? Value(f, UnitTable.Force, isBrake ? 0 : 0.005 * massKg, 100 * massKg, isBrake)
                    : double.PositiveInfinity,
                power is { } p
                    ? Value(p, UnitTable.Power, isBrake ? 0 : 0.05 * massKg, 5000 * massKg, isBrake)
                    : double.PositiveInfinity,
                curve is { } c
                    ? Rising(c, ("velocity", UnitTable.Speed), ("force", UnitTable.Force))
                        .Select(row => new ForcePoint(row[0], row[1]))
                    : null
            );
    }

    private static IEnumerable<double[]> Rising(JsonInput table, params (string Name, Quantity Kind)[] columns)
    {
        const int MostRows = 1000;
        List<(double[] Values, JsonInput Source)> rows = table.MeasuredRows(allowUnbounded: false, columns);
        if (rows.Count is 0 or > MostRows)
        {
            throw table.Fault($"has {rows.Count} rows, but should have from 1 to {MostRows}.");
        }

        for (int i = 0; i < rows.Count; i++)
        {
            if (rows[i].Values.Min() < 0 || (i > 0 && rows[i].Values[0] <= rows[i - 1].Values[0]))
            {
                throw rows[i]
                    .Source.Fault($"the {columns[0].Name} must rise from row to row, and no value may be negative.");
            }
        }

        return rows.Select(row => row.Values);
    }
}
