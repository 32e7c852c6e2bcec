using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Osm.Reading;

namespace AtoAdvisor.Imports.Osm;

/// <summary>
/// The railways of some extracts. A first pass keeps only tracks, rail routes and stations. Later ones find a route's
/// other ways, and the places of just the nodes that are needed, so memory does not grow with the rest of the map.
/// </summary>
internal sealed class OsmRailways
{
    public const string Credit =
        "© OpenStreetMap contributors, under the Open Database License: openstreetmap.org/copyright";

    /// <summary>Around a trip, about 2 km.</summary>
    private const double MarginDeg = 0.03;
    private readonly Extracts _extracts;
    private readonly Action<string> _note;
    private readonly Dictionary<long, OsmRoute> _routes = [];

    public OsmRailways(Extracts extracts, Action<string> note)
    {
        _extracts = extracts;
        _note = note;
        extracts.Stream(new Survey(this));
        if (!Routes.Any())
        {
            FindOtherWays([.. _routes.Values]);
        }
    }

    public Dictionary<long, OsmWay> Ways { get; } = [];

    /// <summary>Those of the route that has been chosen.</summary>
    public Dictionary<long, OsmPlatform> Platforms { get; } = [];

    /// <summary>That route's ways whose tags say that they are no track, each with the tag that does.</summary>
    public Dictionary<long, string> NoTracks { get; } = [];

    /// <summary>Those that <see cref="Locate"/> has found.</summary>
    public Dictionary<long, OsmPlace> Nodes { get; } = [];

    /// <summary>Every station, halt and stopping place that has a name.</summary>
    public List<OsmPlace> Stations { get; } = [];

    /// <summary>Those that have a track in the extracts.</summary>
    public IEnumerable<OsmRoute> Routes => _routes.Values.Where(route => route.WayIds.Any(Ways.ContainsKey));

    public OsmRoute Choose(long id)
    {
        OsmRoute route = _routes.GetValueOrDefault(id)
            ?? throw new InputException(
                "--relation",
                $"the extract has no rail route {id}. Leave out --relation to have them listed."
            );
        FindOtherWays([route]);
        string[] leftOut =
        [
            .. from way in route.WayIds.Distinct()
            where NoTracks.ContainsKey(way)
            group way by NoTracks[way] into alike
            select $"Way {alike.First()} of the route{(alike.Count() > 1 ? $", like {alike.Count() - 1} more," : "")} "
                + $"is left out, since it has {alike.Key}.",
        ];
        Array.ForEach(leftOut, _note);
        return route.WayIds.Any(Ways.ContainsKey)
            ? route
            : throw new InputException(
                "--relation",
                $"none of the tracks of route {id} is in the extract. {leftOut.FirstOrDefault()}".Trim()
            );
    }

    public Offer Offer()
    {
        string[][] rows = [.. Routes.OrderBy(route => route.Name, StringComparer.Ordinal).Select(Row)];
        return rows.Length > 0
            ? new Offer("--relation", ["Relation", "Route", "Kind", "Stops", "Ways", "Ways in the extract"], rows)
            : throw new InputException(
                _extracts.Paths[0],
                "has no route of a train, a metro or a tram. Cut the extract with its relations."
            );

        string[] Row(OsmRoute route) =>
            [
                $"{route.Id}",
                Spelling.Shorten(route.Name),
                route.Kind.Name,
                $"{Math.Max(route.StopIds.Count(), route.Platforms)}",
                $"{route.WayIds.Count()}",
                $"{route.WayIds.Count(Ways.ContainsKey)}",
            ];
    }

    /// <summary>Finds the nodes of one route, or without one those of every track around some places.</summary>
    public void Locate(OsmRoute? route, IReadOnlyList<GeoPoint> near)
    {
        IEnumerable<OsmWay> ways = route?.WayIds.Select(Ways.GetValueOrDefault).OfType<OsmWay>() ?? Ways.Values;
        IEnumerable<OsmMember> points = route?.Members.Where(member => member.Kind == MemberKind.Node) ?? [];
        long[] wanted =
        [
            .. ways.SelectMany(way => way.Nodes),
            .. Platforms.Values.SelectMany(platform => platform.Nodes),
            .. points.Select(member => member.Id),
        ];
        Array.Sort(wanted);
        _extracts.Stream(new Search(this, wanted, route is null ? Around(near) : _ => true));
    }

