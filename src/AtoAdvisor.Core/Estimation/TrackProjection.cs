using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>Between latitude and longitude and the position on a track.</summary>
internal sealed class TrackProjection(IReadOnlyList<TrackCoordinate> points)
{
    private const double MetresPerDegree = 111_195;
    private const double NearM = 500;
    private readonly double[] _positionsM = [.. points.Select(point => point.PositionM)];

    /// <summary>The nearest position, or null for a fix that is off the line. Where the line runs beside itself, the expected position decides.</summary>
    public double? Project(in GnssFix fix, double? expectedM)
    {
        double farthestM = 25 + 4 * fix.SigmaM;
        return (
            expectedM is { } aroundM
                ? Nearest(
                    fix,
                    Sorted.IndexAtOrBefore(_positionsM, aroundM - NearM),
                    Sorted.IndexAtOrBefore(_positionsM, aroundM + NearM),
                    farthestM
                )
                : null
        ) ?? Nearest(fix, 0, points.Count, farthestM);
    }

    private double? Nearest(in GnssFix fix, int first, int last, double farthestM)
    {
        double eastScale = MetresPerDegree * Math.Cos(double.DegreesToRadians(fix.LatitudeDeg)),
            least = farthestM * farthestM;
        double? found = null;
        for (int i = first; i <= last && i + 1 < points.Count; i++)
        {
            (TrackCoordinate from, TrackCoordinate to) = (points[i], points[i + 1]);
            double east = Math.IEEERemainder(fix.LongitudeDeg - from.LongitudeDeg, 360) * eastScale,
                north = (fix.LatitudeDeg - from.LatitudeDeg) * MetresPerDegree;
            double alongEast = Math.IEEERemainder(to.LongitudeDeg - from.LongitudeDeg, 360) * eastScale,
                alongNorth = (to.LatitudeDeg - from.LatitudeDeg) * MetresPerDegree;

            // The line runs straight on beyond its ends, so that noise at a terminus is not all to one side.
            double share = Math.Clamp(
                (east * alongEast + north * alongNorth) / (alongEast * alongEast + alongNorth * alongNorth + 1e-9),
                i == 0 ? -0.5 : 0,
                i + 2 == points.Count ? 1.5 : 1
            );
            double square = Math.Pow(east - share * alongEast, 2) + Math.Pow(north - share * alongNorth, 2);
            (least, found) =
                square < least ? (square, double.Lerp(from.PositionM, to.PositionM, share)) : (least, found);
        }

        return found;
    }
}
