using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Studies.Analysis.Recorded;
using AtoAdvisor.Studies.Timetabling;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <param name="Number">From 1.</param>
/// <param name="IsTight">Its time cannot be kept, so it is run flat out.</param>
internal sealed record SectionSaving(int Number, Call From, Call To, bool IsTight, Saving Saving);

/// <param name="Saving">Null if the train does not get through.</param>
internal sealed record HaltedSaving(double PerKm, Saving? Saving);

/// <summary>All that <c>ato savings</c> found, for its tables, its page and its JSON.</summary>
internal sealed class SavingFindings
{
    public SavingFindings(
        SavingStudy study,
        Timetable timetable,
        SavingTrial[] trials,
        IReadOnlyList<TightSection> tight
    )
    {
        Study = study;
        Timetable = timetable;
        Trials = trials;
        Tight = tight;
        Journey = timetable.Near(Timetable.AnyDayS).For(study.Train);
        Total = Saving.OfJourney(trials);
        int[] ends = [0, .. trials[0].Advised.Arrivals.Select(arrival => arrival.Call)];
        Sections = [.. ends.Skip(1).Select(Section)];

        SectionSaving Section(int end, int index) =>
            new(
                index + 1,
                Journey.Calls[ends[index]],
                Journey.Calls[end],
                tight.Any(part => part.ToCall > ends[index] && part.FromCall < end),
                Saving.OfSection(trials, index)
            );
    }

    public SavingStudy Study { get; }

    public Timetable Timetable { get; }

    public Journey Journey { get; }

    public IReadOnlyList<SavingTrial> Trials { get; }

    public IReadOnlyList<TightSection> Tight { get; }

    public Saving Total { get; }

    public IReadOnlyList<SectionSaving> Sections { get; }

    public Worth Worth { get; init; } = new(null, null, null);

    /// <summary>Null without logs.</summary>
    public RecordedBaseline? Recorded { get; init; }

    /// <summary>Without halts if the study has them, and with them for a tramway. Only for a report.</summary>
    public HaltedSaving? OtherHalts { get; init; }

    /// <summary>Only for a report.</summary>
    public IReadOnlyList<SavingVariation> Variations { get; init; } = [];

    /// <summary>The supplement of a timetable that was made for want of one.</summary>
    public double? SupplementPercent { get; init; }

    /// <summary>What the readers said of the files.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null if no time is set between two stops.</summary>
    public string? TimingPointCaution =>
        Journey.Calls.Skip(1).SkipLast(1).Any(call => !call.IsStop)
            ? "Only the advised driver keeps the times of the timing points between stops, which costs energy. "
                + "The saving is therefore too low. Take those rows out of the timetable to compare like with like."
            : null;

    /// <summary>In all trials together.</summary>
    public int TimedArrivals => Trials.Count * Sections.Count - Total.Count(Punctuality.Untimed);
}

/// <summary>What turns energy into money and emissions.</summary>
/// <param name="Price">Of a kWh, in any currency.</param>
internal sealed record Worth(double? TripsPerYear, double? Price, double? Co2KgPerKwh)
{
    public double Trips => TripsPerYear ?? 1;

    public string Period => TripsPerYear is null ? "a trip" : "a year";
}
