using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Networks;

namespace AtoAdvisor.Cli.Reports;

/// <summary>What a network holds, in words.</summary>
internal sealed class NetworkSummary(NetworkCensus census)
{
    private const int NamedBlocks = 3;

    private NetworkIndex Index => census.Network.Index;

    public static string Validity(NetworkIndex index) =>
        index.Validity is var (from, until) ? $"from {DayText.Of(from)} to {DayText.Of(until)}" : "every day";

    /// <returns>Null if every limit is known.</returns>
    public static string? StudyWarning(IReadOnlyList<Track> lines) =>
        lines.Count(line => line.Provenance.AssumedLimitShare > 0) is > 0 and int count
            ? $"Speed limits are assumed on {count} of the {Plural.Of(lines.Count, "line")}. "
                + "Those are for studies only, and no train may be driven by their advice."
            : null;

    public (string Name, string Value)[] Facts() =>
        [
            ("Name", Index.Name),
            ("Version", Index.Version),
            ("Valid", Validity(Index)),
            ("Time zone", Index.Zone.Id),
            ("Routes", $"{census.Routes.Count}"),
            ("Lines", $"{census.Lines.Count}"),
            ("With coordinates", $"{census.Lines.Count(line => line.Coordinates.Count > 1)}"),
            ("With known limits", $"{census.Lines.Count(line => line.Provenance.AssumedLimitShare == 0)}"),
            ("From workbooks", $"{census.Lines.Count(line => census.Network.HasWorkbook(line.Name))}"),
            ("Trips", $"{census.Trips}"),
            ("Blocks", Blocks()),
        ];

    public TextTable Lines()
    {
        IEnumerable<string[]> rows =
            from route in census.Routes
            from pattern in route.Patterns
            group pattern by (Route: route.Name, pattern.Pattern.Line.Name) into onLine
            let line = onLine.First().Pattern.Line
            select new[]
            {
                onLine.Key.Route,
                line.Name,
                $"{(line.Stops[^1].PositionM - line.Stops[0].PositionM) / 1000:F1}",
                $"{line.Stops.Count}",
                $"{onLine.Sum(pattern => pattern.Trips)}",
                $"{onLine.Count()}",
            };
        return new TextTable(["Route", "Line", "km", "Stops", "Trips", "Patterns"], rows);
    }

    private string Blocks()
    {
        string named = string.Join(", ", census.Blocks.Take(NamedBlocks).Select(block => Spelling.Shorten(block)));
        return census.Blocks.Count switch
        {
            0 => "0",
            <= NamedBlocks => $"{census.Blocks.Count}: {named}",
            _ => $"{census.Blocks.Count}, such as {named}",
        };
    }
}
