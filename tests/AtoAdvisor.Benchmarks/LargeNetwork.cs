using System.IO.Compression;
using AtoAdvisor.Core.Ground;

namespace AtoAdvisor.Benchmarks;

/// <summary>
/// A feed of 500 lines, 100,000 trips and 5 million stop times. Its routes fan out from hubs, and no two trips of a
/// line have the same times. Each block works a hub's routes in turn for 24 hours.
/// </summary>
internal static class LargeNetwork
{
    public const string Block = "0-0-0";
    private const string Folder = "artifacts/large-network";
    private const int Hubs = 25;
    private const int RoutesOfHub = 10;
    private const int Slots = 200;
    private const int SlotS = 432;

    // A trip and its layover take so many slots.
    private const int SlotsOfTrip = 10;
    private const int Calls = 50;
    private const int SectionM = 500;
    private const int SectionS = 60;
    private const int DwellS = 20;
    private const int PointsOfSection = 10;
    private const int FirstS = 4 * 3600;

    /// <summary>The first departure of <see cref="Block"/>, on 1 March 2027.</summary>
    public static double DepartureS => 1_803_859_200 + FirstS;

    public static Location FirstHub => At(route: 0, alongM: 0);

    private static IEnumerable<(int Route, bool IsBack)> Lines =>
        Enumerable.Range(0, 2 * Hubs * RoutesOfHub).Select(line => (line / 2, line % 2 == 1));

    private static IEnumerable<(int Route, bool IsBack, int Slot)> Trips =>
        Lines.SelectMany(line => Enumerable.Range(0, Slots).Select(slot => (line.Route, line.IsBack, slot)));

    /// <summary>Imports it, unless an earlier run has.</summary>
    /// <returns>The network's folder.</returns>
    public static string Provide(string ato) => Directory.Exists(Folder) ? Folder : Import(ato);

    /// <returns>The network's folder.</returns>
    public static string Import(string ato)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Folder)!);
        WriteFeed($"{Folder}.zip");
        Scaling.Time(
            "GTFS, a whole network",
            ato,
            "import",
            $"{Folder}.zip",
            "--all",
            "--limit",
            "70",
            "--out",
            Folder,
            "--force"
        );
        return Folder;
    }

    private static void WriteFeed(string path)
    {
        using ZipArchive zip = ZipFile.Open(path, ZipArchiveMode.Create);
        IEnumerable<int> routes = Enumerable.Range(0, Hubs * RoutesOfHub);
        Add("agency", "agency_name,agency_timezone", ["Large,UTC"]);
        Add(
            "calendar_dates",
            "service_id,date,exception_type",
            Enumerable.Range(1, 28).Select(day => $"daily,202703{day:00},1")
        );
        Add("routes", "route_id,route_type", routes.Select(route => $"{route},0"));
        Add("trips", "route_id,service_id,trip_id,shape_id,block_id", Trips.Select(TripRow));
        Add("stops", "stop_id,stop_name,stop_lat,stop_lon", routes.SelectMany(StopRows));
        Add("shapes", "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence", Lines.SelectMany(ShapeRows));
        Add("stop_times", "trip_id,arrival_time,departure_time,stop_id,stop_sequence", Trips.SelectMany(StopTimes));

        void Add(string table, string header, IEnumerable<string> rows)
        {
            using StreamWriter text = new(zip.CreateEntry($"{table}.txt", CompressionLevel.Fastest).Open());
            foreach (string row in rows.Prepend(header))
            {
                text.WriteLine(row);
            }
        }
    }

    /// <summary>All routes of a hub share their first kilometre, and then wind away from one another.</summary>
    private static Location At(int route, double alongM)
    {
        double beyondM = Math.Max(alongM - 1000, 0);
        double northM = (route % RoutesOfHub - 4.5) * 0.05 * beyondM * Math.Tanh(beyondM / 2000);
        northM += 30 * (1 - Math.Cos(beyondM / 400));
        return new Location(45 + route / RoutesOfHub * 0.15 + northM / 111_130, 5 + alongM / 78_850);
    }

    private static string Text(Location place) => $"{place.LatitudeDeg:F6},{place.LongitudeDeg:F6}";

    private static string TripRow((int Route, bool IsBack, int Slot) trip)
    {
        int round = trip.Slot / (2 * SlotsOfTrip);
        int turn = (trip.Route - round + RoutesOfHub * Slots) % RoutesOfHub;
        string block = $"{trip.Route / RoutesOfHub}-{turn}-{trip.Slot % (2 * SlotsOfTrip)}";
        return $"{trip.Route},daily,{Id(trip)},{trip.Route}-{trip.IsBack},{block}";
    }

    private static string Id((int Route, bool IsBack, int Slot) trip) =>
        $"{trip.Route}-{(trip.IsBack ? "back" : "out")}-{trip.Slot}";

    private static IEnumerable<string> StopRows(int route) =>
        Enumerable.Range(0, Calls).Select(stop => $"{route}-{stop},Stop {stop},{Text(At(route, stop * SectionM))}");

    private static IEnumerable<string> ShapeRows((int Route, bool IsBack) line)
    {
        const int Last = (Calls - 1) * PointsOfSection;
        return from point in Enumerable.Range(0, Last + 1)
            let place = At(line.Route, (line.IsBack ? Last - point : point) * SectionM / PointsOfSection)
            select $"{line.Route}-{line.IsBack},{Text(place)},{point}";
    }

    private static IEnumerable<string> StopTimes((int Route, bool IsBack, int Slot) trip) =>
        from call in Enumerable.Range(0, Calls)
        let startS = FirstS + SlotS * (trip.Slot + (trip.IsBack ? SlotsOfTrip : 0))
        let ownS = call > trip.Slot % (Calls - 1) ? 1 + trip.Slot / (Calls - 1) : 0
        let departsS = startS + call * (SectionS + DwellS) + ownS
        let stop = trip.IsBack ? Calls - 1 - call : call
        select $"{Id(trip)},{Clock(departsS - (call > 0 ? DwellS : 0))},{Clock(departsS)},{trip.Route}-{stop},{call}";

    private static string Clock(int timeS) => $"{timeS / 3600:00}:{timeS / 60 % 60:00}:{timeS % 60:00}";
}
