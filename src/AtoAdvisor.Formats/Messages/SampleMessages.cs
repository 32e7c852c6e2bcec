using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Messages;

/// <summary>Reads a gateway's samples, with the keys of a log's columns. Not thread-safe.</summary>
/// <param name="zone">For times without an offset.</param>
public sealed class SampleMessages(TimeZoneInfo zone)
{
    private const int MostBytes = 4096;
    private const double MostKwh = 1e12;

    // Over a longer step, a meter's running total says nothing of the power now.
    private const double LongestStepS = 3;

    private (double TimeS, double? EnergyJ) _last;

    /// <returns>With a remark on the keys that were not understood, if there were any.</returns>
    /// <exception cref="InputException">It is damaged, or has an impossible value.</exception>
    public (Sample Sample, string? Remark) Read(ReadOnlySpan<byte> payload)
    {
        MessageFields fields = MessageFields.Parse(payload, "the sample", MostBytes);
        fields.Optional("schema")?.Number(1, AdviceMessage.Schema);
        double timeS = Math.Round(ReadTimeS(fields["time"]), 3);
        double? speedKmh = fields.Optional("speed_kmh")?.Number(0, Units.ToKmh(Limits.SensorSpeedMps));
        double? voltageV = fields.Optional("line_voltage_v")?.Number(Limits.LeastLineVoltageV, Limits.LineVoltageV);
        double? currentA = fields.Optional("line_current_a")?.Number(-Limits.LineCurrentA, Limits.LineCurrentA);
        double? powerW = 1e3 * fields.Optional("power_kw")?.Number(-Limits.LinePowerW / 1e3, Limits.LinePowerW / 1e3);
        double? energyJ = ReadEnergyJ(fields);
        Sample sample = new(timeS)
        {
            PositionM = fields.Optional("position_m")?.Number(-Limits.PositionM, Limits.PositionM),
            SpeedMps = fields.Optional("speed_ms")?.Number(0, Limits.SensorSpeedMps) ?? speedKmh / Units.KmhPerMps,
            LineVoltageV = voltageV,
            LinePowerW = powerW ?? voltageV * currentA ?? CountedW(timeS, energyJ),
            Gnss = ReadFix(fields),
            DoorsOpen = fields.Optional("doors_open") is { } doors ? ReadSwitch(doors) : null,
        };

        _last = (timeS, energyJ);
        return (sample, fields.FindRemark());
    }

    private static bool ReadSwitch(JsonInput value) =>
        value.Element.ValueKind == JsonValueKind.Number ? value.Number(0, 1) > 0 : value.Flag();

    private static double? ReadEnergyJ(MessageFields fields)
    {
        double regeneratedKwh = Math.Abs(fields.Optional("regenerated_kwh")?.Number(-MostKwh, MostKwh) ?? 0);
        return Units.JoulesPerKwh * (fields.Optional("energy_kwh")?.Number(-MostKwh, MostKwh) - regeneratedKwh);
    }

    /// <summary>Many gateways send 0, 0 while they have no fix.</summary>
    private static GnssFix? ReadFix(MessageFields fields) =>
        (fields.Optional("latitude")?.Number(-90, 90), fields.Optional("longitude")?.Number(-180, 180)) switch
        {
            (null, null) or (0, 0) => null,
            ({ } latitude, { } longitude) => new GnssFix(latitude, longitude),
            _ => throw fields.Message.Fault("give both 'latitude' and 'longitude', or neither."),
        };

    private double ReadTimeS(JsonInput time)
    {
        if (NumberText.TryRead(time.Text(), DecimalMark.Point, out double timeS) is not null)
        {
            WrittenTime written = MessageFields.ReadTime(time);
            timeS = written.Date is null ? double.NaN : written.Nearest(_last.TimeS, zone);
        }

        return timeS is >= 0 and <= TimeText.LatestUnixS
            ? timeS
            : throw time.Fault("should be in Unix seconds, or like 2027-03-01T08:15:00.2Z.");
    }

    private double? CountedW(double timeS, double? energyJ)
    {
        double stepS = timeS - _last.TimeS;
        double? powerW = stepS is > 0 and <= LongestStepS ? (energyJ - _last.EnergyJ) / stepS : null;
        return powerW is >= -Limits.LinePowerW and <= Limits.LinePowerW ? powerW : null;
    }
}
