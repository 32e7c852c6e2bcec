using System.IO.Hashing;
using System.Runtime.InteropServices;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>Reads some of a feed's shapes, in one pass.</summary>
internal sealed class GtfsShapes
{
    private const int MostPoints = 1_000_000;
    private readonly Dictionary<string, List<Row>> _rows;
    private readonly Dictionary<string, string> _firstAlike = [];
    private readonly Dictionary<UInt128, string> _byDigest = [];

    /// <param name="toleratesBadRows">A point that cannot be read then has no place, and ends nothing.</param>
    public GtfsShapes(GtfsFeed feed, IEnumerable<string> ids, bool toleratesBadRows)
    {
        _rows = ids.Where(id => id.Length > 0).Distinct().ToDictionary(id => id, _ => new List<Row>());
        if (_rows.Count > 0)
        {
            using GtfsTable table = feed.OpenIfAny("shapes");
            ReadAll(table, toleratesBadRows);
        }
    }

    public IEnumerable<GeoPoint> AllPoints => _rows.Values.SelectMany(rows => rows).Select(row => row.Point);

    public bool Has(string id) => _rows.GetValueOrDefault(id)?.Count > 1;

    /// <summary>Some feeds give each trip a copy of its shape. All copies have one id here.</summary>
    public string FirstAlike(string id)
    {
        if (!_firstAlike.TryGetValue(id, out string? first))
        {
            GeoPoint[] points = [.. Usable(id, note: _ => { })];
            UInt128 digest = XxHash128.HashToUInt128(MemoryMarshal.AsBytes<GeoPoint>(points));
            _byDigest.TryAdd(digest, id);
            first = _firstAlike[id] = _byDigest[digest];
        }

        return first;
    }

    /// <summary>Without the points that cannot be on it. Empty if the feed has no such shape.</summary>
    public IReadOnlyList<GeoPoint> Of(string id, GeoPoint[] stops, Action<string> note) =>
        GtfsShape.WithoutStrays(new Alignment(Usable(id, note)), stops, note);

    private void ReadAll(GtfsTable table, bool toleratesBadRows)
    {
        int shape = table.Required("shape_id");
        int sequence = table.Required("shape_pt_sequence");
        int latitude = table.Required("shape_pt_lat");
        int longitude = table.Required("shape_pt_lon");
        var byId = _rows.GetAlternateLookup<ReadOnlySpan<char>>();
        while (table.MoveNext())
        {
            if (!byId.TryGetValue(table[shape], out List<Row>? rows))
            {
                continue;
            }

            try
            {
                GeoPoint point = new(table.Number(latitude) ?? double.NaN, table.Number(longitude) ?? double.NaN);
                rows.Add(new Row(table.Number(sequence) ?? rows.Count, point));
            }
            catch (InputException) when (toleratesBadRows)
            {
                rows.Add(new Row(rows.Count, Point: default));
            }

            if (rows.Count > MostPoints)
            {
                throw new InputException(table.Place, $"the shape has more points than the limit of {MostPoints}.");
            }
        }
    }

    private IEnumerable<GeoPoint> Usable(string id, Action<string> note)
    {
        Row[] different = [.. (_rows.GetValueOrDefault(id) ?? []).Distinct()];
        Row[] usable = [.. different.Where(row => row.Point.IsValid).DistinctBy(row => row.Order)];
        if (usable.Length < different.Length)
        {
            note(
                $"{different.Length - usable.Length} of the shape's points have no place, or another's "
                    + "shape_pt_sequence, and are left out."
            );
        }

        return usable.OrderBy(row => row.Order).Select(row => row.Point);
    }

    private readonly record struct Row(double Order, GeoPoint Point);
}
