using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Timetables;

/// <summary>Collects a timetable's rows from a file or a command, and refuses a journey that cannot be made.</summary>
internal sealed class TimetableBuilder(string source, Track track, TimeZoneInfo zone)
{
    private readonly List<TimetableRow> _rows = [];
    private readonly List<string> _places = [];

    public static string[] Columns { get; } =
    [
        "stop",
        "arrival",
        "departure",
        "min_dwell_s",
        "position_m",
        "earliest",
        "latest",
        "min_speed_kmh",
        "max_speed_kmh",
    ];

    /// <summary>Adds a row from its cells, which are null where they are blank.</summary>
    public void Add(string place, Func<string, string?> text, Func<string, double?> number)
    {
        WrittenTime? arrival = Time("arrival"),
            departure = Time("departure"),
            earliest = Time("earliest"),
            latest = Time("latest");
        if (arrival is not null && (earliest ?? latest) is not null)
        {
            throw new InputException(
                place,
                "it has both an arrival and a window. Give 'arrival', or 'earliest' and 'latest'."
            );
        }

        TimetableRow row;
        if (text("stop") is { } name)
        {
            Stop stop = track.Stops[track.Find(name, place)];
            row = new TimetableRow(stop.Name, stop.PositionM, IsStop: true)
            {
                EarliestDeparture = departure,
                LatestDeparture = departure,
                MinDwellS = Within("min_dwell_s", 86400),
            };
        }
        else
        {
            double positionM = number("position_m")
                ?? throw new InputException(place, "it has neither a 'stop' nor a 'position_m'.");
            arrival ??= (earliest ?? latest) is null ? departure : null;
            row = TimingPoint(positionM) with
            {
                MinSpeedMps = Units.FromKmh(Within("min_speed_kmh", 650) ?? 0),
                MaxSpeedMps = Within("max_speed_kmh", 650) / Units.KmhPerMps,
            };
        }

        Add(place, row with { EarliestArrival = arrival ?? earliest, LatestArrival = arrival ?? latest });

        WrittenTime? Time(string column) =>
            text(column) is { } written ? TimeText.Read(written, $"{place}, '{column}'") : null;

        double? Within(string column, double most) =>
            number(column) is not { } value ? null
            : value >= 0 && value <= most ? value
            : throw new InputException(place, $"'{column}' should be from 0 to {most}.");
    }

    public static TimetableRow TimingPoint(double positionM) =>
        new($"the timing point at {positionM:0.#} m", positionM, IsStop: false);

    public void Add(string place, TimetableRow row)
    {
        if (_rows.Count == Limits.TimetableRows)
        {
            throw new InputException(source, $"has more rows than the limit of {Limits.TimetableRows}.");
        }

        if (row.MaxSpeedMps < Math.Max(row.MinSpeedMps, 0.25))
        {
            throw new InputException(
                place,
                "the highest speed of a timing point should be 1 km/h or more, and not under its lowest."
            );
        }

        _rows.Add(row);
        _places.Add(place);
    }

    /// <param name="mayBeRest">
    /// The rows may be the rest of a journey that is under way, so they need not begin with a departure.
    /// </param>
    public Timetable Build(bool mayBeRest = false)
    {
        bool hasStart = _rows is [{ CanBeginJourney: true }, _, ..];
        if (_rows.Count == 0 || !(hasStart || mayBeRest))
        {
            throw new InputException(source, Timetable.NeedsStartAndEnd);
        }

        Timetable timetable = new(_rows, zone);
        return timetable.FindFault(track) is (int row, string cause)
            ? throw new InputException(_places[row], cause)
            : timetable;
    }
}
