using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Timetables;

/// <summary>Reads a timetable from CSV or from a TTOBench journey.</summary>
public static class TimetableFile
{
    /// <param name="journeyStart">What a TTOBench journey's seconds count from.</param>
    public static Timetable Read(string path, Track track, TimeZoneInfo zone, WrittenTime? journeyStart)
    {
        TimetableBuilder timetable = new(path, track, zone);
        string text = TextFile.Read(path);
        if (text.AsSpan().TrimStart() is ['{' or '/', ..])
        {
            ReadJourney(
                JsonInput.Parse(text, path),
                track,
                timetable,
                journeyStart
                    ?? throw new InputException(
                        path,
                        "a TTOBench journey counts seconds from its start. Set JourneyStart to that time, such as 2027-03-01T08:00:00Z."
                    )
            );
            return timetable.Build();
        }

        using CsvTable table = new(path, TimetableBuilder.Columns);
        table.RefuseMisspelt(TimetableBuilder.Columns);
        foreach (string column in TimetableBuilder.Columns[..3])
        {
            table.RequiredColumn(column);
        }

        while (table.MoveNext())
        {
            table.RequireAligned(mayBeShort: true);
            timetable.Add(
                table.Place,
                column =>
                    table.Cell(table.Column(column)) is { IsEmpty: false } and not "-" and var cell
                        ? cell.ToString()
                        : null,
                column => table.Number(table.Column(column))
            );
        }

        return timetable.Build();
    }

    /// <summary>The rows of a <c>timetable</c> command: objects with the file's columns as keys.</summary>
    internal static Timetable ReadRows(JsonInput rows, Track track, TimeZoneInfo zone)
    {
        TimetableBuilder timetable = new(rows.Place, track, zone);
        foreach (JsonInput row in rows.Rows(Limits.TimetableRows))
        {
            row.AllowOnly(TimetableBuilder.Columns);
            timetable.Add(row.Place, column => Filled(row, column)?.Text(), column => Filled(row, column)?.Number());
        }

        return timetable.Build(mayBeRest: true);

        static JsonInput? Filled(JsonInput row, string column) =>
            row.Optional(column) is { } cell && !string.IsNullOrWhiteSpace(cell.Text()) ? cell : null;
    }

    private static void ReadJourney(JsonInput file, Track track, TimetableBuilder timetable, WrittenTime start)
    {
        List<(double[] Values, JsonInput Source)> points = Quantity.ReadRows(
            file["timing points"],
            allowUnbounded: true,
            ("position", Quantity.Length),
            ("lower time constraint", Quantity.Time),
            ("upper time constraint", Quantity.Time),
            ("lower speed constraint", Quantity.Speed),
            ("upper speed constraint", Quantity.Speed)
        );
        for (int i = 0; i < points.Count; i++)
        {
            (double[] point, JsonInput source) = points[i];
            if (point[4] != 0)
            {
                timetable.Add(
                    source.Place,
                    TimetableBuilder.TimingPoint(point[0]) with
                    {
                        EarliestArrival = Time(point[1]),
                        LatestArrival = Time(point[2]),
                        MinSpeedMps = point[3] > 0 ? point[3] : 0,
                        MaxSpeedMps = double.IsFinite(point[4]) ? point[4] : null,
                    }
                );
                continue;
            }

            // A stop that is given twice has its arrival first and its departure second.
            bool isFirst = i == 0,
                isTwice = i + 1 < points.Count && points[i + 1].Values[0] == point[0] && points[i + 1].Values[4] == 0;
            double[]? leaving =
                isTwice ? points[++i].Values
                : isFirst ? point
                : null;
            string name = track.Stops.FirstOrDefault(stop => Math.Abs(stop.PositionM - point[0]) < 0.5)?.Name
                ?? $"the stop at {point[0]:0.#} m";
            timetable.Add(
                source.Place,
                new TimetableRow(name, point[0], IsStop: true)
                {
                    EarliestArrival = isFirst ? null : Time(point[1]),
                    LatestArrival = isFirst ? null : Time(point[2]),
                    EarliestDeparture = leaving is null ? null : Time(leaving[1]) ?? (isFirst ? start : null),
                    LatestDeparture = leaving is null ? null : Time(leaving[2]),
                    MinDwellS = 0,
                }
            );

            WrittenTime? Time(double seconds) =>
                !double.IsFinite(seconds) ? null
                : Math.Abs(seconds) <= 30 * WrittenTime.DayS ? start with { ClockS = start.ClockS + seconds }
                : throw source.Fault("a time of more than 30 days is not plausible. Check the value and its unit.");
        }
    }
}
