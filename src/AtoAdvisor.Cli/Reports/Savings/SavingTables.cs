using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Savings;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>The figures and tables that the terminal and the page share.</summary>
internal sealed class SavingTables(SavingFindings found, Scale scale)
{
    private const double KgPerTonne = 1000;

    public string Title => $"{found.Sections[0].From.Name} to {found.Sections[^1].To.Name}";

    public string Subtitle =>
        $"{scale.Far(Total.LengthM):F1} {scale.FarUnit} in {Plural.Of(found.Sections.Count, "section")} "
        + $"on {found.Study.Track.Name}, with {found.Study.Train.Name}";

    /// <summary>The range of the saving over the drivers.</summary>
    public string Spread =>
        Total.Percent is null
            ? $"{Kwh(Total.LeastSavedJ)} to {Kwh(Total.MostSavedJ)} kWh"
            : $"{Cell(Total.LeastPercent, 1)} to {Cell(Total.MostPercent, 1)}%";

    public string Punctuality =>
        $"{Total.Count(HilSim.Punctuality.Kept)} of {found.TimedArrivals} arrivals on time"
        + (
            Total.Count(HilSim.Punctuality.Impossible) is > 0 and int count
                ? $"; {count} could not have been, and came as soon as they could"
                : ""
        );

    /// <summary>Null without logs.</summary>
    public string? RecordedSummary =>
        found.Recorded is not { } recorded
            ? null
            : $"{Share(recorded.RecordedJ - recorded.AdvisedJ, recorded.Percent)} against {recorded.Runs} of the "
                + $"{Plural.Of(recorded.LoggedRuns, "recorded run")}, on {recorded.Sections.Count} of "
                + Plural.Of(found.Sections.Count, "section");

    private Saving Total => found.Total;

    public static string Kwh(double energyJ) => Cell(Units.ToKwh(energyJ), 2);

    public static string Cell(double? value, int decimals) =>
        value is { } known ? CsvOutput.Number(known, decimals) : "-";

    public static string Share(double savedJ, double? percent) =>
        $"{Kwh(savedJ)} kWh" + (percent is null ? "" : $" ({Cell(percent, 1)}%)");

    /// <summary>Those that the user gave the factors for.</summary>
    public IEnumerable<(string Name, string Value)> Worth()
    {
        Worth worth = found.Worth;
        double savedKwh = worth.Trips * Units.ToKwh(Total.SavedJ);
        if (worth.TripsPerYear is { } trips)
        {
            yield return ($"Saved in {trips:N0} trips a year", $"{savedKwh:N0} kWh");
        }

        if (worth.Price is { } price)
        {
            yield return ($"Money {worth.Period}, at {price} a kWh", Amount(savedKwh * price));
        }

        if (worth.Co2KgPerKwh is { } factor)
        {
            double savedKg = savedKwh * factor;
            string mass = Math.Abs(savedKg) < KgPerTonne ? $"{savedKg:N1} kg" : $"{savedKg / KgPerTonne:N1} t";
            yield return ($"CO₂ {worth.Period}, at {factor} kg a kWh", mass);
        }

        string Amount(double money) => worth.TripsPerYear is null ? $"{money:N2}" : $"{money:N0}";
    }

    public TextTable Sections() =>
        new(
            [
                "No.",
                "From",
                "To",
                scale.FarUnit,
                "Time s",
                "Late s",
                "Instructions",
                "Flat out kWh",
                "Steady kWh",
                "Advised kWh",
                "Saved kWh",
                "Saved %",
                "Note",
            ],
            found.Sections.Select(section =>
                Row($"{section.Number}", section.From.Name, section.To.Name, section.Saving, section.IsTight)
            )
        )
        {
            Footer = Row("", "Total", "", Total, isTight: false),
        };

    public static TextTable Recorded(RecordedBaseline recorded) =>
        new(
            [
                "From",
                "To",
                "Runs",
                "Recorded s",
                "Advised s",
                "Metered kWh",
                "Recorded kWh",
                "Advised kWh",
                "Saved kWh",
            ],
            recorded.Sections.Select(Row)
        )
        {
            Footer =
            [
                "Total",
                "",
                $"{recorded.Runs}",
                Cell(recorded.Sections.Sum(section => section.RecordedS), 1),
                Cell(recorded.Sections.Sum(section => section.AdvisedS), 1),
                "",
                Kwh(recorded.RecordedJ),
                Kwh(recorded.AdvisedJ),
                Kwh(recorded.RecordedJ - recorded.AdvisedJ),
            ],
        };

    private static string[] Row(RecordedSection section) =>
        [
            section.From,
            section.To,
            $"{section.Runs.Count}",
            Cell(section.RecordedS, 1),
            Cell(section.AdvisedS, 1),
            section.MeasuredJ is { } measuredJ ? Kwh(measuredJ) : "",
            Kwh(section.RecordedJ),
            Kwh(section.AdvisedJ),
            Kwh(section.RecordedJ - section.AdvisedJ),
        ];

    private string[] Row(string number, string from, string to, Saving saving, bool isTight) =>
        [
            number,
            from,
            to,
            Cell(scale.Far(saving.LengthM), 2),
            Cell(saving.RunningS, 0),
            Cell(saving.LateS, 1),
            Cell(saving.Instructions, 1),
            Kwh(saving.FlatOutJ),
            Kwh(saving.SteadyJ),
            Kwh(saving.AdvisedJ),
            Kwh(saving.SavedJ),
            Cell(saving.Percent, 1),
            isTight ? "too tight" : "",
        ];
}
