using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>Judges a trip's shape: which points cannot be on it, and whether it tells a course at all.</summary>
internal static class GtfsShape
{
    /// <summary>
    /// A stray point adds at least this much, and the line turns this sharply, by 60°, to or from it.
    /// </summary>
    private const double DetourM = 60;
    private const double KinkRadians = Math.PI / 3;

    /// <summary>
    /// A shape that stays within this of the straight lines between its stops says no more than they do.
    /// </summary>
    private const double StraightM = 10;
    private const double AtStopM = 50;

    public static IReadOnlyList<GeoPoint> WithoutStrays(Alignment drawn, GeoPoint[] stops, Action<string> note)
    {
        IReadOnlyList<GeoPoint> points = drawn.Points;
        HashSet<int> stray =
        [
            .. Enumerable
                .Range(0, points.Count)
                .Where(point => IsSpike(points, point) && !IsAtStation(points, point, stops)),
        ];
        if (stray.Count == 0)
        {
            return points;
        }

        // A spike that a stop needs is the way into a terminus.
        Alignment mended = new(points.Where((_, point) => !stray.Contains(point)));
        if (StopPlacing.CountInOrder(mended, stops) < StopPlacing.CountInOrder(drawn, stops))
        {
            return points;
        }

        GeoPoint first = points[stray.Min()];
        note(
            $"The shape has points far from their neighbours, which are left out: {stray.Count}, from "
                + $"{first.LatitudeDeg:F5}, {first.LongitudeDeg:F5} on. "
                + $"They would add {(drawn.LengthM - mended.LengthM) / 1000:0.0} km."
        );
        return mended.Points;
    }

    /// <summary>Whether it bends nowhere but at stops.</summary>
    public static bool OnlyJoins(Alignment shape, IReadOnlyList<GeoPoint> stops)
    {
        Alignment joins = new(stops);
        return shape
            .Thinned(StraightM)
            .Skip(1)
            .SkipLast(1)
            .Select(bend => new GeoPoint(bend.LatitudeDeg, bend.LongitudeDeg))
            .All(bend => joins.Nearest(bend).AwayM < StraightM || stops.Any(stop => stop.To(bend).LengthM < AtStopM));
    }

    /// <summary>
    /// A slipped digit makes a spike. Unlike a reversal, it also has a kink beside it. Along the line that kink is a
    /// spike too, and the longer one is the stray.
    /// </summary>
    private static bool IsSpike(IReadOnlyList<GeoPoint> points, int point) =>
        Turn(points, point) > CurveFinder.CuspRadians
        && Math.Max(Turn(points, point - 1), Turn(points, point + 1)) > KinkRadians
        && AddedM(points, point) > Math.Max(DetourM, Math.Max(AddedM(points, point - 1), AddedM(points, point + 1)));

    /// <summary>A short one at a station may be the way to its platform. It is named later, as a reversal.</summary>
    private static bool IsAtStation(IReadOnlyList<GeoPoint> points, int point, GeoPoint[] stops) =>
        AddedM(points, point) < 2 * StopPlacing.FurthestM
        && stops.Any(stop => stop.To(points[point]).LengthM < StopPlacing.FurthestM);

    private static double Turn(IReadOnlyList<GeoPoint> points, int point) =>
        IsInner(points, point)
            ? Math.Abs(points[point - 1].To(points[point]).TurnTo(points[point].To(points[point + 1])))
            : 0;

    private static double AddedM(IReadOnlyList<GeoPoint> points, int point) =>
        IsInner(points, point) ? points[point].DetourM(points[point - 1], points[point + 1]) : 0;

    private static bool IsInner(IReadOnlyList<GeoPoint> points, int point) => point > 0 && point < points.Count - 1;
}
