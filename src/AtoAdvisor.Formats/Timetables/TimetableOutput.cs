using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Timetables;

public static class TimetableOutput
{
    /// <summary>A timetable of stops with fixed times, each in the form in which it was written.</summary>
    public static string Csv(Timetable timetable) =>
        "stop,arrival,departure,min_dwell_s\n"
        + string.Concat(
            timetable.Rows.Select(row =>
                $"{CsvOutput.Text(row.Name)},{Text(row.LatestArrival)},{Text(row.EarliestDeparture)},{row.MinDwellS}\n"
            )
        );

    private static string Text(WrittenTime? written)
    {
        if (written is not { } time)
        {
            return "";
        }

        DateTime moment = (time.Date ?? new DateOnly(2000, 1, 1))
            .ToDateTime(default)
            .AddMilliseconds(Math.Round(1e3 * time.ClockS));
        string offset = time.OffsetMinutes switch
        {
            null => "",
            0 => "Z",
            int minutes => $"{(minutes < 0 ? '-' : '+')}{Math.Abs(minutes) / 60:00}:{Math.Abs(minutes) % 60:00}",
        };
        return $"{(time.Date is null ? "" : $"{moment:yyyy-MM-dd}T")}{moment:HH:mm:ss.FFF}{offset}";
    }
}
