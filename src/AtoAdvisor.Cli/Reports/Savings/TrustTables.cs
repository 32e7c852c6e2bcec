using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Savings;
using static AtoAdvisor.Cli.Reports.Savings.SavingTables;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>The saving under other assumptions, so that a reader sees how far to trust it.</summary>
internal static class TrustTables
{
    /// <param name="other">With halts if the study had none, and otherwise without.</param>
    public static TextTable Halts(SavingFindings found, HaltedSaving other)
    {
        HaltedSaving[] both = [new(found.Study.HaltsPerKm, found.Total), other];
        return Table(
            "Unplanned halts",
            both.OrderBy(each => each.PerKm)
                .Select(each => Row(each.PerKm == 0 ? "None" : $"{each.PerKm:0.##} for each km", each.Saving))
        );
    }

    public static TextTable Variations(SavingFindings found) =>
        Table(
            "If",
            [
                Row("All is as assumed", Saving.OfJourney([found.Trials[0]])),
                .. found.Variations.Select(variation => Row(Name(variation), variation.Saving)),
            ]
        );

    private static string Name(SavingVariation variation) =>
        variation switch
        {
            { Basis: SavingBasis.Load, Value: var load } =>
                $"The train is {100 * Math.Abs(load - 1):F0}% {(load < 1 ? "lighter" : "heavier")}",
            { Basis: SavingBasis.Receptivity, Value: var share } =>
                $"The line takes {100 * share:F0}% of what is fed back",
            _ => $"The timetable has {100 * variation.Value:F0}% on the least running times",
        };

    private static TextTable Table(string first, IEnumerable<string[]> rows) =>
        new([first, "Steady kWh", "Advised kWh", "Saved kWh", "Saved %"], rows) { SavingColumns = [3, 4] };

    private static string[] Row(string name, Saving? saving)
    {
        if (saving is null)
        {
            return [$"{name}: the train does not get through", "-", "-", "-", "-"];
        }

        double steadyKwh = Math.Round(Units.ToKwh(saving.SteadyJ), 2);
        double savedKwh = Math.Round(Units.ToKwh(saving.SavedJ), 2);
        return [name, .. Energies(steadyKwh, savedKwh), Cell(saving.Percent, 1)];
    }
}
