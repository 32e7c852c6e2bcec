using System.Text.Json;
using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;

namespace AtoAdvisor.Cli.Demo;

/// <summary>What the demo prints.</summary>
internal sealed class DemoOutput(Terminal terminal)
{
    // The command that is offered slows the train over the middle fifth of its last section.
    private const int SlowKmh = 25;
    private static readonly double[] SlowShares = [0.4, 0.6];

    /// <param name="outcomes">One journey's, or those of a block's trips.</param>
    public static string Json(IReadOnlyList<DemoOutcome> outcomes) =>
        JsonOutput.Text(json =>
        {
            Write(json, outcomes[^1]);
            if (outcomes[0].Verdict.Scenario.Trip is not null)
            {
                json.Objects("trips", outcomes, outcome => Write(json, outcome));
            }
        });

    public void Welcome(DemoRig rig, TimeSpan patience)
    {
        IReadOnlyList<Call> calls = rig.Trips[0].Timetable.Near(Timetable.AnyDayS).Calls;
        double[] endsM = [.. SlowShares.Select(share => double.Lerp(calls[^2].PositionM, calls[^1].PositionM, share))];
        string place = $"\"from_m\":{endsM.Min():F0},\"to_m\":{endsM.Max():F0}";
        string command = $$"""{"id":"try-1","type":"restrict",{{place}},"speed_kmh":{{SlowKmh}}}""";
        int port = rig.Service.Broker.Port;
        terminal.Error.WriteLine(
            $"""
            The driver display is at {rig.Service.Display}
            The broker is on port {port}, and the train's id is '{rig.Settings.Topics.TrainId}'. To put a restriction in its way:
              mosquitto_pub -p {port} -t {rig.Settings.Topics["command"]} -m '{command}'
            Waiting up to {patience.TotalSeconds:F0} s for the page to be opened.
            """
        );
    }

    public void Tell(DemoOutcome outcome)
    {
        if (outcome.Verdict.Scenario.Trip is not null)
        {
            terminal.Out.WriteLine($"\n{outcome.Verdict.Scenario.Name}");
        }

        terminal.WriteTable(SimulationReport.Arrivals(outcome.Verdict, Scale.Metric));
        if (outcome.Result.Visitor is null)
        {
            TellOfAto(outcome.Verdict, outcome.Result);
        }
        else
        {
            TellOfVisitor(outcome.Result);
        }
    }

    private static void Write(Utf8JsonWriter json, DemoOutcome outcome)
    {
        SimulationReport.WriteJson(json, outcome.Verdict);
        json.Number("steady_energy_kwh", Units.ToKwh(outcome.Result.Steady.EnergyJ), 3);
        outcome.Result.WriteJson(json);
    }

    private static string[] Row(DemoScore score) =>
        [
            score.By switch
            {
                DrivenBy.You => "You",
                DrivenBy.Advised => "A person, by the advice",
                _ => "At a steady speed, in that person's times",
            },
            $"{Units.ToKwh(score.EnergyJ):F1}",
            $"{score.OnTime} of {score.Timed}",
            CsvOutput.Number(score.WorstLateS, 1),
        ];

    private void TellOfVisitor(DemoResult result)
    {
        terminal.WriteTable(
            new TextTable(["Driven", "kWh", "Within 5 s", "Worst lateness s"], result.Scores.Select(Row))
        );
        if (result.ExcessPercent is { } excess)
        {
            terminal.Out.WriteLine(
                $"You used {Math.Abs(excess):F1}% {(excess > 0 ? "more" : "less")} than the advised driver."
            );
        }
    }

    private void TellOfAto(Verdict verdict, DemoResult result)
    {
        string share = result.SavedPercent switch
        {
            null => "",
            < 0 and double lost => $": {-lost:F1}% lost",
            double saved => $": {saved:F1}% saved",
        };
        terminal.WriteFigures(
            ("Punctuality", $"every arrival within {verdict.WorstOffS:F1} s"),
            ("Stopping error", $"at most {verdict.WorstStopErrorM:F2} m"),
            (
                "Energy",
                $"{Units.ToKwh(verdict.EnergyJ):F1} kWh by the advice, "
                    + $"{Units.ToKwh(result.Steady.EnergyJ):F1} kWh at a steady speed in the same times{share}"
            )
        );
        verdict.Failures.ToList().ForEach(terminal.Warn);
    }
}
