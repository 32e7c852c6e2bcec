using AtoAdvisor.Core.Braking;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>Turns a planner's curve into a plan of instructions that each last for the rules' minimum hold.</summary>
internal static class InstructionPlans
{
    private const double RowM = 10;

    // At the desk nothing is uncertain or urgent, so times and limits are kept exactly, with few instructions.
    private static readonly Tuning Exact = Tuning.Usual with
    {
        OnTimeS = 0.05,
        OnTimeShare = 0,
        MetMps = 0.002,
        NearTargetMps = 0.002,
        CommittedToPointS = 0,
        TollShare = 0.16,
    };

    /// <returns>The curve itself if no instructions keep its times, as when it runs flat out.</returns>
    public static Plan From(Plan curve, CancellationToken cancellation)
    {
        PlanningProblem problem = curve.Problem;
        PlanRecorder recorder = new(problem.Start);
        SequenceRun run = new(Exact);
        TrainState start = problem.Start;
        foreach (Section part in curve.Sections())
        {
            double fromM = start.DistanceM;
            Waypoint[] waypoints =
            [
                .. problem.Waypoints.Where(point => point.DistanceM > fromM && point.DistanceM < part.To.DistanceM),
                part.To.DueAt(part.ArrivalS),
            ];
            if (!Drive(new PlanningProblem(problem.Route, start, waypoints, problem.Rules), curve, run, cancellation))
            {
                return curve;
            }

            recorder.Add(run.Rows);
            start = run.End.State with { TimeS = run.End.TimeS + part.To.DwellS };
        }

        return recorder.Validate(problem, curve.Planner, curve.FastestArrivalS).Plan ?? curve;
    }

    /// <summary>Chooses on long stretches, and fits on the rows of a plan.</summary>
    private static bool Drive(PlanningProblem section, Plan curve, SequenceRun run, CancellationToken cancellation)
    {
        Aim[] aims = Aim.For(section, section.Start, Sequence.PassingsOf(curve), Exact);
        DrivingModel coarse = DrivingModel.Lay(section, section.Route, new Handling(), haltM: null, Exact);
        Drive start = coarse.Motion.Place(section.Start, Instruction.Unadvised(section.Start));
        start.SinceS = start.TimeS;
        Assignment task = new(coarse, start, aims, new Tariff(coarse, start, aims[^1].BestS, section.LengthM, Exact));
        if (new SequenceChooser(Exact).Choose(task, present: null, cancellation) is not { } chosen)
        {
            return false;
        }

        task = task with { Model = coarse.InStretchesOf(RowM), Tariff = chosen.Tariff };
        run.Run(task.Model, start, new SequenceFit(Exact).Fit(task, chosen.Switches).Switches);
        return run.GetsThrough;
    }
}
