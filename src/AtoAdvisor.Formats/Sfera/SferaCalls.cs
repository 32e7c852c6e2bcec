using System.Xml.Linq;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>The stops and timing points of a journey profile.</summary>
internal sealed class SferaCalls
{
    /// <summary>A point on the border of two segments is in both.</summary>
    private const double SamePlaceM = 1;
    private const double MostOffsetM = 2000;
    private static readonly string[] WishesLeftOut = ["aimEarlyArrival", "earliestDepartureTime", "leaveASAP"];
    private readonly Action<string> _note;

    public SferaCalls(IReadOnlyList<Segment> segments, Action<string> note)
    {
        _note = note;
        List<Point> points = Merged(segments.SelectMany(PointsOf));
        points = [.. points.SkipWhile(point => !Row(point).CanBeginJourney)];
        points = [.. points.Where(point => point.IsStop || point.ArrivalS is not null || point == points[^1])];
        if (points.Count is < 2 or > Limits.TimetableRows)
        {
            throw new InputException(
                segments[0].Reference.Place(),
                $"the journey profile should have from two timed points to {Limits.TimetableRows}."
            );
        }

        points[0] = points[0].IsStop ? points[0] with { ArrivalS = null } : points[0];
        points[^1] = points[^1] with { DepartureS = null };
        points = Rising(points, note);
        Rows = [.. points.Select(Row)];

        // A track runs from stop to stop, so it has one at each end even where the train does not halt there.
        Stops =
        [
            .. points
                .Where(point => point.IsStop || point == points[0] || point == points[^1])
                .Select(point => new Stop(point.Name, point.PositionM)),
        ];
        double[] timesS = [.. points.SelectMany(point => new[] { point.ArrivalS, point.DepartureS }).OfType<double>()];
        Times = new TimeWindow(timesS.Min(), timesS.Max());
        foreach (Point end in new[] { points[0], points[^1] }.Where(point => !point.IsStop))
        {
            note($"The journey {(end == points[0] ? "begins" : "ends")} at speed, at {Spelling.Shorten(end.Name)}.");
        }
    }

    public List<Stop> Stops { get; }

    public List<TimetableRow> Rows { get; }

    /// <summary>From the journey's first time to its last.</summary>
    public TimeWindow Times { get; }

    private static TimetableRow Row(Point point) =>
        new(point.Name, point.PositionM, point.IsStop)
        {
            EarliestArrival = Written(point.ArrivalS - point.WindowS),
            LatestArrival = Written(point.ArrivalS),
            EarliestDeparture = point.IsStop ? Written(point.DepartureS) : null,
            LatestDeparture = point.IsStop ? Written(point.DepartureS) : null,
            MinDwellS = point.IsStop ? point.MinDwellS : null,
        };

    private static WrittenTime? Written(double? timeS) => timeS is { } known ? WrittenTime.FromUnix(known) : null;

    /// <summary>A passing point that loses its time is dropped, unless the journey ends there.</summary>
    private static List<Point> Rising(List<Point> points, Action<string> note)
    {
        CallTimes[] times = RisingTimes.Of(
            [
                .. points.Select(point => new CallTimes(
                    point.Name,
                    point.ArrivalS,
                    point.IsStop ? point.DepartureS : null
                )),
            ],
            note
        );
        return
        [
            .. points
                .Zip(times, (point, kept) => point with { ArrivalS = kept.ArrivalS, DepartureS = kept.DepartureS })
                .Where((point, index) => point.IsStop || point.ArrivalS is not null || index == points.Count - 1),
        ];
    }

    private static List<Point> Merged(IEnumerable<Point> points)
    {
        List<Point> merged = [];
        foreach (Point point in points.OrderBy(point => point.PositionM))
        {
            if (merged is [.., var before] && point.PositionM - before.PositionM < SamePlaceM)
            {
                merged[^1] = (before.ArrivalS is null ? point : before) with
                {
                    IsStop = before.IsStop || point.IsStop,
                    DepartureS = point.DepartureS ?? before.DepartureS,
                    MinDwellS = point.MinDwellS ?? before.MinDwellS,
                };
            }
            else
            {
                merged.Add(point);
            }
        }

        return merged;
    }

