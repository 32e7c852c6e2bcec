using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Csv;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Plans;

public readonly record struct TradeoffPoint(double Weight, double TimeS, double EnergyJ);

public sealed record SectionTable(string Section, IReadOnlyList<TradeoffPoint> Points);

/// <summary>Sections' tables of time against energy, as CSV.</summary>
public static class TradeoffFile
{
    private static readonly ColumnKind Section = new("section", null, "section");
    private static readonly ColumnKind Weight = new("weight", null, "weight");
    private static readonly ColumnKind Time = new("time_s", UnitTable.Time, "time");
    private static readonly ColumnKind Energy = new("energy_kwh", UnitTable.Energy, "energy");

    internal static IReadOnlyList<ColumnKind> Columns { get; } = [Section, Weight, Time, Energy];

    public static SectionTable[] Read(string path)
    {
        using CsvTable table = new(path, Columns);
        Dictionary<ColumnKind, Column> columns = Columns.ToDictionary(kind => kind, kind => table.Require(kind));
        List<(string Section, TradeoffPoint Point)> rows = [];
        while (table.MoveNext())
        {
            table.RequireAligned(mayBeShort: false);
            string section = table.Cell(columns[Section]) is { IsEmpty: false } name
                ? Spelling.Printable(name)
                : throw table.Fault(columns[Section], "is blank.");
            if (TotalRows.IsLabel(section))
            {
                continue;
            }

            TradeoffPoint point = new(Number(Weight, -1e9, 1e9), Number(Time, 0.001, 1e7), Number(Energy, -1e7, 1e7));
            rows.Add((section, point));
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

        // In SI. The bounds are in the unit of the column's key.
        double Number(ColumnKind kind, double least, double most)
        {
            double factor = kind.KeyUnit?.ToSi(1) ?? 1;
            return table.Number(columns[kind]) is { } value && value >= factor * least && value <= factor * most
                ? value
                : throw table.Fault(columns[kind], $"should be a number from {least} to {most}.");
        }
    }

    /// <summary>Each section is numbered, so that one which a journey runs twice stays two.</summary>
    public static string Csv(IEnumerable<SectionTable> tables) =>
        string.Join(',', Columns.Select(column => column.Key))
        + "\n"
        + string.Concat(
            tables.SelectMany(
                (table, i) =>
                    table.Points.Select(point =>
                        $"{CsvOutput.Text($"{i + 1}: {table.Section}")},{point.Weight},"
                        + $"{CsvOutput.Number(point.TimeS, 4)},{CsvOutput.Number(Units.ToKwh(point.EnergyJ), 5)}\n"
                    )
            )
        );
}
