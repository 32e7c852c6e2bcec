using System.Text.RegularExpressions;
using static System.Net.WebUtility;

namespace AtoAdvisor.Cli.Reports.Pages;

/// <summary>The HTML of a page's parts. All text is escaped here, and nowhere else.</summary>
internal static partial class Markup
{
    public static string Page(string title, IEnumerable<string> blocks) =>
        $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            {Text("title", title)}<style>{Style()}</style></head>
            <body><main>
            {string.Join('\n', blocks)}
            </main></body></html>

            """;

    public static string Header(string tag, string heading, string note) =>
        $"<header>{Text(tag, heading)}{Text("p", note)}</header>";

    public static string Caution(string text) => Text("section", text, "caution whole");

    public static string Section(string heading, string note, string body, string kind = "") =>
        Element("section", Text("h2", heading) + (note.Length > 0 ? Text("p", note) : "") + body, kind);

    public static string Tiles(IEnumerable<Figure> figures) => Element("dl", string.Concat(figures.Select(Tile)));

    public static string List(IEnumerable<string> items) =>
        Element("ul", string.Concat(items.Select(item => Text("li", item) + "\n")));

    public static string Table(TextTable table)
    {
        int[] columns = table.FilledColumns();
        bool[] isNumeric = [.. table.Headers.Select((_, column) => table.IsNumeric(column))];
        string head = Element("thead", Row("th", table.Headers));
        string body = Element("tbody", string.Concat(table.Rows.Select(row => Row("td", row))));
        string foot = table.Footer is null ? "" : Element("tfoot", Row("td", table.Footer));
        return Element("div", Element("table", head + body + foot), "scrolls");

        string Row(string tag, string[] cells) =>
            Element("tr", string.Concat(columns.Select(column => Cell(tag, column, cells[column])))) + "\n";

        string Cell(string tag, int column, string text)
        {
            bool isLoss = table.SavingColumns.Contains(column) && text is ['-', _, ..];
            return Text(
                tag,
                text,
                isLoss ? "n bad"
                    : isNumeric[column] ? "n"
                    : ""
            );
        }
    }

    /// <param name="number">Every plot names its clip paths alike, and in one page they would clash.</param>
    /// <param name="namesStops">Under the plot, which has only their numbers.</param>
    public static string Plot(Chart chart, int number, bool namesStops)
    {
        string legend = string.Concat(chart.Legend.Select(LegendEntry));
        string stops = string.Join(" · ", chart.Stops.Select(stop => $"{stop.Number}\u00a0{stop.Name}"));
        return (legend.Length > 0 ? Element("p", legend, "legend") : "")
            + Drawing(ChartSize.Wide, "wide")
            + Drawing(ChartSize.Narrow, "narrow")
            + (namesStops ? Text("p", $"Stops: {stops}", "stops") : "");

        string Drawing(ChartSize size, string kind) =>
            ClipId().Replace(chart.Svg(size), $"${{1}}{kind}{number}").Insert("<svg".Length, $" class=\"{kind}\"");
    }

    private static string LegendEntry(LegendEntry entry)
    {
        string sample = $"<i class=\"{Class(entry.Stroke)}\" style=\"border-color:{entry.Colour.ToStringRGBA()}\"></i>";
        return Element("span", sample + HtmlEncode(entry.Label));
    }

    private static string Tile(Figure figure) =>
        Element("div", Text("dt", figure.Name) + Text("dd", figure.Value), Class(figure.Tone));

    private static string Class(Enum value) => value.ToString().ToLowerInvariant();

    private static string Text(string tag, string text, string kind = "") => Element(tag, HtmlEncode(text), kind);

    private static string Element(string tag, string html, string kind = "") =>
        kind.Length > 0 ? $"<{tag} class=\"{kind}\">{html}</{tag}>" : $"<{tag}>{html}</{tag}>";

    private static string Style()
    {
        using StreamReader css = new(typeof(Markup).Assembly.GetManifestResourceStream("report.css")!);
        return css.ReadToEnd();
    }

    [GeneratedRegex("""( id="|url\(#|href="#)""")]
    private static partial Regex ClipId();
}
