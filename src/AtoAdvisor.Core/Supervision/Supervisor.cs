using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Supervision;

internal enum SupervisionState
{
    Clear,

    /// <summary>Braking must be shown, or the driver would not have their lead.</summary>
    Braking,

    /// <summary>The train is over a limit, or beyond a warning curve.</summary>
    Warning,
}

/// <param name="Demand">What must be shown, where the instruction that was proposed does not do.</param>
internal readonly record struct Supervised(SupervisionState State, Instruction? Demand = null);

/// <summary>
/// Checks the train against the limits, the next stop and the end of the authority. It needs no plan, remembers
/// nothing, and counts on the heaviest train and on nothing that has been learned of the line.
/// </summary>
internal readonly struct Supervisor(BrakingModel braking, Tuning tuning)
{
    /// <param name="prospect">What the train will do until the driver acts.</param>
    public Supervised Check(in Prospect prospect, Instruction proposed)
    {
        TrainState now = prospect.Now;
        if (now.SpeedMps == 0)
        {
            return new Supervised(SupervisionState.Clear);
        }

        BrakingTarget? endangered = braking.FindEndangered(now);
        bool isOverLimit = IsOverLimit(now);
        bool warns = endangered is not null || isOverLimit;
        if ((braking.FindOverdue(prospect) ?? endangered) is { } target)
        {
            bool isOnStage =
                endangered is null
                && proposed.BrakesAt(now.DistanceM)
                && target.HasStage(proposed.ByM, proposed.TargetMps, prospect, tuning.SupervisionLagS);
            TrainState acting = prospect.After(braking.Way.Handling.ReactionS);
            Instruction needed = endangered is null
                ? proposed.BrakeFor(target, acting, braking)
                : Instruction.Brake(target);
            Instruction? demand = isOnStage || Meets(proposed, now, target) ? null : needed;
            return new Supervised(warns ? SupervisionState.Warning : SupervisionState.Braking, demand);
        }

        if (isOverLimit)
        {
            Instruction? demand = proposed.BrakesAt(now.DistanceM) ? null : BackUnderLimit(now, proposed);
            return new Supervised(SupervisionState.Warning, demand);
        }

        return new Supervised(SupervisionState.Clear);
    }

    /// <summary>
    /// The share of all the brakes that is needed for a target which leaves the driver less than their lead, and the
    /// share by which a limit is broken. It is 0 for a train that is in time for everything.
    /// </summary>
    public double Urgency(in Prospect prospect)
    {
        TrainState now = prospect.Now;
        double overShare = IsOverLimit(now) ? now.SpeedMps / braking.Way.Route.LimitAt(now.DistanceM) - 1 : 0;
        BrakingTarget? late = braking.FindOverdue(prospect) ?? braking.FindEndangered(now);
        return overShare + Math.Max(late?.NeededMps2(now) / late?.Warning.RateAtMps2(now.DistanceM) ?? 0, 0);
    }

    private bool IsOverLimit(TrainState now) =>
        now.SpeedMps > braking.Way.Route.LimitAt(now.DistanceM) + tuning.OverspeedMps;

    /// <summary>Whether an instruction brings the train down to a target's speed by its place, or sooner.</summary>
    private bool Meets(Instruction proposed, TrainState now, BrakingTarget target)
    {
        if (proposed.IsStop && target.SpeedMps == 0)
        {
            return proposed.ByM <= target.AtM + PlanningProblem.SamePlaceM;
        }

        if (!proposed.BrakesAt(now.DistanceM))
        {
            // One who holds the target's speed already is only wandering about it.
            bool holdsIt = !proposed.IsCoast && proposed.TargetMps <= target.SpeedMps;
            return holdsIt && now.SpeedMps <= target.SpeedMps + tuning.NearTargetMps;
        }

        if (target.SpeedMps == 0)
        {
            return proposed.NeededMps2(now) >= target.NeededMps2(now);
        }

        double leftM = Math.Max(proposed.ByM - target.AtM, 0);
        double kineticThere = Dynamics.Kinetic(proposed.TargetMps) + Math.Max(proposed.NeededMps2(now), 0) * leftM;
        return kineticThere <= Dynamics.Kinetic(target.MetMps);
    }

    private Instruction BackUnderLimit(TrainState now, Instruction proposed)
    {
        double topMps = braking.Ceiling.TopAt(now.DistanceM);
        double targetMps = proposed.IsCoast ? topMps : Math.Min(proposed.TargetMps, topMps);
        Terrain terrain = braking.Service.TerrainOver(now.DistanceM, now.DistanceM + 1);
        return Instruction.Slow(targetMps, now.DistanceM + braking.Service.LengthM(now.SpeedMps, targetMps, terrain));
    }
}
