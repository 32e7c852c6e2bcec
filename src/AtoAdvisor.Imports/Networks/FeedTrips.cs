using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Gtfs;

namespace AtoAdvisor.Imports.Networks;

/// <summary>A rail trip of a feed, with all but its calls.</summary>
/// <param name="StartsS">Its departures if it runs by frequency, and otherwise none.</param>
internal sealed record FeedTrip(TripRow Row, GtfsRoute Route, ServiceCalendar Service, IReadOnlyList<int> StartsS);

/// <summary>Chooses the trips of a feed that go into a network.</summary>
internal static class FeedTrips
{
    private const int ShortestHeadwayS = 20;

    public static List<FeedTrip> Read(GtfsFeed feed, ImportRequest request, NetworkNotes notes)
    {
        Dictionary<string, GtfsRoute> routes = Chosen(feed, request.Routes);
        Dictionary<string, ServiceCalendar>? services = feed.Services();
        ServiceCalendar daily = new("daily") { Weekdays = Enum.GetValues<DayOfWeek>().ToHashSet() };
        ServiceCalendar? oneDay = request.Date is { } day
            ? new(DayText.Of(day)) { Added = new HashSet<DateOnly> { day } }
            : null;
        Dictionary<string, SortedSet<int>?> starts = ReadFrequencies(feed);
        HashSet<string> ids = [];
        List<FeedTrip> trips = [];
        foreach (TripRow row in feed.Trips().Where(row => routes.ContainsKey(row.Route)))
        {
            ServiceCalendar? service = services is null ? daily : services.GetValueOrDefault(row.Service);
            SortedSet<int>? startsS = starts.GetValueOrDefault(row.Id, []);
            if (!ids.Add(row.Id))
            {
                notes.Add(
                    "An id comes twice in trips.txt. The first row is taken.",
                    $"trip '{Spelling.Shorten(row.Id)}'"
                );
            }
            else if (service is null)
            {
                notes.LeaveOut(row.Id, $"the calendar has no service '{Spelling.Shorten(row.Service)}'.");
            }
            else if (startsS is null)
            {
                notes.LeaveOut(row.Id, $"its frequencies need times, and a headway of {ShortestHeadwayS} s or more.");
            }
            else if (request.Date is not { } date || service.RunsOn(date))
            {
                trips.Add(new FeedTrip(row, routes[row.Route], oneDay ?? service, [.. startsS]));
            }
        }

        if (services is null)
        {
            notes.Add("The feed has no calendar, so every trip is taken to run daily.");
        }

        return trips;
    }

    /// <summary>A route that is named is taken even if the feed does not say that it runs on rails.</summary>
    private static Dictionary<string, GtfsRoute> Chosen(GtfsFeed feed, IReadOnlyList<string> named)
    {
        Dictionary<string, GtfsRoute> all = feed.Routes();
        Dictionary<string, GtfsRoute> rail = all.Where(route => route.Value.Kind is not null).ToDictionary();
        return named.Count == 0 ? rail : named.SelectMany(Find).Distinct().ToDictionary(id => id, id => all[id]);

        // By its id, or else by its short name, which a bus route may have too.
        string[] Find(string name) =>
            all.ContainsKey(name) ? [name]
            : rail.Where(route => route.Value.ShortName == name).Select(route => route.Key).ToArray() is [_, ..] ids
                ? ids
            : throw new InputException(
                "--route",
                $"the feed has no route '{Spelling.Shorten(name)}'. {Spelling.Suggest(name, rail.Keys)}"
            );
    }

    /// <returns>Null for a trip with a row that is wrong.</returns>
    private static Dictionary<string, SortedSet<int>?> ReadFrequencies(GtfsFeed feed)
    {
        using GtfsTable table = feed.OpenIfAny("frequencies");
        Dictionary<string, SortedSet<int>?> starts = [];
        while (table.MoveNext())
        {
            string trip = table.Text(table.Required("trip_id"));
            starts.TryAdd(trip, []);
            if (ReadPeriod(table) is not (int fromS, int untilS, int headwayS))
            {
                starts[trip] = null;
                continue;
            }

            for (int startS = fromS; startS < untilS || startS == fromS; startS += headwayS)
            {
                starts[trip]?.Add(startS);
            }
        }

        return starts;
    }

    private static (int FromS, int UntilS, int HeadwayS)? ReadPeriod(GtfsTable table)
    {
        const int LongestHeadwayS = 86_400;
        try
        {
            int? fromS = table.ClockS(table.Optional("start_time"));
            int? untilS = table.ClockS(table.Optional("end_time"));
            double? headwayS = table.Number(table.Optional("headway_secs"));
            bool isSound = fromS <= untilS && headwayS is >= ShortestHeadwayS and <= LongestHeadwayS;
            return isSound ? (fromS!.Value, untilS!.Value, (int)headwayS!) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}
