using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <param name="AccelerationMps2">It changes with the cue, so it leads the speed by the train's lag.</param>
internal readonly record struct Reference(double SpeedMps, double AccelerationMps2);

/// <summary>
/// The speed by position that an ATO tracks. It is that of a train which does just as each instruction was planned,
/// whatever the real one does meanwhile, and is never over the ceiling or a guidance curve.
/// </summary>
internal sealed class ReferenceSpeed(Tuning tuning)
{
    private TrainState? _cuedAt;
    private TrainState _planned;

    public Reference Follow(Cue cue, DrivingModel model, TrainState now, double topMps)
    {
        if (cue.Since != _cuedAt)
        {
            _cuedAt = cue.Since;
            _planned = cue.Since;
        }

        double actsAtM = cue.Since.DistanceM + model.Handling.ReactionS * cue.Since.SpeedMps;
        MoveOn(model.Motion, cue.Before, Math.Min(actsAtM, now.DistanceM), now);
        MoveOn(model.Motion, cue.Instruction, now.DistanceM, now);
        if (cue.IsHalt && now.SpeedMps == 0)
        {
            return new Reference(0, 0);
        }

        Reference reference = UnderInstruction(cue.Instruction, model, topMps);
        foreach (BrakingTarget target in model.Braking.TargetsNear(now.DistanceM))
        {
            double guidedMps = Dynamics.Speed(target.Guidance.KineticAt(now.DistanceM));
            if (guidedMps < reference.SpeedMps || guidedMps == 0)
            {
                reference = new Reference(guidedMps, -target.Guidance.RateAtMps2(now.DistanceM));
            }
        }

        return reference;
    }

    private void MoveOn(InstructedMotion motion, Instruction instruction, double toM, TrainState now)
    {
        Drive drive = motion.Place(_planned, instruction);
        motion.MoveOn(ref drive, toM);
        _planned = drive.IsStalled ? now : drive.State;
    }

    /// <summary>
    /// The acceleration eases off before the target, so that a controller does not overshoot, even if it lags or
    /// no further advice comes.
    /// </summary>
    private Reference UnderInstruction(Instruction instruction, DrivingModel model, double topMps)
    {
        InstructedMotion motion = model.Motion;
        double speedMps = Math.Min(_planned.SpeedMps, topMps + tuning.MetMps);
        double levelMps = instruction.IsCoast ? topMps : Math.Min(instruction.TargetMps, topMps);
        double easedMps2 = Math.Max(levelMps - speedMps, 0) / tuning.EasingS;
        double safeMps2 = Math.Max(topMps + model.Section.Rules.LimitMarginMps - speedMps, 0) / tuning.LastReferenceS;
        double plannedMps2 = motion.AccelerationMps2(motion.Place(_planned, instruction));
        double accelerationMps2 = Math.Min(plannedMps2, Math.Min(easedMps2, safeMps2));
        double startingMps = Math.Min(tuning.StartingMps, instruction.TargetMps);
        return new Reference(Math.Max(speedMps, startingMps), accelerationMps2);
    }
}
