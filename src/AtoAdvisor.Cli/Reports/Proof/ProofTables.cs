using AtoAdvisor.Cli.Reports.Savings;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Studies.Proof;
using AtoAdvisor.Studies.Proof.Statistics;
using static AtoAdvisor.Cli.Reports.Savings.SavingTables;

namespace AtoAdvisor.Cli.Reports.Proof;

internal sealed class ProofTables(ProofFindings found, Worth worth)
{
    private const int MostLosing = 10;

    public static IEnumerable<KeyValuePair<string, RunGroup>> ByName(IReadOnlyDictionary<string, RunGroup> groups) =>
        groups
            .OrderBy(group => group.Key.All(char.IsAsciiDigit) ? group.Key.Length : int.MaxValue)
            .ThenBy(group => group.Key, StringComparer.Ordinal);

    public TextTable Routes() => Of("Route", ByName(found.Routes));

    public TextTable Vehicles() => Of("Vehicle", ByName(found.Vehicles));

    public TextTable Drivers() => Of("Driver", ByName(found.Drivers));

    /// <summary>In the order in which they were first run.</summary>
    public TextTable Sections() => Of("Section", NamedSections());

    public TextTable MostLost() =>
        new(
            ["Section", "Lit runs", "Lost kWh", "kWh a run", "% of their energy", "Followed %"],
            NamedSections()
                .Where(section => section.Value.Lit.LostJ > 0)
                .OrderByDescending(section => section.Value.Lit.LostJ)
                .Take(MostLosing)
                .Select(section => LostRow(section.Key, section.Value.Lit))
        );

    public TextTable Sensors() =>
        new(
            ["Vehicle", "Failing sensor", "% of the time"],
            found.FailingSensors.Select(failing => new[] { failing.Vehicle, failing.Sensor, Percent(failing.Share) })
        );

    public static string Percent(double? share, int decimals = 0) => Cell(100 * share, decimals);

    private IEnumerable<KeyValuePair<string, RunGroup>> NamedSections()
    {
        bool hasSeveralLines = found.Sections.Keys.DistinctBy(section => section.Line).Count() > 1;
        return found.Sections.Select(section => KeyValuePair.Create(NameOf(section.Key), section.Value));

        string NameOf(SectionName name) =>
            $"{name.From} → {name.To}" + (hasSeveralLines && name.Line.Length > 0 ? $" ({name.Line})" : "");
    }

    private TextTable Of(string kind, IEnumerable<KeyValuePair<string, RunGroup>> groups) =>
        new(
            [
                kind,
                "Dark runs",
                "Lit runs",
                "Saved %",
                "From %",
                "To %",
                "Saved kWh",
                "Money",
                "CO₂ kg",
                "On time dark %",
                "On time lit %",
                "Advice %",
                "Followed %",
                "Lost kWh",
            ],
            groups.Select(group => Row(group.Key, group.Value))
        )
        {
            SavingColumns = [3, 6, 7, 8],
        };

    /// <summary>A saving is given only with its interval, and in kWh only once it is shown.</summary>
    private string[] Row(string name, RunGroup group)
    {
        SavingEstimate? saving = group.Saving is { HasInterval: true } known ? known : null;
        double? savedKwh = ProofWording.ShownKwh(saving);
        return
        [
            name,
            $"{group.Dark.Runs}",
            $"{group.Lit.Runs}",
            Percent(saving?.Share, 1),
            Percent(saving?.LowShare, 1),
            Percent(saving?.HighShare, 1),
            Cell(savedKwh, 1),
            worth.Price is null ? "" : Cell(savedKwh * worth.Price, 0),
            worth.Co2KgPerKwh is null ? "" : Cell(savedKwh * worth.Co2KgPerKwh, 0),
            Percent(group.Dark.PunctualShare),
            Percent(group.Lit.PunctualShare),
            Percent(group.Lit.AdvisedShare),
            Percent(group.Lit.FollowedShare),
            Cell(group.Lit.ValuedRuns > 0 ? Units.ToKwh(group.Lit.LostJ) : null, 1),
        ];
    }

    private static string[] LostRow(string name, RunTally lit) =>
        [
            name,
            $"{lit.ValuedRuns}",
            Cell(Units.ToKwh(lit.LostJ), 1),
            Cell(Units.ToKwh(lit.LostJ) / lit.ValuedRuns, 2),
            Percent(lit.UsedJ > lit.LostJ ? lit.LostJ / lit.UsedJ : null, 1),
            Percent(lit.FollowedShare),
        ];
}
