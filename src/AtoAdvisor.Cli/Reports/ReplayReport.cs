using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The tables and the page of a replay.</summary>
internal sealed class ReplayReport(LogFindings log, Scale scale)
{
    public const int PlottedSections = 24;
    public const string Savings =
        "No one can drive the optimum. What a driver saves is that of a simulated person who follows the advice, "
        + "in the same time.";
    private const int MostListedGaps = 100;
    private const int Decimals = 2;
    private readonly ReplayTotals _totals = new(log.Sections, Decimals);

    /// <summary>Null if there are none.</summary>
    public string? GapSummary =>
        log.Gaps.Count == 0
            ? null
            : $"{log.Gaps.Sum(gap => gap.LengthS):F0} s have no samples, in {Plural.Of(log.Gaps.Count, "gap")}. "
                + "Across a short gap the speed is taken to change evenly. What was run in a long one is in no total.";

    public TextTable Sections() =>
        new(
            [
                "Trip",
                "From",
                "To",
                $"Start {scale.PlaceUnit}",
                $"End {scale.PlaceUnit}",
                "Time s",
                "Measured kWh",
                "Model kWh",
                "Optimal kWh",
                "Optimum saves kWh",
                "Driver saves kWh",
                "Delay s",
                "Followed %",
            ],
            log.Sections.Select(Row)
        )
        {
            Footer =
            [
                "",
                "Total",
                "",
                "",
                "",
                Cell(_totals.TimeS.Value, 1),
                Cell(_totals.MeasuredKwh.Value),
                Cell(_totals.ModelKwh.Value),
                Cell(_totals.OptimalKwh.Value),
                Cell(_totals.SavableKwh.Value),
                Cell(_totals.ReachableKwh.Value),
                "",
                "",
            ],
        };

    public Report Page(
        string name,
        IReadOnlyList<Track> lines,
        Train train,
        IReadOnlyList<string> assumptions,
        IReadOnlyList<string> meterNotes
    )
    {
        string plotted = log.Sections.Count > PlottedSections ? $" The first {PlottedSections} are plotted below." : "";
        string where = lines is [Track only] ? only.Name : Plural.Of(lines.Count, "line");
        string subtitle = $"{Plural.Of(log.Sections.Count, "section")} on {where} with {train.Name}";
        Report report = new Report($"Replay of {name}", subtitle, lines)
            .Figures(
                Tile("Measured", _totals.MeasuredKwh),
                Tile("Modelled", _totals.ModelKwh),
                Tile("Optimal in the same times", _totals.OptimalKwh),
                SavingTile("The optimum", _totals.SavableKwh),
                SavingTile("A driver, by the advice,", _totals.ReachableKwh)
            )
            .Table(
                "Sections",
                Sections(),
                "Each total counts the sections that have its figure. One that ends in motion has no optimum. "
                    + $"{Savings}{plotted}"
            )
            .Table("Gaps", Gaps(), GapSummary ?? "")
            .List("Where the train was after a gap", assumptions.Take(MostListedGaps))
            .List(
                "What was found about the meter",
                [.. meterNotes.Select(note => $"In this log, {note}"), .. log.BadRows.NamedValues]
            )
            .List("Dropped rows", log.BadRows.Named, DroppedRows());
        foreach (LoggedSection section in log.Sections.Where(section => section.Points.Count > 1))
        {
            AddPlots(report, section, section.Trip?.Line ?? lines[0]);
        }

        return log.Sections.Count > PlottedSections
            ? report.Text(
                "Further sections",
                $"Those after the first {PlottedSections} are in the table, and are not plotted."
            )
            : report;
    }

    private static string Cell(double? value, int decimals = Decimals) =>
        value is { } known ? CsvOutput.Number(known, decimals) : "-";

    private static double LostJ(Plan plan, double distanceM, LoggedPoint point)
    {
        Train train = plan.Problem.Route.Train;
        double heldJ = train.InertiaKg * (point.SpeedMps * point.SpeedMps - Math.Pow(plan.SpeedAt(distanceM), 2)) / 2;
        return point.ModelJ - plan.EnergyAt(distanceM) - heldJ / train.TractionEfficiency;
    }

    private string DroppedRows() =>
        $"{log.BadRows.Count} of the log's rows could not be used."
        + (log.BadRows.Count > log.BadRows.Named.Count ? $" These are the first {log.BadRows.Named.Count}." : "");

