using AtoAdvisor.Core.Model;

namespace AtoAdvisor.HilSim.Physics;

/// <summary>The track as the simulator reads it. It takes the track's rows and none of the planners' code, so that an error cannot cancel itself.</summary>
internal sealed class Line
{
    private readonly Track _track;
    private readonly double[] _slopeFromM;
    private readonly double[] _heightsM;
    private readonly double[] _limitFromM;
    private readonly double[] _curveFromM;

    public Line(Track track)
    {
        _track = track;
        (_slopeFromM, _limitFromM) = (
            [.. track.Slopes.Steps.Select(step => step.FromM)],
            [.. track.SpeedLimitsMps.Steps.Select(step => step.FromM)]
        );
        (_curveFromM, _heightsM) = ([.. track.Curves.Select(curve => curve.FromM)], new double[_slopeFromM.Length]);
        for (int i = 1; i < _heightsM.Length; i++)
        {
            _heightsM[i] = _heightsM[i - 1] + track.Slopes.Steps[i - 1].Value * (_slopeFromM[i] - _slopeFromM[i - 1]);
        }
    }

    /// <summary>Those that are in force, by their id.</summary>
    public Dictionary<string, Restriction> Restrictions { get; } = [];

    public double HeightM(double positionM) =>
        Row(_slopeFromM, positionM) is int i
            ? _heightsM[i] + _track.Slopes.Steps[i].Value * (positionM - _slopeFromM[i])
            : 0;

    public double Curvature(double positionM) =>
        _curveFromM.Length > 0
        && _track.Curves[Row(_curveFromM, positionM)] is var curve
        && positionM >= curve.FromM
        && positionM < curve.ToM
            ? Math.Abs(
                curve.StartCurvature
                    + (curve.EndCurvature - curve.StartCurvature)
                        * (positionM - curve.FromM)
                        / (curve.ToM - curve.FromM)
            )
            : 0;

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

    public bool IsPowered(double positionM) =>
        !_track.NeutralSections.Any(section => positionM >= section.FromM && positionM < section.ToM);

    /// <summary>The lowest limit anywhere between two positions.</summary>
    public double LimitMps(double oneM, double otherM)
    {
        (double lowM, double highM, double limitMps) = (
            Math.Min(oneM, otherM),
            Math.Max(oneM, otherM),
            double.PositiveInfinity
        );
        for (int i = Row(_limitFromM, lowM), last = Row(_limitFromM, highM); i <= last; i++)
        {
            limitMps = Math.Min(limitMps, _track.SpeedLimitsMps.Steps[i].Value);
        }

        foreach (Restriction slow in Restrictions.Values)
        {
            limitMps = slow.FromM <= highM && slow.ToM >= lowM ? Math.Min(limitMps, slow.SpeedMps) : limitMps;
        }

        return limitMps;
    }

    public (double LatitudeDeg, double LongitudeDeg) Coordinates(double positionM)
    {
        IReadOnlyList<TrackCoordinate> points = _track.Coordinates;
        int i = Math.Clamp(points.TakeWhile(point => point.PositionM <= positionM).Count() - 1, 0, points.Count - 2);
        double share = (positionM - points[i].PositionM) / (points[i + 1].PositionM - points[i].PositionM);
        return (
            double.Lerp(points[i].LatitudeDeg, points[i + 1].LatitudeDeg, share),
            double.Lerp(points[i].LongitudeDeg, points[i + 1].LongitudeDeg, share)
        );
    }

    private static int Row(double[] fromM, double positionM) =>
        Array.BinarySearch(fromM, positionM) is int found && found >= 0 ? found : Math.Max(~found - 1, 0);
}
