using System.CommandLine;
using AtoAdvisor.Cli.Reports.Proof;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Studies.Proof;
using AtoAdvisor.Studies.Proof.Reading;

namespace AtoAdvisor.Cli.Commands;

internal sealed class ReportCommand : AtoCommand
{
    private const int MostNamedFiles = 100;

    private readonly Terminal _terminal;
    private readonly Argument<string[]> _folders = new("FOLDER")
    {
        Description = "Every journal under it is read. Only those of older releases need a track and a train.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _from;
    private readonly Option<string> _to;
    private readonly WorthOptions _worth;
    private readonly Option<bool> _drivers;
    private readonly ReportOptions _report;
    private readonly Option<string> _out;
    private readonly Option<bool> _json;
    private readonly LineOptions _line;

    public ReportCommand(Terminal terminal)
        : base(
            "report",
            "Show what the advice did save, from the journals of a fleet that has run dark and lit.",
            "ato report journals --price 0.22 --co2 0.38 --report proof.html"
        )
    {
        Arguments.Add(_folders);
        _terminal = terminal;
        _from = Text("--from", "DAY", "The first day, such as 2027-03-01.");
        _to = Text("--to", "DAY", "The last day.");
        _worth = new WorthOptions(this);
        _drivers = Flag("--drivers", "Also give figures for each driver's pseudonym.");
        _report = new ReportOptions(this);
        _out = Outputs.Add("--out", "FILE.csv", "Write a row for each run.");
        _json = JsonFlag();
        _line = new LineOptions(this, terminal, required: false, takesNetwork: true);
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        FleetProof proof = new()
        {
            Period = ReadPeriod(given),
            Given = ReadLines(given),
            NamesDrivers = given.GetValue(_drivers),
            Warn = _terminal.Warn,
        };
        ProofFindings found = null!;
        if (Outputs.PathOf(given, _out) is { } path)
        {
            OutputFile.Write(path, file =>
            {
                using RunsCsv rows = new(file, proof.NamesDrivers);
                found = Read(given, proof with { Counted = rows.Write }, cancellation);
            });
        }
        else
        {
            found = Read(given, proof, cancellation);
        }

        ProofWording wording = new(found, _worth.Read(given));
        _report.Write(given, () => ProofPage.Of(found, wording));
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(ProofJson.Of(found, wording));
            return;
        }

        _terminal.Out.WriteLine(string.Join('\n', [wording.Verdict, .. wording.Cautions(), ""]));
        _terminal.WriteFigures([
            .. wording.Savings().Concat(wording.Service()).Select(figure => (figure.Name, figure.Value)),
        ]);
        ProofTables tables = new(found, wording.Worth);
        _terminal.WriteTable(tables.Routes());
        _terminal.WriteTable(tables.Vehicles());
        _terminal.WriteTable(tables.Drivers());
        _terminal.WriteTable(tables.Sensors());
    }

    private ProofFindings Read(ParseResult given, FleetProof proof, CancellationToken cancellation)
    {
        string[] folders = given.GetValue(_folders)!;
        ProofFindings found = _terminal.WithProgress(
            "Journals",
            show => proof.Read(folders, show, cancellation),
            cancellation
        );
        foreach (string why in found.PassedOver.Take(MostNamedFiles))
        {
            _terminal.Warn($"Passed over {why}");
        }

        if (found.PassedOver.Count > MostNamedFiles)
        {
            _terminal.Warn($"{found.PassedOver.Count} files were passed over in all. --json names each.");
        }

        // Only now is it known which files are inputs.
        Outputs.RefuseInputs(given);
        return found.Files > 0
            ? found
            : throw new InputException(
                string.Join(", ", folders),
                "holds no journal that can be used. Their names are like journal-000001.jsonl.gz."
            );
    }

    private Period ReadPeriod(ParseResult given)
    {
        Period period = new(Day(_from), Day(_to));
        return period.From > period.To ? throw new InputException(_from.Name, $"lies after {_to.Name}.") : period;

        DateOnly? Day(Option<string> option) =>
            given.GetValue(option) is { } text ? DayText.Read(text, option.Name) : null;
    }

    private GivenLines? ReadLines(ParseResult given)
    {
        if (_line.OpenNetwork(given) is { } network)
        {
            return new GivenLines(_line.ReadTrain(given), id =>
                id is not null && network.TripsOn(id) is [var trip, ..] ? trip.Pattern.Line : null
            );
        }

        if (!_line.IsGiven(given))
        {
            return null;
        }

        (Track track, Train train) = _line.Read(given);
        return new GivenLines(train, _ => track);
    }
}
