namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>Turns a planner's curve into a plan of instructions that each last for the rules' minimum hold.</summary>
internal static class InstructionPlans
{
    private const double Stages = 250;
    private const double ShortestStageM = 20;
    private const double RowM = 10;

    // At the desk nothing is uncertain or urgent, so times and limits are kept exactly.
    private static readonly Tuning Exact = Tuning.Usual with
    {
        OnTimeS = 0.05,
        OnTimeShare = 0,
        MetMps = 0.002,
        NearTargetMps = 0.002,
        RoughSearches = 0,
    };

    /// <summary>How long a stretch may be when a sequence is chosen for so long a way.</summary>
    public static double StageM(double lengthM) => Math.Max(lengthM / Stages, ShortestStageM);

    /// <returns>The curve itself if no instructions keep its times, as when it runs flat out.</returns>
    public static Plan From(Plan curve, CancellationToken cancellation)
    {
        PlanningProblem problem = curve.Problem;
        PlanRecorder recorder = new(problem.Start);
        SequenceRun run = new(Exact);
        TrainState start = problem.Start;
        foreach (Section part in curve.Sections())
        {
            cancellation.ThrowIfCancellationRequested();
            double fromM = start.DistanceM;
            Waypoint[] waypoints =
            [
                .. problem.Waypoints.Where(point => point.DistanceM > fromM && point.DistanceM < part.To.DistanceM),
                part.To.DueAt(part.ArrivalS),
            ];
            if (!Drive(new PlanningProblem(problem.Route, start, waypoints, problem.Rules), curve, run))
            {
                return curve;
            }

            recorder.Add(run.Rows);
            start = run.End.State with { TimeS = run.End.TimeS + part.To.DwellS };
        }

        return recorder.Validate(problem, curve.Planner, curve.FastestArrivalS).Plan ?? curve;
    }

    /// <summary>Chooses on long stretches, and fits on the rows of a plan.</summary>
    private static bool Drive(PlanningProblem section, Plan curve, SequenceRun run)
    {
        TrainState start = section.Start;
        double lengthM = section.Waypoints[^1].DistanceM - start.DistanceM;
        Instruction first = Instruction.Unadvised(start);
        Aim[] aims = Aim.For(section, curve);
        DrivingModel coarse = new(section, section.Route, new Handling(), StageM(lengthM), Exact);
        if (
            new SequenceChooser(Exact).Choose(
                coarse,
                coarse.Motion.Place(start, first) with
                {
                    SinceS = start.TimeS,
                },
                aims,
                new Leeway(lengthM, 0),
                null
            )
            is not { } chosen
        )
        {
            return false;
        }

        DrivingModel fine = new(section, section.Route, new Handling(), RowM, Exact);
        Assignment task = new(fine, fine.Motion.Place(start, first) with { SinceS = start.TimeS }, aims, chosen.Tariff);
        run.Run(fine, task.Start, new SequenceFit(Exact).Fit(task, chosen.Sequence));
        return double.IsFinite(run.PassingsS[^1]);
    }
}
