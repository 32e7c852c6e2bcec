using System.Text.Json;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>An advice message as a driver reads it. Speeds are in m/s and times in Unix seconds.</summary>
public sealed record SeenAdvice(
    double TimeS,
    string State,
    string? Regime,
    double TargetMps,
    double EndsInM,
    double? PositionM,
    string? Stop,
    double? DueS,
    double DelayS
)
{
    public bool IsRunning => State == "running";

    /// <summary>Null for anything that is not advice.</summary>
    public static SeenAdvice? Read(byte[] message)
    {
        try
        {
            using var document = JsonDocument.Parse(message);
            JsonElement root = document.RootElement;
            SeenAdvice bare = new(
                Time(root, "time"),
                root.GetProperty("state").GetString()!,
                null,
                0,
                0,
                root.TryGetProperty("position_m", out JsonElement at) ? at.GetDouble() : null,
                null,
                null,
                0
            );
            return !root.TryGetProperty("stop", out JsonElement stop)
                ? bare
                : bare with
                {
                    Regime = root.GetProperty("regime").GetString(),
                    TargetMps = root.GetProperty("target_speed_kmh").GetDouble() / 3.6,
                    EndsInM = root.GetProperty("next").GetProperty("in_m").GetDouble(),
                    Stop = stop.GetProperty("name").GetString(),
                    DueS = Time(stop, "due"),
                    DelayS = stop.GetProperty("delay_s").GetDouble(),
                };
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }

        static double Time(JsonElement parent, string key) =>
            parent.GetProperty(key).GetDateTimeOffset().ToUnixTimeMilliseconds() / 1e3;
    }
}
