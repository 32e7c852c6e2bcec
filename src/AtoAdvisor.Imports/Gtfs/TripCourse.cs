using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>
/// The way from a trip's first stop to its last: along a shape where that reaches, and elsewhere straight.
/// </summary>
/// <param name="StopsM">Rising or equal, one for each call.</param>
/// <param name="Guessed">The straight parts.</param>
internal sealed record TripCourse(Alignment Line, double[] StopsM, IReadOnlyList<Extent> Guessed)
{
    /// <summary>
    /// A railway is no shorter than the straight lines between its stops, and seldom this much longer.
    /// </summary>
    private const double LeastWinding = 0.98;
    private const double MostWinding = 1.6;
    private static readonly Unit[] FeedUnits = [UnitTable.Foot, UnitTable.Metre, UnitTable.Kilometre, UnitTable.Mile];

    /// <param name="placed">At least two stops lie on the shape.</param>
    public static TripCourse Along(Alignment shape, IReadOnlyList<GeoPoint> stops, Projection?[] placed)
    {
        int first = Array.FindIndex(placed, at => at is not null);
        int last = Array.FindLastIndex(placed, at => at is not null);
        double[] onShapeM = Filled(shape, stops, placed, first, last);
        List<GeoPoint> points = [];
        double[] stopsM = new double[stops.Count];
        double lengthM = 0;
        for (int stop = 0; stop < stops.Count; stop++)
        {
            if (stop > first && stop <= last)
            {
                Add(shape.Between(onShapeM[stop - 1], onShapeM[stop]));
            }
            else
            {
                Add([stop == first ? shape.At(onShapeM[stop]) : stops[stop]]);
            }

            stopsM[stop] = lengthM;
        }

        Extent[] guessed = [new(0, stopsM[first]), new(stopsM[last], lengthM)];
        return new TripCourse(new Alignment(points), stopsM, [.. guessed.Where(part => part.ToM > part.FromM)]);

        void Add(IEnumerable<GeoPoint> more)
        {
            foreach (GeoPoint point in more)
            {
                lengthM += points.Count > 0 ? points[^1].To(point).LengthM : 0;
                points.Add(point);
            }
        }
    }

    /// <summary>With the feed's own distances, if some unit makes them fit the map.</summary>
    /// <param name="unit">The one that did.</param>
    public static TripCourse Straight(IReadOnlyList<GtfsCall> calls, out Unit? unit)
    {
        GeoPoint[] points = [.. calls.Select(call => call.Stop.Point)];
        double[] stopsM = new double[points.Length];
        for (int stop = 1; stop < points.Length; stop++)
        {
            stopsM[stop] = stopsM[stop - 1] + points[stop - 1].To(points[stop]).LengthM;
        }

        double straightM = stopsM[^1];
        double firstDistance = calls[0].Distance ?? 0;
        double[] distances = [0, .. calls.Skip(1).Select(call => call.Distance - firstDistance ?? double.NaN)];
        bool rise = distances.Zip(distances.Skip(1)).All(pair => pair.First <= pair.Second);
        unit = FeedUnits.FirstOrDefault(each =>
            rise && each.ToSi(distances[^1]) / straightM is >= LeastWinding and < MostWinding
        );
        stopsM = unit is null ? stopsM : [.. distances.Select(unit.ToSi)];
        return new TripCourse(new Alignment(points, stopsM), stopsM, [new Extent(0, stopsM[^1])]);
    }

    /// <summary>
    /// A stop that is far off goes where the shape comes nearest between its neighbours, or else midway.
    /// </summary>
    private static double[] Filled(
        Alignment shape,
        IReadOnlyList<GeoPoint> stops,
        Projection?[] placed,
        int first,
        int last
    )
    {
        double[] alongM = [.. placed.Select(at => at?.AlongM ?? double.NaN)];
        for (int stop = first + 1; stop < last; stop++)
        {
            if (placed[stop] is null)
            {
                int next = Array.FindIndex(placed, stop, at => at is not null);
                double fromM = alongM[stop - 1];
                double toM = alongM[next];
                double nearestM = shape.Nearest(stops[stop], fromM, toM).AlongM;
                bool isBetween = nearestM > fromM + GtfsCalls.SameStopM && nearestM < toM - GtfsCalls.SameStopM;
                alongM[stop] = isBetween ? nearestM : fromM + (toM - fromM) / (next - stop + 1);
            }
        }

        return alongM;
    }
}
