using System.Text.Json;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The tallies of random journeys: by driver, by sensors and in all, and why journeys failed.</summary>
internal sealed class CampaignReport(IReadOnlyList<Verdict> verdicts)
{
    /// <summary>
    /// A driver who ignores the advice says nothing of its timekeeping, so sums are given without them too.
    /// </summary>
    private Verdict[] Advised => [.. verdicts.Where(verdict => verdict.Scenario.Driver != DriverKind.Ignores)];

    private IEnumerable<(string Name, Tally Tally)> Groups =>
        [
            .. ByDriver(),
            .. BySensors().Select(each => ($"advised, {each.Name}", each.Tally)),
            ("advised", new Tally(Advised)),
            ("all", new Tally(verdicts)),
        ];

    public TextTable Arrivals() =>
        new(
            ["Journeys of", "Run", "Failed", "Arrivals", "Kept", "Soonest possible", "Missed", "Untimed", "Punctual %"],
            Groups.Select(each => ArrivalsRow(each.Name, each.Tally))
        );

    public TextTable Safety() =>
        new(
            ["Journeys of", "Overspeed km/h", "Signals", "Passed at danger", "Worst stop m", "In 3 sigma %"],
            Groups.Select(each => SafetyRow(each.Name, each.Tally))
        );

    public TextTable Advice() =>
        new(
            ["Journeys of", "Instructions", "In 10 minutes", "Brief", "Surprises"],
            Groups.Select(each => AdviceRow(each.Name, each.Tally))
        );

    public TextTable Mishaps() =>
        new(["Met", "Count"], MishapsOf(new Tally(verdicts)).Select(each => new[] { each.Label, $"{each.Count}" }));

    public TextTable Causes() =>
        new(["Cause of failure", "Journeys"], ByCause().Select(each => new[] { each.Key.Word(), $"{each.Value}" }));

    public void WriteJson(Utf8JsonWriter json)
    {
        json.Objects("drivers", ByDriver(), each =>
        {
            json.WriteString("driver", each.Name);
            WriteJson(json, each.Tally);
        });
        json.Objects("sensors", BySensors(), each =>
        {
            json.WriteString("sensors", each.Name);
            WriteJson(json, each.Tally);
        });
        json.Nested("advised", () => WriteJson(json, new Tally(Advised)));
        json.Nested("all", () => WriteJson(json, new Tally(verdicts)));
        json.Nested("causes", () =>
        {
            foreach ((FailureCause cause, int journeys) in ByCause())
            {
                json.WriteNumber(cause.Word(), journeys);
            }
        });
    }

    private static void WriteJson(Utf8JsonWriter json, Tally tally)
    {
        json.WriteNumber("journeys", tally.Journeys);
        json.WriteNumber("failed", tally.Failed);
        json.WriteNumber("arrivals", tally.Arrivals);
        json.WriteNumber("keepable", tally.Kept + tally.Missed);
        json.WriteNumber("kept", tally.Kept);
        json.WriteNumber("missed", tally.Missed);
        json.WriteNumber("impossible", tally.Impossible);
        json.WriteNumber("untimed", tally.Untimed);
        json.Number("punctual_percent", 100 * tally.PunctualShare, 2);
        json.Number("overspeed_kmh", tally.WorstOverspeedKmh, 2);
        json.Number("worst_stop_error_m", tally.WorstStopErrorM, 2);
        json.WriteNumber("instructions", tally.Instructions);
        json.Number("instructions_per_10_min", tally.InstructionsPer10Minutes, 1);
        json.WriteNumber("signals", tally.Signals);
        json.WriteNumber("signals_passed", tally.SignalsPassed);
        foreach ((string key, _, int count) in MishapsOf(tally))
        {
            json.WriteNumber(key, count);
        }

        json.WriteNumber("brief", tally.BriefInstructions);
        json.WriteNumber("surprises", tally.Surprises);
        json.WriteNumber("positions", tally.Positions);
        json.WriteNumber("positions_within_3_sigma", tally.PositionsWithinThreeSigma);
    }

    private static (string Key, string Label, int Count)[] MishapsOf(Tally tally) =>
        [
            ("signals_overrun", "Signals that the driver was made to overrun", tally.SignalsOverrun),
            ("rolled_back", "Journeys that rolled or set back", tally.RolledBack),
            ("diversions", "Diversions", tally.Diversions),
            ("turned_back", "Journeys that turned back", tally.TurnedBack),
            ("open_ended", "Journeys that began or ended at speed", tally.OpenEnded),
            ("load_changes", "Changes of load with a dead meter", tally.LoadChanges),
            ("stranded", "Trains stranded", tally.Stranded),
        ];

    private static string[] ArrivalsRow(string name, Tally tally) =>
        [
            name,
            $"{tally.Journeys}",
            $"{tally.Failed}",
            $"{tally.Arrivals}",
            $"{tally.Kept}",
            $"{tally.Impossible}",
            $"{tally.Missed}",
            tally.Untimed > 0 ? $"{tally.Untimed}" : "",
            $"{100 * tally.PunctualShare:F1}",
        ];

    private static string[] SafetyRow(string name, Tally tally) =>
        [
            name,
            $"{tally.WorstOverspeedKmh:F2}",
            $"{tally.Signals}",
            $"{tally.SignalsPassed}",
            $"{tally.WorstStopErrorM:F2}",
            tally.Positions > 0 ? $"{100.0 * tally.PositionsWithinThreeSigma / tally.Positions:F2}" : "-",
        ];

    private static string[] AdviceRow(string name, Tally tally) =>
        [
            name,
            $"{tally.Instructions}",
            $"{tally.InstructionsPer10Minutes:F1}",
            $"{tally.BriefInstructions}",
            $"{tally.Surprises}",
        ];

    private static IEnumerable<(string Name, Tally Tally)> By<T>(IEnumerable<Verdict> some, Func<Scenario, T> key)
        where T : struct, Enum =>
        some.GroupBy(verdict => key(verdict.Scenario))
            .OrderBy(group => group.Key)
            .Select(group => (group.Key.Word(), new Tally([.. group])));

    private IEnumerable<(string Name, Tally Tally)> ByDriver() => By(verdicts, scenario => scenario.Driver);

    private IEnumerable<(string Name, Tally Tally)> BySensors() => By(Advised, scenario => scenario.Sensors);

    private IEnumerable<KeyValuePair<FailureCause, int>> ByCause() =>
        verdicts
            .SelectMany(verdict => verdict.Findings.Select(finding => finding.Cause).Distinct())
            .CountBy(cause => cause)
            .OrderByDescending(each => each.Value);
}
