using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Odometry;

/// <summary>Follows a run of fixes that lie off the line, for as long as they move as the train does.</summary>
internal sealed class FixesAside(Tuning tuning)
{
    private Seen? _first;
    private Seen _last;

    public void Clear() => _first = null;

    /// <returns>For how long they have agreed, and over what distance that both they and the wheels show.</returns>
    public Support Add(in GnssFix fix, double nowS, MotionFilter filter)
    {
        Seen seen = new(fix, nowS, filter.TravelledM);
        if (_first is not { } first || !FollowsOn(seen, Math.Sqrt(filter.SpeedVariance)))
        {
            _first = first = seen;
        }

        _last = seen;
        double movedM = Math.Min(TrackProjection.DistanceM(first.Fix, fix), seen.TravelledM - first.TravelledM);
        return new Support(first.TimeS, nowS, FromM: 0, movedM);
    }

    private bool FollowsOn(in Seen seen, double speedSigmaMps)
    {
        double stepS = seen.TimeS - _last.TimeS;
        double missM = TrackProjection.DistanceM(_last.Fix, seen.Fix) - (seen.TravelledM - _last.TravelledM);
        double sigmaM = double.Hypot(seen.Fix.SigmaM, speedSigmaMps * stepS);
        return stepS <= tuning.RivalSilentS && Math.Abs(missM) <= tuning.GateM + tuning.GateSigmas * sigmaM;
    }

    private readonly record struct Seen(GnssFix Fix, double TimeS, double TravelledM);
}
