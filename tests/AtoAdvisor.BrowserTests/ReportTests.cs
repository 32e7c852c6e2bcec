using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace AtoAdvisor.BrowserTests;

/// <summary>Each report of a long tram line with assumed limits, on a desk, on a phone and on paper.</summary>
public sealed class ReportTests : BrowserTest
{
    private const int Sections = 55;
    private const string LineName = "Tram 99";
    private const string Credit = "Surveyed for this test";

    // A4 less the page's margins.
    private const int PaperWidthPx = 688;

    private string[] Tramway => ["--track", Files["tramway.json"], "--train", "tram"];

    [Theory]
    [InlineData("plan")]
    [InlineData("compare")]
    [InlineData("tradeoff")]
    [InlineData("savings")]
    [InlineData("sim")]
    [InlineData("replay")]
    [InlineData("learn")]
    public async Task A_report_names_its_line_and_sources_and_can_be_read_on_a_phone_and_on_paper(string command)
    {
        string reader = Repo.Program("pdftotext");
        await Make(command);

        string text = await Page.InnerTextAsync("main");
        string train = JsonNode
            .Parse(File.ReadAllText(Repo.File("config/trains/typical/tram.json")))["metadata"]["id"]
            .ToString();
        Assert.All(
            [LineName, train, "assumed for 91% of this line", "for studies only", Credit, Markup, Chinese],
            words => Assert.Contains(words, text)
        );
        Assert.Equal(0, await Page.Locator("img").CountAsync());
        Assert.Equal(command != "tradeoff", text.Contains("Stops: 1\u00a0"));
        await LooksRight($"report-{command}");

        await Page.EmulateMediaAsync(new() { Media = Media.Print });
        await Page.SetViewportSizeAsync(PaperWidthPx, 1000);
        Assert.Empty(await Page.EvaluateAsync<string[]>(Scripts.CellsBeyondThePage));
        string pdf = Path.Combine(Pictures ?? Files[""], $"report-{command}.pdf");
        await Page.PdfAsync(new() { Path = pdf, Format = "A4" });
        string[] sheets = Child.Run(reader, "-layout", pdf, "-").Split('\f');
        await AssertColumnsArePrinted(sheets);
    }

    [Fact]
    public async Task The_savings_add_up_down_and_across_and_every_section_is_plotted()
    {
        await Make("savings");

        string[][] rows = await Page.EvaluateAsync<string[][]>(
            "[...document.querySelector('tfoot').parentNode.rows].map(row => [...row.cells].map(cell => cell.textContent))"
        );
        Assert.Equal(Sections + 2, rows.Length);
        foreach (
            string header in new[]
            {
                "km",
                "Time s",
                "Instructions",
                "Flat out kWh",
                "Steady kWh",
                "Advised kWh",
                "Saved kWh",
            }
        )
        {
            Assert.Equal(Cell(rows[^1], header), rows[1..^1].Sum(row => Cell(row, header)));
        }

        Assert.All(rows[1..], row =>
            Assert.Equal(Cell(row, "Saved kWh"), Cell(row, "Steady kWh") - Cell(row, "Advised kWh"))
        );
        Assert.Equal("", rows[^1][rows[0].IndexOf("Late s")]);
        Assert.StartsWith(
            $"{Math.Abs(Cell(rows[^1], "Saved kWh"))} kWh",
            await Page.Locator("dd").First.TextContentAsync()
        );
        Assert.Single(
            await Page.Locator("h2", new() { HasTextRegex = new Regex($"^Speed from .* to .*{Sections}$") }).AllAsync()
        );
        Assert.DoesNotContain("ato tradeoff", await Page.InnerTextAsync("main"));

        decimal Cell(string[] row, string header) => decimal.Parse(row[rows[0].IndexOf(header)], null);
    }

    [Fact]
    public async Task A_fleets_proof_keeps_users_text_as_text_and_can_be_read_on_a_phone_and_on_paper()
    {
        Files.Write(
            "trip.json",
            """{"format": "ato-scenario", "version": 1, "name": "Trial", "track": "track.json", "train": "metro", "timetable": "timetable.csv"}"""
        );
        await Run(["sim", Files["trip.json"], "--trial", Files["trial"], "--vehicles", "2"]);
        await Run([
            "report",
            Files["trial"],
            "--drivers",
            "--price",
            "0.2",
            "--co2",
            "0.4",
            "--report",
            Files["report.html"],
        ]);
        await Page.GotoAsync(new Uri(Files["report.html"]).AbsoluteUri);

        string text = await Page.InnerTextAsync("main");
        Assert.All([Markup, Chinese, "unit-102", "driver-0", "still lost"], words => Assert.Contains(words, text));
        Assert.Equal(0, await Page.Locator("img").CountAsync());
        await LooksRight("report-proof");
        await Page.EmulateMediaAsync(new() { Media = Media.Print });
        await Page.SetViewportSizeAsync(PaperWidthPx, 1000);
        Assert.Empty(await Page.EvaluateAsync<string[]>(Scripts.CellsBeyondThePage));
    }

