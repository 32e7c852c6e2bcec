using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Studies.Analysis.Recorded;

namespace AtoAdvisor.Cli.Commands;

/// <summary>Lends the simulator to the analysis of recorded runs, which does not know it.</summary>
internal static class Redriving
{
    public static AdvisedDriving By(SavingStudy study, Action<double> progress, CancellationToken cancellation) =>
        runs =>
            [
                .. study
                    .Repeat(
                        [.. runs.Select(run => new RunToRepeat(run.From, run.To, run.TimeS, run.Checks))],
                        progress,
                        cancellation
                    )
                    .Select(arrival =>
                        arrival is null ? (AdvisedRun?)null : new AdvisedRun(arrival.RunningS, arrival.EnergyJ)
                    ),
            ];
}
