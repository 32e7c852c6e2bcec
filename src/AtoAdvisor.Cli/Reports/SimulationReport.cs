using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;

namespace AtoAdvisor.Cli.Reports;

internal static class SimulationReport
{
    /// <summary>One line, and one more for each failure.</summary>
    public static string Summary(Verdict verdict) =>
        $"{(verdict.Failures.Count == 0 ? "pass" : "FAIL")}  {verdict.Scenario.Name}: "
        + $"worst arrival {verdict.WorstOffS:F1} s off, worst stop {verdict.WorstStopErrorM:F2} m, "
        + $"{verdict.Instructions} instructions ({verdict.BriefInstructions} brief, {verdict.Surprises} surprises), "
        + $"{Units.ToKwh(verdict.EnergyJ):F1} kWh"
        + string.Concat(verdict.Failures.Select(failure => $"\n      {failure}"));

    public static TextTable Arrivals(Verdict verdict, Scale scale) =>
        new(
            ["Stop", "Running s", "Late s", "Time", $"Off the mark {scale.NearUnit}", "kWh"],
            verdict.Arrivals.Zip(
                Rounding.Parts(verdict.Arrivals.Select(arrival => Units.ToKwh(arrival.EnergyJ)), 2),
                (arrival, energyKwh) =>
                    new[]
                    {
                        arrival.Stop,
                        $"{arrival.RunningS:F1}",
                        arrival.LateS is { } lateS ? CsvOutput.Number(lateS, 1) : "-",
                        arrival.Punctuality.Word(),
                        CsvOutput.Number(scale.Near(arrival.ErrorM), 2),
                        CsvOutput.Number(energyKwh, 2),
                    }
            )
        );

    public static void WriteJson(System.Text.Json.Utf8JsonWriter json, Verdict verdict)
    {
        json.WriteString("name", verdict.Scenario.Name);
        json.WriteBoolean("passed", verdict.Failures.Count == 0);
        json.Texts("failures", verdict.Failures);
        json.Texts("causes", verdict.Findings.Select(finding => finding.Cause.Word()).Distinct());
        json.Number("worst_off_s", verdict.WorstOffS, 2);
        json.Number("worst_stop_error_m", verdict.WorstStopErrorM, 2);
        json.Number("overspeed_kmh", verdict.OverspeedKmh, 2);
        json.Number("position_error_m", verdict.PositionErrorM, 2);
        json.WriteNumber("changes", verdict.Changes);
        json.WriteNumber("instructions", verdict.Instructions);
        json.WriteNumber("brief", verdict.BriefInstructions);
        json.WriteNumber("surprises", verdict.Surprises);
        json.Number("energy_kwh", Units.ToKwh(verdict.EnergyJ), 3);
        json.Objects("arrivals", verdict.Arrivals, arrival =>
        {
            json.WriteString("stop", arrival.Stop);
            json.Number("running_s", arrival.RunningS, 2);
            json.Number("late_s", arrival.LateS, 2);
            json.Word("punctuality", arrival.Punctuality);
            json.Number("stop_error_m", arrival.ErrorM, 2);
            json.Number("energy_kwh", Units.ToKwh(arrival.EnergyJ), 3);
        });
    }
}
