using System.Globalization;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Osm.Reading;

namespace AtoAdvisor.Imports.Osm;

/// <param name="Name">Empty if it has none.</param>
internal sealed record OsmPlace(GeoPoint Point, string Name);

/// <summary>A platform that is mapped as a line or an outline.</summary>
internal sealed record OsmPlatform(long[] Nodes, string Name);

/// <summary>A way that is a track.</summary>
internal sealed class OsmWay(IReadOnlyList<long> nodes, RailwayKind kind, Tags tags)
{
    public long[] Nodes { get; } = [.. nodes];

    public RailwayKind Kind => kind;

    public WayLimits Limits { get; } = new(tags);

    public bool IsTunnel { get; } = tags["tunnel"] is not (null or "no" or "building_passage" or "covered");

    public bool IsBridge { get; } = tags["bridge"] is not (null or "no");

    /// <summary>A siding, a yard or a crossover.</summary>
    public bool IsSideTrack { get; } = tags["service"] is not null;

    public int Tracks { get; } =
        int.TryParse(tags["tracks"], CultureInfo.InvariantCulture, out int tracks) && tracks > 1 ? 2 : 1;

    /// <summary>Whether trains use it in its own direction or against that. Null where they run both ways.</summary>
    public bool? IsUsedForward { get; } =
        (tags["railway:preferred_direction"] ?? tags["oneway"]) switch
        {
            "forward" or "yes" => true,
            "backward" or "-1" => false,
            _ => null,
        };

    /// <summary>Of the tag 'railway' on a way, or 'route' on a relation.</summary>
    public static RailwayKind? KindOf(string? value) =>
        value switch
        {
            "rail" or "train" or "railway" or "tracks" or "preserved" => RailwayKind.Rail,
            "subway" or "monorail" => RailwayKind.Metro,
            "light_rail" or "narrow_gauge" => RailwayKind.LightRail,
            "tram" or "funicular" => RailwayKind.Tram,
            _ => null,
        };
}

internal sealed record OsmRoute(long Id, string Name, RailwayKind Kind, OsmMember[] Members)
{
    public IEnumerable<long> WayIds => IdsOf(MemberKind.Way, isPlatform: false);

    public IEnumerable<long> StopIds => IdsOf(MemberKind.Node, isPlatform: false);

    public int Platforms => Members.Count(member => member.IsPlatform);

    public IEnumerable<long> IdsOf(MemberKind kind, bool isPlatform) =>
        Members.Where(member => member.Kind == kind && member.IsPlatform == isPlatform).Select(member => member.Id);
}

/// <summary>A part of a line that runs on one way.</summary>
/// <param name="IsForward">In the way's own direction.</param>
internal readonly record struct WayStretch(double FromM, double ToM, OsmWay Way, bool IsForward)
{
    /// <summary>The lower limit of another track that the line may be on instead.</summary>
    public double? RivalMps { get; init; }
}
