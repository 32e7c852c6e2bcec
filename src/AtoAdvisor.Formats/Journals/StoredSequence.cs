using System.Text.Json;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Journals;

/// <summary>A sequence in a journal, to the last digit, so that a replay need not solve again.</summary>
internal static class StoredSequence
{
    private const double FurthestM = 1e8;
    private const double FastestMps = 1e3;
    private const double LongestS = 1e10;

    // A pace stands for a price of time, and may be far above any speed.
    private const double HighestPaceMps = 1e6;

    public static void WriteMembers(Utf8JsonWriter json, Sequence sequence)
    {
        json.Objects("switches", sequence.Switches, point =>
        {
            json.Exact("at_m", point.AtM);
            json.Exact("target_ms", point.TargetMps);
        });
        json.Exact("pace_ms", sequence.PaceMps);
        json.Objects("passings", sequence.Passings, passing =>
        {
            json.Exact("at_m", passing.DistanceM);
            json.Exact("speed_ms", passing.SpeedMps);
            json.Exact("time_s", passing.TimeS);
        });
        json.Exact("fastest_s", sequence.FastestArrivalS);
    }

    /// <exception cref="FormatException">A value is out of range.</exception>
    public static Sequence Read(string planner, JsonElement stored) =>
        new(
            planner,
            [.. stored.GetProperty("switches").EnumerateArray().Select(ReadSwitch)],
            Number(stored, "pace_ms", double.Epsilon, HighestPaceMps),
            [.. stored.GetProperty("passings").EnumerateArray().Select(ReadPassing)],
            Number(stored, "fastest_s", -LongestS, LongestS)
        );

    private static SwitchPoint ReadSwitch(JsonElement point) =>
        new(
            Number(point, "at_m", -FurthestM, FurthestM),
            point.TryGetProperty("target_ms", out _) ? Number(point, "target_ms", 0, FastestMps) : null
        );

    private static TrainState ReadPassing(JsonElement passing) =>
        new(
            Number(passing, "at_m", -FurthestM, FurthestM),
            Number(passing, "speed_ms", 0, FastestMps),
            Number(passing, "time_s", -LongestS, LongestS)
        );

    private static double Number(JsonElement parent, string key, double least, double most)
    {
        double number = parent.GetProperty(key).GetDouble();
        return number >= least && number <= most ? number : throw new FormatException();
    }
}
