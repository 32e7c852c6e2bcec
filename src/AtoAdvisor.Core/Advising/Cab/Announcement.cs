using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Says where the present phase ends, and what follows it.</summary>
/// <param name="Announced">The next instruction, if that is what is announced and not the holding of this one.</param>
/// <param name="TargetMps">What the present phase aims at.</param>
internal readonly record struct Announcement(NextChange Next, Announced? Announced, double TargetMps)
{
    public static Announcement Of(Cue cue, TrainState now, in Outlook outlook, in CueRules rules, Tuning tuning)
    {
        Instruction shown = cue.Instruction;
        if (cue.IsHalt || (cue.IsLifted && outlook.Plan.Shown.Given.IsEmpty))
        {
            (double toStandM, double toStandS) = now.SpeedMps > 0 ? UntilBraked(shown, now) : (0, 0);
            return new Announcement(new NextChange(null, toStandM, toStandS, 0), Announced: null, TargetMps: 0);
        }

        // A change is shown as much before it takes effect as the run starts after now.
        SequenceRun run = outlook.Plan.Shown;
        ReadOnlySpan<Given> coming = StillToCome(shown, outlook, tuning);
        TrainState change = coming.IsEmpty ? run.End.State : coming[0].Start;
        double changeInM = Math.Max(change.DistanceM - outlook.Start.DistanceM, 0);
        double changeInS = Math.Max(change.TimeS - outlook.Start.TimeS, 0);
        double targetMps = shown.IsCoast ? change.SpeedMps : AimMps(shown, coming, run, rules, tuning);
        (double inM, double inS) = cue.Regime switch
        {
            Regime.Brake => UntilBraked(shown, now),
            Regime.Power => UntilReached(shown, now, run, change),
            _ => (changeInM, changeInS),
        };

        bool holdsFirst =
            cue.Regime is Regime.Brake or Regime.Power && changeInS > Math.Max(tuning.AnnounceS, inS + tuning.NoticeS);
        if (holdsFirst || coming.IsEmpty)
        {
            return new Announcement(new NextChange(Regime.Cruise, inM, inS, targetMps), Announced: null, targetMps);
        }

        Instruction next = coming[0].Instruction;
        Announced announced = Announce(next, rules.RegimeOf(next, change.SpeedMps), cue, now, tuning);
        if (shown.IsCoast && rules.IsByEye(next))
        {
            NextChange stop = new(null, next.ByM - now.DistanceM, run.End.TimeS - now.TimeS, 0);
            return new Announcement(stop, announced, targetMps);
        }

        double coastEndMps = coming.Length > 1 ? coming[1].Start.SpeedMps : run.End.SpeedMps;
        NextChange following = new(
            announced.Regime,
            cue.Regime == Regime.Brake ? inM : changeInM,
            cue.Regime == Regime.Brake ? inS : changeInS,
            next.IsCoast ? coastEndMps : AimMps(next, coming[1..], run, rules, tuning)
        );
        return new Announcement(following, announced, targetMps);
    }

    /// <summary>A target that a braking keeps the train from is shown as the speed that it will reach.</summary>
    private static double AimMps(
        Instruction instruction,
        ReadOnlySpan<Given> after,
        SequenceRun run,
        in CueRules rules,
        Tuning tuning
    )
    {
        bool isCutShort =
            after is [{ Instruction.Kind: InstructionKind.Brake or InstructionKind.Slow }, ..]
            || rules.IsOverHalt(instruction);
        if (!isCutShort || after.IsEmpty)
        {
            return instruction.TargetMps;
        }

        double reachedMps = Units.NearestWholeKmh(run.TopUntilMps(after[0].Start.DistanceM) + tuning.NearTargetMps);
        return reachedMps < instruction.TargetMps - tuning.DistinctMps ? reachedMps : instruction.TargetMps;
    }

    /// <summary>The run may have been driven out before what is on the display was shown.</summary>
    private static ReadOnlySpan<Given> StillToCome(Instruction shown, in Outlook outlook, Tuning tuning)
    {
        ReadOnlySpan<Given> given = outlook.Plan.Shown.Given;
        int first = 0;
        for (int i = 0; i < given.Length && (i == first || given[i].Start.TimeS <= outlook.Start.TimeS); i++)
        {
            first = given[i].Instruction.IsLike(shown, tuning.DistinctMps) ? i + 1 : first;
        }

        return given[first..];
    }

    /// <summary>Going up to a speed and holding it are one instruction, which keeps its first word.</summary>
    private static Announced Announce(Instruction next, Regime regime, Cue cue, TrainState now, Tuning tuning)
    {
        if (cue.Announced is not { } before || !before.Instruction.IsLike(next, tuning.DistinctMps))
        {
            return new Announced(next, regime, now.TimeS);
        }

        bool isReworded = before.Regime != Regime.Brake && regime != Regime.Brake;
        return new Announced(next, isReworded ? before.Regime : regime, before.SinceS);
    }

    private static (double InM, double InS) UntilBraked(Instruction shown, TrainState now)
    {
        double inM = Math.Max(shown.ByM - now.DistanceM, 0);
        return (inM, EvenBraking.DurationS(now.SpeedMps, shown.TargetMps, inM));
    }

    private static (double InM, double InS) UntilReached(
        Instruction shown,
        TrainState now,
        SequenceRun run,
        TrainState change
    )
    {
        TrainState end = change;
        foreach (RunRow row in run.Rows)
        {
            if (row.State.SpeedMps >= shown.TargetMps || row.State.TimeS >= change.TimeS)
            {
                end = row.State;
                break;
            }
        }

        return (Math.Max(end.DistanceM - now.DistanceM, 0), Math.Max(end.TimeS - now.TimeS, 0));
    }
}
