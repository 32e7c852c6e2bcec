using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>The instructions in use as a validated plan, for displays and for timing what lies ahead.</summary>
internal sealed class PublishedPlan(Tuning tuning)
{
    private int _choices;
    private double _recordedS;

    public Plan? Plan { get; private set; }

    /// <summary>Rises with each sequence that is chosen, and not when its switch points move.</summary>
    public int Id { get; private set; }

    public void Clear() => Plan = null;

    /// <param name="curve">Stands in while there is no other, as for a train that is too fast to begin with.</param>
    public void Follow(SequenceKeeper sequences, Plan? curve, string planner, double nowS)
    {
        bool isNew = sequences.Choices != _choices || (Plan is not null && Plan.Planner != planner);
        if (!isNew && nowS - _recordedS < tuning.RecordEveryS)
        {
            return;
        }

        _choices = sequences.Choices;
        _recordedS = nowS;
        Id += isNew ? 1 : 0;
        Plan = Record(sequences, planner, curve) ?? Plan ?? curve;
    }

    private static Plan? Record(SequenceKeeper sequences, string planner, Plan? curve)
    {
        ReadOnlySpan<RunRow> rows = sequences.Run.Rows;
        if (rows.IsEmpty)
        {
            return null;
        }

        TrainState start = rows[0].State;
        PlanningProblem section = sequences.Model.Section;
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
        bool isSameEnd = curve?.Problem.Waypoints[^1].DistanceM == ahead[^1].DistanceM;
        double arrivalS = rows[^1].State.TimeS;
        return recorder.Validate(rest, planner, isSameEnd ? Math.Min(curve!.FastestArrivalS, arrivalS) : arrivalS).Plan;
    }
}
