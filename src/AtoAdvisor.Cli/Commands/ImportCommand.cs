using System.CommandLine;
using System.Globalization;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Imports;

namespace AtoAdvisor.Cli.Commands;

internal sealed class ImportCommand : AtoCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string[]> _sources = new("SOURCE")
    {
        Description =
            "GTFS (a zip or a folder), OpenStreetMap (XML or PBF), heights (SRTM or GeoTIFF), "
            + "railtoolkit YAML or SFERA XML.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string> _out;
    private readonly Option<string> _trip;
    private readonly Option<bool> _all;
    private readonly Option<string[]> _routes;
    private readonly Option<string> _date;
    private readonly Option<string> _relation;
    private readonly Option<string> _limit;
    private readonly Option<bool> _force;
    private readonly Option<bool> _json;

    public ImportCommand(Terminal terminal)
        : base(
            "import",
            "Make a track, a timetable, a train or a whole network from the field's open formats.",
            "ato import config/feed --trip out-0800 --limit 100 --out coast"
        )
    {
        _terminal = terminal;
        Arguments.Add(_sources);
        _out = Text("--out", "FOLDER", "For whichever of track.json, timetable.csv and train.json the sources give.");
        _trip = Text("--trip", "ID", "A GTFS trip's id or short name. Without it, trips are offered.");
        _all = Flag("--all", "Make a network of every rail trip of the feed.");
        _routes = Texts("--route", "ID", "With --all: only this route, by its id or short name. May be repeated.");
        _date = Text(
            "--date",
            "DAY",
            "The service day, such as 2027-03-01. Only its trips count, and times are dated."
        );
        _relation = Text("--relation", "ID", "An OpenStreetMap route. Without it, the rail routes are listed.");
        _limit = Text("--limit", "KMH", "The speed limit wherever no source has one. 60mph serves too.");
        _force = Flag("--force", "Replace files that are already in the folder.");
        _json = JsonFlag();
    }

    protected override void Run(ParseResult given, CancellationToken cancellation)
    {
        ImportRequest request = Read(given);
        if (given.GetValue(_all))
        {
            new NetworkImport(_terminal, Folder(given), cancellation).Run(
                request,
                given.GetValue(_force),
                given.GetValue(_json)
            );
            return;
        }

        if (request.Routes.Count > 0)
        {
            throw new InputException(_routes.Name, $"goes with {_all.Name}.");
        }

        List<string> notes = [];
        ImportResult result = _terminal.WithProgress(
            "Importing",
            show => new Importer(request, notes.Add, show).Run(),
            cancellation
        );
        if (result.Offer is { } offer)
        {
            Show(offer, given.GetValue(_json));
            throw new InputException(
                $"Nothing was written. Choose one with {offer.Option}, "
                    + $"such as {offer.Option} {ImportSummary.Quoted(offer.Rows[0][0])}."
            );
        }

        string folder = Folder(given);
        Dictionary<string, string> texts = ImportedFiles
            .Of(result)
            .ToDictionary(file => Path.Combine(folder, file.Key), file => file.Value);
        foreach (string path in texts.Keys)
        {
            Outputs.RefuseInput(_out.Name, path);
            if (Path.Exists(path) && !given.GetValue(_force))
            {
                throw new InputException(path, "is there already. Name another folder, or add --force to replace it.");
            }
        }

        foreach ((string path, string text) in texts)
        {
            OutputFile.Write(path, text);
        }

        notes.ForEach(note => _terminal.Warn(note.Trim()));
        ImportSummary summary = new(result, folder, [.. texts.Keys]);
        if (given.GetValue(_json))
        {
            _terminal.Out.WriteLine(summary.Json(_terminal.Warnings));
            return;
        }

        _terminal.WriteFigures([.. summary.Figures()]);
    }

    private string Folder(ParseResult given) =>
        given.GetValue(_out) ?? throw new InputException("Give --out FOLDER, for the files that are made.");

    private ImportRequest Read(ParseResult given) =>
        new(given.GetRequiredValue(_sources))
        {
            Trip = given.GetValue(_trip),
            Routes = given.GetValue(_routes) ?? [],
            Date = given.GetValue(_date) is { } date ? DayText.Read(date, _date.Name) : null,
            Relation = given.GetValue(_relation) is { } relation ? ReadRelation(relation) : null,
            LimitMps = given.GetValue(_limit) is { } limit ? ReadLimitMps(limit) : null,
        };

    private long ReadRelation(string text) =>
        long.TryParse(text.TrimStart('r'), CultureInfo.InvariantCulture, out long id)
            ? id
            : throw new InputException(_relation.Name, $"'{Spelling.Shorten(text)}' should be a relation's number.");

    private double ReadLimitMps(string text)
    {
        double limitMps = Measures(_limit, text, UnitTable.Speed)[0].ToSi(UnitTable.Kmh);
        return UnitTable.Kmh.FromSi(limitMps) is >= 1 and <= Limits.SpeedKmh
            ? limitMps
            : throw new InputException(_limit.Name, $"it should be from 1 to {Limits.SpeedKmh} km/h.");
    }

    private void Show(Offer offer, bool asJson)
    {
        if (!asJson)
        {
            _terminal.WriteTable(new TextTable(offer.Headers, offer.Rows));
            return;
        }

        string[] keys = [.. offer.Headers.Select(header => header.ToLowerInvariant().Replace(' ', '_'))];
        _terminal.Out.WriteLine(
            JsonOutput.Text(json =>
                json.Objects("choices", offer.Rows, row =>
                    Array.ForEach([.. keys.Zip(row)], cell => json.WriteString(cell.First, cell.Second))
                )
            )
        );
    }
}