    [Fact]
    public async Task A_failed_scenario_is_named_before_its_tiles_and_is_red()
    {
        await Make("sim");

        await Assertions
            .Expect(Page.Locator("header:has-text('Too demanding') + dl dd").First)
            .ToHaveCSSAsync("color", "rgb(179, 38, 30)");
    }

    /// <summary>
    /// A table's last header is on every sheet that has a part of it, and its total on the last alone.
    /// </summary>
    private async Task AssertColumnsArePrinted(string[] sheets)
    {
        string[][] tables = await Page.EvaluateAsync<string[][]>(
            "[...document.querySelectorAll('thead tr')].map(row => [...row.cells].flatMap(cell => cell.textContent.split(' ')))"
        );
        Assert.All(tables, words => Assert.Contains(sheets, sheet => words.All(sheet.Contains)));
        Assert.Equal(
            await Page.Locator("tfoot").CountAsync(),
            sheets.Sum(sheet => Regex.Count(sheet, @"(?m)^\s*Total\s"))
        );
        if (await Page.Locator("tbody tr").CountAsync() > Sections)
        {
            Assert.Contains(tables, words => sheets.Count(sheet => words.All(sheet.Contains)) > 1);
        }
    }

    private async Task Make(string command)
    {
        WriteTramway();
        string[] arguments = command switch
        {
            "plan" => [.. Tramway, "--supplement", "10"],
            "compare" => [.. Tramway, "--to", "3", "--times", "100,120,10", "--planners", "optimal,greedy"],
            "savings" =>
            [
                .. Tramway,
                "--supplement",
                "12",
                "--seeds",
                "1",
                "--price",
                "0.2",
                "--trips-per-year",
                "9000",
            ],
            "tradeoff" => [.. Tramway, "--timetable", Files["tram.csv"]],
            "sim" => [Files["demanding.json"]],
            _ => [await Log(), .. Tramway],
        };
        await Run([command, .. arguments, "--report", Files["report.html"]]);
        await Page.GotoAsync(new Uri(Files["report.html"]).AbsoluteUri);
    }

    private async Task<string> Log()
    {
        await Run(["sim", Files["unadvised.json"], "--log", Files["log.csv"]]);
        return Files["log.csv"];
    }

    private static async Task Run(string[] arguments)
    {
        using Child ato = Child.Ato(arguments);
        await ato.Process.WaitForExitAsync();
        Assert.True(ato.Process.ExitCode <= (arguments[0] == "sim" ? 1 : 0), ato.Output);
    }

    private void WriteTramway()
    {
        int[] stops = [.. Enumerable.Range(0, Sections + 1)];
        string[] names =
        [
            Markup,
            Chinese,
            .. stops[2..].Select(stop => $"Weststadt/Südstadt, Franz-Knauff-Straße {stop}"),
        ];
        string positions = string.Join(',', stops.Select(stop => 400 * stop + 37 * (stop % 3)));
        Files.Write(
            "tramway.json",
            $$$"""
            {"metadata": {"id": "{{{LineName}}}", "sources": ["{{{Credit}}}"], "assumed limits percent": 91.002},
             "stops": {"unit": "m", "values": [{{{positions}}}], "names": ["{{{string.Join("\",\"", names)}}}"]},
             "speed limits": {"units": {"position": "m", "velocity": "km/h"}, "values": [[0, 50]]},
             "gradients": {"units": {"position": "m", "slope": "permil"}, "values": [[0, 0], [3000, 15], [6000, -15], [9000, 0]]}}
            """
        );
        IEnumerable<string> calls = stops.Select(stop =>
            $"{stop + 1},{(stop == 0 ? "" : Time(70 * stop - 15))},{(stop == Sections ? "" : Time(70 * stop))}\n"
        );
        Files.Write("tram.csv", $"stop,arrival,departure\n{string.Concat(calls)}");
        const string Line =
            """ "format": "ato-scenario", "version": 1, "track": "tramway.json", "train": "tram", "timetable": "tram.csv" """;
        Files.Write("unadvised.json", $$"""{ {{Line}}, "name": "Unadvised", "driver": "ignores" }""");
        Files.Write(
            "demanding.json",
            $$"""{ {{Line}}, "name": "Too demanding", "driver": "ignores", "expect": {"most_off_s": 0.5} }"""
        );

        static string Time(int seconds) => $"{new TimeOnly(8, 0).Add(TimeSpan.FromSeconds(seconds)):HH:mm:ss}Z";
    }
}
