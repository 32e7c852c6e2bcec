using System.Text.Json;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Studies.Proof;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Cli.Reports.Proof;

internal static class ProofJson
{
    public static string Of(ProofFindings found, ProofWording wording) =>
        JsonOutput.Text(json =>
        {
            Write(json, found.Whole);
            json.WriteString("verdict", wording.Verdict);
            json.Texts("cautions", wording.Cautions());
            json.WriteString("energy", wording.Basis?.Word());
            json.Number("plain_percent", 100 * found.Whole.Saving?.PlainShare, 2);
            json.Day("from", found.Days.Count > 0 ? found.Days.Keys.Min() : null);
            json.Day("to", found.Days.Count > 0 ? found.Days.Keys.Max() : null);
            json.Nested("worth", () =>
            {
                json.Number("saved_kwh", wording.SavedKwh, 1);
                json.Number("money", wording.SavedKwh * wording.Worth.Price, 2);
                json.Number("co2_kg", wording.SavedKwh * wording.Worth.Co2KgPerKwh, 2);
            });

            Write(json, "routes", "route", found.Routes);
            json.Objects("sections", found.Sections, section =>
            {
                json.WriteString("from", section.Key.From);
                json.WriteString("to", section.Key.To);
                json.WriteString("track", section.Key.Line.Length > 0 ? section.Key.Line : null);
                Write(json, section.Value);
            });

            Write(json, "vehicles", "id", found.Vehicles);
            if (found.Drivers.Count > 0)
            {
                Write(json, "drivers", "name", found.Drivers);
            }

            json.Objects("failing_sensors", found.FailingSensors, failing =>
            {
                json.WriteString("vehicle", failing.Vehicle);
                json.WriteString("sensor", failing.Sensor);
                json.Number("failing_percent", 100 * failing.Share, 1);
            });

            json.WriteNumber("files", found.Files);
            json.WriteNumber("incomplete_runs", found.IncompleteRuns);
            json.Texts("passed_over", found.PassedOver);
        });

    private static void Write(
        Utf8JsonWriter json,
        string key,
        string nameKey,
        IReadOnlyDictionary<string, RunGroup> groups
    ) => json.Objects(key, ProofTables.ByName(groups), group =>
        {
            json.WriteString(nameKey, group.Key);
            Write(json, group.Value);
        });

    private static void Write(Utf8JsonWriter json, RunGroup group)
    {
        SavingEstimate? saving = group.Saving;
        json.WriteNumber("runs", group.Runs);
        json.WriteNumber("shadow_runs", group.Dark.Runs);
        json.WriteNumber("compared_runs", saving?.DarkRuns + saving?.LitRuns ?? 0);
        json.Number("saving_percent", 100 * saving?.Share, 2);
        json.Number("saving_low_percent", 100 * saving?.LowShare, 2);
        json.Number("saving_high_percent", 100 * saving?.HighShare, 2);
        json.Word("evidence", saving?.Evidence ?? Evidence.Thin);
        json.Number("runs_needed", group.RunsNeeded, 0);
        json.Number("lost_kwh", Units.ToKwh(group.Lit.LostJ), 2);
        json.Nested("dark", () => Write(json, group.Dark));
        json.Nested("lit", () => Write(json, group.Lit));
    }

    private static void Write(Utf8JsonWriter json, RunTally runs)
    {
        json.Number("used_kwh", Units.ToKwh(runs.UsedJ), 2);
        json.WriteNumber("metered_runs", runs.MeteredRuns);
        json.Number("over_steady_percent", 100 * runs.ExcessShare, 2);
        json.Number("on_time_percent", 100 * runs.PunctualShare, 1);
        json.Number("mean_delay_s", runs.MeanDelayS, 1);
        json.Number("advised_percent", 100 * runs.AdvisedShare, 1);
        json.Number("followed_percent", 100 * runs.FollowedShare, 1);
    }
}
