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

    // A line that turns by this much, 150°, within a short way runs back beside itself.
    private const double DoublingBackRadians = 2.6;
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
        DoublesBack = FindsReversal();
    }

    /// <summary>It reverses or turns in a loop, so that a place may lie on both its ways.</summary>
    private bool DoublesBack { get; }

    /// <summary>The length of a line that ends where it begins, and so has two positions for that place.</summary>
    public double? RingM { get; }

    public static double DistanceM(in GnssFix from, in GnssFix to)
    {
        (double eastM, double northM) = Offset(from, to);
        return double.Hypot(eastM, northM);
    }

    public static (double EastM, double NorthM) Offset(in GnssFix from, in GnssFix to) =>
        Offset(new TrackCoordinate(0, from.LatitudeDeg, from.LongitudeDeg), to.LatitudeDeg, to.LongitudeDeg);

    /// <summary>
    /// Null for a fix that is off the line. Where it fits several places, the expected position decides, and on a line
    /// that doubles back the train's course too.
    /// </summary>
    public double? Project(in GnssFix fix, double? expectedM, GroundCourse course)
    {
        Match? found = null;
        if (expectedM is { } aroundM && RingM is null)
        {
            int first = Sorted.IndexAtOrBefore(_positionsM, aroundM - _tuning.NearbyLineM);
            int last = Sorted.IndexAtOrBefore(_positionsM, aroundM + _tuning.NearbyLineM);
            found = Nearest(fix, first, last, expectedM, course);
        }

        if (found is null or { IsWrongWay: true })
        {
            found = Nearest(fix, 0, _points.Count, expectedM, course);
        }

        return found?.PositionM;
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

    private bool FindsReversal()
    {
        // The bearing of each piece, counted on past a full turn.
        double[] bearings = new double[_points.Count - 1];
        for (int piece = 0, behind = 0; piece < bearings.Length; piece++)
        {
            (double eastM, double northM) = Offset(
                _points[piece],
                _points[piece + 1].LatitudeDeg,
                _points[piece + 1].LongitudeDeg
            );
            double before = bearings[Math.Max(piece - 1, 0)];
            bearings[piece] = before + Math.IEEERemainder(Math.Atan2(eastM, northM) - before, Math.Tau);
            while (_positionsM[behind + 1] < _positionsM[piece] - _tuning.NearbyLineM)
            {
                behind++;
            }

            if (Math.Abs(bearings[piece] - bearings[behind]) > DoublingBackRadians)
            {
                return true;
            }
        }

        return false;
    }

    private Match? Nearest(in GnssFix fix, int first, int last, double? expectedM, GroundCourse course)
    {
        double gateM = _tuning.OffLineM + _tuning.GateSigmas * fix.SigmaM;
        double leastM = double.PositiveInfinity;
        double overhang = RingM is null ? OverhangShare : 0;
        Match? found = null;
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
            if (!(asideM < gateM))
            {
                continue;
            }

            double positionM = double.Lerp(from.PositionM, to.PositionM, share);
            positionM += LapsM(positionM, expectedM ?? positionM);
            bool isWrongWay = DoublesBack && course.RunsAgainst(alongEastM, alongNorthM);
            double costM = asideM + (DoublesBack ? course.HandicapM(isWrongWay, positionM - expectedM ?? 0) : 0);
            if (costM < leastM)
            {
                leastM = costM;
                found = new Match(positionM, isWrongWay);
            }
        }

        return found;
    }

    private readonly record struct Match(double PositionM, bool IsWrongWay);
}
