using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Gtfs;

/// <param name="Kind">Null for a bus, a ferry or the like.</param>
internal sealed record GtfsRoute(string Name, RailwayKind? Kind, string Agency)
{
    /// <summary>Or else its long name, or its id.</summary>
    public string ShortName { get; init; } = Name;

    public string LongName { get; init; } = "";
}

internal sealed record GtfsStop(string Name, GeoPoint Point)
{
    /// <summary>Its own, and then its station's.</summary>
    public IReadOnlyList<string> Ids { get; init; } = [];
}

internal sealed record TripRow(
    string Id,
    string ShortName,
    string Route,
    string Service,
    string Direction,
    string Shape
)
{
    public string Block { get; init; } = "";

    public string Headsign { get; init; } = "";
}

/// <summary>Reads the tables that say what a feed holds.</summary>
internal static class GtfsCatalogue
{
    public static Dictionary<string, GtfsRoute> Routes(this GtfsFeed feed)
    {
        using GtfsTable table = feed.Open("routes");
        int id = table.Required("route_id");
        int type = table.Required("route_type");
        Dictionary<string, GtfsRoute> routes = [];
        while (table.MoveNext())
        {
            string shortName = table.Text("route_short_name");
            string longName = table.Text("route_long_name");
            string[] names =
            [
                .. new[] { shortName, longName }
                    .Where(name => name.Length > 0)
                    .Distinct()
                    .DefaultIfEmpty(table.Text(id)),
            ];
            routes[table.Text(id)] = new GtfsRoute(
                string.Join(' ', names),
                KindOf(table.Number(type)),
                table.Text("agency_id")
            )
            {
                ShortName = names[0],
                LongName = longName,
            };
        }

        return routes;
    }

    public static IEnumerable<TripRow> Trips(this GtfsFeed feed)
    {
        using GtfsTable table = feed.Open("trips");
        int id = table.Required("trip_id");
        int route = table.Required("route_id");
        while (table.MoveNext())
        {
            yield return new TripRow(
                table.Text(id),
                table.Text("trip_short_name"),
                table.Text(route),
                table.Text("service_id"),
                table.Text("direction_id"),
                table.Text("shape_id")
            )
            {
                Block = table.Text("block_id"),
                Headsign = table.Text("trip_headsign"),
            };
        }
    }

    /// <summary>A platform that lacks a place or a name has its station's.</summary>
    public static Dictionary<string, GtfsStop> Stops(this GtfsFeed feed, IEnumerable<string> ids)
    {
        Dictionary<string, (GtfsStop Stop, string Parent)> own = StopRows(feed, [.. ids]);
        HashSet<string> needed =
        [
            .. own.Values.Where(row => !row.Stop.Point.IsValid || row.Stop.Name.Length == 0).Select(row => row.Parent),
        ];
        Dictionary<string, (GtfsStop Stop, string Parent)> stations = needed.Count > 0 ? StopRows(feed, needed) : [];
        return own.ToDictionary(
            row => row.Key,
            row =>
                Completed(row.Value.Stop, stations.GetValueOrDefault(row.Value.Parent).Stop) with
                {
                    Ids = row.Value.Parent.Length > 0 ? [row.Key, row.Value.Parent] : [row.Key],
                }
        );

        static GtfsStop Completed(GtfsStop stop, GtfsStop? station) =>
            new(
                stop.Name.Length > 0 ? stop.Name : station?.Name ?? "",
                stop.Point.IsValid ? stop.Point : station?.Point ?? default
            );
    }

    /// <summary>When each trip that runs by frequency first leaves.</summary>
    public static Dictionary<string, int> FirstDeparturesS(this GtfsFeed feed)
    {
        using GtfsTable table = feed.OpenIfAny("frequencies");
        Dictionary<string, int> firstS = [];
        while (table.MoveNext())
        {
            string trip = table.Text(table.Required("trip_id"));
            if (table.ClockS(table.Required("start_time")) is { } startS)
            {
                firstS[trip] = Math.Min(startS, firstS.GetValueOrDefault(trip, startS));
            }
        }

        return firstS;
    }

    /// <summary>The basic route types, and the extended ones by their hundreds.</summary>
    private static RailwayKind? KindOf(double? routeType) =>
        routeType switch
        {
            0 or 5 or 7 or 1400 or (>= 900 and < 1000) => RailwayKind.Tram,
            1 or 12 or (>= 400 and < 700) => RailwayKind.Metro,
            2 or (>= 100 and < 200) or (>= 300 and < 400) => RailwayKind.Rail,
            _ => null,
        };

    private static Dictionary<string, (GtfsStop, string)> StopRows(GtfsFeed feed, HashSet<string> ids)
    {
        using GtfsTable table = feed.Open("stops");
        int id = table.Required("stop_id");
        int latitude = table.Required("stop_lat");
        int longitude = table.Required("stop_lon");
        Dictionary<string, (GtfsStop, string)> stops = [];
        while (table.MoveNext())
        {
            if (ids.Contains(table.Text(id)))
            {
                GeoPoint point = new(table.Number(latitude) ?? double.NaN, table.Number(longitude) ?? double.NaN);
                (GtfsStop Stop, string) row = (
                    new GtfsStop(table.Text("stop_name"), point),
                    table.Text("parent_station")
                );
                if (!stops.TryAdd(table.Text(id), row) && stops[table.Text(id)].Item1 != row.Stop)
                {
                    feed.Note(
                        $"{table.Place}: the id of {Spelling.Shorten(row.Stop.Name)} comes twice. The first is taken."
                    );
                }
            }
        }

        return stops;
    }
}
