using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Gtfs;
using AtoAdvisor.Imports.Heights;
using AtoAdvisor.Imports.Lines;
using AtoAdvisor.Imports.Osm;

namespace AtoAdvisor.Imports.Networks;

/// <summary>
/// Makes a network of a feed's rail trips. A line is made for the longest list of stops on each shape, and the trips
/// that call at some of those stops share it.
/// </summary>
internal sealed class NetworkMaker
{
    // So few of a shape's points tell which part of the map is needed.
    private const int PointsPerSample = 20;
    private readonly GtfsFeed _feed;
    private readonly ImportRequest _request;
    private readonly NetworkNotes _notes;
    private readonly List<FeedTrip> _trips;
    private readonly GtfsStopTimes _times;
    private readonly Dictionary<string, GtfsStop> _stops;
    private readonly GtfsShapes _shapes;
    private readonly GtfsPublisher _publisher;
    private readonly LineNames _names = new();

    public NetworkMaker(GtfsFeed feed, ImportRequest request, NetworkNotes notes)
    {
        _feed = feed;
        _request = request;
        _notes = notes;
        _trips = FeedTrips.Read(feed, request, notes);
        _times = new GtfsStopTimes(feed, _trips.Select(trip => trip.Row.Id));
        _stops = feed.Stops(_times.Stops);
        _shapes = new GtfsShapes(feed, _trips.Select(trip => trip.Row.Shape), toleratesBadRows: true);
        _publisher = GtfsPublisher.Read(
            feed,
            _trips.CountBy(trip => trip.Route.Agency).OrderByDescending(agency => agency.Value).FirstOrDefault().Key
                ?? ""
        );
    }

    public string UsualTrain =>
        _trips.CountBy(trip => (trip.Route.Kind ?? RailwayKind.Tram).UsualTrain).MaxBy(train => train.Value).Key;

    /// <param name="progress">Hears the share of the trips that has been laid.</param>
    /// <returns>Null if no trip is left, and then nothing is written.</returns>
    public NetworkFolder? Write(string folder, OsmRailways? railways, HeightMap heights, Action<double> progress)
    {
        MapBeside? map =
            railways is null || _trips.Count == 0 ? null : new MapBeside(railways, relation: null, Extent());
        NetworkWriter writer = new(folder);
        HashSet<ServiceCalendar> services = [];
        HashSet<string> routes = [];
        double done = 0;
        foreach (IGrouping<string, FeedTrip> onShape in _trips.GroupBy(trip => _shapes.FirstAlike(trip.Row.Shape)))
        {
            List<NetworkLine> lines = [];
            foreach (Course course in Courses(onShape))
            {
                Lay(course, lines, map, heights);
                progress((done += course.Trips.Count) / _trips.Count);
            }

            foreach (NetworkLine line in lines.Where(line => line.Trips.Count > 0))
            {
                writer.Add(line.Trips);
                services.UnionWith(line.Trips.Select(trip => trip.Service));
                routes.UnionWith(line.Trips.Select(trip => trip.Route));
            }
        }

        return routes.Count == 0 ? null : writer.Finish(Index(routes, services));
    }

    private static (DateOnly From, DateOnly Until)? ValidityOf(IEnumerable<ServiceCalendar> services)
    {
        DateOnly[] days =
        [
            .. services.SelectMany(service =>
                service.Weekdays.Count > 0
                    ? [service.From, service.Until, .. service.Added]
                    : service.Added.AsEnumerable()
            ),
        ];
        return days.Length > 0 && days.Min() > DateOnly.MinValue ? (days.Min(), days.Max()) : null;
    }

    private GeoPoint[] Extent() =>
        [
            .. _stops.Values.Select(stop => stop.Point).Where(point => point.IsValid),
            .. _shapes.AllPoints.Where((point, index) => index % PointsPerSample == 0 && point.IsValid),
        ];

    private NetworkIndex Index(HashSet<string> routeIds, IEnumerable<ServiceCalendar> services)
    {
        if (!TimeZoneInfo.TryFindSystemTimeZoneById(_publisher.Zone, out TimeZoneInfo? zone))
        {
            _notes.Add($"The time zone '{_publisher.Zone}' is not known, so UTC is taken. Correct it in network.json.");
        }

        NetworkRoute[] routes =
        [
            .. _trips
                .DistinctBy(trip => trip.Row.Route)
                .Where(trip => routeIds.Contains(trip.Row.Route))
                .Select(trip => new NetworkRoute(trip.Row.Route, trip.Route.ShortName, trip.Route.LongName)),
        ];
        string version = GtfsPublisher.ReadVersion(_feed);
        return new NetworkIndex(_publisher.Agency, version, zone ?? TimeZoneInfo.Utc, routes, Lines: [])
        {
            Validity = ValidityOf(services),
        };
    }

