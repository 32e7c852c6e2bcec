using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>The instructions in use as a validated plan, for displays. It is made only for those who ask.</summary>
internal sealed class PublishedPlan(Tuning tuning)
{
    private DrivenPlan? _recorded;
    private Plan? _plan;
    private PlannedHalt? _halt;

    public (Plan? Plan, PlannedHalt? Halt) Of(DrivenPlan driven)
    {
        double agedS = StartS(driven) - StartS(_recorded ?? driven);
        bool isOther = driven.Id != _recorded?.Id || Stage(driven) != Stage(_recorded);
        if (isOther || Math.Abs(agedS) >= tuning.RecordEveryS)
        {
            _recorded = driven;
            _plan = Record(driven, driven.Open) ?? _plan;
            _halt = driven.ToSignal is { } run ? new PlannedHalt(run.End.DistanceM, Record(driven, run)) : null;
        }

        return _plan?.Problem.Waypoints[^1].DistanceM == driven.Model.Motion.EndM ? (_plan, _halt) : default;
    }

    private static (bool LeadsToHalt, bool IsHalting) Stage(DrivenPlan driven) =>
        (driven.ToSignal is not null, driven.ToSignal is not null && driven.Shown == driven.Open);

    private static double StartS(DrivenPlan driven) => (driven.ToSignal ?? driven.Open).Rows[0].State.TimeS;

    private static Plan? Record(DrivenPlan driven, SequenceRun run)
    {
        TrainState start = run.Rows[0].State;
        PlanningProblem section = driven.Model.Section;
        IEnumerable<Waypoint> points =
            run == driven.Open || run.GetsThrough
                ? section.Waypoints
                : [new Waypoint(SignalApproach.Name, run.End.DistanceM, IsStop: true)];
        Waypoint[] ahead = [.. points.Where(point => point.DistanceM >= start.DistanceM + PlanningProblem.SamePlaceM)];
        if (ahead.Length == 0)
        {
            return null;
        }

        PlanRecorder recorder = new(start);
        recorder.Add(run.Rows);
        PlanningProblem rest = new(section.Route, start, ahead, section.Rules);
        double fastestS = Math.Min(driven.Sequence.FastestArrivalS, run.Rows[^1].State.TimeS);
        return recorder.Validate(rest, driven.Sequence.Planner, fastestS).Plan;
    }
}
