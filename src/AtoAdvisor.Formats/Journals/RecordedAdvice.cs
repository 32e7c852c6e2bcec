using System.Text.Json;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Journals;

/// <summary>Where the advisor had the train. The speed is 0 only at rest.</summary>
public readonly record struct RecordedPlace(double PositionM, double SigmaM, double SpeedMps, Direction Direction);

/// <param name="DueS">Null while it equals the expected time, as it does for a stop that has none of its own.</param>
public readonly record struct RecordedGuidance(Regime Regime, double TargetMps, string Stop, double? DueS);

/// <summary>The parts of an <c>advice</c> message that tell how a run went.</summary>
/// <param name="At">The stop at which the train stands.</param>
public readonly record struct RecordedAdvice(
    RecordedPlace? Place,
    double? LimitMps,
    string? At,
    RecordedGuidance? Guidance
)
{
    private const double MostKmh = 3600;

    internal static RecordedAdvice Read(JsonElement message) =>
        new(
            Number(message, "position_m"u8, -Limits.PositionM, Limits.PositionM) is { } positionM
                ? ReadPlace(message, positionM)
                : null,
            Number(message, "limit_kmh"u8, 0, MostKmh) / Units.KmhPerMps,
            ReadStop(message),
            message.TryGetProperty("stop"u8, out JsonElement stop) ? ReadGuidance(message, stop) : null
        );

    private static RecordedPlace ReadPlace(JsonElement message, double positionM) =>
        new(
            positionM,
            Number(message, "position_sigma_m"u8, 0, double.MaxValue) ?? 0,
            Number(message, "speed_kmh"u8, 0, MostKmh) / Units.KmhPerMps ?? throw new FormatException(),
            Number(message, "direction"u8, -1, 1) < 0 ? Direction.Against : Direction.Along
        );

    /// <summary>A train that is overdue is said to be running, though it has not left.</summary>
    private static string? ReadStop(JsonElement message)
    {
        if (message.TryGetProperty("at"u8, out JsonElement at))
        {
            return at.GetString();
        }

        bool isOverdue =
            message.TryGetProperty("departure"u8, out JsonElement departure)
            && !departure.GetProperty("has_left"u8).GetBoolean();
        return isOverdue ? departure.GetProperty("stop"u8).GetString() : null;
    }

    private static RecordedGuidance ReadGuidance(JsonElement message, JsonElement stop)
    {
        DateTimeOffset due = stop.GetProperty("due"u8).GetDateTimeOffset();
        bool isTimed = due != stop.GetProperty("expected"u8).GetDateTimeOffset();
        return new RecordedGuidance(
            ReadRegime(message.GetProperty("regime"u8)),
            Number(message, "target_speed_kmh"u8, 0, MostKmh) / Units.KmhPerMps ?? 0,
            stop.GetProperty("name"u8).GetString() ?? "",
            isTimed ? (due - DateTimeOffset.UnixEpoch).TotalSeconds : null
        );
    }

    private static Regime ReadRegime(JsonElement word) =>
        word switch
        {
            _ when word.ValueEquals("power"u8) => Regime.Power,
            _ when word.ValueEquals("cruise"u8) => Regime.Cruise,
            _ when word.ValueEquals("coast"u8) => Regime.Coast,
            _ when word.ValueEquals("brake"u8) => Regime.Brake,
            _ => throw new FormatException(),
        };

    private static double? Number(JsonElement parent, ReadOnlySpan<byte> key, double least, double most)
    {
        if (!parent.TryGetProperty(key, out JsonElement value) || value.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        double number = value.GetDouble();
        return number >= least && number <= most ? number : throw new FormatException();
    }
}
