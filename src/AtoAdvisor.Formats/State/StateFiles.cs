using System.Collections.Immutable;
using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>The orders and the progress of a journey. Each file names the timetable that it belongs to, and reads as null for another.</summary>
public static class StateFiles
{
    private const string OrdersFormat = "ato-orders";
    private const string ProgressFormat = "ato-progress";
    private const int Version = 1;

    public static void WriteOrders(string path, ulong timetable, Orders orders) =>
        Write(path, OrdersFormat, timetable, json => WriteMembers(json, orders));

    public static Orders? ReadOrders(string path, ulong timetable) =>
        Open(path, OrdersFormat, timetable) is { } file ? ReadOrders(file) : null;

    public static void WriteProgress(string path, ulong timetable, Progress progress) =>
        Write(path, ProgressFormat, timetable, json => WriteMembers(json, progress));

    public static Progress? ReadProgress(string path, ulong timetable) =>
        Open(path, ProgressFormat, timetable) is { } file ? ReadProgress(file) : null;

    internal static void WriteMembers(Utf8JsonWriter json, Orders orders)
    {
        json.Exact("journey_s", orders.JourneyS);
        json.Timetable("timetable", orders.Timetable);
        json.Objects("retimings", orders.Retimings, retiming =>
        {
            json.WriteNumber("call", retiming.Key);
            json.Written("arrival", retiming.Value.Arrival);
            json.Exact("by_s", retiming.Value.ByS);
        });
        json.Objects("restrictions", orders.Restrictions, command =>
        {
            json.WriteString("id", command.Id);
            json.Exact("from_m", command.Restriction.FromM);
            json.Exact("to_m", command.Restriction.ToM);
            json.Exact("speed_ms", command.Restriction.SpeedMps);
            json.Written("valid_from", command.ValidFrom);
            json.Written("valid_until", command.ValidUntil);
        });
        json.Exact("adhesion", orders.Adhesion);
        json.Objects("answers", orders.Answers, answer =>
        {
            json.WriteString("id", answer.Id);
            json.TextIfAny("reason", answer.Reason);
        });
    }

    internal static Orders ReadOrders(JsonInput file) =>
        new()
        {
            JourneyS = file.Optional("journey_s")?.Number(),
            Timetable = file.Timetable("timetable"),
            Retimings = file["retimings"]
                .Rows()
                .DistinctBy(Call)
                .ToImmutableSortedDictionary(Call, row => new Retiming(
                    row.Written("arrival"),
                    row["by_s"].Number(-1e6, 1e6)
                )),
            Restrictions =
            [
                .. file["restrictions"]
                    .Rows()
                    .Select(row => new RestrictCommand(
                        row["id"].Text(),
                        new Restriction(
                            row["from_m"].Number(-1e8, 1e8),
                            row["to_m"].Number(-1e8, 1e8),
                            row["speed_ms"].Number(0.1, 1e3)
                        ),
                        row.Written("valid_from"),
                        row.Written("valid_until")
                    )),
            ],
            Adhesion = file["adhesion"].Number(0.3, 1),
            Answers =
            [
                .. file["answers"]
                    .Rows()
                    .Select(row => new Answer(row["id"].Text(), Accepted: true, row.Optional("reason")?.Text())),
            ],
        };

    internal static void WriteMembers(Utf8JsonWriter json, Progress progress)
    {
        json.Exact("journey_s", progress.JourneyS);
        json.WriteNumber("call", progress.Call);
        json.Exact("arrived_s", progress.ArrivedS);
        json.Exact("reaction_s", progress.ReactionS);
        json.Exact("wheel_error", progress.WheelError);
    }

    internal static Progress ReadProgress(JsonInput file) =>
        new(
            file["journey_s"].Number(),
            Call(file),
            file.Optional("arrived_s")?.Number(0, TimeText.LatestUnixS),
            file.Optional("reaction_s")?.Number(0, 10),
            file["wheel_error"].Number(-0.1, 0.1)
        );

    private static int Call(JsonInput row) => (int)row["call"].Number(0, Limits.TimetableRows);

    private static void Write(string path, string format, ulong timetable, Action<Utf8JsonWriter> writeMembers) =>
        OutputFile.Write(
            path,
            JsonOutput.Text(json =>
            {
                json.Format(format, Version);
                json.WriteString("for_timetable", Fingerprint.Text(timetable));
                writeMembers(json);
            }) + "\n"
        );

    private static JsonInput? Open(string path, string format, ulong timetable) =>
        JsonInput.Read(path).RequireFormat(format, Version) is var file
        && file["for_timetable"].Text() == Fingerprint.Text(timetable)
            ? file
            : null;
}
