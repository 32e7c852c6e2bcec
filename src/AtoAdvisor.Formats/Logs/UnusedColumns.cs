using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;

namespace AtoAdvisor.Formats.Logs;

/// <summary>Finds the headers that look as if a replay could use them.</summary>
internal static class UnusedColumns
{
    private static readonly Quantity[] Quantities =
    [
        UnitTable.Speed,
        UnitTable.Power,
        UnitTable.Energy,
        UnitTable.Voltage,
        UnitTable.Current,
    ];
    private static readonly string[] Words =
    [
        "speed",
        "velocity",
        "power",
        "energy",
        "volt",
        "current",
        "regen",
        "consum",
        "position",
        "chainage",
        "latitude",
        "longitude",
        "geschwindigkeit",
        "leistung",
        "energie",
        "spannung",
        "strom",
        "vitesse",
        "puissance",
        "tension",
        "courant",
        "速度",
        "功率",
        "电",
    ];

    public static bool LooksUseful(string header) =>
        Words.Any(Spelling.Fold(header).Contains)
        || Quantities.Any(quantity =>
            HeaderUnit.In(header, quantity) is { } found && (found.IsFirm || header.Contains('_'))
        );
}
