using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Lines;

namespace AtoAdvisor.Imports.Osm;

/// <summary>Makes a line of a route relation.</summary>
internal sealed class OsmLine(OsmRailways map, OsmRoute route, Action<string> note)
{
    /// <summary>A stop is often mapped twice: on the track and beside it, or at each end of its platform.</summary>
    private const double SamePlaceM = 40;
    public const double SameNameM = 400;

    /// <summary>A station that the route does not list counts if it lies this near.</summary>
    private const double BesideM = 60;

    /// <summary>A stop without a name takes that of a station this near.</summary>
    private const double NamedWithinM = 150;

    /// <summary>Less is a crossover or a platform track, and not worth a word.</summary>
    private const double NotableM = 100;

    public static MappedLine Of(OsmRailways map, long relation, Action<string> note)
    {
        OsmRoute route = map.Choose(relation);
        map.Locate(route, near: []);
        return new OsmLine(map, route, note).Build();
    }

    private MappedLine Build()
    {
        OsmPlace[] listed = RouteStops.Of(map, route, note);
        GeoPoint[] points = [.. listed.Select(stop => stop.Point)];
        var chain = WayChain.Of(map, route, points);
        if (chain.Line.LengthM < SamePlaceM)
        {
            throw new InputException("--relation", $"the extract lacks the nodes of the ways of route {route.Id}.");
        }

        MappedLine.RequirePlausible(chain.Line);
        NoteWhatIsMissing(chain);
        List<Stop> stops = Place(listed, chain.Line);
        stops = stops.Count > 1 ? stops : Unlisted(chain.Line);
        double fromM = stops[0].PositionM;
        LineDraft draft = new(route.Name, route.Kind)
        {
            Stops = [.. stops.Select(stop => stop with { PositionM = MappedLine.RoundedM(stop.PositionM - fromM) })],
            Sources = [$"Relation {route.Id}, {OsmRailways.Credit}"],
        };
        Alignment course = new(chain.Line.Between(fromM, stops[^1].PositionM));
        IEnumerable<WayStretch> ways = chain
            .Stretches.Select(way => way with { FromM = Math.Max(way.FromM - fromM, 0), ToM = way.ToM - fromM })
            .Where(way => way.ToM > 0 && way.FromM < course.LengthM);
        return new MappedLine(draft, course) { Ways = [.. ways] };
    }

    private void NoteWhatIsMissing(WayChain chain)
    {
        int ways = route.WayIds.Count();
        int missingWays = route.WayIds.Count(id => !map.Ways.ContainsKey(id) && !map.NoTracks.ContainsKey(id));
        int missingStops = route.StopIds.Count(id => !map.Nodes.ContainsKey(id));
        if (missingWays > 0 || missingStops > 0)
        {
            note($"The extract lacks {missingWays} of the route's {ways} ways, and {missingStops} of its stops.");
        }

        if (missingWays > 0 || chain.LeftOutM > NotableM)
        {
            note(
                $"The longest connected stretch is taken, which has {chain.Line.LengthM / 1000:0.0} km. "
                    + (
                        chain.LeftOutM > NotableM
                            ? $"{chain.LeftOutM / 1000:0.0} km of the route's track are not part of it."
                            : ""
                    )
            );
        }
    }

    /// <summary>
    /// In their order, which tells the visits of a loop apart. One that is listed out of it goes where it lies.
    /// </summary>
    private List<Stop> Place(OsmPlace[] listed, Alignment line)
    {
        Projection?[] placed = StopPlacing.InOrder(line, [.. listed.Select(stop => stop.Point)]);
        List<Stop> stops = [];
        foreach ((OsmPlace stop, Projection? inOrder) in listed.Zip(placed))
        {
            Projection at = inOrder ?? line.Nearest(stop.Point);
            if (at.AwayM < StopPlacing.FurthestM)
            {
                stops.Add(new Stop(NameOf(stop), at.AlongM));
            }
            else
            {
                note(
                    $"The stop '{Spelling.Shorten(NameOf(stop))}' is {at.AwayM / 1000:0.0} km from that track, "
                        + "and is left out."
                );
            }
        }

        stops = Merged(stops);
        if (stops.Count(stop => stop.Name.Length == 0) is > 0 and int unnamed)
        {
            note($"{unnamed} of the {stops.Count} stops have no name, and are numbered.");
        }

        return stops;
    }

    private string NameOf(OsmPlace stop) =>
        stop.Name.Length > 0
            ? stop.Name
            : map
                .Stations.Select(station => (station.Name, AwayM: station.Point.To(stop.Point).LengthM))
                .Where(station => station.AwayM < NamedWithinM)
                .DefaultIfEmpty((Name: "", AwayM: 0))
                .MinBy(station => station.AwayM)
                .Name;

    private List<Stop> Unlisted(Alignment line)
    {
        List<Stop> stations = Merged(
            from station in map.Stations
            from at in line.Approaches(station.Point, BesideM).OrderBy(each => each.AwayM).Take(1)
            select new Stop(station.Name, at.AlongM)
        );
        note(
            "The route lists fewer than two stops on this track. "
                + (stations.Count > 1 ? "The stations beside it are taken." : "Its ends stand in for them.")
        );
        return stations.Count > 1
            ? stations
            : Merged([.. stations, new Stop("Start", 0), new Stop("End", line.LengthM)]);
    }

    private static List<Stop> Merged(IEnumerable<Stop> stops)
    {
        List<Stop> merged = [];
        foreach (Stop stop in stops.OrderBy(stop => stop.PositionM))
        {
            bool hasSameName = stop.Name.Length > 0 && stop.Name == merged.LastOrDefault()?.Name;
            if (merged.Count == 0 || stop.PositionM - merged[^1].PositionM >= (hasSameName ? SameNameM : SamePlaceM))
            {
                merged.Add(stop);
            }
            else if (merged[^1].Name.Length == 0)
            {
                merged[^1] = stop;
            }
        }

        return merged;
    }
}
