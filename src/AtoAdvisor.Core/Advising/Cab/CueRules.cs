using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Leads from one cue to the next at one sample. Each instruction of the run is shown as much before its place as the
/// driver takes to act. What is shown stands, and what has been announced comes next, unless safety forbids it.
/// </summary>
internal readonly struct CueRules(SectionAhead section, TrainState now, Tuning tuning)
{
    // Sums of steps are not exact, and an instruction that is due now must not wait for the next sample.
    private const double RoundingS = 1e-6;

    /// <summary>The regime with which an instruction begins at a speed.</summary>
    public Regime RegimeOf(Instruction instruction, double speedMps)
    {
        if (instruction.IsCoast || IsByEye(instruction))
        {
            return Regime.Coast;
        }

        bool slows = instruction.Kind != InstructionKind.Speed && speedMps > instruction.TargetMps + tuning.MetMps;
        if (slows || instruction.IsStop)
        {
            return Regime.Brake;
        }

        return speedMps < instruction.TargetMps - tuning.EasedUpMps || speedMps == 0 ? Regime.Power : Regime.Cruise;
    }

    public bool IsByEye(Instruction instruction) =>
        instruction.IsStop && section.Braking.Stop is { IsByEye: true } platform && instruction.ByM == platform.AtM;

    /// <summary>Whether a train that had the target speed here could not stop at its signal or platform.</summary>
    public bool IsOverHalt(Instruction instruction) =>
        section.Braking.Stop?.IsOverGuidance(now with { SpeedMps = instruction.TargetMps }) == true;

    /// <summary>What still holds of the last cue. Null if nothing does.</summary>
    public Cue? Carry(Cue? last)
    {
        if (section.Braking.Stop is { } stop && MustStand(stop))
        {
            return Show(Instruction.Brake(stop), last);
        }

        if (last is null || HasLapsed(last))
        {
            return null;
        }

        bool isReleased = last.Instruction.Kind == InstructionKind.Brake && !IsStillNeeded(last);
        if (isReleased)
        {
            return last with { Instruction = last.Instruction with { Kind = InstructionKind.Slow } };
        }

        // A halt may have moved by a few metres, as when a signal just before the mark clears.
        bool followsHalt = last.IsHalt && now.SpeedMps > tuning.TellingBrakingMps;
        return followsHalt && section.Braking.Stop is { } moved ? Show(Instruction.Brake(moved), last) : last;
    }

    /// <summary>Shows the instruction that is due, if any.</summary>
    public Cue Advance(Cue? cue, in Outlook outlook)
    {
        if (cue is { IsHalt: true })
        {
            return cue;
        }

        Cue? next = cue;
        double nextInS = double.PositiveInfinity;
        foreach (Given given in outlook.Plan.Shown.Given)
        {
            nextInS = given.Start.TimeS - outlook.Start.TimeS;
            if (nextInS > RoundingS)
            {
                break;
            }

            next =
                given.Switch is null || MayTakeUp(given.Instruction, cue, outlook)
                    ? Show(given.Instruction, cue)
                    : next;
            nextInS = double.PositiveInfinity;
        }

        next ??= Show(outlook.Start.Instruction, last: null);
        return HasReachedTarget(next, isEnding: nextInS < tuning.NoticeS) ? next with { Regime = Regime.Cruise } : next;
    }

    /// <summary>A warning turns even a stop by eye into a cue.</summary>
    public Cue Obey(Cue cue, Supervised supervised)
    {
        Cue next = supervised.Demand is { } demand ? Show(demand, cue) : cue;
        bool isPrompted =
            supervised.State == SupervisionState.Warning && next is { IsHalt: true, Regime: Regime.Coast };
        return isPrompted ? next with { Regime = Regime.Brake } : next;
    }

    private Cue Show(Instruction instruction, Cue? last)
    {
        if (instruction == last?.Instruction)
        {
            return last;
        }

        // Where a braking ends may change, and it is the same instruction to a driver.
        Regime regime = RegimeOf(instruction, now.SpeedMps);
        return last is not null && instruction.IsLike(last.Instruction, tuning.DistinctMps)
            ? last with
            {
                Instruction = instruction,
                Regime = regime,
            }
            : new Cue(instruction, last?.Instruction ?? Instruction.Unadvised(now), now, regime);
    }

    private bool MayTakeUp(Instruction chosen, Cue? cue, in Outlook outlook)
    {
        if (cue is null || now.SpeedMps == 0)
        {
            return true;
        }

        bool isAnnounced = cue.Announced?.Instruction.IsLike(chosen, tuning.DistinctMps) == true;
        double announcedS = isAnnounced ? cue.Announced!.Value.SinceS : now.TimeS;
        bool waits = outlook.IsProvisional && !cue.IsLifted;
        return !waits && now.TimeS + RoundingS >= cue.StandsUntilS(announcedS, section, now, tuning);
    }

    /// <param name="isEnding">The next instruction is near, so a spell of cruising would only flash by.</param>
    private bool HasReachedTarget(Cue cue, bool isEnding)
    {
        double gapMps = cue.Instruction.TargetMps - now.SpeedMps;

        // A driver who has not reacted yet may still be gaining speed.
        bool hasReacted = now.TimeS >= cue.Since.TimeS + section.Handling.ReactionS;
        double nearMps = now.DistanceM >= cue.Instruction.ByM ? tuning.NearTargetMps : tuning.MetMps;
        return cue.Regime switch
        {
            Regime.Power => gapMps < (isEnding ? -tuning.MetMps : tuning.MetMps),
            Regime.Brake => gapMps > -nearMps && hasReacted && !isEnding && !cue.Instruction.IsStop,
            _ => false,
        };
    }

    /// <summary>It waits at the signal, or has overrun.</summary>
    private bool MustStand(BrakingTarget stop)
    {
        bool waits = section.Signal is not null && now.SpeedMps == 0 && stop.AtM - now.DistanceM < tuning.HeldWithinM;
        return waits || now.DistanceM >= stop.AtM;
    }

    /// <summary>The train stands short of its halt, or has not started though it has long been told to.</summary>
    private bool HasLapsed(Cue cue)
    {
        bool hasBeenHeld = now.TimeS > cue.Since.TimeS + section.Rules.MinHoldS + section.Handling.LeadS;
        return now.SpeedMps == 0 && (cue.Regime != Regime.Power || hasBeenHeld);
    }

    private bool IsStillNeeded(Cue cue)
    {
        Instruction braking = cue.Instruction;
        bool isOver = !braking.IsStop && !braking.BrakesAt(now.DistanceM);
        return isOver || (section.Braking.Needs(braking.ByM, braking.TargetMps) && !WouldCrawl(cue));
    }

    /// <summary>It has been braked so soon or so hard that even braking to the halt would take an age.</summary>
    private bool WouldCrawl(Cue cue)
    {
        Instruction halt = cue.Instruction;
        bool isFar = halt.IsStop && halt.ByM - now.DistanceM > tuning.ShortOfStopM;
        bool hasStood = now.TimeS > cue.Since.TimeS + section.Rules.MinHoldS + tuning.HoldRoundingS;
        return isFar && hasStood && section.Braking.ShareNeeded(now) < tuning.ReleaseShare;
    }
}
