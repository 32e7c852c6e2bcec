using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Plans;

public readonly record struct TradeoffPoint(double Weight, double TimeS, double EnergyJ);

public sealed record SectionTable(string Section, IReadOnlyList<TradeoffPoint> Points);

/// <summary>Sections' tables of time against energy, as CSV.</summary>
public static class TradeoffFile
{
    private static readonly string[] Columns = ["section", "weight", "time_s", "energy_kwh"];

    public static SectionTable[] Read(string path)
    {
        using CsvTable table = new(path, Columns);
        int[] columns = [.. Columns.Select(name => table.RequiredColumn(name))];
        List<(string Section, TradeoffPoint Point)> rows = [];
        while (table.MoveNext())
        {
            table.RequireAligned(mayBeShort: false);
            string section = table.Cell(columns[0]) is { IsEmpty: false } name
                ? Spelling.Printable(name)
                : throw table.Fault(columns[0], "is blank.");
            rows.Add(
                (
                    section,
                    new TradeoffPoint(
                        Number(1, -1e9, 1e9),
                        Number(2, 0.001, 1e7),
                        Units.JoulesPerKwh * Number(3, -1e7, 1e7)
                    )
                )
            );
            if (rows.Count > Limits.TableRows)
            {
                throw new InputException(path, $"has more rows than the limit of {Limits.TableRows}.");
            }
        }

        return rows.Count == 0
            ? throw new InputException(path, "has no rows.")
            :
            [
                .. rows.GroupBy(row =>
                        Spelling.Fold(row.Section) is { Length: > 0 } folded && char.IsLetter(folded.Max())
                            ? folded
                            : row.Section
                    )
                    .Select(group => new SectionTable(group.First().Section, [.. group.Select(row => row.Point)])),
            ];

        double Number(int column, double least, double most) =>
            table.Number(columns[column]) is { } value && value >= least && value <= most
                ? value
                : throw table.Fault(columns[column], $"should be a number from {least} to {most}.");
    }

    /// <summary>Each section is numbered, so that one which a journey runs twice stays two.</summary>
    public static string Csv(IEnumerable<SectionTable> tables) =>
        string.Join(',', Columns)
        + "\n"
        + string.Concat(
            tables.SelectMany(
                (table, i) =>
                    table.Points.Select(point =>
                        $"{CsvOutput.Text($"{i + 1}: {table.Section}")},{point.Weight},{CsvOutput.Number(point.TimeS, 4)},{CsvOutput.Number(Units.ToKwh(point.EnergyJ), 5)}\n"
                    )
            )
        );
}
