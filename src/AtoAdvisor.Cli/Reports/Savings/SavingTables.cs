using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Savings;
using AtoAdvisor.Studies.Analysis.Recorded;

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
            : $"{Share(recorded.RecordedJ - recorded.AdvisedJ, recorded.Percent)} "
                + $"{(recorded.AdvisedJ > recorded.RecordedJ ? "lost" : "saved")} against {recorded.Runs} of the "
                + $"{Plural.Of(recorded.LoggedRuns, "recorded run")}, on {recorded.Sections.Count} of "
                + Plural.Of(found.Sections.Count, "section");

    public bool IsLoss => Total.SavedJ < 0;

    /// <summary>The word that goes with the unsigned figures.</summary>
    public string Outcome => IsLoss ? "Lost" : "Saved";

    private Saving Total => found.Total;

    public static string Kwh(double energyJ) => Cell(Units.ToKwh(energyJ), 2);

    public static string Cell(double? value, int decimals) =>
        value is { } known ? CsvOutput.Number(known, decimals) : "-";

    public static string Co2(double massKg) => massKg < KgPerTonne ? $"{massKg:N1} kg" : $"{massKg / KgPerTonne:N1} t";

    /// <summary>Without its sign, which the words around it must give.</summary>
    public static string Share(double savedJ, double? percent) =>
        $"{Kwh(Math.Abs(savedJ))} kWh" + (percent is { } known ? $" ({Cell(Math.Abs(known), 1)}%)" : "");

    /// <summary>Those that the user gave the factors for.</summary>
    public IEnumerable<(string Name, string Value)> Worth()
    {
        Worth worth = found.Worth;
        double savedKwh = worth.Trips * Math.Abs(Units.ToKwh(Total.SavedJ));
        if (worth.TripsPerYear is { } trips)
        {
            yield return ($"{Outcome} in {trips:N0} trips a year", $"{savedKwh:N0} kWh");
        }

        if (worth.Price is { } price)
        {
            yield return (
                $"Money {Outcome.ToLowerInvariant()} {worth.Period}, at {price} a kWh",
                Amount(savedKwh * price)
            );
        }

        if (worth.Co2KgPerKwh is { } factor)
        {
            yield return (
                $"CO₂ {(IsLoss ? "added" : "saved")} {worth.Period}, at {factor} kg a kWh",
                Co2(savedKwh * factor)
            );
        }

        string Amount(double money) => worth.TripsPerYear is null ? $"{money:N2}" : $"{money:N0}";
    }

    public TextTable Baselines()
    {
        ShownSaving total = ShownSaving.Sum(ShownSaving.Of(found.Sections));
        return new TextTable(
            ["The train is driven", "kWh a trip", "The advice saves, kWh", "The advice saves, %"],
            new[]
            {
                ["By the advice", Cell(total.AdvisedKwh, 2), "", ""],
                Row("At one steady speed in each section, in the same times", total.SteadyKwh, Total.Percent),
                Row(
                    "Flat out, waiting at each stop",
                    total.FlatOutKwh,
                    Saving.PercentOf(Total.AdvisedJ, Total.FlatOutJ)
                ),
            }
        )
        {
            SavingColumns = [2, 3],
        };

        string[] Row(string name, double energyKwh, double? percent) =>
            [name, Cell(energyKwh, 2), Cell(energyKwh - total.AdvisedKwh, 2), Cell(percent, 1)];
    }

    /// <summary>Lateness has no total, since each arrival has its own.</summary>
    public TextTable Sections()
    {
        ShownSaving[] shown = ShownSaving.Of(found.Sections);
        string[] headers =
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
        ];
        double[] lengths = Rounding.Parts(found.Sections.Select(section => scale.Far(section.Saving.LengthM)), 2);
        IEnumerable<string[]> rows = found.Sections.Select(
            string[] (section, i) =>
                [
                    $"{section.Number}",
                    section.From.Name,
                    section.To.Name,
                    Cell(lengths[i], 2),
                    .. Cells(shown[i], Cell(section.Saving.LateS, 1), section.Saving.Percent),
                    section.IsTight ? "too tight" : "",
                ]
        );
        return new TextTable(headers, rows)
        {
            Footer = ["", "Total", "", Cell(lengths.Sum(), 2), .. Cells(ShownSaving.Sum(shown), "", Total.Percent), ""],
            SavingColumns = [headers.IndexOf("Saved kWh"), headers.IndexOf("Saved %")],
        };
    }

    public static TextTable Recorded(RecordedBaseline recorded)
    {
        IReadOnlyList<RecordedSection> sections = recorded.Sections;
        double[] recordedS = Rounding.Parts(sections.Select(section => section.RecordedS), 1);
        double[] advisedS = Rounding.Parts(sections.Select(section => section.AdvisedS), 1);
        double[] recordedKwh = Rounding.Parts(sections.Select(section => Units.ToKwh(section.RecordedJ)), 2);
        double[] savedKwh = Rounding.Parts(sections.Select(each => Units.ToKwh(each.RecordedJ - each.AdvisedJ)), 2);
        string[] headers =
        [
            "From",
            "To",
            "Runs",
            "Checks",
            "Recorded s",
            "Advised s",
            "Metered kWh",
            "Recorded kWh",
            "Advised kWh",
            "Saved kWh",
        ];
        IEnumerable<string[]> rows = sections.Select(
            string[] (section, i) =>
                [
                    section.From,
                    section.To,
                    $"{section.Runs.Count}",
                    $"{section.Checks}",
                    Cell(recordedS[i], 1),
                    Cell(advisedS[i], 1),
                    section.MeasuredJ is { } measuredJ ? Kwh(measuredJ) : "",
                    .. Energies(recordedKwh[i], savedKwh[i]),
                ]
        );
        return new TextTable(headers, rows)
        {
            Footer =
            [
                "Total",
                "",
                $"{recorded.Runs}",
                $"{sections.Sum(section => section.Checks)}",
                Cell(recordedS.Sum(), 1),
                Cell(advisedS.Sum(), 1),
                "",
                .. Energies(recordedKwh.Sum(), savedKwh.Sum()),
            ],
            SavingColumns = [headers.IndexOf("Saved kWh")],
        };
    }

    public static string[] Energies(double baselineKwh, double savedKwh) =>
        [Cell(baselineKwh, 2), Cell(baselineKwh - savedKwh, 2), Cell(savedKwh, 2)];

    private static string[] Cells(ShownSaving shown, string late, double? percent) =>
        [
            Cell(shown.RunningS, 0),
            late,
            Cell(shown.Instructions, 1),
            Cell(shown.FlatOutKwh, 2),
            .. Energies(shown.SteadyKwh, shown.SavedKwh),
            Cell(percent, 1),
        ];
}
