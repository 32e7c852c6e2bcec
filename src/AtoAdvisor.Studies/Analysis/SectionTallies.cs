using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>Counts, for each logged section, how far the driver did what the advice would have said.</summary>
/// <param name="isScheduled">The due times are a real timetable's.</param>
internal sealed class SectionTallies(IReadOnlyList<LoggedSection> sections, double trainLengthM, bool isScheduled)
{
    private const double SameStopM = 150;
    private readonly Tally[] _tallies = new Tally[sections.Count];
    private int _section;

    public void Add(Advice advice, Plan? plan)
    {
        if (
            _section < sections.Count
            && advice.TimeS > sections[_section].EndS
            && advice.State != AdviceState.Unavailable
        )
        {
            _section++;
        }

        bool isInSection = _section < sections.Count && advice.TimeS >= sections[_section].StartS;
        if (
            !isInSection
            || plan is null
            || advice is not { State: AdviceState.Running, Guidance: { } guidance, Motion: { } motion }
        )
        {
            return;
        }

        // After a turn-back the log may give the rear's position.
        double stopM = motion.PositionM + motion.Direction.Sign() * guidance.Stop.InM;
        bool endsThere = Math.Abs(stopM - sections[_section].EndM) < SameStopM + trainLengthM;
        ref Tally tally = ref _tallies[_section];
        tally.Advised++;
        tally.Followed += Follows(guidance, motion, plan) ? 1 : 0;
        tally.DueS = endsThere && isScheduled ? guidance.Stop.DueS : null;
    }

    public LoggedSection[] Sections() =>
        [
            .. sections.Zip(_tallies, (section, tally) =>
                section with
                {
                    DelayS = section.EndsAtRest ? section.EndS - tally.DueS : null,
                    FollowedShare = tally.Advised > 0 ? (double)tally.Followed / tally.Advised : null,
                }
            ),
        ];

    private static bool Follows(in Guidance guidance, in Motion motion, Plan plan)
    {
        Route route = plan.Problem.Route;
        double distanceM =
            (plan.Problem.Waypoints.FirstOrDefault(point => point.IsStop) ?? plan.Problem.Waypoints[^1]).DistanceM
            - guidance.Stop.InM;
        return Obedience.Follows(guidance.Regime, guidance.TargetSpeedMps, motion, route, distanceM);
    }

    private record struct Tally(long Advised, long Followed, double? DueS);
}
