using AtoAdvisor.Core.Model;

namespace AtoAdvisor.HilSim.Physics;

/// <summary>
/// The track as the simulator reads it. It takes the track's rows and none of the planners' code, so that an error
/// cannot cancel itself. Immutable.
/// </summary>
internal sealed class Line
{
    private readonly Track _track;
    private readonly double[] _slopeFromM;
    private readonly double[] _heightsM;
    private readonly Limits _along;
    private readonly Limits _against;
    private readonly double[] _curveFromM;
    private readonly double[] _coordinateAtM;

    public Line(Track track)
    {
        _track = track;
        _slopeFromM = [.. track.Slopes.Steps.Select(step => step.FromM)];
        _along = new Limits(track.SpeedLimitsMps.Steps);
        _against = new Limits((track.SpeedLimitsAgainstMps ?? track.SpeedLimitsMps).Steps);
        _curveFromM = [.. track.Curves.Select(curve => curve.FromM)];
        _coordinateAtM = [.. track.Coordinates.Select(point => point.PositionM)];
        _heightsM = new double[_slopeFromM.Length];
        for (int i = 1; i < _heightsM.Length; i++)
        {
            _heightsM[i] = _heightsM[i - 1] + track.Slopes.Steps[i - 1].Value * (_slopeFromM[i] - _slopeFromM[i - 1]);
        }
    }

    public double HeightM(double positionM)
    {
        int row = Row(_slopeFromM, positionM);
        return _heightsM[row] + _track.Slopes.Steps[row].Value * (positionM - _slopeFromM[row]);
    }

    /// <summary>Whether no curve or tunnel lies between two positions. It may say no to some where none does.</summary>
    public bool IsPlain(double lowM, double highM)
    {
        if (_track.Tunnels.Count > 0)
        {
            return false;
        }

        if (_curveFromM.Length == 0)
        {
            return true;
        }

        int row = Row(_curveFromM, highM);
        Curve curve = _track.Curves[row];
        bool isWithinRow = row == 0 || curve.FromM <= lowM;
        return (isWithinRow && curve is { StartCurvature: 0, EndCurvature: 0 }) || curve.ToM <= lowM;
    }

    /// <summary>One over the radius, without a sign.</summary>
    public double Curvature(double positionM)
    {
        if (_curveFromM.Length == 0)
        {
            return 0;
        }

        Curve curve = _track.Curves[Row(_curveFromM, positionM)];
        if (positionM >= curve.ToM)
        {
            return 0;
        }

        // The first row also holds before its position.
        double share = Math.Max(positionM - curve.FromM, 0) / (curve.ToM - curve.FromM);
        return Math.Abs(double.Lerp(curve.StartCurvature, curve.EndCurvature, share));
    }

    /// <summary>The cross section of the tunnel here, or null in the open.</summary>
    public double? TunnelM2(double positionM)
    {
        for (int i = 0; i < _track.Tunnels.Count; i++)
        {
            if (positionM >= _track.Tunnels[i].FromM && positionM < _track.Tunnels[i].ToM)
            {
                return _track.Tunnels[i].CrossSectionM2;
            }
        }

        return null;
    }

    public bool IsPowered(double positionM)
    {
        for (int i = 0; i < _track.NeutralSections.Count; i++)
        {
            if (positionM >= _track.NeutralSections[i].FromM && positionM < _track.NeutralSections[i].ToM)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The lowest permanent limit anywhere between two positions.</summary>
    /// <param name="sign">1 along the track's axis, -1 against it.</param>
    public double LimitMps(double lowM, double highM, int sign)
    {
        Limits limits = sign > 0 ? _along : _against;
        double limitMps = double.PositiveInfinity;
        int lastRow = Row(limits.FromM, highM);
        for (int row = Row(limits.FromM, lowM); row <= lastRow; row++)
        {
            limitMps = Math.Min(limitMps, limits.Steps[row].Value);
        }

        return limitMps;
    }

    /// <param name="asideM">To the left of the line.</param>
    public (double LatitudeDeg, double LongitudeDeg) Coordinates(double positionM, double asideM = 0)
    {
        int row = Math.Min(Row(_coordinateAtM, positionM), _coordinateAtM.Length - 2);
        TrackCoordinate from = _track.Coordinates[row];
        TrackCoordinate to = _track.Coordinates[row + 1];
        double share = (positionM - from.PositionM) / (to.PositionM - from.PositionM);
        double asideShare = asideM / (to.PositionM - from.PositionM);
        double eastScale = Math.Cos(double.DegreesToRadians(from.LatitudeDeg));
        return (
            double.Lerp(from.LatitudeDeg, to.LatitudeDeg, share)
                + asideShare * (to.LongitudeDeg - from.LongitudeDeg) * eastScale,
            double.Lerp(from.LongitudeDeg, to.LongitudeDeg, share)
                - asideShare * (to.LatitudeDeg - from.LatitudeDeg) / eastScale
        );
    }

    /// <summary>The position between two others that is nearest to a place, to a tenth of a metre.</summary>
    public (double PositionM, double AwayM) Nearest(
        (double LatitudeDeg, double LongitudeDeg) place,
        double fromM,
        double toM
    )
    {
        const double MetresPerDegree = 111_200;
        const double CoarseM = 10;
        const double FineM = 0.1;
        double eastScale = Math.Cos(double.DegreesToRadians(place.LatitudeDeg));
        double roughM = Steps(fromM, toM, CoarseM).MinBy(AwayM);
        double nearestM = Steps(roughM - CoarseM, roughM + CoarseM, FineM).MinBy(AwayM);
        return (nearestM, AwayM(nearestM));

        double AwayM(double positionM)
        {
            (double latitudeDeg, double longitudeDeg) = Coordinates(positionM);
            double eastDeg = (longitudeDeg - place.LongitudeDeg) * eastScale;
            return MetresPerDegree * double.Hypot(latitudeDeg - place.LatitudeDeg, eastDeg);
        }

        static IEnumerable<double> Steps(double lowM, double highM, double stepM) =>
            Enumerable.Range(0, (int)((highM - lowM) / stepM) + 1).Select(step => lowM + step * stepM);
    }

    private static int Row(double[] fromM, double positionM)
    {
        int row = 0;
        for (int count = fromM.Length; count > 1; count -= count / 2)
        {
            row += fromM[row + count / 2] <= positionM ? count / 2 : 0;
        }

        return row;
    }

    private sealed record Limits(IReadOnlyList<Step> Steps)
    {
        public double[] FromM { get; } = [.. Steps.Select(step => step.FromM)];
    }
}
