using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The pages of a replay and of a learned model.</summary>
internal static class LogReports
{
    public const int PlottedSections = 24;

    public static TextTable Sections(IEnumerable<LoggedSection> sections) =>
        new(
            [
                "From",
                "To",
                "Start m",
                "End m",
                "Time s",
                "Measured kWh",
                "Model kWh",
                "Optimal kWh",
                "Delay s",
                "Followed %",
            ],
            sections.Select(section =>
                new[]
                {
                    section.From ?? "-",
                    section.To ?? "-",
                    $"{section.StartM:F0}",
                    $"{section.EndM:F0}",
                    $"{section.TimeS:F1}",
                    Kwh(section.MeasuredJ),
                    Kwh(section.ModelJ),
                    Kwh(section.OptimalJ),
                    section.DelayS is { } delayS ? $"{delayS:F1}" : "-",
                    section.FollowedShare is { } share ? $"{100 * share:F0}" : "-",
                }
            )
        );

    public static TextTable Thin(ModelFit fit) =>
        new(
            ["Direction", "From m", "To m"],
            fit.Thin.Select(thin =>
                new[] { thin.Direction == Direction.Along ? "along" : "against", $"{thin.FromM:F0}", $"{thin.ToM:F0}" }
            )
        );

    public static (string Name, string Value)[] Figures(ModelFit fit) =>
        [
            (
                "Mass",
                fit.Model.MassKg is { } mass ? $"{mass.Value / 1e3:F1} ± {mass.Sigma / 1e3:F1} t" : "not measured"
            ),
            (
                "Auxiliaries",
                fit.Model.AuxiliaryW is { } power
                    ? $"{power.Value / 1e3:F1} ± {power.Sigma / 1e3:F1} kW"
                    : "not measured"
            ),
            ("Runs", $"{fit.Runs}"),
            ("Energy error before", fit.ErrorBefore is { } before ? $"{100 * before:F2}%" : "-"),
            ("Energy error after", fit.ErrorAfter is { } after ? $"{100 * after:F2}%" : "-"),
        ];

    public static Report Replay(string name, Track track, IReadOnlyList<LoggedSection> sections)
    {
        LoggedSection[] compared = [.. sections.Where(section => section.OptimalJ is not null)];
        Report report = new Report($"Replay of {name}", $"{sections.Count} sections on {track.Name}")
            .Figures(
                (
                    "Measured",
                    sections.All(section => section.MeasuredJ is not null)
                        ? $"{Kwh(sections.Sum(section => section.MeasuredJ))} kWh"
                        : "-"
                ),
                ("Modelled", $"{Kwh(sections.Sum(section => section.ModelJ))} kWh"),
                ("Optimal in the same times", $"{Kwh(compared.Sum(section => section.OptimalJ))} kWh"),
                ("Could be saved", $"{Kwh(compared.Sum(section => section.ModelJ - section.OptimalJ))} kWh")
            )
            .Table(
                "Sections",
                Sections(sections),
                sections.Count > PlottedSections ? $"The first {PlottedSections} are plotted below." : ""
            );
        foreach (LoggedSection section in sections.Where(section => section.Points.Count > 1))
        {
            string title = $"{section.From ?? $"{section.StartM:F0} m"} to {section.To ?? $"{section.EndM:F0} m"}";
            (double X, LoggedPoint Point)[] driven =
            [
                .. section.Points.Select(point => (Math.Abs(point.PositionM - section.StartM), point)),
            ];
            Chart speed = section.Optimal is { } best
                ? PlanReport.SpeedChart(best).Line("Optimal", PlanReport.Speeds(best), Chart.Green, dashed: true)
                : new Chart(PlanReport.Distance, PlanReport.Speed);
            report.Plot(
                title,
                speed.Line(
                    "Driven",
                    driven.Select(each => (each.X / 1000, Units.ToKmh(each.Point.SpeedMps))),
                    Chart.Blue
                )
            );
            if (section.Optimal is { } plan)
            {
                report.Plot(
                    $"{title}: where energy was lost",
                    new Chart(PlanReport.Distance, "Lost so far (kWh)", 220).Line(
                        null,
                        driven.Select(each => (each.X / 1000, Units.ToKwh(LostJ(plan, each.X, each.Point)))),
                        Chart.Red
                    ),
                    "Energy used above the optimal run, less what the train still holds as speed. It rises where the loss happens, which is mostly in braking."
                );
            }
        }

        return report;
    }

    public static Report Model(ModelFit fit, Track track, Train train)
    {
        Report report = new Report(
            "Learned model",
            $"{train.Name}, nominally {train.MassKg / 1e3:F1} t, on {track.Name}"
        ).Figures(Figures(fit));
        foreach (IGrouping<Direction, ResistanceBin> bins in fit.Model.Resistance.GroupBy(bin => bin.Direction))
        {
            Chart chart = new("Position (km)", "Extra force (kN)", 340);
            List<ResistanceBin> run = [];
            foreach (ResistanceBin? bin in bins.Cast<ResistanceBin?>().Append(null))
            {
                if (run.Count > 0 && bin?.FromM != run[^1].ToM)
                {
                    (double X, ResistanceBin Bin)[] steps =
                    [
                        .. run.SelectMany(each => new[] { (each.FromM / 1000, each), (each.ToM / 1000, each) }),
                    ];
                    chart
                        .Band(
                            "± 2 sigma",
                            steps.Select(step =>
                                (
                                    step.X,
                                    (step.Bin.ForceN - 2 * step.Bin.SigmaN) / 1e3,
                                    (step.Bin.ForceN + 2 * step.Bin.SigmaN) / 1e3
                                )
                            ),
                            Chart.Blue
                        )
                        .Line("Learned", steps.Select(step => (step.X, step.Bin.ForceN / 1e3)), Chart.Blue);
                    run.Clear();
                }

                run.AddRange(bin is { } next ? [next] : []);
            }

            fit.Thin.Where(thin => thin.Direction == bins.Key)
                .ToList()
                .ForEach(thin => chart.Span("Too little evidence", thin.FromM / 1000, thin.ToM / 1000, Chart.Grey));
            report.Plot(
                $"Resistance {(bins.Key == Direction.Along ? "along" : "against")} the track's axis",
                chart,
                "Beyond what the train's file explains. A positive force resists."
            );
        }

        return report.Table(
            "Too little evidence",
            Thin(fit),
            "Line power shows nothing where the train brakes or stands."
        );
    }

    private static string Kwh(double? energyJ) => energyJ is { } known ? $"{Units.ToKwh(known):F2}" : "-";

    private static double LostJ(Plan plan, double distanceM, LoggedPoint point) =>
        point.ModelJ
        - plan.EnergyAt(distanceM)
        - plan.Problem.Route.Train.InertiaKg
            * (point.SpeedMps * point.SpeedMps - Math.Pow(plan.SpeedAt(distanceM), 2))
            / 2
            / plan.Problem.Route.Train.TractionEfficiency;
}
