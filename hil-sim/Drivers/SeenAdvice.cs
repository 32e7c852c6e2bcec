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
    /// <summary>Advice holds for so long after the sample that it answers.</summary>
    internal const double ValidForS = 2;
    private const double KmhPerMps = 3.6;

    public bool IsRunning => State == "running";

    /// <summary>The uncertainty that the advisor admits. One that names none claims to be exact.</summary>
    public double PositionSigmaM { get; init; }

    /// <summary>The countdown at a stop.</summary>
    public double? DepartInS { get; init; }

    public double ReferenceMps { get; init; }

    public double ReferenceMps2 { get; init; }

    public string? NextRegime { get; init; }

    public double NextTargetMps { get; init; }

    /// <summary>Why there is no advice.</summary>
    public string? Reason { get; init; }

    /// <summary>On a network.</summary>
    public string? Trip { get; init; }

    internal bool IsAvailable => State != "unavailable";

    internal Instruction Instruction => IsRunning ? Instruction.Of(Regime, TargetMps) : Instruction.Stop;

    internal Instruction Announced => Instruction.Of(NextRegime, NextTargetMps);

    /// <summary>Null for anything that is not advice.</summary>
    public static SeenAdvice? Read(byte[] message)
    {
        try
        {
            using var document = JsonDocument.Parse(message);
            JsonElement root = document.RootElement;
            SeenAdvice advice = ReadState(root);
            return root.TryGetProperty("stop", out JsonElement stop) ? WithGuidance(advice, root, stop) : advice;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    internal bool HoldsAt(double nowS) => IsAvailable && nowS - TimeS <= ValidForS;

    private static SeenAdvice ReadState(JsonElement root) =>
        new(
            Time(root, "time"),
            root.GetProperty("state").GetString()!,
            Regime: null,
            TargetMps: 0,
            EndsInM: 0,
            Optional(root, "position_m")?.GetDouble(),
            Stop: null,
            DueS: null,
            DelayS: 0
        )
        {
            PositionSigmaM = Optional(root, "position_sigma_m")?.GetDouble() ?? 0,
            DepartInS = Optional(root, "depart_in_s")?.GetDouble(),
            Trip = Optional(root, "trip")?.GetString(),
            Reason = Optional(root, "reason")?.GetString(),
        };

    private static SeenAdvice WithGuidance(SeenAdvice advice, JsonElement root, JsonElement stop)
    {
        JsonElement next = root.GetProperty("next");
        return advice with
        {
            Regime = root.GetProperty("regime").GetString(),
            TargetMps = root.GetProperty("target_speed_kmh").GetDouble() / KmhPerMps,
            ReferenceMps = (Optional(root, "reference_speed_kmh")?.GetDouble() ?? 0) / KmhPerMps,
            ReferenceMps2 = Optional(root, "reference_acceleration_ms2")?.GetDouble() ?? 0,
            EndsInM = next.GetProperty("in_m").GetDouble(),
            NextRegime = Optional(next, "regime")?.GetString(),
            NextTargetMps = (Optional(next, "target_speed_kmh")?.GetDouble() ?? 0) / KmhPerMps,
            Stop = stop.GetProperty("name").GetString(),
            DueS = Time(stop, "due"),
            DelayS = stop.GetProperty("delay_s").GetDouble(),
        };
    }

    private static JsonElement? Optional(JsonElement parent, string key) =>
        parent.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    private static double Time(JsonElement parent, string key) =>
        parent.GetProperty(key).GetDateTimeOffset().ToUnixTimeMilliseconds() / 1e3;
}
