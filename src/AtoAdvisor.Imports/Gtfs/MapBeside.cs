using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Osm;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>The map around a feed's trips. It is read and indexed once, however many lines are laid on it.</summary>
internal sealed class MapBeside
{
    private readonly OsmRailways _map;
    private readonly OsmRoute? _chosen;
    private readonly Dictionary<RailwayKind, WayMatcher> _matchers = [];

    /// <param name="relation">Only this route counts, if one is chosen.</param>
    public MapBeside(OsmRailways map, long? relation, IReadOnlyList<GeoPoint> near)
    {
        _map = map;
        _chosen = relation is { } id ? map.Choose(id) : null;
        map.Locate(_chosen, near);
    }

    /// <summary>The course of each of its routes, put together so as to serve some stops.</summary>
    public IEnumerable<Alignment> Courses(GeoPoint[] stops) =>
        (_chosen is null ? _map.Routes : [_chosen]).Select(route => WayChain.Of(_map, route, stops).Line);

    public WayMatcher MatcherFor(RailwayKind kind) =>
        _matchers.GetValueOrDefault(kind) ?? (_matchers[kind] = new WayMatcher(_map, _chosen, kind));
}
