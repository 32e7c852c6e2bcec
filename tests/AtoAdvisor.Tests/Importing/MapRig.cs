using System.Text;

namespace AtoAdvisor.Tests.Importing;

/// <summary>For the tests that need a GTFS feed or a map. Both lie along one line that runs east.</summary>
public abstract class MapRig : ImportRig
{
    protected const string Calls = "t,08:00:00,08:00:00,a,1\nt,08:01:40,08:02:10,b,2\nt,08:04:30,08:04:30,c,3";

    /// <summary>
    /// The tables of a feed whose trip 't' calls at 0, 1000 and 3000 m. Its shape reaches 200 m further.
    /// </summary>
    protected Dictionary<string, string> Tables { get; } =
        new()
        {
            ["agency"] = "agency_name,agency_timezone\nTest Rail,Europe/Berlin",
            ["routes"] = "route_id,route_long_name,route_type\nr,East line,2\nbus,Town bus,3",
            ["trips"] = "route_id,service_id,trip_id,shape_id,trip_short_name\nr,work,t,s,4711\nbus,work,b,,",
            ["calendar"] =
                "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
                + "work,1,1,1,1,1,1,0,20270101,20271231",
            ["stops"] = Stops((0, 0), (1000, 25), (3000, 0)),
            ["shapes"] = Shape((-200, 0), (3200, 0)),
            ["stop_times"] = StopTimes(Calls),
        };

    protected static string StopTimes(string rows) =>
        $"trip_id,arrival_time,departure_time,stop_id,stop_sequence,shape_dist_traveled,pickup_type,drop_off_type,timepoint\n{rows}";

    /// <summary>They have the ids a, b, c and the names A, B, C.</summary>
    protected static string Stops(params (double EastM, double NorthM)[] places) =>
        "stop_id,stop_name,stop_lat,stop_lon\n"
        + string.Concat(
            places.Select(
                (at, i) => $"{(char)('a' + i)},{(char)('A' + i)},{Latitude(at.NorthM)},{Longitude(at.EastM)}\n"
            )
        );

    protected static string Shape(params (double EastM, double NorthM)[] points) =>
        "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n"
        + string.Concat(points.Select((at, i) => $"s,{Latitude(at.NorthM)},{Longitude(at.EastM)},{i}\n").Reverse());

    /// <summary>Tags are written k=v, with bars between them.</summary>
    protected static string Node(int id, double eastM, double northM = 0, string tags = "") =>
        $"""<node id="{id}" lat="{Latitude(northM)}" lon="{Longitude(eastM)}">{Tags(tags)}</node>""";

    protected static string Way(int id, int[] nodes, string tags = "") =>
        $"""<way id="{id}">{string.Concat(nodes.Select(node => $"<nd ref=\"{node}\"/>"))}{Tags($"railway=rail|{tags}")}</way>""";

    /// <summary>It has the id 7.</summary>
    protected static string Route(int[] stops, int[] ways) =>
        "<relation id=\"7\">"
        + string.Concat(stops.Select(id => $"<member type=\"node\" ref=\"{id}\" role=\"stop\"/>"))
        + string.Concat(ways.Select(id => $"<member type=\"way\" ref=\"{id}\" role=\"\"/>"))
        + $"{Tags("type=route|route=train|name=East route")}</relation>";

    protected string Feed(string folder = "") =>
        Zip("feed.zip", [.. Tables.Select(table => ($"{folder}{table.Key}.txt", Encoding.UTF8.GetBytes(table.Value)))]);

    protected string Map(params string[] elements) =>
        Files.Write("map.osm", $"<osm version=\"0.6\">{string.Join('\n', elements)}</osm>");

    private static string Tags(string tags) =>
        string.Concat(
            from tag in tags.Split('|', StringSplitOptions.RemoveEmptyEntries)
            select $"<tag k=\"{tag.Split('=')[0]}\" v=\"{tag.Split('=')[1]}\"/>"
        );
}
