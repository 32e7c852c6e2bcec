using System.Text.Json;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Networks;

/// <summary>
/// The trips of one line. It names the stops, and gives no positions, so the line's own file can be corrected apart.
/// </summary>
internal static class TripsFile
{
    private const string Format = "ato-trips";
    private const int Version = 1;

    // Ten days, as in a feed.
    private const int LatestS = 864_000;
    private static readonly string[] DayNames = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

    public static byte[] Write(Track line, IReadOnlyList<NetworkTrip> trips) =>
        JsonOutput.Bytes(json =>
        {
            Dictionary<TripPattern, int> patterns = trips
                .Select(trip => trip.Pattern)
                .Distinct()
                .Index()
                .ToDictionary(each => each.Item, each => each.Index);
            json.Format(Format, Version);
            json.Rows("stops", line.Stops, stop => json.Values([stop.Name, .. stop.FeedIds]));
            json.Objects("services", trips.Select(trip => trip.Service).Distinct(), service => Write(json, service));
            json.Objects("patterns", patterns.Keys, pattern => Write(json, pattern.Calls));
            json.Rows("trips", trips.GroupBy(trip => trip with { StartS = 0 }), runs =>
            {
                NetworkTrip trip = runs.Key;
                json.Values(trip.Id, trip.Route, trip.Service.Id, trip.Block, trip.Headsign);
                json.WriteNumberValue(patterns[trip.Pattern]);
                json.Row(() => runs.ToList().ForEach(run => json.WriteNumberValue(run.StartS)));
            });
        });

    public static NetworkTrip[] Read(string path, Track line)
    {
        JsonInput file = JsonInput
            .Read(path)
            .RequireFormat(Format, Version)
            .AllowOnly(["format", "version", "stops", "services", "patterns", "trips"]);
        (Track named, int[] stops) = ReadStops(file["stops"], line);
        Dictionary<string, ServiceCalendar> services = file["services"]
            .Rows()
            .Select(ReadService)
            .DistinctBy(service => service.Id)
            .ToDictionary(service => service.Id);
        TripPattern[] patterns = [.. file["patterns"].Rows().Select(row => ReadPattern(row, named, stops))];
        return [.. file["trips"].Rows().SelectMany(row => ReadRuns(row, services, patterns))];
    }

    private static void Write(Utf8JsonWriter json, ServiceCalendar service)
    {
        json.WriteString("id", service.Id);
        json.Texts("days", service.Weekdays.Order().Select(day => DayNames[(int)day]));
        json.Day("from", service.From > DateOnly.MinValue ? service.From : null);
        json.Day("until", service.Until < DateOnly.MaxValue ? service.Until : null);
        json.Texts("added", service.Added.Order().Select(DayText.Of));
        json.Texts("removed", service.Removed.Order().Select(DayText.Of));
    }

    private static void Write(Utf8JsonWriter json, IReadOnlyList<PatternCall> calls)
    {
        json.Rows("calls", calls, call =>
        {
            json.WriteNumberValue(call.Stop);
            json.Number(call.ArrivalS, 0);
            json.Number(call.DepartureS, 0);
        });
        json.Rows("dwells", calls.Where(call => call.MinDwellS is not null), call =>
        {
            json.WriteNumberValue(call.Stop);
            json.Number(call.MinDwellS, 0);
        });
        json.Numbers("on_request", calls.Where(call => call.IsOnRequest).Select(call => (double)call.Stop), 0);
    }

    /// <returns>The line with the feed's ids, and the index on it of each of the file's stops.</returns>
    private static (Track Line, int[] Stops) ReadStops(JsonInput list, Track line)
    {
        Stop[] named = [.. line.Stops];
        List<int> found = [];
        foreach (JsonInput row in list.Rows(Limits.TimetableRows))
        {
            if (row.Rows() is not [JsonInput name, .. JsonInput[] ids])
            {
                throw row.Fault("should be a stop's name, and then its ids in the feed.");
            }

            int stop = line.Find(name.Text(), row.Place);
            named[stop] = named[stop] with { FeedIds = [.. ids.Select(id => id.Text())] };
            found.Add(stop);
        }

        return (line with { Stops = named }, [.. found]);
    }

