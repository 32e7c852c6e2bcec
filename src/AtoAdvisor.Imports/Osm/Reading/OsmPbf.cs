using System.Text;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Geometry;
using AtoAdvisor.Imports.Sources;
using OsmSharp.IO.PBF;

namespace AtoAdvisor.Imports.Osm.Reading;

/// <summary>
/// Streams an extract in the binary form. OsmSharp unpacks the blocks, but its own decoding of them needs every kind of
/// metadata, which public extracts leave out.
/// </summary>
internal sealed class OsmPbf(string path, Stream stream, IOsmListener listener)
{
    private const double NanoDegree = 1e-9;
    private readonly Tags _tags = new();
    private readonly List<long> _ids = [];
    private PrimitiveBlock _block = null!;
    private string[] _words = [];

    public void Read()
    {
        try
        {
            PBFReader reader = new(stream);
            while (!listener.HasEnough && reader.MoveNext() is { } block)
            {
                _block = block;
                _words = [.. block.stringtable?.s.Select(Encoding.UTF8.GetString) ?? []];
                block.primitivegroup.ForEach(Read);
            }
        }
        catch (Exception error) when (error is not (InputException or OperationCanceledException))
        {
            // The library lets all kinds of exception out of a damaged file.
            throw Archive.Damaged(path, error);
        }
    }

    private void Read(PrimitiveGroup group)
    {
        if (group.dense is { } dense)
        {
            Read(dense);
        }

        group.nodes.ForEach(node => listener.Node(node.id, PointOf(node.lat, node.lon), TagsOf(node.keys, node.vals)));
        group.ways.ForEach(way => listener.Way(way.id, Summed(way.refs), TagsOf(way.keys, way.vals)));
        foreach (Relation relation in group.relations)
        {
            IEnumerable<OsmMember> members = Summed(relation.memids)
                .Select((id, i) => new OsmMember((MemberKind)relation.types[i], id, _words[relation.roles_sid[i]]));
            listener.Relation(relation.id, [.. members], TagsOf(relation.keys, relation.vals));
        }
    }

    /// <summary>Each number is the step from the node before. Tags are pairs of words, and a 0 ends a node's.</summary>
    private void Read(DenseNodes dense)
    {
        long id = 0;
        long latitude = 0;
        long longitude = 0;
        List<int> words = dense.keys_vals;
        for (int node = 0, word = 0; node < dense.id.Count; node++, word++)
        {
            id += dense.id[node];
            latitude += dense.lat[node];
            longitude += dense.lon[node];
            _tags.All.Clear();
            for (; word < words.Count && words[word] != 0; word += 2)
            {
                _tags.All[_words[words[word]]] = _words[words[word + 1]];
            }

            listener.Node(id, PointOf(latitude, longitude), _tags);
        }
    }

    private GeoPoint PointOf(long latitude, long longitude) =>
        new(
            NanoDegree * (_block.lat_offset + _block.granularity * latitude),
            NanoDegree * (_block.lon_offset + _block.granularity * longitude)
        );

    private Tags TagsOf(List<uint> keys, List<uint> values)
    {
        _tags.All.Clear();
        for (int tag = 0; tag < keys.Count; tag++)
        {
            _tags.All[_words[keys[tag]]] = _words[values[tag]];
        }

        return _tags;
    }

    private List<long> Summed(List<long> steps)
    {
        _ids.Clear();
        long id = 0;
        foreach (long step in steps)
        {
            id += step;
            _ids.Add(id);
        }

        return _ids;
    }
}
