using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Cli.Reports.Savings;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Studies.Analysis;
using AtoAdvisor.Studies.Analysis.Recorded;
using AtoAdvisor.Studies.Timetabling;
using AtoAdvisor.Studies.Tradeoff;

namespace AtoAdvisor.Cli.Commands;

internal sealed class SavingsCommand : AtoCommand
{
    /// <summary>No supply emits this many kg for a kWh, so a larger number is in grams.</summary>
    /// <summary>Beyond this, the two drivers no longer keep the same times.</summary>
    private const double FairWithinS = 2;
    private readonly Terminal _terminal;
    private readonly StudyOptions _study;
    private readonly Option<string> _timetable;
    private readonly Option<double?> _supplement;
    private readonly Option<double?> _trips;
    private readonly WorthOptions _worth;
    private readonly ReportOptions _report;
    private readonly Option<bool> _json;
    private readonly Option<string[]> _log;
    private readonly LogOptions _logs;
    private readonly ScaleOptions _scale;

    public SavingsCommand(Terminal terminal)
        : base(
            "savings",
            "Say what the advice would save on a line with its timetable, or in a year on a network.",
            $"ato savings {LineOptions.ExampleLine} --timetable config/timetables/valley-line.csv --report savings.html"
        )
    {
        _terminal = terminal;
        _study = new StudyOptions(this, terminal);
        _timetable = Text("--timetable", "FILE", "The journey: CSV or a TTOBench journey.");
        _supplement = Number(
            "--supplement",
            "PERCENT",
            "In place of a timetable: call at every stop, with this much on the least running times.",
            0,
            200
        );
        _trips = Number("--trips-per-year", "N", "Give the saving for a year of so many trips.", 1, 1e9);
        _worth = new WorthOptions(this);
        _report = new ReportOptions(this);
        _json = JsonFlag();
        _log = Texts("--log", "FILE", "Recorded runs, as a further baseline. May be repeated.");
        _logs = new LogOptions(this, terminal);
        _scale = new ScaleOptions(this);
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        Scale scale = _scale.Read(given);
        if (_study.ReadNetwork(given, [_timetable, _supplement, _trips, _log], cancellation) is { } network)
        {
            RunNetwork(given, network, scale, cancellation);
            return;
        }

        SavingStudy study = _study.Read(given);
        Timetable timetable = ReadTimetable(given, study);
        Journey journey = timetable.Near(Timetable.AnyDayS).For(study.Train);
        List<LoggedSection>? logged = ReadLogs(given, study, timetable, cancellation);
        Outputs.RefuseInputs(given);
        string[] warnings =
        [
            .. _terminal.Warnings.Where(said => !said.EndsWith(Timetable.RoundingAssumed, StringComparison.Ordinal)),
        ];
        if (study.Track.Provenance.StudyWarning() is { } caution)
        {
            _terminal.Warn(caution);
        }

        IReadOnlyList<TightSection> tight = FindTight(journey, study);
        SavingFindings found = new(study, timetable, Drive(study, timetable, cancellation), tight)
        {
            Worth = ReadWorth(given),
            Recorded = logged is null ? null : Repeat(study, journey, logged, cancellation),
            OtherHalts = _report.IsWanted(given) ? WithOtherHalts(study, timetable, journey, cancellation) : null,
            Variations = _report.IsWanted(given) ? Vary(study, timetable, cancellation) : [],
            SupplementPercent = given.GetValue(_supplement),
            Warnings = warnings,
        };
        WarnOfUnequalTerms(found);
        _report.Write(given, () =>
            new SavingPage(
                found,
                BetterTimetable.Find(study.Track, study.Train, timetable, cancellation),
                scale
            ).Build()
        );
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(SavingJson.Of(found, new SavingAssumptions(found, scale).All));
            return;
        }

