using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Odometry;

/// <summary>
/// Follows the fixes over the ground, on the line or beside it, and holds them against the train's run.
/// </summary>
internal sealed class FixTrail(Tuning tuning)
{
    private Seen? _firstAside;
    private Seen? _last;

    /// <summary>When a fix last lay further from one beside the line than the train had run since.</summary>
    public double? JumpedS { get; private set; }

    /// <summary>Any position on the line ends a run of fixes beside it.</summary>
    public void NoteOnLine() => _firstAside = null;

    /// <returns>
    /// For a fix beside the line: for how long such fixes have agreed, and how far both they and the train have moved.
    /// </returns>
    public Support? Add(in GnssFix fix, bool isAside, double nowS, MotionFilter filter)
    {
        Seen seen = new(fix, nowS, filter.TravelledM);
        bool isUnbroken = nowS - _last?.TimeS <= tuning.RivalSilentS;
        bool hasJumped = isUnbroken && !FollowsOn(_last!.Value, seen, Math.Sqrt(filter.SpeedVariance));
        JumpedS = hasJumped && _firstAside is not null ? nowS : JumpedS;
        _last = seen;
        if (!isAside)
        {
            return null;
        }

        Seen first = isUnbroken && !hasJumped ? _firstAside ?? seen : seen;
        _firstAside = first;
        double movedM = Math.Min(TrackProjection.DistanceM(first.Fix, fix), seen.TravelledM - first.TravelledM);
        return new Support(first.TimeS, nowS, FromM: 0, movedM);
    }

    private bool FollowsOn(in Seen last, in Seen seen, double speedSigmaMps)
    {
        double missM = TrackProjection.DistanceM(last.Fix, seen.Fix) - (seen.TravelledM - last.TravelledM);
        double sigmaM = double.Hypot(seen.Fix.SigmaM, speedSigmaMps * (seen.TimeS - last.TimeS));
        return Math.Abs(missM) <= tuning.GateM + tuning.GateSigmas * sigmaM;
    }

    private readonly record struct Seen(GnssFix Fix, double TimeS, double TravelledM);
}
