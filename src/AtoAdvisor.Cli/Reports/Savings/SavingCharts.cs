using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Savings;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>The plots of a saving, all along the line.</summary>
internal sealed class SavingCharts(SavingFindings found, Scale scale)
{
    private const int Points = 1000;

    // Where each section begins, and the last one ends.
    private readonly double[] _endsM = RunningSums(found.Sections.Select(section => section.Saving.LengthM));

    public Chart SavedSoFar()
    {
        double[] placesM = [.. Enumerable.Range(0, Points + 1).Select(i => _endsM[^1] * i / Points)];
        double[][] savedJ =
        [
            .. found.Trials.Select(trial =>
                SpentJ(trial.Steady, placesM)
                    .Zip(SpentJ(trial.Advised, placesM), (steady, advised) => steady - advised)
                    .ToArray()
            ),
        ];
        (double X, double Kwh)[] curve =
        [
            .. placesM.Select((placeM, i) => (scale.Far(placeM), Units.ToKwh(savedJ.Average(trial => trial[i])))),
        ];
        Chart chart = Along("Saved so far (kWh)", 0, found.Sections.Count);
        for (int first = 0, next = 1; next < curve.Length; next++)
        {
            bool isLoss = curve[next].Kwh < 0;
            if (next == curve.Length - 1 || curve[next + 1].Kwh < 0 != isLoss)
            {
                chart.Line(isLoss ? "Lost" : "Saved", curve[first..(next + 1)], isLoss ? Chart.Red : Chart.Green, 2.5f);
                first = next;
            }
        }

        return chart;
    }

    public Chart BySection()
    {
        Chart chart = Along("Saved on each trip (kWh)", 0, found.Sections.Count);
        foreach ((int i, SectionSaving section) in found.Sections.Index())
        {
            double savedKwh = Units.ToKwh(section.Saving.SavedJ);
            chart.Bar(scale.Far(_endsM[i]), scale.Far(_endsM[i + 1]), savedKwh, savedKwh < 0 ? Chart.Red : Chart.Green);
        }

        return chart;
    }

    /// <summary>The first driver's three runs, over the sections from one index to before another.</summary>
    public Chart Speeds(int first, int end)
    {
        SavingTrial trial = found.Trials[0];
        TracePoint[] advised = Between(trial.Advised, first, end);
        return Along(scale.SpeedAxis, first, end)
            .Line("Limit", Curve(advised, point => point.LimitMps), Chart.Red, 1.2f)
            .Line("Flat out", SpeedsOf(trial.FlatOut), Chart.Grey, 1.5f, dashed: true)
            .Line("Steady", SpeedsOf(trial.Steady), Chart.Amber)
            .Line("Advised", SpeedsOf(trial.Advised), Chart.Blue, 2.5f)
            .FromZeroTo(1.08 * scale.Speed(advised.Max(point => point.LimitMps)));

        IEnumerable<(double, double)> SpeedsOf(Verdict run) => Curve(Between(run, first, end), point => point.SpeedMps);
    }

    private static double[] RunningSums(IEnumerable<double> values)
    {
        List<double> sums = [0];
        foreach (double value in values)
        {
            sums.Add(sums[^1] + value);
        }

        return [.. sums];
    }

    /// <summary>The energy used up to each of some rising places, less what the train still holds as speed.</summary>
    private IEnumerable<double> SpentJ(Verdict run, double[] placesM)
    {
        Train train = found.Study.Train;
        int next = 1;
        foreach (double placeM in placesM)
        {
            while (next < run.Trace.Count - 1 && AlongM(run.Trace[next]) <= placeM)
            {
                next++;
            }

            TracePoint before = run.Trace[next - 1];
            TracePoint after = run.Trace[next];
            double stepM = after.TravelledM - before.TravelledM;
            double share = stepM > 0 ? Math.Clamp((placeM - AlongM(before)) / stepM, 0, 1) : 0;
            yield return double.Lerp(LessHeldJ(before), LessHeldJ(after), share);
        }

        double LessHeldJ(TracePoint point) =>
            point.EnergyJ - train.InertiaKg * point.SpeedMps * point.SpeedMps / 2 / train.TractionEfficiency;
    }

    private Chart Along(string yLabel, int first, int end) =>
        scale
            .Along(
                found.Journey.RouteOn(found.Study.Track, found.Study.Train).Legs,
                yLabel,
                300,
                _endsM[end] - _endsM[first]
            )
            .At(Stops()[first..(end + 1)]);

    private ChartStop[] Stops() =>
        scale.Marks(found.Sections.Select(section => section.To.Name).Prepend(found.Sections[0].From.Name).Zip(_endsM));

    private TracePoint[] Between(Verdict run, int first, int end) =>
        [.. run.Trace.Where(point => AlongM(point) >= _endsM[first] - 1 && AlongM(point) <= _endsM[end] + 1)];

    /// <summary>A train that enters at speed has run some way before the journey begins.</summary>
    private double AlongM(TracePoint point) => point.TravelledM - found.Trials[0].Advised.Arrivals[0].StartM;

    private IEnumerable<(double, double)> Curve(TracePoint[] points, Func<TracePoint, double> speedMps) =>
        points.Select(point => (scale.Far(AlongM(point)), scale.Speed(speedMps(point))));
}
