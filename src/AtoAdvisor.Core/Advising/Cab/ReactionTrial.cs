using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>A reaction time, as closely as the samples tell it.</summary>
internal readonly record struct Reaction(double LeastS, double MostS);

/// <summary>
/// Times a driver's reaction to a change on the run. Where the acceleration changes much, the speed gained or lost
/// meanwhile tells the time. For a coast out of a held speed, only the meter does.
/// </summary>
/// <param name="before">What the driver was doing.</param>
internal sealed class ReactionTrial(TrainState start, Instruction before, Instruction after, Tuning tuning)
{
    private const double StepS = 0.05;

    // People ease off as they near a target, and close the last of the gap in about this time.
    private const double EasingS = 1.5;

    // The power has gone once it stays within this share of its fall. The last readings show where it has gone to.
    private const double GoneShare = 0.35;
    private const double SettledS = 1.5;
    private const double ClearScatters = 4;

    // One who powers or brakes in a style of their own seems to have reacted at two times, as seen midway and at the
    // end.
    private const double MidwayS = 2;
    private const double AgreeingS = 0.4;
    private const double ShortTrialS = 3.5;
    private readonly List<(double TimeS, double PowerW)> _readings = [];
    private double? _midwayReactionS;

    public double EndsS => start.TimeS + (after.IsCoast ? tuning.SlowestReactionS : ShortTrialS);

    public void Watch(TrainState now, InstructedMotion motion)
    {
        if (!after.IsCoast && now.TimeS >= start.TimeS + MidwayS)
        {
            _midwayReactionS ??= BySpeed(now, motion);
        }
    }

    public void Read(double timeS, double? tractionW)
    {
        if (tractionW is { } powerW)
        {
            _readings.Add((timeS, powerW));
        }
    }

    /// <returns>Null if the change could not be timed.</returns>
    public Reaction? Result(TrainState now, InstructedMotion motion) =>
        Timed(now, motion) is { } reaction && !MayBeRamp(reaction, motion) ? reaction : null;

    /// <summary>
    /// Full power or a braking takes a while to come off or on, whoever drives. That makes a machine look like a quick
    /// person, so such a time tells nothing.
    /// </summary>
    private bool MayBeRamp(Reaction reaction, InstructedMotion motion)
    {
        bool wasGaining = motion.AccelerationMps2(motion.Place(start, before)) > tuning.SlowingMps2;
        bool isLargeChange = wasGaining || after.BrakesAt(start.DistanceM);
        return isLargeChange && reaction.MostS > tuning.MachineReactionS && reaction.MostS < tuning.SlowStartS;
    }

    private Reaction? Timed(TrainState now, InstructedMotion motion)
    {
        double gainMps = Math.Abs(GainPerSecondMps(motion));
        bool prefersMeter = after.IsCoast && gainMps < tuning.PlainMps;
        Reaction? metered = prefersMeter ? ByMeter(motion) : null;
        if (metered is not null || gainMps < tuning.TellingMps)
        {
            return metered;
        }

        double reactionS = BySpeed(now, motion);
        bool agrees = after.IsCoast || (Math.Abs(reactionS - _midwayReactionS ?? 0) <= AgreeingS);

        // One who seems to have acted before being told was not following the advice.
        bool isAsAdvised = agrees && reactionS > -AgreeingS;
        double timedS = Math.Max(reactionS, 0);
        return isAsAdvised ? new Reaction(timedS, timedS) : null;
    }

    /// <summary>What a second's delay adds to the speed.</summary>
    private double GainPerSecondMps(InstructedMotion motion)
    {
        const double SecondS = 1;
        return SpeedAfter(SecondS, SecondS, motion) - SpeedAfter(SecondS, 0, motion);
    }

    /// <summary>The shortest reaction that explains the speed now. It is negative if not even none does.</summary>
    private double BySpeed(TrainState now, InstructedMotion motion)
    {
        double gainMps = GainPerSecondMps(motion);
        double elapsedS = now.TimeS - start.TimeS;
        double lateByS = (now.SpeedMps - SpeedAfter(elapsedS, 0, motion)) / gainMps;
        if (!(lateByS > 0))
        {
            return lateByS;
        }

        double shortS = 0;
        double longS = elapsedS;
        while (longS - shortS > StepS)
        {
            double reactionS = (shortS + longS) / 2;
            if ((now.SpeedMps - SpeedAfter(elapsedS, reactionS, motion)) * gainMps > 0)
            {
                shortS = reactionS;
            }
            else
            {
                longS = reactionS;
            }
        }

        return shortS;
    }

    /// <summary>Between the last reading with power and the first without.</summary>
    private Reaction? ByMeter(InstructedMotion motion)
    {
        double[] settledW =
        [
            .. _readings.Where(reading => reading.TimeS >= EndsS - SettledS).Select(reading => reading.PowerW),
        ];
        if (settledW.Length < 2 || _readings[0].TimeS > start.TimeS)
        {
            return null;
        }

        double endW = settledW.Average();
        double inertiaKg = motion.Dynamics.Train.InertiaKg;

        // Power also falls as a target is reached, so only the loss of what holds the speed tells of the coast.
        double holdingW = Math.Abs(motion.CoastingMps2(start.DistanceM, start.SpeedMps)) * inertiaKg * start.SpeedMps;
        double fallW = Math.Min(Math.Abs(_readings[0].PowerW - endW), holdingW);
        double scatterW = settledW.Max(powerW => Math.Abs(powerW - endW));
        if (fallW < Math.Max(ClearScatters * scatterW, tuning.TellingMps2 * inertiaKg * start.SpeedMps))
        {
            return null;
        }

        int last = LastWithPower(endW, GoneShare * fallW);
        return new Reaction(_readings[last].TimeS - start.TimeS, _readings[last + 1].TimeS - start.TimeS);
    }

    /// <summary>The parting that the most readings agree with, so that one noisy reading does not decide it.</summary>
    private int LastWithPower(double endW, double goneW)
    {
        int sign = Math.Sign(_readings[0].PowerW - endW);
        int last = 0;
        int votes = 0;
        for (int i = 1; i < _readings.Count - 1; i++)
        {
            votes += sign * (_readings[i].PowerW - endW) > goneW ? 1 : -1;
            if (votes >= 0)
            {
                last = i;
                votes = 0;
            }
        }

        return last;
    }

    private double SpeedAfter(double elapsedS, double reactionS, InstructedMotion motion)
    {
        TrainState state = start;
        for (double timeS = 0; timeS < elapsedS; timeS += StepS)
        {
            double stepS = Math.Min(StepS, elapsedS - timeS);
            Instruction obeyed = timeS < reactionS ? before : after;
            double easedMps2 = obeyed.IsCoast
                ? double.MaxValue
                : Math.Max(obeyed.TargetMps - state.SpeedMps, 0) / EasingS;
            double accelerationMps2 = Math.Min(motion.AccelerationMps2(motion.Place(state, obeyed)), easedMps2);
            state = state with
            {
                DistanceM = state.DistanceM + state.SpeedMps * stepS,
                SpeedMps = Math.Max(state.SpeedMps + accelerationMps2 * stepS, 0),
            };
        }

        return state.SpeedMps;
    }
}
