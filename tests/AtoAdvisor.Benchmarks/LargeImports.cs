using System.IO.Compression;
using OsmSharp;
using OsmSharp.Streams;
using OsmSharp.Tags;

namespace AtoAdvisor.Benchmarks;

/// <summary>
/// The whole <c>ato import</c> on a feed of 5 million stop times, on an extract of 10 million nodes, and
/// on long shapes with many stops.
/// </summary>
internal static class LargeImports
{
    private const int Trips = 250_000;
    private const int Calls = 20;
    private const int Routes = 500;
    private const int Nodes = 10_000_000;
    private const int NodesOfWay = 10;

    /// <summary>
    /// One way in so many is a track. The last ones form the route, so that every node has to be read.
    /// </summary>
    private const int WaysOfTrack = 20;
    private const int WaysOfRoute = 500;
    private const int NodesOfRow = 5000;
    private const int PointsOfStop = 100;

    public static void Run(string ato)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ato-bench-");
        string feed = WriteFeed(In("feed.zip"));
        Scaling.Time("GTFS, offering trips", ato, "import", feed);
        Scaling.Time("GTFS, one trip", ato, "import", feed, "--trip", $"trip-{Trips - 1}", "--out", In("trip"));
        foreach (string map in new[] { WritePbf(In("map.osm.pbf")), WriteXml(In("map.osm")) })
        {
            string name = $"{Path.GetFileName(map)} of {new FileInfo(map).Length / 1e6:F0} MB";
            Scaling.Time(name, ato, "import", map, "--relation", "1", "--out", In("route"), "--force");
        }

        foreach (int stops in new[] { 250, 500, 1000, 2000 })
        {
            string name = $"{stops} stops on a shape of {PointsOfStop * stops} points";
            Scaling.Time(
                name,
                ato,
                "import",
                WriteLongTrip(In($"long-{stops}"), stops),
                "--trip",
                "t",
                "--out",
                In("long"),
                "--force"
            );
        }

        string rows = string.Concat(Enumerable.Range(0, 1_000_000).Select(row => $"  - [{row}, 100, 0]\n"));
        File.WriteAllText(In("path.yaml"), $"paths:\n- id: p\n  characteristic_sections:\n{rows}");
        Scaling.Time("Refusing a path of a million rows", ato, "import", In("path.yaml"), "--out", In("path"));
        folder.Delete(recursive: true);

