using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.Studies.Analysis.Recorded;

/// <summary>A braking to a stand.</summary>
/// <param name="RateMps2">The even rate that would have cost as much time, creeping included.</param>
internal readonly record struct FinalBraking(double FromMps, double RateMps2);

/// <summary>
/// Finds where a logged run was braked for something that is neither a limit nor its stop, as for a signal or a tram
/// ahead. A log cannot tell that from needless braking, so the driver has the benefit of the doubt.
/// </summary>
internal sealed class Slowings
{
    private const double StepS = 0.99;

    // No coasting train slows this fast, and a check takes off this much speed and this share of it.
    private const double BrakingMps2 = 0.25;
    private const double LeastDropMps = 2;
    private const double LeastDropShare = 0.2;

    // The check lasts while the speed stays within this of that braked to. It counts if it lasts so long, or if the
    // train speeds up after it.
    private const double HeldWithinMps = 1;
    private const double HeldS = 10;

    // A train that keeps this share of a limit within this reach was braked for that.
    private const double LimitShare = 0.75;
    private const double LimitReachM = 100;
    private const double CrawlMps = 0.5;
    private const double ShortestM = 4;
    private readonly List<Motion> _motions = [];

    public void Add(in Motion motion)
    {
        if (_motions.Count == 0 || motion.TimeS - _motions[^1].TimeS > StepS)
        {
            _motions.Add(motion);
        }
    }

    public List<TrafficCheck> Find(Track track, double trainLengthM)
    {
        List<TrafficCheck> checks = [];
        for (int began = 0; began < _motions.Count - 1; began++)
        {
            int braked = LastWhile(began, Brakes);
            double lowMps = _motions[braked].SpeedMps;
            double dropMps = _motions[began].SpeedMps - lowMps;
            int held = LastWhile(braked, next => !Brakes(next) && _motions[next].SpeedMps < lowMps + HeldWithinMps);
            bool isDeep = dropMps > Math.Max(LeastDropMps, LeastDropShare * _motions[began].SpeedMps);
            if (
                isDeep
                && IsSeenThrough(braked, held)
                && Check(braked, held) is var check
                && !IsForLimit(check, track, trainLengthM)
            )
            {
                checks.Add(check);
            }

            began = braked;
        }

        return checks;
    }

    /// <returns>Null for a train that ran in too slowly to tell.</returns>
    public FinalBraking? FindFinalBraking(double endS, double endM)
    {
        int began = _motions.FindLastIndex(motion => motion.SpeedMps > LeastDropMps);
        while (began > 0 && Brakes(began))
        {
            began--;
        }

        if (began < 0 || _motions[began].SpeedMps < 2 * LeastDropMps)
        {
            return null;
        }

        Motion from = _motions[began];
        double lostS = endS - from.TimeS - Math.Abs(endM - from.PositionM) / from.SpeedMps;
        return lostS > 0 ? new FinalBraking(from.SpeedMps, from.SpeedMps / (2 * lostS)) : null;
    }

    private bool IsSeenThrough(int braked, int held)
    {
        bool speedsUp = held + 1 < _motions.Count && !Brakes(held + 1);
        bool lasts = _motions[held].TimeS - _motions[braked].TimeS >= HeldS && _motions[braked].SpeedMps > CrawlMps;
        return speedsUp || lasts;
    }

    private bool IsForLimit(TrafficCheck check, Track track, double trainLengthM)
    {
        double fromM = Math.Min(check.FromM, check.ToM) - LimitReachM - trainLengthM;
        double toM = Math.Max(check.FromM, check.ToM) + LimitReachM + trainLengthM;
        StepProfile limits = track.SpeedLimitsFor(_motions[^1].Direction);
        double lowestMps = limits
            .Steps.Where(step => step.FromM > fromM && step.FromM < toM)
            .Select(step => step.Value)
            .Append(limits.At(fromM))
            .Min();
        return check.SpeedMps > LimitShare * lowestMps;
    }

    private TrafficCheck Check(int braked, int held)
    {
        Motion first = _motions[braked];
        double lengthM = Math.Max(Math.Abs(_motions[held].PositionM - first.PositionM), ShortestM);
        double meanMps = _motions[braked..(held + 1)].Average(motion => motion.SpeedMps);
        double toM = first.PositionM + first.Direction.Sign() * lengthM;
        return new TrafficCheck(first.PositionM, toM, Math.Max(meanMps, CrawlMps), WaitS: 0);
    }

    /// <summary>On the step that ends at a motion.</summary>
    private bool Brakes(int motion) =>
        _motions[motion - 1].SpeedMps - _motions[motion].SpeedMps
        > BrakingMps2 * (_motions[motion].TimeS - _motions[motion - 1].TimeS);

    private int LastWhile(int from, Func<int, bool> holds)
    {
        while (from + 1 < _motions.Count && holds(from + 1))
        {
            from++;
        }

        return from;
    }
}
