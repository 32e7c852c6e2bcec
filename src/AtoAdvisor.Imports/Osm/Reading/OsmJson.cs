using System.Text.Json;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Osm.Reading;

/// <summary>Reads an extract in the JSON of Overpass and of OpenStreetMap's own API. It is read whole.</summary>
internal sealed class OsmJson(string path, IOsmListener listener)
{
    private readonly Tags _tags = new();

    public void Read()
    {
        try
        {
            using var file = JsonDocument.Parse(TextFile.Read(path), new() { MaxDepth = Limits.JsonDepth });
            Overpass.RefuseFailure(path, Optional(file.RootElement, "remark")?.GetString() ?? "");
            foreach (JsonElement element in Items(file.RootElement, "elements"))
            {
                Read(element);
            }
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or KeyNotFoundException or FormatException)
        {
            throw new InputException(path, $"is not OpenStreetMap in JSON. {Spelling.Printable(error.Message)}");
        }
    }

    private static JsonElement? Optional(JsonElement element, string key) =>
        element.ValueKind == JsonValueKind.Object && element.TryGetProperty(key, out JsonElement value) ? value : null;

    private static JsonElement[] Items(JsonElement element, string key) =>
        Optional(element, key) is { } list ? [.. list.EnumerateArray()] : [];

    private static GeoPoint PointOf(JsonElement element) =>
        new(Optional(element, "lat")?.GetDouble() ?? double.NaN, Optional(element, "lon")?.GetDouble() ?? double.NaN);

    private void Read(JsonElement element)
    {
        _tags.All.Clear();
        foreach (JsonProperty tag in Optional(element, "tags")?.EnumerateObject() ?? Enumerable.Empty<JsonProperty>())
        {
            _tags.All[tag.Name] = tag.Value.ToString();
        }

        switch (element.GetProperty("type").GetString())
        {
            case "node":
                listener.Node(element.GetProperty("id").GetInt64(), PointOf(element), _tags);
                break;
            case "way":
                listener.Way(element.GetProperty("id").GetInt64(), NodesOf(element), _tags);
                break;
            case "relation":
                listener.Relation(
                    element.GetProperty("id").GetInt64(),
                    [.. Items(element, "members").Select(Member)],
                    _tags
                );
                break;
        }
    }

    private long[] NodesOf(JsonElement way)
    {
        long[] ids = [.. Items(way, "nodes").Select(id => id.GetInt64())];
        JsonElement[] places = Items(way, "geometry");
        return places.Length == 0
            ? ids
            : [.. places.Select((place, i) => listener.InlineNode(i < ids.Length ? ids[i] : null, PointOf(place)))];
    }

    private OsmMember Member(JsonElement given)
    {
        OsmMember member = new(
            OsmMember.KindOf(given.GetProperty("type").GetString())
                ?? throw new FormatException("A member is no node, way or relation."),
            given.GetProperty("ref").GetInt64(),
            Optional(given, "role")?.GetString() ?? ""
        );
        if (member.Kind == MemberKind.Node)
        {
            listener.InlineNode(member.Id, PointOf(given));
        }
        else if (member.Kind == MemberKind.Way && NodesOf(given) is [_, ..] nodes)
        {
            listener.Way(member.Id, nodes, Tags.None);
        }

        return member;
    }
}
