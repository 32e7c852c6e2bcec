using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Osm.Reading;

namespace AtoAdvisor.Imports.Osm;

/// <summary>
/// A route's stops in its order: its stop positions, and the middles of the platforms that have none.
/// </summary>
internal static class RouteStops
{
    /// <summary>A stop position belongs to a platform that it is this near to.</summary>
    private const double BesideM = 100;

    public static OsmPlace[] Of(OsmRailways map, OsmRoute route, Action<string> note)
    {
        OsmPlace[] positions = [.. route.StopIds.Select(map.Nodes.GetValueOrDefault).OfType<OsmPlace>()];
        List<OsmPlace> stops = [];
        int unplaced = 0;
        foreach (OsmMember member in route.Members.Where(member => member.IsPlatform || member.Kind == MemberKind.Node))
        {
            (GeoPoint[] points, string name) = OutlineOf(member, map);
            unplaced += member.IsPlatform && points.Length == 0 ? 1 : 0;
            if (points.Length > 0 && !(member.IsPlatform && positions.Any(stop => Serves(stop, points, name))))
            {
                stops.Add(new OsmPlace(MiddleOf(points), name));
            }
        }

        if (stops.Count > positions.Length)
        {
            note(
                $"{stops.Count - positions.Length} platforms have no stop position. The train stops at their middles."
            );
        }

        if (unplaced > 0 && stops.Count < route.Platforms)
        {
            note(
                $"{unplaced} of the route's platforms are multipolygons or not in the extract, so stops may be missing."
            );
        }

        return [.. stops];
    }

    private static (GeoPoint[] Points, string Name) OutlineOf(OsmMember member, OsmRailways map) =>
        member.Kind switch
        {
            MemberKind.Node when map.Nodes.TryGetValue(member.Id, out OsmPlace? node) => ([node.Point], node.Name),
            MemberKind.Way when map.Platforms.TryGetValue(member.Id, out OsmPlatform? platform) => (
                [.. platform.Nodes.Where(map.Nodes.ContainsKey).Select(node => map.Nodes[node].Point)],
                platform.Name
            ),
            _ => ([], ""),
        };

    private static bool Serves(OsmPlace stop, GeoPoint[] platform, string name)
    {
        GeoPoint middle = MiddleOf(platform);
        double halfLengthM = platform.Max(point => point.To(middle).LengthM);
        bool hasSameName = name.Length > 0 && name == stop.Name;
        return stop.Point.To(middle).LengthM < halfLengthM + (hasSameName ? OsmLine.SameNameM : BesideM);
    }

    /// <summary>Between its two ends, since its nodes may crowd at one.</summary>
    private static GeoPoint MiddleOf(GeoPoint[] points)
    {
        GeoPoint end = points.MaxBy(point => point.To(points[0]).LengthM);
        return end.Towards(points.MaxBy(point => point.To(end).LengthM), 0.5);
    }
}
