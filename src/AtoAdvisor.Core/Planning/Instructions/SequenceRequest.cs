namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>What the cab wants instructions for. Immutable, so that every rung can work on it at once.</summary>
public sealed class SequenceRequest
{
    private readonly Assignment _task;
    private readonly SwitchPoint[]? _present;
    private readonly Tuning _tuning;

    /// <param name="present">The switch points in use, if they were chosen for the same orders.</param>
    internal SequenceRequest(PlanningProblem problem, Assignment task, SwitchPoint[]? present, Tuning tuning)
    {
        Problem = problem;
        _task = task;
        _present = present;
        _tuning = tuning;
    }

    /// <summary>For a planner. It goes on to the first stop whose time is fixed.</summary>
    public PlanningProblem Problem { get; }

    /// <summary>
    /// Makes instructions of a planner's curve. The optimal one has far more phases than anyone can follow, so only its
    /// times are taken, and the instructions are searched for. Those of the other planners are their phases.
    /// </summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Sequence Instruct(Plan curve, CancellationToken cancellation = default)
    {
        TrainState[] passings = Sequence.PassingsOf(curve);
        Assignment task = _task with { Due = Aim.For(_task.Model.Section, _task.Start.State, passings, _tuning) };
        Fitted? searched =
            curve.Planner == Planners.Optimal
                ? new SequenceChooser(_tuning).Choose(PricedBy(curve, task), _present, cancellation)
                : null;
        Fitted chosen = searched ?? FitPhases(task, curve);
        return new Sequence(curve.Planner, chosen.Switches, chosen.Tariff.PaceMps, passings, curve.FastestArrivalS);
    }

    /// <summary>
    /// The search sets out from the planner's price of time, which is at its highest for a run flat out.
    /// </summary>
    private Assignment PricedBy(Plan curve, Assignment task)
    {
        // Each leg between timing points has a price of its own.
        if (task.Due.Length > 1)
        {
            return task;
        }

        Tariff priced = task.Tariff.AtPrice(_tuning.PriceOverOptimal * curve.PricePerS ?? double.PositiveInfinity);
        double meanMps =
            (task.Model.Motion.EndM - task.Start.DistanceM)
            / Math.Max(task.Due[^1].BestS - task.Start.TimeS, _tuning.OnTimeS);
        return task with
        {
            Tariff = priced with { PaceMps = Math.Max(priced.PaceMps, Math.Min(meanMps, task.Tariff.PaceMps)) },
        };
    }

    private Fitted FitPhases(Assignment task, Plan curve)
    {
        SwitchPoint[] phases = PlainSequences.OfPhases(curve, task.Model);
        return new SequenceFit(_tuning).Fit(task with { Tariff = task.Tariff.AtPowers(_tuning.PlainPowers) }, phases);
    }
}
