using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The tables and the page of a learned model.</summary>
internal static class ModelReport
{
    // Nothing is learned where the train brakes, so a stop may lie this far beyond the last that was.
    private const double StopReachM = 1000;

    private const double PoorErrorShare = 0.05;

    public static string MassRestsOn(Train train) =>
        $"The mass rests on the file's traction efficiency of {100 * train.TractionEfficiency:0.#}%, "
        + "which a meter cannot check. "
        + "If that is 1% too high, so is the mass.";

    /// <returns>Null if the model fits.</returns>
    public static string? PoorFit(ModelFit fit) =>
        fit.ErrorAfter > PoorErrorShare
            ? $"The model still fits badly: its energy is {100 * fit.ErrorAfter:F0}% from the meter's. "
                + "Check the gradients, the train's efficiencies and the meter. "
                + "Loads that differ much between runs do this too, and so do rows that are seconds apart."
            : null;

    public static TextTable Thin(ModelFit fit, Scale scale) =>
        new(
            ["Direction", $"From {scale.PlaceUnit}", $"To {scale.PlaceUnit}"],
            fit.Thin.Select(thin =>
                new[]
                {
                    thin.Direction == Direction.Along ? "along" : "against",
                    scale.Place(thin.FromM),
                    scale.Place(thin.ToM),
                }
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
            (
                "Running resistance",
                fit.Model.RunningN is { } force
                    ? $"{force.Value / 1e3:+0.0;-0.0;0} ± {force.Sigma / 1e3:F1} kN on the file's"
                    : "-"
            ),
            (
                "Receptivity",
                fit.Model.Receptivity is { } share
                    ? $"{100 * share.Value:F0} ± {100 * share.Sigma:F0}%"
                    : "not measured"
            ),
            (
                "Losses at part load",
                fit.Model.Losses == default
                    ? "none found"
                    : $"{fit.Model.Losses.FixedW / 1e3:F0} kW, "
                        + $"and {fit.Model.Losses.FullForceW / 1e3:F0} kW more at full force"
            ),
            ("Runs", $"{fit.Runs}"),
            ("Energy error before", fit.ErrorBefore is { } before ? $"{100 * before:F2}%" : "-"),
            ("Energy error after", fit.ErrorAfter is { } after ? $"{100 * after:F2}%" : "-"),
        ];

    public static Report Of(ModelFit fit, Track track, Train train, Scale scale)
    {
        Report report = new Report(
            "Learned model",
            $"{train.Name}, nominally {train.MassKg / 1e3:F1} t, on {track.Name}",
            [track]
        )
            .Caution(PoorFit(fit))
            .Figures([.. Figures(fit)])
            .Text("What this rests on", MassRestsOn(train));
        foreach (IGrouping<Direction, ResistanceBin> bins in fit.Model.Resistance.GroupBy(bin => bin.Direction))
        {
            Chart chart = new($"Chainage ({scale.FarUnit})", $"Extra force ({scale.ForceUnit})", 340);
            double fromX = scale.Far(bins.Min(bin => bin.FromM) - StopReachM);
            double toX = scale.Far(bins.Max(bin => bin.ToM) + StopReachM);
            ChartStop[] stops = scale.Marks(track.Stops.Select(stop => (stop.Name, stop.PositionM)));
            chart.At(stops.Where(stop => stop.X >= fromX && stop.X <= toX));
            List<ResistanceBin> run = [];
            foreach (ResistanceBin? bin in bins.Cast<ResistanceBin?>().Append(null))
            {
                if (run.Count > 0 && bin?.FromM != run[^1].ToM)
                {
                    (double X, ResistanceBin Bin)[] steps =
                    [
                        .. run.SelectMany(each => new[] { (scale.Far(each.FromM), each), (scale.Far(each.ToM), each) }),
                    ];
                    chart
                        .Band(
                            "± 2 sigma",
                            steps.Select(step =>
                                (
                                    step.X,
                                    scale.Force(step.Bin.ForceN - 2 * step.Bin.SigmaN),
                                    scale.Force(step.Bin.ForceN + 2 * step.Bin.SigmaN)
                                )
                            ),
                            Chart.Blue
                        )
                        .Line("Learned", steps.Select(step => (step.X, scale.Force(step.Bin.ForceN))), Chart.Blue);
                    run.Clear();
                }

                run.AddRange(bin is { } next ? [next] : []);
            }

            fit.Thin.Where(thin => thin.Direction == bins.Key)
                .ToList()
                .ForEach(thin =>
                    chart.Span("Too little evidence", scale.Far(thin.FromM), scale.Far(thin.ToM), Chart.Grey)
                );
            report.Plot(
                $"Resistance {(bins.Key == Direction.Along ? "along" : "against")} the track's axis",
                chart,
                "Beyond what the train's file explains. A positive force resists."
            );
        }

        return report.Table(
            "Too little evidence",
            Thin(fit, scale),
            "Line power shows nothing where the train brakes or stands."
        );
    }
}
