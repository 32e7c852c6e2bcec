using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Journals;

/// <summary>A sample in a journal, with every digit.</summary>
internal static class StoredSample
{
    public static void WriteMembers(Utf8JsonWriter json, in Sample sample)
    {
        json.Exact("time_s", sample.TimeS);
        json.Exact("position_m", sample.PositionM);
        json.Exact("speed_ms", sample.SpeedMps);
        json.Exact("line_voltage_v", sample.LineVoltageV);
        json.Exact("line_power_w", sample.LinePowerW);
        json.Exact("latitude", sample.Gnss?.LatitudeDeg);
        json.Exact("longitude", sample.Gnss?.LongitudeDeg);
        json.Exact("gnss_sigma_m", sample.Gnss?.SigmaM);
        json.Exact("gnss_age_s", sample.Gnss?.AgeS);
        json.Exact("antenna_m", sample.Gnss?.BehindFrontM);
        json.Exact("gnss_speed_ms", sample.GnssSpeedMps);
        json.Exact("wheel_m", sample.WheelM);
        json.Exact("marker", sample.AtMarker ? 1 : null);
        json.Exact("doors_open", sample.DoorsOpen is { } open ? (open ? 1 : 0) : null);
        json.Exact("clock_step_s", sample.ClockStepS != 0 ? sample.ClockStepS : null);
    }

    public static Sample Read(JsonElement record)
    {
        return new Sample(Number("time_s"u8, 0, TimeText.LatestUnixS) ?? throw new FormatException())
        {
            PositionM = Number("position_m"u8),
            SpeedMps = Number("speed_ms"u8, 0, 1e3),
            LineVoltageV = Number("line_voltage_v"u8),
            LinePowerW = Number("line_power_w"u8, -1e10, 1e10),
            Gnss = Number("latitude"u8) is { } latitude
                ? new GnssFix(
                    latitude,
                    Number("longitude"u8) ?? 0,
                    Number("gnss_sigma_m"u8, 0.01, 1e4) ?? GnssFix.UsualSigmaM,
                    Number("gnss_age_s"u8, 0, 100) ?? 0,
                    Number("antenna_m"u8) ?? 0
                )
                : null,
            GnssSpeedMps = Number("gnss_speed_ms"u8, 0, 1e3),
            WheelM = Number("wheel_m"u8, -1e12, 1e12),
            AtMarker = Number("marker"u8) == 1,
            DoorsOpen = Number("doors_open"u8) is { } doors ? doors == 1 : null,
            ClockStepS = Number("clock_step_s"u8, -TimeText.LatestUnixS, TimeText.LatestUnixS) ?? 0,
        };

        double? Number(ReadOnlySpan<byte> key, double least = -1e8, double most = 1e8) =>
            !record.TryGetProperty(key, out JsonElement value) ? null
            : value.GetDouble() is double number && number >= least && number <= most ? number
            : throw new FormatException();
    }
}