    private static ServiceCalendar ReadService(JsonInput row)
    {
        row.AllowOnly(["id", "days", "from", "until", "added", "removed"]);
        return new ServiceCalendar(row["id"].Text())
        {
            Weekdays = row["days"].Rows().Select(day => (DayOfWeek)DayNames.IndexOf(day.Choice(DayNames))).ToHashSet(),
            From = row.Optional("from")?.Day() ?? DateOnly.MinValue,
            Until = row.Optional("until")?.Day() ?? DateOnly.MaxValue,
            Added = row["added"].Rows().Select(DayText.Day).ToHashSet(),
            Removed = row["removed"].Rows().Select(DayText.Day).ToHashSet(),
        };
    }

    private static TripPattern ReadPattern(JsonInput row, Track line, int[] stops)
    {
        HashSet<int> onRequest = [.. row["on_request"].Rows().Select(StopOf)];
        ILookup<int, int?> dwellsS = row["dwells"]
            .Rows()
            .Select(dwell => dwell.Cells("stop", "seconds"))
            .ToLookup(cells => StopOf(cells[0]), cells => Seconds(cells[1]));
        PatternCall[] calls = [.. row["calls"].Rows(Limits.TimetableRows).Select(ReadCall)];
        return FindFault(calls, line) is { } fault ? throw row.Fault(fault) : new TripPattern(line, calls);

        int StopOf(JsonInput number) => stops[Index(number, stops.Length)];

        PatternCall ReadCall(JsonInput call)
        {
            JsonInput[] cells = call.Cells("stop", "arrival", "departure");
            int stop = StopOf(cells[0]);
            return new PatternCall(stop, Seconds(cells[1]), Seconds(cells[2]))
            {
                MinDwellS = dwellsS[stop].FirstOrDefault(),
                IsOnRequest = onRequest.Contains(stop),
            };
        }
    }

    private static string? FindFault(PatternCall[] calls, Track line)
    {
        if (calls is not [{ ArrivalS: null, DepartureS: 0 }, _, ..])
        {
            return "a pattern has two calls or more, of which the first has no arrival and departs at 0.";
        }

        int way = calls[^1].Stop > calls[0].Stop ? 1 : -1;
        int reachedS = 0;
        foreach ((PatternCall before, PatternCall call) in calls.Zip(calls.Skip(1)))
        {
            int arrivesS = call.ArrivalS ?? reachedS;
            if (way * (call.Stop - before.Stop) <= 0)
            {
                return $"it calls at {line.Stops[call.Stop].Name} after {line.Stops[before.Stop].Name}, "
                    + "which is out of their order on the line.";
            }

            if (arrivesS < reachedS || call.DepartureS < arrivesS)
            {
                return $"a time of {line.Stops[call.Stop].Name} lies before an earlier one.";
            }

            reachedS = call.DepartureS ?? arrivesS;
        }

        return null;
    }

    private static IEnumerable<NetworkTrip> ReadRuns(
        JsonInput row,
        Dictionary<string, ServiceCalendar> services,
        TripPattern[] patterns
    )
    {
        JsonInput[] cells = row.Cells("id", "route", "service", "block", "headsign", "pattern", "departures");
        ServiceCalendar service = services.GetValueOrDefault(cells[2].Text())
            ?? throw row.Fault($"its service '{Spelling.Shorten(cells[2].Text())}' is not among the file's services.");
        TripPattern pattern = patterns[Index(cells[5], patterns.Length)];
        NetworkTrip trip = new(Name(cells[0]), Name(cells[1]), service, pattern, StartS: 0)
        {
            Block = cells[3].IsNull ? null : Name(cells[3]),
            Headsign = cells[4].IsNull ? null : Name(cells[4]),
        };
        return cells[6].Rows().Select(start => trip with { StartS = (int)start.Number(0, LatestS) });

        static string Name(JsonInput cell) => Spelling.Printable(cell.Text());
    }

    private static int Index(JsonInput number, int count) => (int)number.Number(0, count - 1);

    private static int? Seconds(JsonInput cell) => cell.IsNull ? null : (int)cell.Number(0, LatestS);
}
