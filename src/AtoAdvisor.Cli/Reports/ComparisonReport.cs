using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Studies.Comparison;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The table and the page of a comparison of planners.</summary>
internal static class ComparisonReport
{
    public const string ExcessMeaning =
        "The excess is the net energy above that of the optimal plan for the same arrival, "
        + "as a share of that plan's traction energy.";

    public static TextTable Trials(IEnumerable<Trial> trials) =>
        new(
            ["Planner", "Time s", "kWh", "Excess %", "Arrival error s", "Phases", "Solve ms", "Refusal"],
            trials.Select(trial =>
                new[]
                {
                    trial.Planner,
                    Cell(trial.DueS, 1),
                    Cell(trial.Plan?.EnergyJ / Units.JoulesPerKwh, 3),
                    Cell(100 * trial.ExcessShare, 3),
                    Cell(trial.Plan?.ArrivalS - trial.DueS, 2),
                    Cell(trial.Plan?.Phases.Count, 0),
                    Cell(trial.SolveMs, 2),
                    trial.Refusal ?? "",
                }
            )
        );

    public static Report Of(Trial[] trials, string origin, Scale scale)
    {
        PlanReport plans = new(scale);
        Trial[] planned = [.. trials.Where(trial => trial.Plan is not null)],
            shown = [.. planned.Where(trial => trial.DueS == planned[planned.Length / 2].DueS)];
        List<string> names = [.. trials.Select(trial => trial.Planner).Distinct()];
        (Chart speed, Chart excess, Chart convergence) = (
            plans.SpeedChart(shown[0].Plan!).At(plans.Stops(shown[0].Plan!, origin)),
            new Chart("Running time (s)", "Excess (% of traction)", 320),
            new Chart("Generation", "Best energy (kWh)", 320)
        );
        foreach (Trial trial in shown)
        {
            ScottPlot.Color colour = Chart.Nth(names.IndexOf(trial.Planner));
            speed.Line(trial.Planner, plans.Speeds(trial.Plan!), colour, dashed: names.IndexOf(trial.Planner) % 2 == 1);
            excess.Line(
                trial.Planner,
                planned
                    .Where(other => other.Planner == trial.Planner)
                    .Select(other => (other.DueS, 100 * other.ExcessShare ?? double.NaN)),
                colour,
                marked: true
            );
            convergence.Line(
                trial.Planner,
                trial.ConvergenceJ.Select((bestJ, generation) => (generation + 1.0, Units.ToKwh(bestJ))),
                colour
            );
        }

        Report report = new Report(
            $"Planners side by side: {PlanReport.Title(shown[0].Plan!, origin)}",
            plans.Subtitle(shown[0].Plan!.Problem.Route),
            [shown[0].Plan!.Problem.Route.Track]
        ).Plot($"Speed, for {shown[0].DueS:F1} s", speed);
        if (planned.Length > shown.Length)
        {
            report.Plot("Energy above the optimum", excess, ExcessMeaning);
        }

        if (shown.Any(trial => trial.ConvergenceJ.Count > 0))
        {
            report.Plot("Convergence of the searches", convergence, "On the searches' own coarse mesh.");
        }

        return report.Table("Results", Trials(trials), ExcessMeaning);
    }

    private static string Cell(double? value, int decimals) =>
        value is { } known && double.IsFinite(known) ? CsvOutput.Number(known, decimals) : "-";
}
