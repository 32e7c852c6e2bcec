using System.Text.Json;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Studies.Analysis.Recorded;

namespace AtoAdvisor.Cli.Reports.Savings;

internal static class SavingJson
{
    public static string Of(SavingFindings found, IEnumerable<string> assumptions) =>
        JsonOutput.Text(json =>
        {
            Write(json, found.Total);
            json.WriteNumber("seeds", found.Study.Seeds);
            json.Word("driver", found.Study.Driver);
            json.Objects("sections", found.Sections, section =>
            {
                json.WriteString("from", section.From.Name);
                json.WriteString("to", section.To.Name);
                json.WriteBoolean("cannot_be_kept", section.IsTight);
                Write(json, section.Saving);
            });
            json.Nested("worth", () => Write(json, found.Worth, Units.ToKwh(found.Total.SavedJ)));
            if (found.Recorded is { } recorded)
            {
                json.Nested("recorded", () => Write(json, recorded));
            }

            json.Texts("assumptions", assumptions);
        });

    private static void Write(Utf8JsonWriter json, Saving saving)
    {
        Kwh(json, "advised_kwh", saving.AdvisedJ);
        Kwh(json, "steady_kwh", saving.SteadyJ);
        Kwh(json, "flat_out_kwh", saving.FlatOutJ);
        Kwh(json, "saved_kwh", saving.SavedJ);
        json.Number("saving_percent", saving.Percent, 2);
        json.Number("least_saving_percent", saving.LeastPercent, 2);
        json.Number("most_saving_percent", saving.MostPercent, 2);
        json.Number("length_m", saving.LengthM, 0);
        json.Number("time_s", saving.RunningS, 1);
        json.Number("steady_time_differs_s", saving.MismatchS, 2);
        json.Number("late_s", saving.LateS, 1);
        json.Number("halts", saving.Halts, 1);
        json.Number("instructions", saving.Instructions, 1);
        json.Nested("arrivals", () =>
            Array.ForEach(Enum.GetValues<Punctuality>(), kind => json.WriteNumber(kind.Word(), saving.Count(kind)))
        );
    }

    private static void Write(Utf8JsonWriter json, Worth worth, double tripKwh)
    {
        json.Number("trips", worth.Trips, 1);
        json.Number("saved_kwh", worth.Trips * tripKwh, 4);
        json.Number("money", worth.Trips * tripKwh * worth.Price, 2);
        json.Number("co2_kg", worth.Trips * tripKwh * worth.Co2KgPerKwh, 2);
    }

    private static void Write(Utf8JsonWriter json, RecordedBaseline recorded)
    {
        Kwh(json, "recorded_kwh", recorded.RecordedJ);
        Kwh(json, "advised_kwh", recorded.AdvisedJ);
        json.Number("saving_percent", recorded.Percent, 2);
        json.WriteNumber("runs", recorded.Runs);
        json.WriteNumber("logged_runs", recorded.LoggedRuns);
        json.Objects("sections", recorded.Sections, section =>
        {
            json.WriteString("from", section.From);
            json.WriteString("to", section.To);
            json.WriteNumber("runs", section.Runs.Count);
            json.WriteNumber("checks", section.Checks);
            json.Number("recorded_time_s", section.RecordedS, 1);
            json.Number("advised_time_s", section.AdvisedS, 1);
            Kwh(json, "measured_kwh", section.MeasuredJ);
            Kwh(json, "recorded_kwh", section.RecordedJ);
            Kwh(json, "advised_kwh", section.AdvisedJ);
        });
    }

    private static void Kwh(Utf8JsonWriter json, string key, double? energyJ) =>
        json.Number(key, energyJ / Units.JoulesPerKwh, 4);
}