    /// <summary>
    /// A run that was driven well may need less than the advice, and one that breaks a limit less than the optimum.
    /// </summary>
    private Figure SavingTile(string who, Total saved) =>
        saved.Value < 0 ? Tile($"{who} needs more", saved with { Value = -saved.Value }) : Tile($"{who} saves", saved);

    private Figure Tile(string name, Total total)
    {
        bool isPartial = total.Counted > 0 && total.Counted < log.Sections.Count;
        return (
            isPartial ? $"{name}, {total.Counted} of {log.Sections.Count} sections" : name,
            total.Value is null ? "-" : $"{Cell(total.Value)} kWh"
        );
    }

    private string[] Row(LoggedSection section) =>
        [
            section.Trip?.Id ?? "",
            section.From ?? "-",
            section.To ?? "-",
            scale.Place(section.StartM),
            scale.Place(section.EndM),
            Cell(_totals.SecondsOf(section), 1),
            Cell(_totals.Kwh(section.MeasuredJ)),
            Cell(_totals.Kwh(section.ModelJ)),
            Cell(_totals.Kwh(section.OptimalJ)),
            Cell(_totals.SavableOf(section)),
            Cell(_totals.ReachableOf(section)),
            Cell(section.DelayS, 1),
            Cell(100 * section.FollowedShare, 0),
        ];

    private TextTable Gaps() =>
        new(
            ["Begins (UTC)", "For s", $"From {scale.PlaceUnit}", $"To {scale.PlaceUnit}", "Treated as"],
            log.Gaps.Take(MostListedGaps)
                .Select(gap =>
                    new[]
                    {
                        TimeText.Write(gap.FromS),
                        Cell(gap.LengthS, 0),
                        scale.Place(gap.FromM),
                        scale.Place(gap.ToM),
                        gap.IsBridged ? "bridged" : "missing",
                    }
                )
        );

    /// <summary>Each end that is at a stop, with the stop's number along the track.</summary>
    private IEnumerable<ChartStop> StopsOf(LoggedSection section, double lengthM, Track track) =>
        from end in new[] { (Name: section.From, DistanceM: 0.0), (Name: section.To, DistanceM: lengthM) }
        from stop in track.Stops.Index().Where(stop => stop.Item.Name == end.Name).Take(1)
        select new ChartStop(stop.Index + 1, stop.Item.Name, scale.Far(end.DistanceM));

    private void AddPlots(Report report, LoggedSection section, Track track)
    {
        string title = $"{section.From ?? Place(section.StartM)} to {section.To ?? Place(section.EndM)}";
        RouteLeg[] legs =
        [
            new(
                0,
                Math.Abs(section.EndM - section.StartM),
                section.StartM,
                Directions.Between(section.StartM, section.EndM)
            ),
        ];
        (double DistanceM, LoggedPoint Point)[] driven =
        [
            .. section.Points.Select(point => (Math.Abs(point.PositionM - section.StartM), point)),
        ];
        ChartStop[] stops = [.. StopsOf(section, legs[0].EndM, track)];
        PlanReport plans = new(scale);
        Chart speed = section.Optimal is { } best
            ? plans.SpeedChart(best).Line("Optimal", plans.Speeds(best), Chart.Green, dashed: true)
            : scale.Along(legs, scale.SpeedAxis);
        report.Plot(
            title,
            speed
                .At(stops)
                .Line(
                    "Driven",
                    driven.Select(each => (scale.Far(each.DistanceM), scale.Speed(each.Point.SpeedMps))),
                    Chart.Blue
                )
        );
        if (section.Optimal is { } plan)
        {
            report.Plot(
                $"{title}: where energy was lost",
                scale
                    .Along(legs, "Lost so far (kWh)", 220)
                    .At(stops)
                    .Line(
                        null,
                        driven.Select(each =>
                            (scale.Far(each.DistanceM), Units.ToKwh(LostJ(plan, each.DistanceM, each.Point)))
                        ),
                        Chart.Red
                    ),
                "Energy used above the optimal run, less what the train still holds as speed. "
                    + "It rises where the loss happens, which is mostly in braking."
            );
        }

        string Place(double positionM) => $"{scale.Place(positionM)} {scale.PlaceUnit}";
    }
}
