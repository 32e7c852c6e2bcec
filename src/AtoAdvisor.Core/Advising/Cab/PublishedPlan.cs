using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>The instructions in use as a validated plan, for displays. It is made only for those who ask.</summary>
internal sealed class PublishedPlan(Tuning tuning)
{
    private DrivenPlan? _recorded;
    private Plan? _plan;

    public Plan? Of(DrivenPlan driven)
    {
        double agedS = driven.Open.Rows[0].State.TimeS - _recorded?.Open.Rows[0].State.TimeS ?? 0;
        if (driven.Id != _recorded?.Id || Math.Abs(agedS) >= tuning.RecordEveryS)
        {
            _recorded = driven;
            _plan = Record(driven) ?? _plan;
        }

        return _plan?.Problem.Waypoints[^1].DistanceM == driven.Model.Motion.EndM ? _plan : null;
    }

    private static Plan? Record(DrivenPlan driven)
    {
        ReadOnlySpan<RunRow> rows = driven.Open.Rows;
        TrainState start = rows[0].State;
        PlanningProblem section = driven.Model.Section;
        Waypoint[] ahead =
        [
            .. section.Waypoints.Where(point => point.DistanceM >= start.DistanceM + PlanningProblem.SamePlaceM),
        ];
        if (ahead.Length == 0)
        {
            return null;
        }

        PlanRecorder recorder = new(start);
        recorder.Add(rows);
        PlanningProblem rest = new(section.Route, start, ahead, section.Rules);
        double fastestS = Math.Min(driven.Sequence.FastestArrivalS, rows[^1].State.TimeS);
        return recorder.Validate(rest, driven.Sequence.Planner, fastestS).Plan;
    }
}