    private static Func<GeoPoint, bool> Around(IReadOnlyList<GeoPoint> points)
    {
        double south = points.Min(point => point.LatitudeDeg) - MarginDeg;
        double north = points.Max(point => point.LatitudeDeg) + MarginDeg;
        double west = points.Min(point => point.LongitudeDeg) - MarginDeg;
        double east = points.Max(point => point.LongitudeDeg) + MarginDeg;
        return point =>
            point.LatitudeDeg > south
            && point.LatitudeDeg < north
            && point.LongitudeDeg > west
            && point.LongitudeDeg < east;
    }

    private void FindOtherWays(OsmRoute[] routes)
    {
        Dictionary<long, RailwayKind?> wanted = [];
        foreach (OsmRoute route in routes)
        {
            foreach (OsmMember member in route.Members.Where(member => member.Kind == MemberKind.Way))
            {
                if (
                    !Ways.ContainsKey(member.Id)
                    && !Platforms.ContainsKey(member.Id)
                    && !NoTracks.ContainsKey(member.Id)
                )
                {
                    wanted[member.Id] = member.IsPlatform ? null : route.Kind;
                }
            }
        }

        if (wanted.Count > 0)
        {
            _extracts.Stream(new OtherWays(this, wanted));
        }
    }

    private sealed class Survey(OsmRailways map) : IOsmListener
    {
        public void Node(long id, GeoPoint point, Tags tags)
        {
            bool isStation = tags["railway"] is "station" or "halt" or "stop" or "tram_stop";
            if (isStation && tags["name"] is { } name && point.IsValid)
            {
                map.Stations.Add(new OsmPlace(point, name));
            }
        }

        public void Way(long id, IReadOnlyList<long> nodes, Tags tags)
        {
            if (OsmWay.KindOf(tags["railway"]) is { } kind)
            {
                map.Ways[id] = new OsmWay(nodes, kind, tags);
            }
        }

        public void Relation(long id, IReadOnlyList<OsmMember> members, Tags tags)
        {
            if (OsmWay.KindOf(tags["route"]) is { } kind)
            {
                map._routes[id] = new OsmRoute(id, tags["name"] ?? tags["ref"] ?? $"Route {id}", kind, [.. members]);
            }
        }
    }

    /// <summary>
    /// Overpass writes a route's ways without tags, and perhaps once more with them, which then decide.
    /// </summary>
    /// <param name="wanted">With the kind of the route, or null for a platform.</param>
    private sealed class OtherWays(OsmRailways map, Dictionary<long, RailwayKind?> wanted) : IOsmListener
    {
        public void Way(long id, IReadOnlyList<long> nodes, Tags tags)
        {
            if (!wanted.TryGetValue(id, out RailwayKind? kind))
            {
                return;
            }

            if (kind is null)
            {
                map.Platforms[id] = new OsmPlatform([.. nodes], tags["name"] ?? "");
            }
            else if (tags.IsEmpty)
            {
                map.Ways[id] = new OsmWay(nodes, kind, tags);
            }
            else
            {
                map.Ways.Remove(id);
                map.NoTracks[id] = tags["railway"] is { } value
                    ? $"railway={Spelling.Shorten(value)}"
                    : "no tag 'railway'";
            }

            if (!tags.IsEmpty)
            {
                wanted.Remove(id);
            }
        }
    }

    /// <param name="wanted">Rising.</param>
    private sealed class Search(OsmRailways map, long[] wanted, Func<GeoPoint, bool> isNear) : IOsmListener
    {
        private readonly int _count = wanted.Where((id, i) => i == 0 || id != wanted[i - 1]).Count();

        public bool HasEnough => map.Nodes.Count == _count;

        public void Node(long id, GeoPoint point, Tags tags)
        {
            if (point.IsValid && isNear(point) && Array.BinarySearch(wanted, id) >= 0)
            {
                map.Nodes[id] = new OsmPlace(point, tags["name"] ?? map.Nodes.GetValueOrDefault(id)?.Name ?? "");
            }
        }
    }
}
