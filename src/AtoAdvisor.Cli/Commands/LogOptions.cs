using System.CommandLine;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The options that say how to read logs.</summary>
internal sealed class LogOptions(AtoCommand command, Terminal terminal)
{
    private readonly Option<string[]> _columns = command.Texts(
        "--column",
        "NAME=HEADER",
        $"The log's own header for one of: {string.Join(", ", CsvLog.Columns)}. May be repeated."
    );
    private readonly Option<string> _from = command.Text(
        "--from",
        "STOP",
        "Where a log without positions starts. Default: the first stop."
    );
    private readonly Option<string> _to = command.Text(
        "--to",
        "STOP",
        "Which way it runs from there. Default: towards the last stop."
    );

    public ZoneOption Zone { get; } = new(command);

    /// <param name="journey">Its first two calls stand in for --from and --to.</param>
    public LogSource Source(
        ParseResult given,
        string path,
        Track track,
        Train train,
        Core.Journeys.Timetable? journey = null
    )
    {
        Dictionary<string, string> headers = [];
        foreach (string text in given.GetValue(_columns) ?? [])
        {
            headers[Spelling.Choose(text.Split('=')[0], CsvLog.Columns, _columns.Name)] = text.Split('=', 2)
                is [_, { Length: > 0 } header]
                ? header
                : throw new InputException(
                    _columns.Name,
                    $"'{Spelling.Shorten(text)}' should have the form NAME=HEADER."
                );
        }

        double fromM = Position(_from) ?? journey?.Rows[0].PositionM ?? track.Stops[0].PositionM;
        double toM = Position(_to)
            ?? journey?.Rows[1].PositionM
            ?? (fromM < track.Stops[^1].PositionM ? track.Stops[^1] : track.Stops[0]).PositionM;
        TimeZoneInfo zone = Zone.Read(given);
        return new LogSource(() => ILog.Open(path, track, train, headers, zone), fromM, Directions.Between(fromM, toM));

        double? Position(Option<string> option) =>
            given.GetValue(option) is { } name ? track.Stops[track.Find(name, option.Name)].PositionM : null;
    }

    public static void WriteJson(System.Text.Json.Utf8JsonWriter json, IReadOnlyList<BadRows> logs)
    {
        json.WriteNumber("bad_rows", logs.Sum(bad => bad.Count));
        json.Texts("bad_row_examples", logs.SelectMany(bad => bad.Named));
    }

    public void Warn(string path, BadRows bad)
    {
        if (bad.Count > 0)
        {
            terminal.Warn(
                $"{path}: {bad.Count} bad {(bad.Count == 1 ? "row is" : "rows are")} left out:{string.Concat(bad.Named.Select(fault => $"\n  {fault}"))}{(bad.Count > bad.Named.Count ? "\n  and more." : "")}"
            );
        }
    }
}

internal sealed class ZoneOption(AtoCommand command)
{
    public const string Help = "The zone of times without an offset. Default: the system's.";
    private readonly Option<string> _zone = command.Text("--time-zone", "ZONE", Help);

    public TimeZoneInfo Read(ParseResult given) =>
        given.GetValue(_zone) is { } name
            ? TimeText.Zone(name, _zone.Name)
            : TimeText.Zone(
                new Onboard.Settings.SettingValues()
                    .AddEnvironment(Environment.GetEnvironmentVariables(), _ => { })
                    .Text("TimeZone"),
                "ATO_TIME_ZONE"
            );
}
