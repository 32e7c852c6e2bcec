using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>One trip, with all that the feed says of it.</summary>
/// <param name="Shape">Empty if it has none.</param>
internal sealed record GtfsTrip(
    string Name,
    RailwayKind Kind,
    IReadOnlyList<GtfsCall> Calls,
    IReadOnlyList<GeoPoint> Shape
)
{
    private const int NamedTrips = 5;

    public required string Credit { get; init; }

    /// <summary>The agency's, as the feed names it.</summary>
    public required string Zone { get; init; }

    public DateOnly? Date { get; init; }

    public static GtfsTrip Read(GtfsFeed feed, string wanted, DateOnly? date, Action<string> note)
    {
        TripRow trip = Choose(feed, wanted.Trim(), date);
        GtfsRoute? route = feed.Routes().GetValueOrDefault(trip.Route);
        if (route?.Kind is null)
        {
            note(
                $"The feed does not say that trip {Spelling.Shorten(trip.Id)} runs on rails. It is imported as a tram."
            );
        }

        List<GtfsCall> calls = GtfsCalls.Read(feed, trip.Id, note);
        if (
            feed.FirstDeparturesS().TryGetValue(trip.Id, out int firstS)
            && (calls[0].DepartureS ?? calls[0].ArrivalS) is { } templateS
        )
        {
            int byS = firstS - templateS;
            calls =
            [
                .. calls.Select(call =>
                    call with
                    {
                        ArrivalS = call.ArrivalS + byS,
                        DepartureS = call.DepartureS + byS,
                    }
                ),
            ];
            note("The trip runs by frequency. The timetable is that of its first departure of the day.");
        }

        GtfsPublisher publisher = GtfsPublisher.Read(feed, route?.Agency ?? "");
        GeoPoint[] stops = [.. calls.Select(call => call.Stop.Point)];
        IReadOnlyList<GeoPoint> shape = new GtfsShapes(feed, [trip.Shape], toleratesBadRows: false).Of(
            trip.Shape,
            stops,
            note
        );
        return new GtfsTrip(route?.Name ?? trip.Id, route?.Kind ?? RailwayKind.Tram, calls, shape)
        {
            Credit = $"Trip {Spelling.Shorten(trip.Id)} of the {publisher.Credit}",
            Zone = publisher.Zone,
            Date = date,
        };
    }

    /// <summary>By its id, or else by its short name, which is often the train's number.</summary>
    private static TripRow Choose(GtfsFeed feed, string wanted, DateOnly? date)
    {
        TripRow[] named =
        [
            .. feed.Trips().Where(trip => wanted.Length > 0 && (trip.Id == wanted || trip.ShortName == wanted)),
        ];
        named = named.FirstOrDefault(trip => trip.Id == wanted) is { } exact ? [exact] : named;
        HashSet<string>? services = date is { } day ? feed.ServicesOn(day) : null;
        TripRow[] running = [.. named.Where(trip => services?.Contains(trip.Service) != false)];
        string shown = Spelling.Shorten(wanted);
        return running switch
        {
            [TripRow only] => only,
            [] when named.Length == 0 => throw new InputException(
                feed.Path,
                $"has no trip '{shown}'. Leave out --trip to be offered some."
            ),
            [] => throw new InputException(
                feed.Path,
                $"trip '{shown}' does not run on {date:yyyy-MM-dd}. Leave out --trip to be offered those that do."
            ),
            _ => throw new InputException(
                feed.Path,
                $"{running.Length} trips are named '{shown}'. Give --date, or an id such as: "
                    + $"{string.Join(", ", running.Take(NamedTrips).Select(trip => Spelling.Shorten(trip.Id)))}."
            ),
        };
    }
}
