using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Messages;

namespace AtoAdvisor.Studies.Analysis;

/// <param name="Compared">The advice messages that a journal recorded and the replay could check.</param>
public sealed record ReplayResult(IReadOnlyList<LoggedSection> Sections, long Samples, long Compared, long Different)
{
    /// <summary>The <see cref="Advisor.Version"/> that wrote the journal. Null for another kind of log.</summary>
    public int? AdvisorVersion { get; init; }
}

/// <summary>Sends a log through the production advisor, and adds punctuality and obedience to its sections.</summary>
/// <param name="model">Overrides a journal's own.</param>
/// <param name="timetable">
/// Overrides a journal's own. A log without one is advised against its own stops and times.
/// </param>
public sealed class Replay(Track track, Train train, LearnedModel? model, Timetable? timetable)
{
    private const int SamplesPerReport = 4096;
    private const double AssumedSigmaM = 1;

    /// <summary>Hears each advice as it is made.</summary>
    public Action<Advisor, Advice>? Advised { get; init; }

    public ReplayResult Run(LogSource source, IReadOnlyList<LoggedSection> sections, Action<double> progress)
    {
        using ILog log = source.Open();
        var journal = log as JournalReader;
        bool isComparable = journal is { IsExact: true, IsForThisLine: true } && model is null && timetable is null;
        bool isSameVersion = journal?.AdvisorVersion == Advisor.Version;
        AdvisorSetup setup = journal?.Setup ?? new AdvisorSetup(track, train, OwnTimetable.Of(sections, train.LengthM));
        setup = setup with { Timetable = timetable ?? setup.Timetable };

        // Another advisor asked for plans at other samples, so the answers that it got are of no use.
        RecordedSequences recorded = new();
        Advisor advisor =
            isComparable && isSameVersion
                ? Advisor.Create(setup, recorded, Memory(source, journal))
                : new Advisor(setup, new DirectPlanSource(Planners.CreateOptimal()), Memory(source, journal));

        RecordedCommands commands = new(advisor, setup);
        AdviceComparison comparison = new(isSameVersion);
        SectionTallies tallies = new(
            sections,
            train.LengthM,
            isScheduled: timetable is not null || journal is not null
        );
        long samples = 0;
        foreach (LogEntry entry in log.Entries())
        {
            commands.Play(entry);
            recorded.Offer = entry.Offer;
            if (entry.Sample is not { } sample || advisor.Advise(sample) is not { } advice)
            {
                continue;
            }

            if (++samples % SamplesPerReport == 0)
            {
                progress(log.ShareRead);
            }

            if (isComparable && entry.Advice is { } published)
            {
                comparison.Add(published, advice);
            }

            Advised?.Invoke(advisor, advice);
            tallies.Add(advice, advisor.Plan);
        }

        return new ReplayResult(tallies.Sections(), samples, comparison.Compared, comparison.Different)
        {
            AdvisorVersion = journal?.AdvisorVersion,
        };
    }

    private AdvisorMemory Memory(LogSource source, JournalReader? journal)
    {
        AdvisorMemory memory = timetable is null && journal is not null ? journal.Memory : AdvisorMemory.Empty;
        memory = memory with
        {
            Model = model ?? (journal is { IsForThisLine: true } ? journal.Memory.Model : LearnedModel.None),
        };
        bool needsStart = journal is null && !source.HasPositions;
        return needsStart ? memory with { RestingM = new Uncertain(source.AssumedStartM, AssumedSigmaM) } : memory;
    }

    /// <summary>Judges and applies each command at the samples at which the service did.</summary>
    private sealed class RecordedCommands(Advisor advisor, AdvisorSetup setup)
    {
        private (string Text, Decision Decision)? _judged;

        public void Play(in LogEntry entry)
        {
            if ((entry.Judged ?? entry.Command) is not { } text)
            {
                return;
            }

            Decision? decision =
                entry.Command is not null && _judged?.Text == text ? _judged?.Decision : Consider(text, entry.Fleet);
            _judged = entry.Judged is not null && decision is not null ? (text, decision) : null;
            if (entry.Command is not null && decision is not null)
            {
                advisor.Apply(decision);
            }
        }

        private Decision? Consider(string text, string? fleet) =>
            new Mail(Encoding.UTF8.GetBytes(text), fleet).Read(setup).Command is { } command
                ? advisor.Consider(command)
                : null;
    }
}
