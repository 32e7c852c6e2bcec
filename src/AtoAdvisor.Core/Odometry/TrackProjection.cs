using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Odometry;

/// <summary>From latitude and longitude to the position on a track.</summary>
internal sealed class TrackProjection
{
    private const double MetresPerDegree = 111_195;

    // The line runs straight on beyond its ends by this share of a segment, so that noise at a terminus is not all to
    // one side.
    private const double OverhangShare = 0.5;
    private readonly IReadOnlyList<TrackCoordinate> _points;
    private readonly Tuning _tuning;
    private readonly double[] _positionsM;

    public TrackProjection(IReadOnlyList<TrackCoordinate> points, Tuning tuning)
    {
        _points = points;
        _tuning = tuning;
        _positionsM = [.. points.Select(point => point.PositionM)];
        (double eastM, double northM) = Offset(points[0], points[^1].LatitudeDeg, points[^1].LongitudeDeg);
        double lengthM = _positionsM[^1] - _positionsM[0];
        bool endsWhereItBegins = double.Hypot(eastM, northM) < tuning.OffLineM && lengthM > tuning.NearbyLineM;
        RingM = endsWhereItBegins ? lengthM : null;
    }

    /// <summary>The length of a line that ends where it begins, and so has two positions for that place.</summary>
    public double? RingM { get; }

    public static double DistanceM(in GnssFix from, in GnssFix to)
    {
        TrackCoordinate origin = new(0, from.LatitudeDeg, from.LongitudeDeg);
        (double eastM, double northM) = Offset(origin, to.LatitudeDeg, to.LongitudeDeg);
        return double.Hypot(eastM, northM);
    }

    /// <summary>
    /// Null for a fix that is off the line. Where it fits several places, the expected position decides.
    /// </summary>
    public double? Project(in GnssFix fix, double? expectedM)
    {
        if (expectedM is not { } aroundM)
        {
            return Nearest(fix, 0, _points.Count);
        }

        int first = Sorted.IndexAtOrBefore(_positionsM, aroundM - _tuning.NearbyLineM);
        int last = Sorted.IndexAtOrBefore(_positionsM, aroundM + _tuning.NearbyLineM);
        double? foundM = RingM is null ? Nearest(fix, first, last) : null;
        foundM ??= Nearest(fix, 0, _points.Count);
        return foundM + LapsM(foundM ?? aroundM, aroundM);
    }

    /// <summary>
    /// The same place of a ring by a position on the track. Near the joint there are two, and the nearer is meant.
    /// </summary>
    public double OnTrackM(double positionM, double nearM)
    {
        double nearestM = positionM + LapsM(positionM, nearM);
        bool isOnTrack =
            nearestM > _positionsM[0] - _tuning.NearStopM && nearestM < _positionsM[^1] + _tuning.NearStopM;
        return isOnTrack ? nearestM : positionM + LapsM(positionM, (_positionsM[0] + _positionsM[^1]) / 2);
    }

    /// <summary>
    /// What must be added to a position to name the same place of a ring nearest to another position.
    /// </summary>
    private double LapsM(double positionM, double nearM) =>
        RingM is { } ringM ? ringM * Math.Round((nearM - positionM) / ringM) : 0;

    private static (double EastM, double NorthM) Offset(TrackCoordinate from, double latitudeDeg, double longitudeDeg)
    {
        double eastPerDegreeM = MetresPerDegree * Math.Cos(double.DegreesToRadians(from.LatitudeDeg));
        return (
            Math.IEEERemainder(longitudeDeg - from.LongitudeDeg, 360) * eastPerDegreeM,
            (latitudeDeg - from.LatitudeDeg) * MetresPerDegree
        );
    }

    private double? Nearest(in GnssFix fix, int first, int last)
    {
        double leastM = _tuning.OffLineM + _tuning.GateSigmas * fix.SigmaM;
        double overhang = RingM is null ? OverhangShare : 0;
        double? foundM = null;
        for (int i = first; i <= last && i + 1 < _points.Count; i++)
        {
            TrackCoordinate from = _points[i];
            TrackCoordinate to = _points[i + 1];
            (double eastM, double northM) = Offset(from, fix.LatitudeDeg, fix.LongitudeDeg);
            (double alongEastM, double alongNorthM) = Offset(from, to.LatitudeDeg, to.LongitudeDeg);
            double squareM2 = Math.Max(alongEastM * alongEastM + alongNorthM * alongNorthM, double.Epsilon);
            double share = Math.Clamp(
                (eastM * alongEastM + northM * alongNorthM) / squareM2,
                i == 0 ? -overhang : 0,
                i + 2 == _points.Count ? 1 + overhang : 1
            );
            double asideM = double.Hypot(eastM - share * alongEastM, northM - share * alongNorthM);
            if (asideM < leastM)
            {
                leastM = asideM;
                foundM = double.Lerp(from.PositionM, to.PositionM, share);
            }
        }

        return foundM;
    }
}
