using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Lines;
using AtoAdvisor.Imports.Osm;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>Makes a line of a trip. Its course is its shape, or else that of a route on the map.</summary>
internal sealed class GtfsLine(GtfsTrip trip, Action<string> note)
{
    private const string Shape = "the trip's shape";
    private const string Route = "the route on the map";

    /// <summary>A shape runs on by less than this to a siding or a loop.</summary>
    private const double OverrunM = 1000;

    /// <summary>A line that bends by less than this share of its length may well be straight.</summary>
    private const double StraightShare = 1.001;
    private readonly List<string> _assumptions = [];

    public MappedLine On(MapBeside? map)
    {
        GeoPoint[] stops = PointsOf(trip.Calls);
        Fit? fit = Choose(map?.Courses(stops) ?? [], stops);
        List<GtfsCall> placeable = new MisplacedStops(trip.Kind, note).Mend(
            trip.Calls,
            fit?.Placed ?? new Projection?[stops.Length]
        );
        TripCourse course = fit is null ? Straight(placeable) : Follow(fit, placeable);
        MappedLine.RequirePlausible(course.Line);
        List<(GtfsCall Call, double PositionM)> calls = Merged(placeable, course);
        GtfsTimes times = new(trip, note);
        LineDraft draft = new(trip.Name, trip.Kind)
        {
            Stops =
            [
                .. calls.Select(each => new Stop(each.Call.Stop.Name, each.PositionM) { FeedIds = each.Call.Stop.Ids }),
            ],
            Calls = times.Rows(calls),
            DoubtfulStopsM = [.. calls.Where(each => each.Call.IsDoubtful).Select(each => each.PositionM)],
            TimeZone = times.Zone,
            Assumptions = _assumptions,
            Sources = map is null ? [trip.Credit] : [trip.Credit, OsmRailways.Credit],
        };
        IReadOnlyList<WayStretch>? ways = map?.MatcherFor(trip.Kind).Along(course.Line, course.Guessed);
        if (ways is [])
        {
            note("No railway of the map lies along the trip, so the map adds nothing.");
        }

        return new MappedLine(draft, course.Line) { Guessed = course.Guessed, Ways = ways is [] ? null : ways };
    }

    private static GeoPoint[] PointsOf(IEnumerable<GtfsCall> calls) => [.. calls.Select(call => call.Stop.Point)];

    /// <summary>The line that most stops lie on, whichever way it was drawn.</summary>
    /// <returns>Null if none has two.</returns>
    private static Fit? BestFit(IEnumerable<Alignment> lines, string name, GeoPoint[] stops) =>
        lines
            .Where(line => line.LengthM > 0)
            .SelectMany(line => new[] { line, line.Reversed() })
            .Select(line => new Fit(line, name, StopPlacing.InOrder(line, stops)))
            .Where(fit => fit.Count > 1)
            .MaxBy(fit => fit.Placed.Sum(at => StopPlacing.FurthestM - at?.AwayM ?? 0));

    /// <summary>A shape that only joins the stops gives way to a route that serves them as well.</summary>
    private Fit? Choose(IEnumerable<Alignment> routes, GeoPoint[] stops)
    {
        Fit? shape = BestFit([new Alignment(trip.Shape)], Shape, stops);
        if (shape is not null && !GtfsShape.OnlyJoins(shape.Line, stops))
        {
            return shape;
        }

        Fit? route = BestFit(routes, Route, stops);
        if (shape is null || route?.Count >= shape.Count)
        {
            return route;
        }

        if (shape.Line.LengthM > StraightShare * shape.Line.Points[0].To(shape.Line.Points[^1]).LengthM)
        {
            _assumptions.Add("The trip's shape only joins its stops, so its distances may be too short.");
        }

        return shape;
    }

    /// <param name="calls">Those that are not on the line are marked as doubtful.</param>
    private TripCourse Follow(Fit fit, List<GtfsCall> calls)
    {
        (Alignment line, string name, _) = fit;
        GeoPoint[] stops = PointsOf(calls);
        Projection?[] placed = StopPlacing.InOrder(line, stops);
        int first = Array.FindIndex(placed, at => at is not null);
        int last = Array.FindLastIndex(placed, at => at is not null);
        foreach (int stop in Enumerable.Range(0, placed.Length).Where(stop => placed[stop] is null))
        {
            double awayM = line.Nearest(stops[stop]).AwayM;
            string fault =
                awayM < StopPlacing.FurthestM ? $"is out of order on {name}" : $"is {awayM / 1000:0.0} km from {name}";
            string remedy =
                stop < first || stop > last ? "The line is taken to run straight to it." : "Its position is doubtful.";
            note($"{Spelling.Shorten(calls[stop].Stop.Name)} {fault}. {remedy}");
            calls[stop] = calls[stop] with { IsDoubtful = true };
        }

        if (name == Shape && line.LengthM - placed[^1]?.AlongM is > OverrunM and double beyondM)
        {
            note(
                $"The shape runs on for {beyondM / 1000:0.0} km beyond {Spelling.Shorten(calls[^1].Stop.Name)}. "
                    + "If the trip should too, the feed has lost stops."
            );
        }

        var course = TripCourse.Along(line, stops, placed);
        if (course.Guessed.Count > 0)
        {
            double guessedM = course.Guessed.Sum(part => part.ToM - part.FromM);
            _assumptions.Add($"{guessedM / 1000:0.0} km lie beyond {name}, and are straight lines between the stops.");
        }

        return course;
    }

    private TripCourse Straight(List<GtfsCall> calls)
    {
        var course = TripCourse.Straight(calls, out Unit? unit);
        _assumptions.Add(
            "The trip has no shape that fits its stops, so the line has no curves. "
                + (
                    unit is null
                        ? "Its distances are straight lines between the stops, and so too short."
                        : $"The feed's distances are taken to be in {unit.Symbol}."
                )
        );
        return course;
    }

    /// <summary>Stops that lie apart may still come to one place on the course.</summary>
    private List<(GtfsCall Call, double PositionM)> Merged(List<GtfsCall> placed, TripCourse course)
    {
        List<(GtfsCall Call, double PositionM)> calls = [];
        foreach ((GtfsCall call, double positionM) in placed.Zip(course.StopsM))
        {
            if (calls is [.., var (before, beforeM)] && positionM - beforeM < GtfsCalls.SameStopM)
            {
                note(GtfsCalls.OneCall(call));
                calls[^1] = (before.Until(call), beforeM);
            }
            else
            {
                calls.Add((call, MappedLine.RoundedM(positionM)));
            }
        }

        return calls.Count > 1 ? calls : throw new InputException("All of the trip's stops lie at one place.");
    }

    /// <summary>A line with the trip's stops laid on it.</summary>
    private sealed record Fit(Alignment Line, string Name, Projection?[] Placed)
    {
        public int Count => Placed.Count(at => at is not null);
    }
}
