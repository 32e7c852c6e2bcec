using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Osm.Reading;

/// <summary>What the Overpass API adds to the format: places within ways and members, and remarks.</summary>
internal static class Overpass
{
    private const double StepsPerDegree = 1e7;

    /// <summary>Passes a place on as a node. Without an id it gets one that the same place gets in every way.</summary>
    public static long InlineNode(this IOsmListener listener, long? id, GeoPoint point)
    {
        if (!point.IsValid)
        {
            return id ?? long.MinValue;
        }

        long row = (long)Math.Round((point.LatitudeDeg + 90) * StepsPerDegree);
        long column = (long)Math.Round((point.LongitudeDeg + 180) * StepsPerDegree);
        long node = id ?? long.MinValue + (row << 32) + column;
        listener.Node(node, point, Tags.None);
        return node;
    }

    /// <summary>
    /// A query that ran out of time or memory still gives a whole file, with a part of the map in it.
    /// </summary>
    public static void RefuseFailure(string path, string remark)
    {
        if (remark.Contains("error", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException(path, $"is incomplete. Overpass says: {Spelling.Shorten(remark.Trim())}");
        }
    }
}
