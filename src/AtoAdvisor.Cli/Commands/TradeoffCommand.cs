using System.CommandLine;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Studies.Timetabling;
using AtoAdvisor.Studies.Tradeoff;

namespace AtoAdvisor.Cli.Commands;

internal sealed class TradeoffCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly LineOptions _line;
    private readonly JourneyOptions _journey;
    private readonly Option<string> _table;
    private readonly Option<double?> _time;
    private readonly Option<string> _out;
    private readonly ReportOptions _report;
    private readonly Option<bool> _json;

    public TradeoffCommand(Terminal terminal)
        : base(
            "tradeoff",
            "Weigh energy against time, and share a total time among the sections.",
            $"ato tradeoff {LineOptions.ExampleLine} --timetable config/timetables/valley-line.csv --out better.csv"
        )
    {
        (_terminal, _line, _journey) = (
            terminal,
            new LineOptions(this, terminal, required: false),
            new JourneyOptions(this, terminal)
        );
        _table = Text(
            "--table",
            "FILE",
            "Share from this table (section,weight,time_s,energy_kwh), in place of a track and a train."
        );
        _time = Number(
            "--time",
            "S",
            "The total running time. Default: the timetable's, or that of least energy.",
            0.001,
            1e9
        );
        (_out, _report, _json) = (
            Outputs.Add("--out", "FILE.csv", "Write the better timetable, or without --timetable the sections' table."),
            new ReportOptions(this),
            JsonFlag()
        );
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        (SectionTable[] tables, double? totalS, Func<Sharing, BetterTimetable>? improve, string source, Track[] lines) =
            given.GetValue(_table) is { } table ? ReadTable(given, table) : Compute(given, cancellation);
        Sharing[] front = TimeSharing.Front(tables);
        Sharing chosen = totalS is null
            ? front[^1]
            : TimeSharing.Best(tables, totalS.Value)
                ?? throw new NoPlanException(
                    $"{totalS:F1} s is too short: the fastest sharing takes {front[0].TimeS:F1} s."
                );
        BetterTimetable? better = improve?.Invoke(chosen);
        TradeoffReport report = new(tables, front, chosen, better);
        if (!chosen.IsExact)
        {
            _terminal.Warn(
                "There are too many near-equal choices to try them all, so this may be a hair above the least energy."
            );
        }

        Outputs.Write(given, _out, () =>
            better is null ? TradeoffFile.Csv(tables) : TimetableOutput.Csv(better.Timetable)
        );
        _report.Write(given, () => report.Page(source, lines));
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(Json(tables, front, chosen, better));
            return;
        }

        _terminal.WriteFigures([.. report.Figures()]);
        _terminal.WriteTable(report.Shares());
    }

    private static string Json(SectionTable[] tables, Sharing[] front, Sharing chosen, BetterTimetable? better) =>
        JsonOutput.Text(json =>
        {
            Write(chosen.TimeS, chosen.EnergyJ);
            json.Objects("sections", tables.Zip(chosen.Points), share =>
            {
                json.WriteString("section", share.First.Section);
                json.WriteNumber("weight", share.Second.Weight);
                Write(share.Second.TimeS, share.Second.EnergyJ);
            });
            json.Number("least_energy_time_s", front[^1].TimeS, 4);
            json.Number("existing_kwh", better?.ExistingJ / Units.JoulesPerKwh, 4);
            json.Number("better_kwh", better?.BetterJ / Units.JoulesPerKwh, 4);
            json.Number("saved_kwh", (better?.ExistingJ - better?.BetterJ) / Units.JoulesPerKwh, 4);
            json.Objects("front", front, sharing => Write(sharing.TimeS, sharing.EnergyJ));

            void Write(double timeS, double energyJ)
            {
                json.Number("time_s", timeS, 4);
                json.Number("energy_kwh", Units.ToKwh(energyJ), 5);
            }
        });

    private Study ReadTable(ParseResult given, string path) =>
        _journey.HasTimetable(given)
            ? throw new InputException("--timetable needs --track and --train, in place of --table.")
            : new Study(TradeoffFile.Read(path), given.GetValue(_time), null, $"from {Path.GetFileName(path)}", []);

    private Study Compute(ParseResult given, CancellationToken cancellation)
    {
        (Track track, Train train) = _line.Read(given);
        (Journey journey, Timetable? timetable) = _journey.Read(given, track);
        double? totalS =
            timetable is null ? given.GetValue(_time)
            : given.GetValue(_time) is not null
                ? throw new InputException("--timetable has its own total time. Leave out --time.")
            : BetterTimetable.RunningTimesS(timetable)?.Sum()
                ?? throw new InputException(
                    "--timetable",
                    "the trade-off needs a fixed time at every stop, and no timing points. "
                        + "'ato plan --timetable' shares out open times."
                );
        Outputs.RefuseInputs(given);
        NameTightSections(journey, track, train);
        (SectionTable[] tables, Refusal? refusal) = SectionTables.Compute(track, train, journey, cancellation);
        return refusal is not null
            ? throw new NoPlanException(refusal.Reason)
            : new Study(
                tables,
                totalS,
                timetable is null ? null : Improve,
                $"on {track.Name} with {train.Name}, auxiliaries included",
                [track]
            );

        BetterTimetable Improve(Sharing sharing)
        {
            (BetterTimetable? better, Refusal? why) = BetterTimetable.Of(track, train, timetable!, sharing, tables);
            return better ?? throw new NoPlanException($"No timetable with this total can be kept. {why!.Reason}");
        }
    }

    private void NameTightSections(Journey journey, Track track, Train train)
    {
        journey = journey.For(train);
        if (Timekeeping.Of(journey, journey.RouteOn(track, train)) is { Tight.Count: > 0 } times)
        {
            _terminal.Warn(times.Shortfall);
        }
    }

    /// <param name="Improve">Null without a timetable.</param>
    /// <param name="Source">What the page says of where the tables come from.</param>
    private sealed record Study(
        SectionTable[] Tables,
        double? TotalS,
        Func<Sharing, BetterTimetable>? Improve,
        string Source,
        Track[] Lines
    );
}
