using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Osm.Reading;

internal enum MemberKind
{
    Node,
    Way,
    Relation,
}

internal readonly record struct OsmMember(MemberKind Kind, long Id, string Role)
{
    public bool IsPlatform => Role.Contains("platform", StringComparison.Ordinal);

    public static MemberKind? KindOf(string? type) =>
        type switch
        {
            "node" => MemberKind.Node,
            "way" => MemberKind.Way,
            "relation" => MemberKind.Relation,
            _ => null,
        };
}

/// <summary>An element's tags. A reader fills one and the same for each element.</summary>
internal sealed class Tags
{
    public static Tags None { get; } = new();

    public Dictionary<string, string> All { get; } = [];

    public bool IsEmpty => All.Count == 0;

    public string? this[string key] => IsEmpty ? null : All.GetValueOrDefault(key);
}

/// <summary>Hears the elements of an extract as it streams by. Tags and lists hold only during the call.</summary>
internal interface IOsmListener
{
    /// <summary>The rest of the extract is of no interest.</summary>
    bool HasEnough => false;

    void Node(long id, GeoPoint point, Tags tags) { }

    void Way(long id, IReadOnlyList<long> nodes, Tags tags) { }

    void Relation(long id, IReadOnlyList<OsmMember> members, Tags tags) { }
}