        string In(string name) => Path.Combine(folder.FullName, name);
    }

    private static string WriteFeed(string path)
    {
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Create);
        IEnumerable<int> trips = Enumerable.Range(0, Trips);
        Add(
            "routes",
            "route_id,route_long_name,route_type",
            Enumerable.Range(0, Routes).Select(route => $"{route},Line {route},2")
        );
        Add("trips", "route_id,service_id,trip_id", trips.Select(trip => $"{trip % Routes},daily,trip-{trip}"));
        Add(
            "stops",
            "stop_id,stop_name,stop_lat,stop_lon",
            Enumerable
                .Range(0, Routes * Calls)
                .Select(stop => $"{stop},Stop {stop},{45 + stop / Calls * 0.01},{5 + stop % Calls * 0.02}")
        );
        Add("stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence", trips.SelectMany(StopTimes));
        return path;

        void Add(string table, string header, IEnumerable<string> rows)
        {
            using StreamWriter text = new(zip.CreateEntry($"{table}.txt", CompressionLevel.Fastest).Open());
            foreach (string row in rows.Prepend(header))
            {
                text.WriteLine(row);
            }
        }

        static IEnumerable<string> StopTimes(int trip) =>
            from call in Enumerable.Range(0, Calls)
            let arrival = new TimeOnly(5, 0).Add(TimeSpan.FromSeconds(trip % 60_000 + 150 * call))
            select $"trip-{trip},{arrival:HH:mm:ss},{arrival.Add(TimeSpan.FromSeconds(30)):HH:mm:ss},{trip % Routes * Calls + call},{call}";
    }

    /// <summary>A winding line, with a stop each kilometre.</summary>
    private static string WriteLongTrip(string folder, int stops)
    {
        Directory.CreateDirectory(folder);
        IEnumerable<int> calls = Enumerable.Range(0, stops);
        Write("routes", "route_id,route_type", ["r,2"]);
        Write("trips", "route_id,service_id,trip_id,shape_id", ["r,daily,t,s"]);
        Write(
            "stops",
            "stop_id,stop_name,stop_lat,stop_lon",
            calls.Select(stop => $"{stop},Stop {stop},{Place(PointsOfStop * stop)}")
        );
        Write(
            "stop_times",
            "trip_id,departure_time,stop_id,stop_sequence",
            calls.Select(stop => $"t,{stop / 60}:{stop % 60:00}:00,{stop},{stop}")
        );
        Write(
            "shapes",
            "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
            Enumerable.Range(0, PointsOfStop * stops).Select(point => $"s,{Place(point)},{point}")
        );
        return folder;

        void Write(string table, string header, IEnumerable<string> rows) =>
            File.WriteAllLines(Path.Combine(folder, $"{table}.txt"), rows.Prepend(header));

        static string Place(int point) => $"{45 + 0.005 * Math.Sin(point / 70.0):F7},{5 + 0.0001 * point:F7}";
    }

    private static IEnumerable<OsmGeo> Elements()
    {
        for (int id = 0; id < Nodes; id++)
        {
            yield return new Node
            {
                Id = id + 1,
                Latitude = 45 + id / NodesOfRow * 0.001,
                Longitude = 5 + id % NodesOfRow * 0.0005,
                Tags = id % 50 == 0 ? Tag("natural", "tree") : null,
            };
        }

        const int Ways = Nodes / NodesOfWay;
        for (int way = 0; way < Ways; way++)
        {
            long first = (long)way * NodesOfWay + 1;
            bool isTrack = way % WaysOfTrack == 0 || way >= Ways - WaysOfRoute;
            yield return new Way
            {
                Id = way + 1,
                Nodes = [.. Enumerable.Range(0, NodesOfWay + 1).Select(i => Math.Min(first + i, Nodes))],
                Tags = isTrack ? Tag("railway", "rail") : Tag("highway", "residential"),
            };
        }

        IEnumerable<RelationMember> tracks = Enumerable
            .Range(Ways - WaysOfRoute + 1, WaysOfRoute)
            .Select(way => new RelationMember(way, "", OsmGeoType.Way));
        IEnumerable<RelationMember> stops = Enumerable
            .Range(0, 20)
            .Select(stop => new RelationMember(Nodes - 250 * stop, "stop", OsmGeoType.Node));
        yield return new Relation
        {
            Id = 1,
            Members = [.. stops, .. tracks],
            Tags = Tag("route", "train"),
        };

        static TagsCollection Tag(string key, string value) => new(new Tag(key, value));
    }

    private static string WritePbf(string path)
    {
        using FileStream file = File.Create(path);
        PBFOsmStreamTarget target = new(file, compress: true);
        target.RegisterSource(Elements().Select(Signed));
        target.Pull();
        return path;
    }

    /// <summary>The library writes nothing that lacks these. Real extracts have them too.</summary>
    private static OsmGeo Signed(OsmGeo element)
    {
        element.Version = 1;
        element.ChangeSetId = 1;
        element.UserId = 1;
        element.UserName = "";
        element.TimeStamp = DateTime.UnixEpoch;
        return element;
    }

    private static string WriteXml(string path)
    {
        using StreamWriter text = new(path);
        text.WriteLine("<osm version=\"0.6\">");
        foreach (OsmGeo element in Elements())
        {
            string tags = string.Concat(element.Tags?.Select(tag => $"<tag k=\"{tag.Key}\" v=\"{tag.Value}\"/>") ?? []);
            text.WriteLine(
                element switch
                {
                    Node node =>
                        $"<node id=\"{node.Id}\" version=\"1\" lat=\"{node.Latitude:F7}\" lon=\"{node.Longitude:F7}\">{tags}</node>",
                    Way way =>
                        $"<way id=\"{way.Id}\">{string.Concat(way.Nodes.Select(node => $"<nd ref=\"{node}\"/>"))}{tags}</way>",
                    _ =>
                        $"<relation id=\"1\">{string.Concat(((Relation)element).Members.Select(Member))}{tags}</relation>",
                }
            );
        }

        text.WriteLine("</osm>");
        return path;

        static string Member(RelationMember member) =>
            $"<member type=\"{member.Type.ToString().ToLowerInvariant()}\" ref=\"{member.Id}\" role=\"{member.Role}\"/>";
    }
}
