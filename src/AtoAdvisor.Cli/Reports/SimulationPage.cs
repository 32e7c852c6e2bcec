using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Cli.Reports;

/// <summary>The page of some simulated scenarios, with a part for each.</summary>
internal sealed class SimulationPage(Scale scale)
{
    public Report Of(IReadOnlyList<Verdict> verdicts)
    {
        string[] failed = [.. verdicts.Where(each => each.Failures.Count > 0).Select(each => each.Scenario.Name)];
        string subtitle = $"{verdicts.Count - failed.Length} of {Plural.Of(verdicts.Count, "scenario")} passed";
        Track[] lines = [.. verdicts.Select(verdict => verdict.Scenario.Track).DistinctBy(track => track.Name)];
        Report report = new Report("Simulation", subtitle, lines).Failures("Failed", verdicts.Count > 1 ? failed : []);
        foreach (Verdict verdict in verdicts)
        {
            Scenario scenario = verdict.Scenario;
            report
                .Part(scenario.Name, $"On {scenario.Track.Name} with {scenario.Train.Name}")
                .Figures(
                    verdict.Failures.Count == 0
                        ? new Figure("Verdict", "passed", Tone.Good)
                        : new Figure("Verdict", "FAILED", Tone.Bad),
                    ("Worst arrival", $"{verdict.WorstOffS:F1} s off"),
                    ("Worst stop", $"{scale.Near(verdict.WorstStopErrorM):F2} {scale.NearUnit} off"),
                    ("Instructions", $"{verdict.Instructions}"),
                    ("Brief, surprises", $"{verdict.BriefInstructions}, {verdict.Surprises}"),
                    ("Net energy", $"{Units.ToKwh(verdict.EnergyJ):F2} kWh")
                )
                .Failures("Why it failed", verdict.Failures)
                .Plot("Speed", SpeedChart(verdict))
                .Table("Arrivals", SimulationReport.Arrivals(verdict, scale));
        }

        return report;
    }

    private Chart SpeedChart(Verdict verdict)
    {
        Scenario scenario = verdict.Scenario;
        Journey journey = scenario.Timetable.Near(Timetable.AnyDayS).For(scenario.Train);
        Chart chart = scale.Along(journey.RouteOn(scenario.Track, scenario.Train).Legs, scale.SpeedAxis, 380);
        ShadeRegimes(chart, verdict);
        return chart
            .At(scale.Marks(journey))
            .Line("Limit", Curve(point => point.LimitMps), Chart.Red, 1.5f)
            .Line("Driven", Curve(point => point.SpeedMps), ScottPlot.Color.FromHex("#12263a"));

        IEnumerable<(double, double)> Curve(Func<TracePoint, double> speedMps) =>
            verdict.Trace.Select(point => (X(verdict, point), scale.Speed(speedMps(point))));
    }

    private void ShadeRegimes(Chart chart, Verdict verdict)
    {
        List<TracePoint> trace = verdict.Trace;
        for (int first = 0, last = 1; last <= trace.Count; last++)
        {
            if (last < trace.Count && trace[last].Regime == trace[first].Regime)
            {
                continue;
            }

            bool isAdvised = Enum.TryParse(trace[first].Regime, ignoreCase: true, out Regime regime);
            double fromX = X(verdict, trace[first]);
            double toX = X(verdict, trace[Math.Min(last, trace.Count - 1)]);
            if (toX > fromX)
            {
                string label = isAdvised ? regime.ToString() : "No advice";
                chart.Span(label, fromX, toX, isAdvised ? PlanReport.ShadeOf(regime) : Chart.Red);
            }

            first = last;
        }
    }

    /// <summary>A train that enters at speed has run some way before the journey begins.</summary>
    private double X(Verdict verdict, TracePoint point) =>
        scale.Far(point.TravelledM - (verdict.Arrivals.FirstOrDefault()?.StartM ?? 0));
}
