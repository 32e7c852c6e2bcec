using System.Globalization;
using System.Xml;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Osm.Reading;

/// <summary>Streams an extract in XML. OsmSharp's reader would take entities and any depth of nesting.</summary>
internal sealed class OsmXml(string path, XmlReader xml, IOsmListener listener)
{
    /// <summary>OpenStreetMap allows 2,000 nodes in a way, and 32,000 members in a relation.</summary>
    private const int MostChildren = 100_000;
    private readonly Tags _tags = new();
    private readonly List<long> _nodes = [];
    private readonly List<OsmMember> _members = [];

    // The name of the root's child that is being read.
    private string _part = "";

    public void Read()
    {
        while (!listener.HasEnough && SafeXml.Advance(xml, path))
        {
            if (xml is { NodeType: XmlNodeType.Text, Depth: 2 } && _part == "remark")
            {
                Overpass.RefuseFailure(path, xml.Value);
            }

            _part = xml.Depth == 1 ? xml.LocalName : _part;

            // An editor keeps what was deleted in the file.
            bool isElement =
                xml is { NodeType: XmlNodeType.Element, Depth: 1, LocalName: "node" or "way" or "relation" };
            if (!isElement || xml.GetAttribute("action") == "delete" || xml.GetAttribute("visible") == "false")
            {
                continue;
            }

            string kind = xml.LocalName;
            long id = Id("id");
            GeoPoint point = kind == "node" ? Point() : default;
            ReadChildren();
            switch (kind)
            {
                case "node":
                    listener.Node(id, point, _tags);
                    break;
                case "way":
                    listener.Way(id, _nodes, _tags);
                    break;
                default:
                    listener.Relation(id, _members, _tags);
                    break;
            }
        }
    }

    private void ReadChildren()
    {
        _tags.All.Clear();
        _nodes.Clear();
        _members.Clear();
        bool hasChildren = !xml.IsEmptyElement;
        while (hasChildren && SafeXml.Advance(xml, path) && xml.Depth > 1)
        {
            if (Math.Max(_tags.All.Count, Math.Max(_nodes.Count, _members.Count)) > MostChildren)
            {
                throw Fault($"an element has more parts than the limit of {MostChildren}.");
            }

            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "tag"):
                    _tags.All[xml.GetAttribute("k") ?? ""] = xml.GetAttribute("v") ?? "";
                    break;
                case (XmlNodeType.Element, "nd") when xml.AttributeCount == 1:
                    _nodes.Add(Id("ref"));
                    break;
                case (XmlNodeType.Element, "nd"):
                    _nodes.Add(listener.InlineNode(xml.GetAttribute("ref") is null ? null : Id("ref"), Point()));
                    break;
                case (XmlNodeType.Element, "member"):
                    ReadMember();
                    break;
                case (XmlNodeType.EndElement, "member") when _nodes.Count > 0:
                    listener.Way(_members[^1].Id, _nodes, Tags.None);
                    _nodes.Clear();
                    break;
            }
        }
    }

    private void ReadMember()
    {
        MemberKind kind = OsmMember.KindOf(xml.GetAttribute("type"))
            ?? throw Fault("a member is no node, way or relation.");
        OsmMember member = new(kind, Id("ref"), xml.GetAttribute("role") ?? "");
        _members.Add(member);
        if (member.Kind == MemberKind.Node)
        {
            listener.InlineNode(member.Id, Point());
        }
    }

    private GeoPoint Point() => new(Degrees("lat"), Degrees("lon"));

    private long Id(string attribute) =>
        long.TryParse(xml.GetAttribute(attribute), CultureInfo.InvariantCulture, out long id)
            ? id
            : throw Fault($"the '{attribute}' of a {xml.LocalName} is not a whole number.");

    /// <summary>NaN for a node that has no place.</summary>
    private double Degrees(string attribute) =>
        double.TryParse(
            xml.GetAttribute(attribute),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double degrees
        )
            ? degrees
            : double.NaN;

    private InputException Fault(string cause) => new($"{path}, line {((IXmlLineInfo)xml).LineNumber}", cause);
}
