using AtoAdvisor.Cli.Reports.Pages;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Studies.Proof;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Cli.Reports.Proof;

/// <summary>A trial's page. It begins with what a manager asks, and goes on with what a driver trainer does.</summary>
internal static class ProofPage
{
    private const int MostNamedFiles = 30;

    private const string Columns =
        "'From' and 'To' bound the 95% interval, and a dash means too few runs. "
        + "kWh are given only where the interval leaves out 0. "
        + "'Advice' is the share of the lit running time that had advice, "
        + "and 'Followed' the share of that in which the train did as advised.";

    private static readonly string[] Method =
    [
        "Each run's energy is held against what the model needs to drive it steadily, "
            + "in the same time and with the same mass. A run with a halt on the way is taken piece by piece.",
        "Lit runs are compared with the dark runs of the same section and the same kind of train.",
        "The interval treats all runs of one vehicle on one day as one piece of evidence.",
        "The saving is for equal running times. What a driver saves only by arriving less early is not counted.",
        "Energy is net, at the train, and without auxiliaries.",
        "'Followed' in the dark is how often drivers did what the advice would have said.",
    ];

    public static Report Of(ProofFindings found, ProofWording wording)
    {
        ProofTables tables = new(found, wording.Worth);
        bool isClaimed = wording.SavedKwh is not null;
        Report report = new Report("What the advice saved", Subtitle(found), lines: [])
            .Figures(isClaimed ? [Headline(found.Whole.Saving!)] : [])
            .Caution(isClaimed ? null : wording.Verdict)
            .Figures(wording.Savings())
            .Figures(wording.Service());

        foreach (string caution in wording.Cautions())
        {
            report.Caution(caution);
        }

        if (found.Whole.Dark.ValuedRuns + found.Whole.Lit.ValuedRuns > 0)
        {
            report.Plot(
                "Day by day",
                ByDay(found),
                "Energy against steady driving, in the same times and with the same loads. "
                    + "The gap between dark and lit is the saving."
            );
        }

        return report
            .Table("Routes", tables.Routes(), Columns)
            .Table(
                "Where the most is still lost",
                tables.MostLost(),
                "By the model: what the lit runs used beyond the best plan for their own running times. "
                    + "No person drives that plan exactly."
            )
            .Table(
                "Sensors that fail often",
                tables.Sensors(),
                $"They were silent or not believed for over {ProofTables.Percent(ProofFindings.OftenShare)}% "
                    + "of the running time. For GNSS that includes tunnels."
            )
            .Table("Vehicles", tables.Vehicles(), "Each is compared with its own dark runs.")
            .Table(
                "Drivers",
                tables.Drivers(),
                "Each is compared with their own dark runs, so one who always drove well saves little."
            )
            .Table("Sections", tables.Sections())
            .List("What was counted", [.. wording.Counts(), .. Factors(wording)])
            .List("How it was worked out", Method)
            .Failures(
                $"Files that were passed over: {found.PassedOver.Count:N0}",
                found.PassedOver.Take(MostNamedFiles)
            );
    }

    private static string Subtitle(ProofFindings found) =>
        found.Days.Count == 0
            ? "No runs"
            : $"{Plural.Of(found.Vehicles.Count, "vehicle")}, {DayText.Of(found.Days.Keys.Min())} to "
                + $"{DayText.Of(found.Days.Keys.Max())}. A run is dark if its advice was not shown, and otherwise lit.";

    private static Figure Headline(SavingEstimate saving)
    {
        bool isLoss = saving.Share < 0;
        (double low, double high) = isLoss
            ? (-saving.HighShare, -saving.LowShare)
            : (saving.LowShare, saving.HighShare);
        return new Figure(
            $"Traction energy {(isLoss ? "lost" : "saved")}, with its 95% interval",
            $"{ProofTables.Percent(Math.Abs(saving.Share), 1)}% "
                + $"({ProofTables.Percent(low, 1)} to {ProofTables.Percent(high, 1)}%)",
            isLoss ? Tone.Bad : Tone.Good
        );
    }

    private static IEnumerable<string> Factors(ProofWording wording)
    {
        if (wording.Worth.Price is { } price)
        {
            yield return $"A kWh is taken to cost {price}.";
        }

        if (wording.Worth.Co2KgPerKwh is { } factor)
        {
            yield return $"A kWh is taken to cause {factor} kg of CO₂.";
        }
    }

    private static Chart ByDay(ProofFindings found)
    {
        DateOnly[] days = [.. found.Days.Keys.Order()];
        return new Chart("Day", "Over steady driving (%)")
            .Line(label: null, [(-0.5, 0), (days.Length - 0.5, 0)], Chart.Grey, 1, dashed: true)
            .Line("Dark", Points(group => group.Dark), Chart.Ink, marked: true)
            .Line("Lit", Points(group => group.Lit), Chart.Green, marked: true)
            .Ticks(days.Select((day, index) => ((double)index, $"{day:MM-dd}")));

        IEnumerable<(double, double)> Points(Func<RunGroup, RunTally> kind) =>
            days.Select((day, index) => ((double)index, 100 * kind(found.Days[day]).ExcessShare ?? double.NaN));
    }
}
