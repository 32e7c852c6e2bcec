using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising;

/// <summary>Names what a braking is for, as the driver will see it by the line. No instruction rests on it.</summary>
internal static class BrakingReason
{
    /// <summary>
    /// That of the braking that is shown, or else of one that is announced. Slowing for time has none.
    /// </summary>
    public static BrakingAhead? Of(
        Cue cue,
        in Announcement announcement,
        SectionAhead section,
        double distanceM,
        Tuning tuning
    )
    {
        Instruction? concerned = cue.Regime == Regime.Brake ? cue.Instruction : announcement.Announced?.Instruction;
        if (concerned is not { Kind: InstructionKind.Brake } braking)
        {
            return null;
        }

        double metMps = braking.TargetMps + tuning.MetMps;
        if (section.Model.Ceiling.TopAt(distanceM) <= metMps && !braking.IsStop)
        {
            return ForLimit(section, distanceM, distanceM, braking.TargetMps, tuning);
        }

        // A stage of a braking ends before its target, and above its speed.
        foreach (BrakingTarget target in section.Braking.TargetsFrom(distanceM))
        {
            if (target.SpeedMps <= metMps)
            {
                return target.SpeedMps == 0
                    ? ForHalt(section, distanceM)
                    : ForLimit(section, distanceM, target.AtM, target.SpeedMps, tuning);
            }
        }

        return null;
    }

    private static BrakingAhead ForHalt(SectionAhead section, double distanceM)
    {
        BrakingCause cause = section.Signal is null ? BrakingCause.Stop : BrakingCause.Signal;
        double atM = section.Signal?.AtM ?? section.EndM;
        return new BrakingAhead(cause, Math.Max(atM - distanceM, 0), SpeedMps: 0);
    }

    /// <param name="targetM">It lies before the limit's board, by the doubt in the position.</param>
    private static BrakingAhead ForLimit(
        SectionAhead section,
        double distanceM,
        double targetM,
        double targetMps,
        Tuning tuning
    )
    {
        Route route = section.Model.Section.Route;
        double boardM = targetM > distanceM ? targetM + section.Handling.DoubtM : distanceM;
        double insideM = targetM + section.Handling.DoubtM + PlanningProblem.SamePlaceM;
        double limitMps = route.LowestLimit(targetM, insideM);
        double frontM = route.PositionAt(insideM);
        double reachM = route.Train.LengthM + insideM - targetM;
        bool isTemporary = route.Restrictions.Any(slow =>
            slow.SpeedMps == limitMps && frontM >= slow.FromM - reachM && frontM <= slow.ToM + reachM
        );

        // A steep descent or a timing point may ask for less than any board does.
        bool isPosted = section.Rules.SpeedUnder(limitMps) < targetMps + tuning.DistinctMps;
        return new BrakingAhead(
            isTemporary && isPosted ? BrakingCause.Restriction : BrakingCause.Limit,
            boardM - distanceM,
            isPosted ? limitMps : targetMps
        );
    }
}