    /// <summary>The distinct lists of stops, the longest first.</summary>
    private IEnumerable<Course> Courses(IEnumerable<FeedTrip> trips)
    {
        Dictionary<string, Course> courses = [];
        foreach (FeedTrip trip in trips)
        {
            Try(trip, () =>
            {
                List<GtfsCall> calls = CallsOf(trip, note: _ => { });
                double runningS = RunningS(calls);
                string stops = string.Join('\n', calls.Select(call => call.Stop.Ids[0]));
                courses.TryAdd(stops, new Course(calls.Count));
                courses[stops].Add(trip, runningS);
            });
        }

        return courses
            .OrderByDescending(course => course.Value.Calls)
            .ThenBy(course => course.Key, StringComparer.Ordinal)
            .Select(course => course.Value);
    }

    /// <summary>
    /// Infinite for a trip with times that are missing or out of order, which tells nothing of the limits.
    /// </summary>
    private static double RunningS(List<GtfsCall> calls)
    {
        bool isSound = true;
        CallTimes[] times = GtfsTimes.Rising(calls, _ => isSound = false);
        return isSound && times[^1].ArrivalS - times[0].DepartureS is > 0 and double timeS
            ? timeS
            : double.PositiveInfinity;
    }

    private void Lay(Course course, List<NetworkLine> lines, MapBeside? map, HeightMap heights)
    {
        FeedTrip fastest = course.Fastest!;
        List<GtfsCall> calls = CallsOf(fastest, note: _ => { });
        NetworkLine? line = lines.Find(each => each.Serves(calls, mayPass: _shapes.Has(fastest.Row.Shape)));
        try
        {
            line ??= MakeLine(fastest, calls, map, heights);
        }
        catch (InputException fault)
        {
            course.Trips.ForEach(trip => _notes.LeaveOut(trip.Row.Id, fault.Message));
            return;
        }

        if (!lines.Contains(line))
        {
            lines.Add(line);
        }

        foreach (FeedTrip trip in course.Trips)
        {
            Try(trip, () => line.Add(trip, CallsOf(trip, Note), Note));

            void Note(string note) => _notes.Add(note, $"trip '{Spelling.Shorten(trip.Row.Id)}'");
        }
    }

    private NetworkLine MakeLine(FeedTrip trip, List<GtfsCall> calls, MapBeside? map, HeightMap heights)
    {
        List<string> notes = [];
        IReadOnlyList<GeoPoint> shape = _shapes.Of(
            trip.Row.Shape,
            [.. calls.Select(call => call.Stop.Point)],
            notes.Add
        );
        GtfsTrip typical = new(trip.Route.Name, trip.Route.Kind ?? RailwayKind.Tram, calls, shape)
        {
            Credit = $"The {_publisher.Credit}",
            Zone = _publisher.Zone,
        };
        LineDraft draft = Reversals
            .AtStops(new GtfsLine(typical, notes.Add).On(map), notes.Add)
            .Draft(heights, notes.Add);
        Track made = new LineAssembler(draft, _request.LimitMps, notes.Add).Build().Track;
        made = made with
        {
            Stops = [.. made.Stops.Zip(draft.Stops, (stop, given) => stop with { FeedIds = given.FeedIds })],
        };
        string id = _names.Take(trip.Route.ShortName, made);
        notes.ForEach(note => _notes.Add(note, $"line {id}"));
        return new NetworkLine(made with { Name = id });
    }

    private List<GtfsCall> CallsOf(FeedTrip trip, Action<string> note) =>
        GtfsCalls.Of(_feed, trip.Row.Id, _times, _stops, note);

    private void Try(FeedTrip trip, Action work)
    {
        try
        {
            work();
        }
        catch (InputException fault)
        {
            _notes.LeaveOut(trip.Row.Id, fault.Message);
        }
    }

    /// <summary>
    /// The trips with one list of stops on one shape. The fastest shows best what its limits must be.
    /// </summary>
    private sealed record Course(int Calls)
    {
        private double _leastS = double.PositiveInfinity;

        public List<FeedTrip> Trips { get; } = [];

        public FeedTrip? Fastest { get; private set; }

        public void Add(FeedTrip trip, double runningS)
        {
            Trips.Add(trip);
            Fastest = runningS < _leastS ? trip : Fastest ?? trip;
            _leastS = Math.Min(_leastS, runningS);
        }
    }
}
