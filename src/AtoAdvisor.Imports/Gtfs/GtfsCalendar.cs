using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>Reads the days on which a feed's services run.</summary>
internal static class GtfsCalendar
{
    /// <returns>Null if the feed has no calendar, so that every service may run.</returns>
    public static Dictionary<string, ServiceCalendar>? Services(this GtfsFeed feed)
    {
        if (!feed.Has("calendar") && !feed.Has("calendar_dates"))
        {
            return null;
        }

        Dictionary<string, ServiceCalendar> services = [];
        foreach (ServiceCalendar weekly in ReadWeeks(feed))
        {
            services[weekly.Id] = services.TryGetValue(weekly.Id, out ServiceCalendar? first)
                ? Joined(first, weekly)
                : weekly;
        }

        foreach (
            IGrouping<string, (string, DateOnly Date, bool IsAdded)> days in ReadExceptions(feed)
                .GroupBy(day => day.Service)
        )
        {
            ServiceCalendar weekly = services.GetValueOrDefault(days.Key) ?? new ServiceCalendar(days.Key);
            HashSet<DateOnly> removed = [.. days.Where(day => !day.IsAdded).Select(day => day.Date)];
            HashSet<DateOnly> added =
            [
                .. weekly.Added.Except(removed),
                .. days.Where(day => day.IsAdded).Select(day => day.Date),
            ];
            services[days.Key] = weekly with { Added = added, Removed = removed };
        }

        return services;
    }

    /// <returns>Null if the feed has no calendar.</returns>
    public static HashSet<string>? ServicesOn(this GtfsFeed feed, DateOnly date) =>
        feed.Services()?.Values.Where(service => service.RunsOn(date)).Select(service => service.Id).ToHashSet();

    /// <summary>Some feeds give a service a row for each season, which the format does not allow.</summary>
    private static ServiceCalendar Joined(ServiceCalendar first, ServiceCalendar more)
    {
        IEnumerable<DateOnly> days = Enumerable
            .Range(more.From.DayNumber, Math.Max(more.Until.DayNumber - more.From.DayNumber + 1, 0))
            .Select(DateOnly.FromDayNumber);
        return first with
        {
            Added = first.Added.Concat(days.Where(day => more.RunsOn(day) && !first.RunsOn(day))).ToHashSet(),
        };
    }

    private static IEnumerable<ServiceCalendar> ReadWeeks(GtfsFeed feed)
    {
        using GtfsTable table = feed.OpenIfAny("calendar");
        while (table.MoveNext())
        {
            yield return new ServiceCalendar(table.Text("service_id"))
            {
                Weekdays = Enum.GetValues<DayOfWeek>()
                    .Where(day => table[table.Required(day.ToString().ToLowerInvariant())] is "1")
                    .ToHashSet(),
                From = Bounded(table.Date(table.Required("start_date"))),
                Until = Bounded(table.Date(table.Required("end_date"))),
            };
        }
    }

    private static IEnumerable<(string Service, DateOnly Date, bool IsAdded)> ReadExceptions(GtfsFeed feed)
    {
        using GtfsTable table = feed.OpenIfAny("calendar_dates");
        int date = table.Required("date");
        while (table.MoveNext())
        {
            yield return (table.Text("service_id"), Bounded(table.Date(date)), table.Text("exception_type") == "1");
        }
    }

    /// <summary>Feeds write the year 9999 for no end.</summary>
    private static DateOnly Bounded(DateOnly date) =>
        DateOnly.FromDayNumber(Math.Clamp(date.DayNumber, DayText.Earliest.DayNumber, DayText.Latest.DayNumber));
}
