using AtoAdvisor.Cli.Commands;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Reports;

internal static class ReplayJson
{
    private const int Decimals = 4;

    public static string Of(ReplayResult result, LogFindings log) =>
        JsonOutput.Text(json =>
        {
            ReplayTotals totals = new(log.Sections, Decimals);
            json.Objects("sections", result.Sections, section =>
            {
                json.TextIfAny("trip", section.Trip?.Id);
                json.WriteString("from", section.From);
                json.WriteString("to", section.To);
                json.Number("start_m", section.StartM, 1);
                json.Number("end_m", section.EndM, 1);
                json.Time("departure", section.StartS);
                json.Number("time_s", section.TimeS, 2);
                json.Number("measured_kwh", section.MeasuredJ / Units.JoulesPerKwh, Decimals);
                json.Number("model_kwh", Units.ToKwh(section.ModelJ), Decimals);
                json.Number("optimal_kwh", section.OptimalJ / Units.JoulesPerKwh, Decimals);
                json.Number("driver_could_save_kwh", totals.ReachableOf(section), Decimals);
                json.Number("delay_s", section.DelayS, 1);
                json.Number("followed_percent", 100 * section.FollowedShare, 1);
                json.Number("gap_s", section.GapS, 1);
            });
            json.Nested("totals", () =>
            {
                json.Number("time_s", totals.TimeS.Value, 2);
                json.Number("measured_kwh", totals.MeasuredKwh.Value, Decimals);
                json.Number("model_kwh", totals.ModelKwh.Value, Decimals);
                json.Number("optimal_kwh", totals.OptimalKwh.Value, Decimals);
                json.Number("could_save_kwh", totals.SavableKwh.Value, Decimals);
                json.Number("driver_could_save_kwh", totals.ReachableKwh.Value, Decimals);
                json.WriteNumber("driver_sections", totals.ReachableKwh.Counted);
                json.WriteNumber("measured_sections", totals.MeasuredKwh.Counted);
                json.WriteNumber("optimal_sections", totals.OptimalKwh.Counted);
            });
            json.Objects("gaps", log.Gaps, gap =>
            {
                json.Time("from", gap.FromS);
                json.Number("time_s", gap.LengthS, 1);
                json.WriteBoolean("bridged", gap.IsBridged);
            });
            json.WriteNumber("samples", result.Samples);
            json.Number("advisor_version", result.AdvisorVersion, 0);
            json.WriteNumber("advice_compared", result.Compared);
            json.WriteNumber("advice_different", result.Different);
            LogOptions.WriteJson(json, [log.BadRows]);
        });
}