        Print(found, new SavingTables(found, scale));
    }

    private void RunNetwork(ParseResult given, NetworkStudy study, Scale scale, CancellationToken cancellation)
    {
        Outputs.RefuseInputs(given);
        NetworkSaving found = _terminal.WithProgress("Driving", show => study.Run(show, cancellation), cancellation);
        if (found.Routes.All(route => route.Year is null))
        {
            string why = found.Strandings is [string first, ..] ? first : "No trip runs in its first year.";
            throw new NoPlanException($"There is no saving to give. {why}");
        }

        string?[] cautions = [NetworkSummary.StudyWarning(study.Network.Lines), .. found.Strandings];
        cautions.OfType<string>().ToList().ForEach(_terminal.Warn);
        NetworkSavingReport report = new(study, found, ReadWorth(given), scale);
        _report.Write(given, report.Page);
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(report.Json());
            return;
        }

        _terminal.Out.WriteLine($"{report.Title}, against steady speeds in the same times");
        _terminal.WriteFigures([.. report.Figures().Select(figure => (figure.Name, figure.Value))]);
        _terminal.WriteTable(report.Routes());
    }

    private Timetable ReadTimetable(ParseResult given, SavingStudy study) =>
        (given.GetValue(_timetable), given.GetValue(_supplement)) switch
        {
            ({ } path, null) => TimetableFile.Read(
                path,
                study.Track,
                _logs.Times.Zone(given),
                WrittenTime.FromUnix(0),
                _logs.Times.Reading(given)
            ),
            (null, { } percent) => MadeTimetable.AllStops(study.Track, study.Train, percent),
            _ => throw new InputException("Give exactly one of --timetable and --supplement."),
        };

    private Worth ReadWorth(ParseResult given) => _worth.Read(given, given.GetValue(_trips));

    private List<LoggedSection>? ReadLogs(
        ParseResult given,
        SavingStudy study,
        Timetable timetable,
        CancellationToken cancellation
    )
    {
        if (given.GetValue(_log) is not { Length: > 0 } paths)
        {
            return null;
        }

        SectionFinder finder = new(study.Track, study.Train, study.Model ?? LearnedModel.None) { PlansOptimum = false };
        List<LoggedSection> logged = [];
        foreach (string path in paths)
        {
            LogSource source = _logs.Source(given, path, study.Track, study.Train, timetable);
            LogFindings findings = _terminal.WithProgress("Reading", show => finder.Find(source, show), cancellation);
            _logs.Warn(path, findings.BadRows);
            logged.AddRange(findings.Sections);
        }

        return logged;
    }

    private IReadOnlyList<TightSection> FindTight(Journey journey, SavingStudy study)
    {
        Timekeeping times = Timekeeping.WithReserves(
            journey,
            journey.RouteOn(study.Track, study.Train),
            out Refusal? why
        ) ?? throw new NoPlanException(why!.Reason);
        if (times.Tight.Count > 0)
        {
            _terminal.Warn($"{times.Shortfall}\n  They are run flat out, within the advice's reserves.");
        }

        return times.Tight;
    }

    private SavingTrial[] Drive(SavingStudy study, Timetable timetable, CancellationToken cancellation)
    {
        SavingTrial[] trials = _terminal.WithProgress(
            "Driving",
            show => study.Run(timetable, show, cancellation),
            cancellation
        );
        return trials.Select(trial => trial.Stranding).FirstOrDefault(text => text is not null) is { } stranding
            ? throw new NoPlanException($"There is no saving to give, since in simulation {stranding}.")
            : trials;
    }

    /// <summary>A study with halts is also made without, and one of a tramway also with.</summary>
    private HaltedSaving? WithOtherHalts(
        SavingStudy study,
        Timetable timetable,
        Journey journey,
        CancellationToken cancellation
    )
    {
        if (study.HaltsPerKm == 0 && !Tramway.Is(study, journey))
        {
            return null;
        }

        SavingStudy other = study with { HaltsPerKm = study.HaltsPerKm == 0 ? Tramway.HaltsPerKm : 0 };
        SavingTrial[] trials = _terminal.WithProgress(
            "Driving again",
            show => other.Run(timetable, show, cancellation),
            cancellation
        );
        return new HaltedSaving(
            other.HaltsPerKm,
            trials.All(trial => trial.Stranding is null) ? Saving.OfJourney(trials) : null
        );
    }

    private SavingVariation[] Vary(SavingStudy study, Timetable timetable, CancellationToken cancellation) =>
        _terminal.WithProgress(
            "Varying",
            show => SavingVariation.Of(study, timetable, show, cancellation),
            cancellation
        );

    private RecordedBaseline Repeat(
        SavingStudy study,
        Journey journey,
        List<LoggedSection> logged,
        CancellationToken cancellation
    )
    {
        RecordedBaseline recorded = _terminal.WithProgress(
            "Driving the recorded runs",
            show => RecordedBaseline.Of(journey, logged, Redriving.By(study, show, cancellation)),
            cancellation
        );
        return recorded.Runs > 0
            ? recorded
            : throw new InputException(
                _log.Name,
                $"of {Plural.Of(logged.Count, "recorded run")}, "
                    + "none goes from one of the timetable's stops to the next. "
                    + "'ato replay' shows where they go."
            );
    }

    private void WarnOfUnequalTerms(SavingFindings found)
    {
        if (found.TimingPointCaution is { } caution)
        {
            _terminal.Warn(caution);
        }

        foreach (SectionSaving section in found.Sections.Where(section => section.Saving.MismatchS > FairWithinS))
        {
            _terminal.Warn(
                $"From {section.From.Name} to {section.To.Name}, no steady speed gives the advised time. "
                    + $"The nearest is {section.Saving.MismatchS:F0} s off, "
                    + "so that section's saving is not like for like."
            );
        }
    }

    private void Print(SavingFindings found, SavingTables tables)
    {
        Saving total = found.Total;
        List<(string, string)> figures =
        [
            (
                tables.Outcome,
                $"{SavingTables.Share(total.SavedJ, total.Percent)} a trip, against steady speeds in the same times"
            ),
            ("Range", $"{tables.Spread} saved, over {Plural.Of(found.Study.Seeds, "simulated driver")}"),
            ("Punctuality", tables.Punctuality),
            .. tables.Worth(),
        ];
        if (tables.RecordedSummary is { } summary)
        {
            figures.Add(("Your own runs", summary));
        }

        _terminal.Out.WriteLine($"{tables.Title}, {tables.Subtitle}");
        _terminal.WriteFigures([.. figures]);
        _terminal.WriteTable(tables.Sections());
        if (found.Recorded is { } recorded)
        {
            _terminal.WriteTable(SavingTables.Recorded(recorded));
        }
    }
}
