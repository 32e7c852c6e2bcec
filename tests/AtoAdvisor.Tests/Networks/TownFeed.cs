using AtoAdvisor.Core.Ground;
using AtoAdvisor.Formats.Networks;

namespace AtoAdvisor.Tests.Networks;

/// <summary>
/// Writes a feed of two routes that share the line from Ash to Cedar. Route 1 goes straight on to Dale, and route 2
/// turns north to Elm. Each section takes 100 s, and each call 20 s.
/// </summary>
internal sealed class TownFeed : IDisposable
{
    public const int SectionS = 100;
    public const int DwellS = 20;
    public const int EightS = 8 * 3600;

    /// <summary>08:00 UTC on Monday, 1 March 2027.</summary>
    public const double ZeroS = 1_803_888_000;
    private static readonly Dictionary<string, (double East, double North)> Stops = new()
    {
        ["Ash"] = (0, 0),
        ["Birch"] = (800, 0),
        ["Cedar"] = (1600, 0),
        ["Dale"] = (2400, 0),
        ["Elm"] = (1900, 600),
    };
    private static readonly Dictionary<int, (double East, double North)[]> Shapes = new()
    {
        [1] = [(0, 0), (2400, 0)],
        [2] = [(0, 0), (1750, 0), (1807, 11), (1856, 44), (1889, 93), (1900, 150), (1900, 600)],
    };
    private readonly Dictionary<string, List<string>> _tables = new()
    {
        ["agency"] = ["agency_name,agency_timezone", "Town,UTC"],
        ["routes"] = ["route_id,route_short_name,route_type", "r1,1,0", "r2,2,0", "bus,9,3"],
        ["calendar"] =
        [
            "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
            "daily,1,1,1,1,1,1,1,20270101,20271231",
            "weekdays,1,1,1,1,1,0,0,20270101,20271231",
        ],
        ["calendar_dates"] = ["service_id,date,exception_type"],
        ["frequencies"] = ["trip_id,start_time,end_time,headway_secs"],
        ["trips"] = ["route_id,service_id,trip_id,shape_id,block_id"],
        ["stop_times"] = ["trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type"],
        ["stops"] =
        [
            "stop_id,stop_name,stop_lat,stop_lon",
            .. Stops.Select(stop => $"id-{stop.Key},{stop.Key},{Text(stop.Value)}"),
        ],
        ["shapes"] =
        [
            "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
            .. from route in Shapes.Keys
            from isBack in new[] { false, true }
            from point in Course(route, isBack).Index()
            select $"{route}-{isBack},{Text(point.Item)},{point.Index}",
        ],
    };

    public Scratch Files { get; } = new();

    public string Folder => Files["network"];

    public static (double East, double North)[] Course(int route, bool isBack) =>
        isBack ? [.. Enumerable.Reverse(Shapes[route])] : Shapes[route];

    public static Location At((double East, double North) place) =>
        new(50 + place.North / 111_229, 8 + place.East / 71_696);

    /// <summary>Out and back on route 1, and then on route 2, one every 400 s.</summary>
    public TownFeed Block(int fromS = EightS) =>
        Trip("out-1", 1, fromS, block: "b")
            .Trip("back-1", 1, fromS + 400, isBack: true, block: "b")
            .Trip("out-2", 2, fromS + 800, block: "b")
            .Trip("back-2", 2, fromS + 1200, isBack: true, block: "b");

    /// <param name="passes">Birch is a request stop wherever it is called at.</param>
    public TownFeed Trip(
        string id,
        int route,
        int leavesS,
        bool isBack = false,
        string block = "",
        string service = "daily",
        string passes = null
    )
    {
        string[] stops = ["Ash", "Birch", "Cedar", route == 1 ? "Dale" : "Elm"];
        Add("trips", $"r{route},{service},{id},{route}-{isBack},{block}");
        foreach (
            (int call, string stop) in (isBack ? Enumerable.Reverse(stops) : stops)
                .Index()
                .Where(each => each.Item != passes)
        )
        {
            int departsS = leavesS + call * (SectionS + DwellS);
            int arrivesS = departsS - (call > 0 ? DwellS : 0);
            int boarding = stop == "Birch" ? 3 : 0;
            Add("stop_times", $"{id},{Clock(arrivesS)},{Clock(departsS)},id-{stop},{call},{boarding},{boarding}");
        }

        return this;
    }

    public TownFeed Add(string table, params string[] rows)
    {
        _tables[table].AddRange(rows);
        return this;
    }

    public TownFeed Replace(string table, string text, string by)
    {
        _tables[table] = [.. _tables[table].Select(row => row.Replace(text, by))];
        return this;
    }

    public Ran Import(params string[] more)
    {
        Directory.CreateDirectory(Files["feed"]);
        foreach ((string table, List<string> rows) in _tables)
        {
            File.WriteAllLines(Files[$"feed/{table}.txt"], rows);
        }

        return Ran.Ato(["import", Files["feed"], "--all", "--limit", "60", "--out", Folder, "--json", .. more]);
    }

    public NetworkFolder Network()
    {
        Assert.Equal(0, Import("--force").Status);
        return NetworkFolder.Open(Folder);
    }

    public void Dispose() => Files.Dispose();

    private static string Clock(int timeS) => $"{timeS / 3600:00}:{timeS / 60 % 60:00}:{timeS % 60:00}";

    private static string Text((double East, double North) place) =>
        $"{At(place).LatitudeDeg:F7},{At(place).LongitudeDeg:F7}";
}
