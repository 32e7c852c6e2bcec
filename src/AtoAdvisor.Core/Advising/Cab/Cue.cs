using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>The instruction that <c>next</c> shows, the word that it was first given, and since when.</summary>
internal readonly record struct Announced(Instruction Instruction, Regime? Regime, double SinceS);

/// <summary>The instruction on the display.</summary>
/// <param name="Before">What the driver goes on doing until they have reacted.</param>
/// <param name="Since">The train when it was first shown.</param>
/// <param name="Regime">Power or braking turns into cruising once the target is reached, and never back.</param>
internal sealed record Cue(Instruction Instruction, Instruction Before, TrainState Since, Regime Regime)
{
    public Announced? Announced { get; init; }

    /// <summary>It must be seen through to a stand, at the stop or the signal.</summary>
    public bool IsHalt => Instruction is { IsStop: true, Kind: InstructionKind.Brake };

    /// <summary>It was a halt, and its cause has gone.</summary>
    public bool IsLifted => Instruction is { IsStop: true, Kind: InstructionKind.Slow };

    /// <summary>The train as it will be once what is shown now can have effect, or at the end of a halt.</summary>
    public static Drive Predict(Cue? cue, SectionAhead section, TrainState now, Tuning tuning)
    {
        InstructedMotion motion = section.Model.Motion;
        double reactionS = section.Handling.ReactionS;
        if (cue is { IsHalt: true })
        {
            return cue.AfterHalt(section, now);
        }

        Drive drive = cue?.Acting(section, now) ?? motion.Place(now, Instruction.Unadvised(now));
        motion.MoveUntil(ref drive, now.TimeS + reactionS);
        drive.IsStalled = false;
        drive.EnergyJPerKg = 0;
        drive.SinceS = cue?.Since.TimeS + reactionS ?? drive.TimeS;
        if (cue is not null && drive.SpeedMps > 0)
        {
            drive.HeldUntilS = cue.StandsUntilS(cue.Announced?.SinceS ?? now.TimeS, section, now, tuning) + reactionS;
        }

        return drive;
    }

    public Cue Announcing(Announced? next) => next == Announced ? this : this with { Announced = next };

    /// <summary>
    /// Until then only safety replaces it: it lasts for the minimum hold, and the next is announced first. A new order
    /// is notice enough, and ends a braking that it has made needless.
    /// </summary>
    public double StandsUntilS(double announcedS, SectionAhead section, TrainState now, Tuning tuning)
    {
        bool hasNewOrders = now.TimeS < section.OrdersS + tuning.NoticeS;
        bool yieldsAtOnce = section.Handling.Traits.ScatterS == 0 || Instruction.BrakesAt(now.DistanceM);
        if (IsLifted || (hasNewOrders && yieldsAtOnce))
        {
            return double.NegativeInfinity;
        }

        double heldS = Since.TimeS + section.Rules.MinHoldS + tuning.HoldRoundingS;
        return hasNewOrders ? heldS : Math.Max(heldS, announcedS + tuning.NoticeS);
    }

    /// <summary>What the train will do under it, unless it gains speed faster once the driver should have acted.</summary>
    public Prospect ProspectOf(TrainState now, double measuredMps2, DrivingModel model, Tuning tuning)
    {
        InstructedMotion motion = model.Motion;
        bool mayLag = now.TimeS < Since.TimeS + model.Handling.ReactionS + tuning.BrakeBuildUpS;
        double expectedMps2 = motion.AccelerationMps2(motion.Place(now, Instruction));
        if (mayLag || Instruction.BrakesAt(now.DistanceM) || measuredMps2 <= expectedMps2 + tuning.UnexpectedMps2)
        {
            return Instruction.ProspectOf(now, expectedMps2);
        }

        Instruction obeyed = Instruction.IsCoast ? Before : Instruction;
        double gainMps2 = Math.Min(
            measuredMps2,
            motion.AccelerationMps2(Effort.Power, now.DistanceM, now.SpeedMps) + tuning.UnexpectedMps2
        );
        return obeyed.IsCoast
            ? obeyed.ProspectOf(now, gainMps2)
            : new Prospect(now, gainMps2, Math.Max(obeyed.TargetMps, now.SpeedMps));
    }

    /// <summary>The train when the driver acts on it, or now if they have done so.</summary>
    private Drive Acting(SectionAhead section, TrainState now)
    {
        InstructedMotion motion = section.Model.Motion;
        bool hasStarted = Before == Instruction.Stand && now.SpeedMps > 0;
        Drive drive = motion.Place(now, Before);
        motion.MoveUntil(
            ref drive,
            hasStarted ? now.TimeS : Math.Max(Since.TimeS + section.Handling.ReactionS, now.TimeS)
        );
        return motion.Place(drive.State, Instruction);
    }

    /// <summary>After a signal, the rest of the section is planned from a stand there.</summary>
    private Drive AfterHalt(SectionAhead section, TrainState now)
    {
        InstructedMotion motion = section.Model.Motion;
        Drive drive = now.SpeedMps > 0 ? Acting(section, now) : motion.Place(now, Instruction);
        motion.MoveOn(ref drive, Instruction.ByM);
        if (section.IsBehind(Instruction.ByM))
        {
            return motion.Place(new TrainState(section.EndM, 0, drive.TimeS), Instruction);
        }

        double leavesS = Math.Max(drive.TimeS, section.Signal?.ClearsS ?? drive.TimeS) + section.Handling.ReactionS;
        return motion.Place(new TrainState(drive.DistanceM, 0, leavesS), Instruction.Stand);
    }
}
