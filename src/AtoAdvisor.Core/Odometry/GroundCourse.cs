using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Odometry;

/// <summary>
/// Which way the fixes move over the ground. Where a line runs back over its own rails, that tells its two ways apart.
/// </summary>
internal sealed class GroundCourse(Tuning tuning)
{
    private GnssFix? _from;
    private (double EastM, double NorthM) _moved;

    /// <summary>1 if the journey runs along the track's axis, and -1 if against it.</summary>
    public int Sign { get; set; } = 1;

    /// <param name="isCreeping">A train that stands may leave either way, so its course is forgotten.</param>
    public void Add(in GnssFix fix, bool isCreeping)
    {
        _moved = isCreeping ? default : _moved;
        if (_from is not { } from)
        {
            _from = fix;
        }
        else if (TrackProjection.DistanceM(from, fix) > tuning.GateM + tuning.GateSigmas * fix.SigmaM)
        {
            _moved = TrackProjection.Offset(from, fix);
            _from = fix;
        }

        _from = isCreeping ? fix : _from;
    }

    /// <summary>Whether the journey would take a piece of the line the other way than the train moves.</summary>
    public bool RunsAgainst(double eastM, double northM) => Sign * (_moved.EastM * eastM + _moved.NorthM * northM) < 0;

    /// <summary>
    /// How much further off a place on the line counts. The course outweighs the estimate, once it is known.
    /// </summary>
    /// <param name="offsetM">From the estimate, along the track's axis.</param>
    public double HandicapM(bool isWrongWay, double offsetM)
    {
        double share = Sign * offsetM > 0 ? tuning.AheadShare : tuning.BehindShare;
        return (isWrongWay ? tuning.WrongWayM : 0) + Math.Min(share * Math.Abs(offsetM), tuning.WrongWayM / 2);
    }
}
