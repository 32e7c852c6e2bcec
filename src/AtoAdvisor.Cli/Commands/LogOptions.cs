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
        $"The log's own header for one of: {string.Join(", ", CsvLog.Columns)}. "
            + "A name may have another unit, as in speed_mph. May be repeated."
    );
    private readonly Option<string> _sign = command.Text(
        "--power-sign",
        "positive|negative",
        "The sign that the meter gives to what is drawn. Default: found from the motion."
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

    public TimeOptions Times { get; } = new(command, terminal);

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
            if (text.Split('=', 2) is not [string name, { Length: > 0 } header])
            {
                throw new InputException(
                    _columns.Name,
                    $"'{Spelling.Shorten(text)}' should have the form NAME=HEADER."
                );
            }

            CsvLog.RequireColumnName(name, _columns.Name);
            headers[name] = header;
        }

        double fromM = Position(_from) ?? journey?.Rows[0].PositionM ?? track.Stops[0].PositionM;
        double toM = Position(_to)
            ?? journey?.Rows[1].PositionM
            ?? (fromM < track.Stops[^1].PositionM ? track.Stops[^1] : track.Stops[0]).PositionM;
        TimeZoneInfo zone = Times.Zone(given);
        Reading reading = Times.Reading(given);
        var source = LogSource.Of(
            () => ILog.Open(path, track, train, headers, zone, reading),
            track,
            train,
            fromM,
            Directions.Between(fromM, toM),
            PowerSign(given)
        );
        foreach (string note in source.Meter.Notes)
        {
            terminal.Warn($"{path}: {note}");
        }

        foreach (string assumption in source.Assumptions)
        {
            terminal.Warn($"{path} has no positions. {assumption}");
        }

        return source;

        double? Position(Option<string> option) =>
            given.GetValue(option) is { } name ? track.Stops[track.Find(name, option.Name)].PositionM : null;
    }

    public static void WriteJson(System.Text.Json.Utf8JsonWriter json, IReadOnlyList<BadRows> logs)
    {
        json.WriteNumber("bad_rows", logs.Sum(bad => bad.Count));
        json.WriteNumber("bad_meter_values", logs.Sum(bad => bad.ValueCount));
        json.Texts("bad_row_examples", logs.SelectMany(bad => bad.Named));
    }

    public void Warn(string path, BadRows bad)
    {
        Warn(path, bad.Count, "bad row", "left out", bad.Named);
        Warn(path, bad.ValueCount, "meter value", "not counted", bad.NamedValues);
    }

    private void Warn(string path, long count, string noun, string fate, IReadOnlyList<string> named)
    {
        if (count > 0)
        {
            string subject = count == 1 ? $"1 {noun} is" : $"{count} {noun}s are";
            string faults = string.Concat(named.Select(fault => $"\n  {fault}"));
            terminal.Warn($"{path}: {subject} {fate}:{faults}{(count > named.Count ? "\n  and more." : "")}");
        }
    }

    private int? PowerSign(ParseResult given) =>
        given.GetValue(_sign) is { } word
            ? Spelling.Choose(word, ["positive", "negative"], _sign.Name) == "positive"
                ? 1
                : -1
            : null;
}
