using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Reports;

/// <summary>Has a simulated person drive a log's runs again by the advice, each in the time that it took.</summary>
internal static class AdvisedRuns
{
    /// <summary>Each takes as long as a replay of it does several times over.</summary>
    public const int Most = 60;

    /// <returns>The sections, of which the first that go from stop to stop have that driver's energy.</returns>
    public static LoggedSection[] AddTo(
        IReadOnlyList<LoggedSection> sections,
        SavingStudy study,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        LoggedSection[] all = [.. sections];
        int[] chosen = [.. Enumerable.Range(0, all.Length).Where(i => GoesFromStopToStop(all[i])).Take(Most)];
        Arrival?[] arrivals = study.Repeat([.. chosen.Select(i => Run(all[i]))], progress, cancellation);
        foreach ((int i, Arrival? arrival) in chosen.Zip(arrivals))
        {
            all[i] = all[i] with { AdvisedJ = arrival?.EnergyJ };
        }

        return all;
    }

    private static bool GoesFromStopToStop(LoggedSection section) =>
        section is { From: not null, To: not null, OptimalJ: not null } && section.From != section.To;

    private static (Stop From, Stop To, double RunningS) Run(LoggedSection section) =>
        (new Stop(section.From!, section.StartM), new Stop(section.To!, section.EndM), section.TimeS);
}
