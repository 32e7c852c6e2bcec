using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Studies.Tradeoff;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The figures, the table and the page of a trade-off.</summary>
/// <param name="better">
/// With a timetable, what is shown as chosen is the better one: it has whole seconds, and uses all of them.
/// </param>
internal sealed class TradeoffReport(
    IReadOnlyList<SectionTable> tables,
    Sharing[] front,
    Sharing chosen,
    BetterTimetable? better
)
{
    private const string Energy = "Energy (kWh)";
    private const string Time = "Running time (s)";
    private const int SectionsOfPlot = 5;

    private string ChosenName => better is null ? "Chosen" : "Better timetable";

    private IReadOnlyList<SectionRun> Runs =>
        better?.Sections ?? [.. chosen.Points.Select(point => new SectionRun(point.TimeS, point.EnergyJ))];

    public IEnumerable<(string Name, string Value)> Figures()
    {
        double timeS = Runs.Sum(run => run.TimeS);
        double energyJ = Runs.Sum(run => run.EnergyJ);
        yield return ("Fastest", Shown(front[0].EnergyJ, front[0].TimeS));
        yield return ("Least energy", Shown(front[^1].EnergyJ, front[^1].TimeS));
        if (better is not null)
        {
            yield return ("Existing timetable", better.ExistingJ is { } keptJ ? Shown(keptJ, timeS) : "cannot be kept");
        }

        yield return (ChosenName, Shown(energyJ, timeS));
        if (better?.ExistingJ is { } existingJ)
        {
            double savedKwh = Math.Round(Units.ToKwh(existingJ), 2) - Math.Round(Units.ToKwh(energyJ), 2);
            yield return ("Saved", $"{CsvOutput.Number(savedKwh, 2)} kWh");
        }
    }

    public TextTable Shares()
    {
        double[] timesS = Rounding.Parts(Runs.Select(run => run.TimeS), 2);
        double[] energiesKwh = Rounding.Parts(Runs.Select(run => Units.ToKwh(run.EnergyJ)), 2);
        return new TextTable(
            ["Section", "Weight", "Existing s", "Time s", "kWh"],
            tables.Select(
                (table, i) =>
                    new[]
                    {
                        table.Section,
                        better is null ? $"{chosen.Points[i].Weight}" : "",
                        better is null ? "" : CsvOutput.Number(better.ExistingS[i], 2),
                        CsvOutput.Number(timesS[i], 2),
                        CsvOutput.Number(energiesKwh[i], 2),
                    }
            )
        );
    }

    /// <param name="source">Where the sections' figures come from, as the end of a sentence.</param>
    public Report Page(string source, IReadOnlyList<Track> lines)
    {
        (double, double) chosenPoint = (Runs.Sum(run => run.TimeS), Units.ToKwh(Runs.Sum(run => run.EnergyJ)));
        Chart whole = new Chart(Time, Energy, 380)
            .Line("Best sharing", front.Select(sharing => (sharing.TimeS, Units.ToKwh(sharing.EnergyJ))), Chart.Blue)
            .Line(ChosenName, [chosenPoint], Chart.Red, 0, marked: true);
        Report report = new Report("Energy against time", $"{Plural.Of(tables.Count, "section")} {source}", lines)
            .Figures([.. Figures()])
            .Plot("The line's front", whole, "From the fastest run to the one of least energy.")
            .Table(better is null ? "The chosen sharing" : "The better timetable", Shares());
        int plots = (int)Math.Ceiling((double)tables.Count / SectionsOfPlot);
        foreach (int[] part in Enumerable.Range(0, tables.Count).Chunk((int)Math.Ceiling((double)tables.Count / plots)))
        {
            string which = part.Length == 1 ? $"section {part[0] + 1}" : $"sections {part[0] + 1} to {part[^1] + 1}";
            report.Plot($"Energy against time for {which}", Fronts(part));
        }

        return report;
    }

    private static string Shown(double energyJ, double timeS) => $"{Units.ToKwh(energyJ):F2} kWh in {timeS:F2} s";

    private Chart Fronts(int[] sections)
    {
        Chart chart = new(Time, Energy, 320);
        foreach ((int order, int section) in sections.Index())
        {
            IEnumerable<TradeoffPoint> points = tables[section].Points.OrderBy(point => point.TimeS);
            chart.Line(
                tables[section].Section,
                points.Select(point => (point.TimeS, Units.ToKwh(point.EnergyJ))),
                Chart.Nth(order)
            );
        }

        IEnumerable<SectionRun> runs = sections.Select(section => Runs[section]);
        return chart.Line(
            ChosenName,
            runs.Select(run => (run.TimeS, Units.ToKwh(run.EnergyJ))),
            Chart.Ink,
            0,
            marked: true
        );
    }
}
