using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Cli.Reports.Pages;

/// <summary>One self-contained page, for a screen, a phone and paper.</summary>
/// <param name="lines">Those that it is about. It begins with their warnings, and ends with their sources.</param>
internal sealed class Report(string title, string subtitle, IReadOnlyList<Track> lines) : IDisposable
{
    // A table with no more rows than this is not split over two sheets.
    private const int MostUnbrokenRows = 15;
    private readonly List<Func<string>> _blocks = [];
    private readonly List<Chart> _charts = [];

    /// <summary>The first chart.</summary>
    public Chart? Main => _charts.FirstOrDefault();

    /// <summary>Begins a part that has several sections.</summary>
    public Report Part(string heading, string note) => Add(() => Markup.Header("h2", heading, note));

    public Report Figures(params Figure[] figures) => figures.Length == 0 ? this : Add(() => Markup.Tiles(figures));

    /// <summary>Nothing for null.</summary>
    public Report Caution(string? text) => text is null ? this : Add(() => Markup.Caution(text));

    public Report Text(string heading, string text) => Add(() => Markup.Section(heading, text, "", "whole"));

    public Report List(string heading, IEnumerable<string> items, string note = "") =>
        List(heading, [.. items], note, "");

    public Report Failures(string heading, IEnumerable<string> items) => List(heading, [.. items], "", "bad");

    public Report Plot(string heading, Chart chart, string note = "")
    {
        bool hasOtherStops = chart.Stops.Count > 0 && _charts.LastOrDefault()?.Stops.SequenceEqual(chart.Stops) != true;
        _charts.Add(chart);
        int number = _charts.Count;
        return Add(() => Markup.Section(heading, note, Markup.Plot(chart, number, hasOtherStops), "whole"));
    }

    public Report Table(string heading, TextTable table, string note = "")
    {
        string kind = table.Rows.Length <= MostUnbrokenRows ? "whole" : "";
        return table.Rows.Length == 0 ? this : Add(() => Markup.Section(heading, note, Markup.Table(table), kind));
    }

    public string Html()
    {
        string[] sources = [.. lines.SelectMany(line => line.Provenance.Sources).Distinct()];
        string credit = sources.Length == 0 ? "" : Markup.Section("Sources", "", Markup.List(sources), "whole");
        string? warning = lines is [Track only] ? only.Provenance.StudyWarning() : NetworkSummary.StudyWarning(lines);
        string[] cautions = warning is null ? [] : [Markup.Caution(warning)];
        return Markup.Page(
            title,
            [Markup.Header("h1", title, subtitle), .. cautions, .. _blocks.Select(block => block()), credit]
        );
    }

    public void Dispose() => _charts.ForEach(chart => chart.Dispose());

    private Report List(string heading, string[] items, string note, string kind) =>
        items.Length == 0 ? this : Add(() => Markup.Section(heading, note, Markup.List(items), kind));

    private Report Add(Func<string> block)
    {
        _blocks.Add(block);
        return this;
    }
}
