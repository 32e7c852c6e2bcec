using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Studies.Analysis.Recorded;

/// <summary>The recorded runs of one section, and the same driven by the advice. Figures are means over them.</summary>
public sealed record RecordedSection(IReadOnlyList<(RecordedRun Recorded, AdvisedRun Advised)> Runs)
{
    public string From => Runs[0].Recorded.From.Name;

    public string To => Runs[0].Recorded.To.Name;

    /// <summary>With the same train as the advised runs, so that neither the load nor the meter counts.</summary>
    public double RecordedJ => Runs.Average(run => run.Recorded.ModelJ);

    public double? MeasuredJ => Runs.Average(run => run.Recorded.MeasuredJ);

    public double AdvisedJ => Runs.Average(run => run.Advised.EnergyJ);

    public double RecordedS => Runs.Average(run => run.Recorded.TimeS);

    public double AdvisedS => Runs.Average(run => run.Advised.RunningS);

    /// <summary>The halts and slowings of all the runs together.</summary>
    public int Checks => Runs.Sum(run => run.Recorded.Checks.Count);
}

/// <summary>
/// The user's own runs as a baseline. Each is driven again by the advice, through the same checks and in the time that
/// it took.
/// </summary>
/// <param name="LoggedRuns">All runs in the logs. The pieces of one that counts are one.</param>
public sealed record RecordedBaseline(IReadOnlyList<RecordedSection> Sections, int LoggedRuns)
{
    private const int MostRunsOfSection = 20;

    public int Runs => Sections.Sum(section => section.Runs.Count);

    public double RecordedJ => Sections.Sum(section => section.RecordedJ);

    public double AdvisedJ => Sections.Sum(section => section.AdvisedJ);

    /// <summary>Null where the recorded runs need no energy.</summary>
    public double? Percent => RecordedJ > 0 ? 100 * (1 - AdvisedJ / RecordedJ) : null;

    /// <summary>Only runs from one of the journey's stops to the next count.</summary>
    public static RecordedBaseline Of(Journey journey, IReadOnlyList<LoggedSection> logged, AdvisedDriving drive)
    {
        Stop[] stops =
        [
            .. journey.Calls.Where(call => call.IsStop).Select(call => new Stop(call.Name, call.PositionM)),
        ];
        RecordedRun[] runs =
        [
            .. from ends in stops.Zip(stops.Skip(1)).Distinct()
            from run in RecordedRun.Between(ends.First, ends.Second, logged).TakeLast(MostRunsOfSection)
            select run,
        ];
        IEnumerable<RecordedSection> sections = runs.Zip(drive(runs))
            .Where(pair => pair.Second is not null)
            .GroupBy(pair => (pair.First.From, pair.First.To), pair => (pair.First, pair.Second!.Value))
            .Select(pairs => new RecordedSection([.. pairs]));
        return new RecordedBaseline([.. sections], logged.Count - runs.Sum(run => run.Pieces.Count - 1));
    }
}
