using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Imports;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The part of <c>ato import</c> that makes a network.</summary>
internal sealed class NetworkImport(Terminal terminal, string folder, CancellationToken cancellation)
{
    private const string NotesName = "notes.txt";

    // A large feed has thousands. The file has all.
    private const int MostLeftOutShown = 50;
    private const int MostNotesShown = 20;

    public void Run(ImportRequest request, bool mayReplace, bool asJson)
    {
        if (NetworkWriter.HoldsNetwork(folder) && !mayReplace)
        {
            throw new InputException(
                folder,
                "holds a network already. Name another folder, or add --force to replace it and its edited lines."
            );
        }

        List<string> notes = [];
        ImportedNetwork made = terminal.WithProgress(
            "Importing",
            show => new Importer(request, notes.Add, show).RunAll(folder),
            cancellation
        );
        Tell(made.LeftOut, notes);
        NetworkCensus census = terminal.WithProgress(
            "Checking",
            show => new NetworkCensus(made.Network, show),
            cancellation
        );
        string next =
            $"ato savings --network {ImportSummary.Quoted(folder)} --train {made.UsualTrain} "
            + $"--report {ImportSummary.Quoted(Path.Combine(folder, "savings.html"))}";
        if (asJson)
        {
            terminal.Out.WriteLine(Json(census, made.LeftOut, notes, next));
            return;
        }

        terminal.WriteFigures([
            .. new NetworkSummary(census).Facts(),
            ("Left out", Plural.Of(made.LeftOut.Count, "trip")),
            ("Next", next),
        ]);
    }

    private static string Json(NetworkCensus census, IReadOnlyList<string> leftOut, List<string> notes, string next) =>
        JsonOutput.Text(json =>
        {
            NetworkIndex index = census.Network.Index;
            json.WriteString("name", index.Name);
            json.WriteString("network_version", index.Version);
            json.Day("valid_from", index.Validity?.From);
            json.Day("valid_until", index.Validity?.Until);
            json.WriteString("time_zone", index.Zone.Id);
            json.WriteNumber("routes", census.Routes.Count);
            json.WriteNumber("lines", census.Lines.Count);
            json.WriteNumber("trips", census.Trips);
            json.WriteNumber("blocks", census.Blocks.Count);
            json.Texts("left_out", leftOut);
            json.Texts("notes", notes);
            json.WriteString("next", next);
        });

    private void Tell(IReadOnlyList<string> leftOut, List<string> notes)
    {
        string path = Path.Combine(folder, NotesName);
        OutputFile.Write(path, string.Concat(leftOut.Concat(notes).Select(note => note + "\n")));
        string[] shown = [.. leftOut.Take(MostLeftOutShown), .. notes.Take(MostNotesShown)];
        Array.ForEach(shown, terminal.Warn);
        if (leftOut.Count + notes.Count - shown.Length is > 0 and int more)
        {
            terminal.Warn($"{path} has these notes and {more} more.");
        }
    }
}
