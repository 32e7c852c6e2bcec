using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Journals;

/// <summary>The train as an advisor took it over, in a journal's header.</summary>
internal static class StoredHandover
{
    public static void WriteMembers(Utf8JsonWriter json, HandedTrain train)
    {
        json.Exact("time_s", train.TimeS);
        json.Exact("position_m", train.PositionM);
        json.Exact("position_sigma_m", train.PositionSigmaM);
        json.Word("direction", train.Direction);
        json.Exact("speed_ms", train.SpeedMps);
        json.Exact("speed_sigma_ms", train.SpeedSigmaMps);
        json.WriteBoolean("confirmed", train.IsConfirmed);
        json.TextIfAny("facing", train.Facing?.Word());
        json.WriteBoolean("sensor_at_rear", train.IsSensorAtRear);
        if (train.Shown is { } shown)
        {
            json.Nested("shown", () =>
            {
                json.Word("regime", shown.Regime);
                json.Exact("target_ms", shown.TargetMps);
                json.Exact("braking_ends_in_m", shown.BrakingEndsInM);
                json.Exact("since_s", shown.SinceS);
            });
        }
    }

    public static HandedTrain Read(JsonInput train) =>
        new(
            train["time_s"].Number(0, TimeText.LatestUnixS),
            train["position_m"].Number(-Limits.PositionM, Limits.PositionM),
            train["position_sigma_m"].Number(0, Limits.PositionM),
            train["direction"].Word<Direction>()
        )
        {
            SpeedMps = train["speed_ms"].Number(0, 1e3),
            SpeedSigmaMps = train["speed_sigma_ms"].Number(0, 1e3),
            IsConfirmed = train["confirmed"].Flag(),
            Facing = train.Optional("facing")?.Word<Direction>(),
            IsSensorAtRear = train["sensor_at_rear"].Flag(),
            Shown = train.Optional("shown") is { } shown ? ReadShown(shown) : null,
        };

    private static ShownInstruction ReadShown(JsonInput shown) =>
        new(
            shown["regime"].Word<Regime>(),
            shown.Optional("target_ms")?.Number(0, 1e3),
            shown.Optional("braking_ends_in_m")?.Number(0, Limits.PositionM),
            shown["since_s"].Number(0, TimeText.LatestUnixS)
        );
}
