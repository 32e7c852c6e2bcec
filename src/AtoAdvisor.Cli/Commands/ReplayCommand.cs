using System.CommandLine;
using System.Diagnostics;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Studies.Analysis;
using AtoAdvisor.Studies.Analysis.Recorded;

namespace AtoAdvisor.Cli.Commands;

internal sealed class ReplayCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string> _log = new("LOG")
    {
        Description = "A journal, a CSV log or a GPX file. With --network, also a journal's folder.",
    };
    private readonly LineOptions _line;
    private readonly LogOptions _logs;
    private readonly Option<string> _model;
    private readonly Option<string> _timetable;
    private readonly Option<string> _start;
    private readonly Option<double?> _speed;
    private readonly Option<string> _broker;
    private readonly Option<string> _trainId;
    private readonly ReportOptions _report;
    private readonly ScaleOptions _scale;
    private readonly Option<bool> _json;

    public ReplayCommand(Terminal terminal)
        : base(
            "replay",
            "Send a logged journey through the advisor, and analyse it.",
            $"ato replay run.csv {LineOptions.ExampleLine} --report replay.html"
        )
    {
        Arguments.Add(_log);
        _terminal = terminal;
        _line = new LineOptions(this, terminal, takesNetwork: true);
        _logs = new LogOptions(this, terminal);
        (_model, _timetable) = (
            Text("--model", "FILE", LineOptions.ModelHelp),
            Text("--timetable", "FILE", "What the journey was due to keep.")
        );
        _start = Text("--journey-start", "TIME", "What a TTOBench journey's seconds count from.");
        _speed = Number(
            "--speed",
            "X",
            "Replay at this many times real time. Default: as fast as possible.",
            0.01,
            1e6
        );
        (_broker, _trainId) = (
            Text("--broker", "HOST:PORT", "Publish the advice, so that a display can follow."),
            Text("--train-id", "ID", "The id to publish under. Default: replay.")
        );
        (_report, _json) = (new ReportOptions(this), JsonFlag());
        _scale = new ScaleOptions(this);
    }

    protected override async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        string path = given.GetRequiredValue(_log);
        (LogOnLine[] logs, Train train) = FindLogs(given, path);
        Scale scale = _scale.Read(given);

        // The broker is never taken from the environment: a replay must not reach a real driver's display by accident.
        SettingValues values = new SettingValues()
            .AddEnvironment(Environment.GetEnvironmentVariables(), _terminal.Warn)
            .Set("Broker", given.GetValue(_broker) ?? "", _broker.Name)
            .Set("TrainId", given.GetValue(_trainId) ?? "replay", _trainId.Name);
        using ToolLog quiet = new();
        await using MqttLink? link = BrokerSettings.Read(values) is { } broker
            ? new MqttLink(broker, $"ato-replay-{Guid.NewGuid():N}", quiet.Log)
            : null;
        link?.Start();
        await (link?.AwaitConnectionAsync(TimeSpan.FromSeconds(3), cancellation) ?? Task.CompletedTask);

        AdvicePublisher? publisher = link is null ? null : new AdvicePublisher(link, Topics.Read(values), train);
        Action<Advisor, Advice> advised = Paced(publisher, given.GetValue(_speed), cancellation);
        List<Replayed> parts = [];
        foreach (LogOnLine log in logs)
        {
            int plotted = _report.IsWanted(given)
                ? ReplayReport.PlottedSections - parts.Sum(part => part.Result.Sections.Count)
                : 0;
            parts.Add(ReplayOne(given, log, train, Math.Max(plotted, 0), advised, cancellation));
        }

        (ReplayResult result, LogFindings findings, var assumptions, var meterNotes) = Replayed.Join(parts);
        ReplayReport report = new(findings, scale);
        if (report.GapSummary is { } gaps)
        {
            _terminal.Warn(gaps);
        }

        Track[] lines = [.. logs.Select(log => log.Track).DistinctBy(line => line.Name)];
        _report.Write(given, () =>
            report.Page(
                Path.GetFileName(Path.TrimEndingDirectorySeparator(path)),
                lines,
                train,
                assumptions,
                meterNotes
            )
        );
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(ReplayJson.Of(result, findings));
            return Ato.Done;
        }

        _terminal.WriteTable(report.Sections());
        _terminal.Out.WriteLine(ReplayReport.Savings);
        _terminal.Out.WriteLine(
            $"{result.Samples} samples, {Plural.Of(result.Sections.Count, "section")}.{Comparison(result)}"
        );
        return Ato.Done;
    }

    private (LogOnLine[] Logs, Train Train) FindLogs(ParseResult given, string path)
    {
        if (_line.OpenNetwork(given, _model, _timetable) is not { } network)
        {
            (Track track, Train train) = _line.Read(given);
            return ([new LogOnLine(path, track, Trip: null)], train);
        }

        return LogOnLine.OfJournal(path, network, _terminal.Warn).ToArray() is [_, ..] trips
            ? (trips, _line.ReadTrain(given))
            : throw new InputException(path, "has no trip of this network. A journal of one track needs --track.");
    }

    private Timetable? ReadTimetable(ParseResult given, Track track)
    {
        if (given.GetValue(_timetable) is not { } path)
        {
            return null;
        }

        Reading reading = _logs.Times.Reading(given);
        WrittenTime? start = given.GetValue(_start) is { } text
            ? TimeText.Read(text, _start.Name, reading.DateOrder)
            : null;
        return TimetableFile.Read(path, track, _logs.Times.Zone(given), start, reading);
    }

    /// <param name="plotted">So many of its sections keep their points.</param>
    private Replayed ReplayOne(
        ParseResult given,
        LogOnLine log,
        Train train,
        int plotted,
        Action<Advisor, Advice> advised,
        CancellationToken cancellation
    )
    {
        (string path, Track track, string? trip) = log;
        LearnedModel? model = given.GetValue(_model) is { } modelPath
            ? ModelFile.Read(modelPath, track, train, _terminal.Warn)
            : null;
        Timetable? timetable = ReadTimetable(given, track);
        LogSource source = _logs.Source(given, path, track, train, timetable);
        Outputs.RefuseInputs(given);
        bool isJournal = CheckJournal(source, path);
        Replay replay = new(track, train, model, timetable) { Advised = advised };
        SectionFinder finder = new(track, train, model ?? LearnedModel.None) { Plotted = plotted };
        (ReplayResult result, LogFindings findings) = _terminal.WithProgress(
            trip is null ? "Replaying" : $"Replaying {trip}",
            show =>
            {
                LogFindings found = finder.Find(source, share => show(share / 3));
                ReplayResult replayed = replay.Run(source, found.Sections, share => show((1 + share) / 3));
                LoggedSection[] driven = AdvisedRuns.AddTo(
                    replayed.Sections,
                    Redriving.By(new SavingStudy(track, train), share => show((2 + share) / 3), cancellation)
                );
                LoggedSection[] sections =
                [
                    .. driven.Select(section => section with { Trip = trip is null ? null : (trip, track) }),
                ];
                return (replayed with { Sections = sections }, found with { Sections = sections });
            },
            cancellation
        );
        _logs.Warn(path, findings.BadRows);

        // The journal of a train that only stood still has its advice to compare.
        if (findings.WhyNoSection is { } cause && !isJournal)
        {
            throw new InputException(path, $"has no run: {cause}");
        }

        WarnOfRunsOffTrack(findings.Sections, track);
        return new Replayed(result, findings, source.Assumptions, source.Meter.Notes);
    }

    /// <returns>Whether it is one.</returns>
    private bool CheckJournal(LogSource source, string path)
    {
        using ILog log = source.Open();
        if (log is JournalReader { IsForThisLine: false })
        {
            _terminal.Warn($"{path} was recorded with another track or train, so its advice cannot be checked.");
        }

        return log is JournalReader;
    }

    private static Action<Advisor, Advice> Paced(
        AdvicePublisher? publisher,
        double? speed,
        CancellationToken cancellation
    )
    {
        // A gap in the log is not waited out.
        const double LongestPauseS = 5;
        (long began, double playedS, double lastS) = (0, 0, double.NaN);
        return (advisor, advice) =>
        {
            (began, playedS, lastS) =
                began == 0
                    ? (Stopwatch.GetTimestamp(), 0, advice.TimeS)
                    : (began, playedS + Math.Clamp(advice.TimeS - lastS, 0, LongestPauseS), advice.TimeS);
            if (
                speed is not null
                && TimeSpan.FromSeconds(playedS / speed.Value) - Stopwatch.GetElapsedTime(began) is { Ticks: > 0 } ahead
                && cancellation.WaitHandle.WaitOne(ahead)
            )
            {
                cancellation.ThrowIfCancellationRequested();
            }

            publisher?.PublishAdvice(AdviceMessage.Write(advice));
            publisher?.PublishPlan(advisor, advice.TimeS);
            publisher?.PublishEstimate(advisor, advice);
        };
    }

    private static string Comparison(ReplayResult result)
    {
        string counts = $" Of {result.Compared} recorded advice messages, {result.Different} differ in the replay.";
        string caveat =
            $" They are from advisor version {result.AdvisorVersion} and this is {Advisor.Version}, "
            + "so only their positions are compared.";
        return result.Compared == 0 ? "" : counts + (result.AdvisorVersion == Advisor.Version ? "" : caveat);
    }

    private void WarnOfRunsOffTrack(IReadOnlyList<LoggedSection> sections, Track track)
    {
        const double BeyondEndsM = 200;
        if (sections.FirstOrDefault(section => IsOff(section.StartM) || IsOff(section.EndM)) is { } off)
        {
            _terminal.Warn(
                $"The run from {off.StartM:F0} to {off.EndM:F0} m leaves the track, whose end values are used there. "
                    + "Check the track and the units."
            );
        }

        bool IsOff(double positionM) =>
            positionM > track.Stops[^1].PositionM + BeyondEndsM || positionM < track.Stops[0].PositionM - BeyondEndsM;
    }
}
