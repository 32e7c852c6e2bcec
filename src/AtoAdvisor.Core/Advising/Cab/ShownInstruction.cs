using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>The instruction on the display, and how far the train has come with it.</summary>
internal sealed class ShownInstruction
{
    // The target counts as reached this close to it.
    private const double ReachedMps = 0.15;
    private readonly Tuning _tuning;
    private TrainState _reference;

    /// <param name="before">What the driver goes on doing until they have reacted.</param>
    public ShownInstruction(Instruction instruction, Instruction before, TrainState now, Tuning tuning)
    {
        _tuning = tuning;
        Before = before;
        SinceS = now.TimeS;
        Amend(instruction, now);
    }

    public Instruction Instruction { get; private set; }

    public Instruction Before { get; }

    public double SinceS { get; }

    /// <summary>Power or braking turns into cruising once the target is reached, and never back.</summary>
    public Regime Regime { get; private set; }

    /// <summary>It is a stop for a signal that has cleared since, which is notice enough of a change.</summary>
    public bool IsLifted => Instruction is { IsStop: true, Kind: InstructionKind.Slow };

    /// <summary>The even braking that was first asked for.</summary>
    public double FirstRateMps2 { get; private set; }

    /// <summary>The speed here of a train that has done just as it was told.</summary>
    public double ReferenceMps =>
        Regime == Regime.Power
            ? Math.Max(_reference.SpeedMps, Math.Min(_tuning.StartingMps, Instruction.TargetMps))
            : _reference.SpeedMps;

    /// <summary>The regime with which an instruction begins at a speed.</summary>
    public static Regime RegimeOf(Instruction instruction, double speedMps, Tuning tuning)
    {
        if (instruction.IsCoast)
        {
            return Regime.Coast;
        }

        bool isBraking = instruction.Kind != InstructionKind.Speed && speedMps > instruction.TargetMps + ReachedMps;
        if (isBraking || instruction.IsStop)
        {
            return Regime.Brake;
        }

        return speedMps < instruction.TargetMps - tuning.EasedUpMps || speedMps == 0 ? Regime.Power : Regime.Cruise;
    }

    /// <summary>Changes it in a way that is the same instruction to a driver, such as where a braking ends.</summary>
    public void Amend(Instruction instruction, TrainState now)
    {
        Instruction = instruction;
        Regime = RegimeOf(instruction, now.SpeedMps, _tuning);
        FirstRateMps2 = RateMps2(now);
        _reference = now;
    }

    /// <summary>A braking whose cause has gone need not be seen through.</summary>
    public void Release() => Instruction = Instruction with { Kind = InstructionKind.Slow };

    public double RateMps2(TrainState now) =>
        (Dynamics.Kinetic(now.SpeedMps) - Dynamics.Kinetic(Instruction.TargetMps))
        / Math.Max(Instruction.ByM - now.DistanceM, PlanningProblem.SamePlaceM);

    /// <param name="isEnding">
    /// The next instruction is about to come, so a spell of cruising would only flash by.
    /// </param>
    public void Follow(TrainState now, InstructedMotion motion, double reactionS, bool isEnding)
    {
        double gapMps = Instruction.TargetMps - now.SpeedMps;

        // A driver who has not reacted yet may still be gaining speed.
        bool hasReacted = now.TimeS >= SinceS + reactionS;
        bool hasSlowed = gapMps > -ReachedMps || (now.DistanceM >= Instruction.ByM && gapMps > -_tuning.NearTargetMps);
        bool isReached = Regime switch
        {
            Regime.Power => gapMps < (isEnding ? -ReachedMps : ReachedMps),
            Regime.Brake => hasSlowed && hasReacted && !Instruction.IsStop,
            _ => false,
        };
        Regime = isReached ? Regime.Cruise : Regime;

        Drive exact = motion.Place(_reference, Instruction);
        motion.MoveOn(ref exact, now.DistanceM);
        _reference = exact.IsStalled ? now : exact.State;
    }

    /// <summary>The train when the driver acts on this instruction, or now if they have done so.</summary>
    public TrainState Acting(TrainState now, InstructedMotion motion, double reactionS)
    {
        bool hasStarted = Before == Instruction.Stand && now.SpeedMps > 0;
        Drive drive = motion.Place(now, Before);
        motion.MoveUntil(ref drive, hasStarted ? now.TimeS : Math.Max(SinceS + reactionS, now.TimeS));
        return drive.State;
    }

    /// <summary>The train as it will be once whatever is shown now can have effect.</summary>
    public Drive Predict(TrainState now, InstructedMotion motion, double reactionS)
    {
        Drive drive = motion.Place(Acting(now, motion, reactionS), Instruction);
        motion.MoveUntil(ref drive, now.TimeS + reactionS);
        drive.IsStalled = false;
        drive.EnergyJPerKg = 0;
        drive.SinceS = SinceS + reactionS;
        return drive;
    }
}
