using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising.Guiding;

/// <summary>
/// How long the train takes to answer a change of advice, driver and equipment together. Changes are shown that much
/// early. One figure for all would make an ATO brake too soon and lose time, or a person too late.
/// </summary>
internal sealed class ReactionTime(double? knownS, double? fixedS)
{
    private const double AssumedS = 2;

    // A longer wait is a delay or inattention, and says nothing about reaction.
    private const double LongestS = 4;
    private const double UnderWayMps = 0.8;
    private const double BrakingMps2 = 0.25;
    private (double TimeS, double AccelerationMps2, bool FromRest)? _trial;
    private bool _hasLeft;
    private bool _hasTimedAStart = knownS is not null;

    public double? MeasuredS { get; private set; } = knownS;

    /// <summary>Until it has been measured, braking allows for a slow driver.</summary>
    public double ForBrakingS => fixedS ?? MeasuredS ?? AssumedS;

    public double ForOthersS => fixedS ?? MeasuredS ?? 0;

    /// <summary>
    /// A quick driver who brakes as early as a slow one must loses that time. While either may be at the controls,
    /// plans aim half of it early.
    /// </summary>
    public double AllowanceS => (fixedS ?? MeasuredS) is null && _hasLeft ? AssumedS / 2 : 0;

    /// <summary>Starting from rest and beginning to brake are clear enough to be timed.</summary>
    public void Shown(Regime? before, Regime after, in Motion motion) =>
        _trial =
            before is null && after == Regime.Power && motion.IsAtRest ? (motion.TimeS, 0, true)
            : before is Regime.Coast or Regime.Cruise
            && after == Regime.Brake
            && !_hasTimedAStart
            && motion.AccelerationMps2 > -BrakingMps2
                ? (motion.TimeS, motion.AccelerationMps2, false)
            : null;

    public void Observe(in Motion motion)
    {
        _hasLeft = motion.SpeedMps >= UnderWayMps || _hasLeft;
        if (
            _trial is not { } trial
            || (
                trial.FromRest
                    ? motion.SpeedMps < UnderWayMps
                    : motion.AccelerationMps2 > trial.AccelerationMps2 - BrakingMps2
            )
        )
        {
            return;
        }

        // The moment of starting is found by going back along the acceleration.
        double tookS =
            motion.TimeS
            - trial.TimeS
            - (trial.FromRest ? motion.SpeedMps / Math.Max(motion.AccelerationMps2, 0.2) : 0.2);
        _trial = null;
        if (tookS <= LongestS)
        {
            // A driver may have been about to brake anyway, so one quick braking shortens the lead only a little.
            tookS = Math.Round(Math.Max(tookS, 0), 1);
            MeasuredS = Math.Max(
                tookS,
                Math.Round((tookS + (trial.FromRest && !_hasTimedAStart ? 0 : MeasuredS ?? AssumedS + 1)) / 2, 1)
            );
            _hasTimedAStart |= trial.FromRest;
        }
    }
}
