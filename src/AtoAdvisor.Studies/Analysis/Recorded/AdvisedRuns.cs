using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Studies.Analysis.Recorded;

/// <summary>Has a simulated person drive a log's runs again by the advice, each in the time that it took.</summary>
public static class AdvisedRuns
{
    /// <summary>Each takes as long as a replay of it does, or longer.</summary>
    private const int Most = 60;

    /// <returns>The sections, of which the first that go from stop to stop have that driver's energy.</returns>
    public static LoggedSection[] AddTo(IReadOnlyList<LoggedSection> sections, AdvisedDriving drive)
    {
        LoggedSection[] all = [.. sections];
        int[] chosen = [.. Enumerable.Range(0, all.Length).Where(i => GoesFromStopToStop(all[i])).Take(Most)];
        foreach ((int i, AdvisedRun? advised) in chosen.Zip(drive([.. chosen.Select(i => RunOf(all[i]))])))
        {
            all[i] = all[i] with { AdvisedJ = advised?.EnergyJ };
        }

        return all;
    }

    private static bool GoesFromStopToStop(LoggedSection section) =>
        section is { From: not null, To: not null, OptimalJ: not null } && section.From != section.To;

    private static RecordedRun RunOf(LoggedSection section) =>
        new(new Stop(section.From!, section.StartM), new Stop(section.To!, section.EndM), [section]);
}