    private IEnumerable<Point> PointsOf(Segment segment)
    {
        ILookup<string?, XElement> places = segment
            .Profile.Elements("SP_Points")
            .Elements("TimingPoint")
            .ToLookup(place => place.Text("TP_ID"));
        foreach (XElement timing in segment.Reference.Elements("TimingPointConstraints"))
        {
            XElement place = timing.Descendants("TP_ID_Reference").FirstOrDefault() is { } reference
                ? places[reference.Text("TP_ID")].FirstOrDefault()
                    ?? throw reference.Fault(
                        "TP_ID",
                        $"its segment has no timing point '{Spelling.Shorten(reference.Text("TP_ID"))}'."
                    )
                : InZone(timing, places.SelectMany(place => place), segment);
            Point point = Read(timing, place, segment.PositionM(place));
            NoteWishes(timing, point);
            yield return point;
        }
    }

    /// <summary>The zone leaves the point to the advisor. The first that the train comes to is no overrun.</summary>
    private XElement InZone(XElement timing, IEnumerable<XElement> places, Segment segment)
    {
        string? zone = ZonesOf(timing).FirstOrDefault();
        XElement[] points = [.. places.Where(place => ZonesOf(place).Contains(zone)).OrderBy(segment.PositionM)];
        if (points.Length > 1)
        {
            _note(
                $"The zone '{Spelling.Shorten(zone)}' has {points.Length} timing points. The first on the way is taken."
            );
        }

        return points.FirstOrDefault()
            ?? throw new InputException(timing.Place(), "it names neither a timing point nor a zone of its segment.");
    }

    /// <summary>Versions of the standard call them stopping zones or timing point zones.</summary>
    private static IEnumerable<string> ZonesOf(XElement element) =>
        from part in element.Descendants()
        where part.Name.LocalName.Contains("Zone", StringComparison.Ordinal)
        let id = part.Text("identifier") ?? part.FirstAttribute?.Value
        where id is not null
        select id;

    private void NoteWishes(XElement timing, Point point)
    {
        string name = Spelling.Shorten(point.Name);
        if (timing.DescendantsAndSelf().Any(part => part.IsSet("trainHold")))
        {
            _note($"The train is held at {name} by trainHold. The timetable cannot say so, and lets it leave on time.");
        }

        foreach (XElement part in timing.DescendantsAndSelf())
        {
            IEnumerable<string> wishes = WishesLeftOut.Where(wish => part.Text(wish) is not (null or "false" or "0"));
            foreach (string wish in wishes)
            {
                _note($"The journey profile has {wish}, which is left out. Its own times hold.");
            }
        }
    }

    private Point Read(XElement timing, XElement place, double positionM)
    {
        if (timing.Text("TP_alignment") is "Middle" or "Rear")
        {
            _note("Some timing points are for the train's middle or rear. They are taken for its front.");
        }

        XElement? leaving = timing
            .Elements()
            .FirstOrDefault(part =>
                part.Name == "StoppingPointDepartureDetails" || part.Attribute("departureTime") is not null
            );
        double offsetM = timing
            .Element("StoppingPointInformation")
            ?.Number("stoppingPointOffset", -MostOffsetM, MostOffsetM)
            ?? 0;
        return new Point(
            place.Element("TP_Name")?.Text("name") ?? place.Text("TP_ID") ?? "",
            Math.Round(positionM + offsetM, 1)
        )
        {
            IsStop = timing.Text("TP_StopSkipPass") is { } kind ? kind == "Stopping_Point" : leaving is not null,
            ArrivalS = timing.TimeS("TP_latestArrivalTime") ?? timing.TimeS("TP_PlannedLatestArrivalTime"),
            WindowS = timing.DurationS("arrivalWindow") ?? 0,
            DepartureS = leaving?.TimeS("departureTime"),
            MinDwellS = leaving?.DurationS("minimumDwellTime"),
        };
    }

    private sealed record Point(string Name, double PositionM)
    {
        public bool IsStop { get; init; }

        /// <summary>The latest.</summary>
        public double? ArrivalS { get; init; }

        /// <summary>By how much it may arrive earlier.</summary>
        public double WindowS { get; init; }

        public double? DepartureS { get; init; }

        public double? MinDwellS { get; init; }
    }
}
