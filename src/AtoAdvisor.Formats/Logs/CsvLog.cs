using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Logs;

/// <summary>Streams a CSV log. A row with a bad cell is left out whole, and counted.</summary>
public sealed class CsvLog : ILog
{
    private readonly CsvTable _table;
    private readonly Dictionary<string, int> _columns;
    private readonly TimeZoneInfo _zone;
    private double? _lastS;

    /// <param name="headers">The log's own header for each of <see cref="Columns"/> that it names otherwise.</param>
    public CsvLog(string path, Track track, IReadOnlyDictionary<string, string> headers, TimeZoneInfo zone)
    {
        (_table, _zone) = (new CsvTable(path, [.. Columns, .. headers.Values]), zone);
        try
        {
            _table.RefuseMisspelt([.. Columns, .. headers.Values], Columns.Where(name => !headers.ContainsKey(name)));
            _columns = Columns.ToDictionary(
                name => name,
                name => headers.TryGetValue(name, out string? own) ? _table.RequiredColumn(own) : _table.Column(name)
            );
            _columns["time"] =
                _columns["time"] >= 0
                    ? _columns["time"]
                    : _table.RequiredColumn("time", " Name it with --column time=HEADER.");
            bool hasFixes = Has("latitude") && Has("longitude");
            if (
                !Has("position_m")
                && !Has("speed_kmh")
                && !Has("speed_ms")
                && !(hasFixes && track.Coordinates.Count > 1)
            )
            {
                throw new InputException(
                    path,
                    hasFixes
                        ? "has latitude and longitude, but the track has no 'coordinates' to place them on."
                        : $"has neither a position nor a speed. Name one with --column, such as speed_kmh=HEADER. Its columns are: {string.Join(", ", _table.Headers.Take(30))}."
                );
            }
        }
        catch (InputException)
        {
            _table.Dispose();
            throw;
        }

        bool Has(string name) => _columns[name] >= 0;
    }

    public static IReadOnlyList<string> Columns { get; } =
    [
        "time",
        "position_m",
        "speed_kmh",
        "speed_ms",
        "line_voltage_v",
        "line_current_a",
        "power_kw",
        "latitude",
        "longitude",
    ];

    public BadRows BadRows { get; } = new();

    public double ShareRead => _table.ShareRead;

    public IEnumerable<LogEntry> Entries()
    {
        long good = 0;
        while (_table.MoveNext())
        {
            Sample sample;
            try
            {
                sample = ReadRow();
            }
            catch (InputException error)
            {
                BadRows.Add(error.Message);
                if (BadRows.Count > 1000 + good)
                {
                    throw new InputException($"Most rows cannot be read. The first: {BadRows.Named[0]}");
                }

                continue;
            }

            good++;
            yield return new LogEntry(sample);
        }

        if (good == 0)
        {
            throw new InputException(
                BadRows.Count > 0
                    ? $"No row can be read. The first: {BadRows.Named[0]}"
                    : $"{_table.Path}: has no rows."
            );
        }
    }

    public void Dispose() => _table.Dispose();

    private Sample ReadRow()
    {
        _table.RequireAligned(mayBeShort: false);
        double? voltageV = Number("line_voltage_v", -100, 60_000),
            latitude = Number("latitude", -90, 90),
            longitude = Number("longitude", -180, 180);
        return new Sample(Math.Round(TimeS(), 3))
        {
            PositionM = Number("position_m", -1e8, 1e8),
            SpeedMps = Number("speed_ms", 0, 180) ?? Number("speed_kmh", 0, 650) / Units.KmhPerMps,
            LineVoltageV = voltageV,
            LinePowerW = 1e3 * Number("power_kw", -1e5, 1e5) ?? voltageV * Number("line_current_a", -50_000, 50_000),
            Gnss =
                latitude is { } north && longitude is { } east && (north, east) != (0, 0)
                    ? new GnssFix(north, east)
                    : null,
        };
    }

    private double? Number(string name, double least, double most)
    {
        double? value = _table.Number(_columns[name]);
        return value < least || value > most
            ? throw _table.Fault(_columns[name], $"{value} should be from {least} to {most}.")
            : value;
    }

    private double TimeS()
    {
        int column = _columns["time"];
        ReadOnlySpan<char> text = _table.Cell(column);
        if (!text.Contains(':'))
        {
            // Unix time, in seconds or milliseconds, or seconds from any start.
            double seconds = Number("time", 0, 1000 * TimeText.LatestUnixS)
                ?? throw _table.Fault(column, "the time is missing.");
            return seconds > TimeText.LatestUnixS ? seconds / 1000 : seconds;
        }

        return TimeText.TryRead(text.ToString(), out WrittenTime time) is { } fault ? throw _table.Fault(column, fault)
            : time.IsSkippedIn(_zone)
                ? throw _table.Fault(
                    column,
                    $"the clocks of {_zone.Id} skip this time for daylight saving. Give --time-zone."
                )
            : (_lastS = time.Nearest(_lastS ?? Timetable.AnyDayS, _zone)).Value;
    }
}
