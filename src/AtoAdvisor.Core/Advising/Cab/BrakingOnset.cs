using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Finds where brakings begin, from the speed alone. It sums what the train loses beyond the lightest braking, and a
/// braking began where that sum was last nought. So no lag of a filter enters the time.
/// </summary>
internal sealed class BrakingOnset(Tuning tuning)
{
    private TrainState? _last;
    private double _unbrakedS;
    private double _lostMps;

    public bool IsBraking { get; private set; }

    public void Interrupt()
    {
        _last = null;
        _lostMps = 0;
        IsBraking = false;
    }

    /// <returns>When the train began to brake, once, at the sample that makes that sure.</returns>
    public double? Watch(TrainState now, InstructedMotion motion)
    {
        TrainState last = _last ?? now;
        _last = now;
        double lightestMps = LightestMps2(now, motion) * (now.TimeS - last.TimeS);
        _lostMps = Math.Clamp(_lostMps + last.SpeedMps - now.SpeedMps - lightestMps, 0, tuning.SureBrakingMps);
        if (_lostMps == 0)
        {
            _unbrakedS = now.TimeS;
            IsBraking = false;
        }

        bool hasBegun = !IsBraking && _lostMps == tuning.SureBrakingMps;
        IsBraking |= hasBegun;
        return hasBegun ? _unbrakedS : null;
    }

    /// <summary>On a descent, it may take much of the brakes only to hold the speed.</summary>
    private double LightestMps2(TrainState now, InstructedMotion motion)
    {
        double coastingMps2 = motion.AccelerationMps2(Effort.Coast, now.DistanceM, now.SpeedMps);
        double fullMps2 = motion.AccelerationMps2(Effort.FullBrake, now.DistanceM, now.SpeedMps);
        return Math.Max(-double.Lerp(coastingMps2, fullMps2, tuning.LightestBrakeShare), tuning.SlowingMps2);
    }
}
