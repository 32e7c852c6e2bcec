using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Csv;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Workbooks;

namespace AtoAdvisor.Formats.Restrictions;

/// <summary>
/// A depot's table of restrictions, as CSV or a workbook. Each row becomes an entry of the fleet's list, and is then
/// read as a vehicle would read it.
/// </summary>
public static class RestrictionsFile
{
    private static readonly ColumnKind Id = new("id", null, "id");
    private static readonly ColumnKind Speed = new("speed_kmh", UnitTable.Speed, "speed", "limit", "speed limit");
    private static readonly ColumnKind Way = new("direction", null, "direction");
    private static readonly ColumnKind[] Names = [Id, new("track", null, "track", "line")];
    private static readonly ColumnKind[] Positions =
    [
        new("from_m", UnitTable.Length, "from"),
        new("to_m", UnitTable.Length, "to"),
    ];
    private static readonly ColumnKind[] Times =
    [
        new("valid_from", null, "valid from"),
        new("valid_until", null, "valid until", "valid to"),
    ];
    private static readonly (string End, string Key, ColumnKind Kind)[] Degrees =
    [
        .. from end in new[] { "from", "to" }
        from key in new[] { "latitude", "longitude" }
        select (end, key, new ColumnKind($"{end}_{key}", null, $"{end} {key}", $"{end} {key[..3]}")),
    ];
    private static readonly ColumnKind[] Kinds =
    [
        .. Names,
        .. Positions,
        Speed,
        Way,
        .. Times,
        .. Degrees.Select(each => each.Kind),
    ];

    public static RestrictCommand[] Read(string path, Reading reading)
    {
        byte[] bytes = TextFile.ReadBytes(path);
        IEnumerable<Row> rows = bytes is [(byte)'P', (byte)'K', ..]
            ? OfWorkbook(path, bytes, reading)
            : OfCsv(path, reading);
        JsonInput[] entries = [.. rows.Take(Limits.ListedRestrictions + 1).Select(row => ToEntry(row, reading))];
        return entries.Length <= Limits.ListedRestrictions
            ? FleetMessage.ReadEntries(entries)
            : throw new InputException(path, $"has more restrictions than the limit of {Limits.ListedRestrictions}.");
    }

    private static IEnumerable<Row> OfCsv(string path, Reading reading)
    {
        using CsvTable table = new(path, Kinds);
        Dictionary<ColumnKind, Column> columns = FindColumns(table.Head.Headers, path, reading);
        while (table.MoveNext())
        {
            table.RequireAligned(mayBeShort: true);
            yield return new Row(
                table.Place,
                kind => table.Cell(columns.GetValueOrDefault(kind)).ToString(),
                kind => table.Number(columns.GetValueOrDefault(kind))
            );
        }
    }

    private static IEnumerable<Row> OfWorkbook(string path, byte[] bytes, Reading reading)
    {
        Sheet[] sheets = [.. Sheet.ReadAll(path, bytes).Where(sheet => sheet.Rows.Any(IsHeader))];
        if (sheets is not [Sheet only])
        {
            throw new InputException(
                path,
                $"should have one sheet with the columns '{Id.Key}' and '{Speed.Key}', but has {sheets.Length}."
            );
        }

        SheetRow[] rows = [.. only.Rows.SkipWhile(row => !IsHeader(row))];
        Dictionary<ColumnKind, Column> columns = FindColumns(
            [.. rows[0].Cells.Select(cell => cell.Text)],
            only.Place,
            reading
        );
        return rows.Skip(1).Select(row => new Row(row.Place, kind => Cell(row, kind).Text, kind => Number(row, kind)));

        static bool IsHeader(SheetRow row) =>
            new[] { Id, Speed }.All(kind => row.Cells.Any(cell => kind.Match(cell.Text) is not null));

        SheetCell Cell(SheetRow row, ColumnKind kind) =>
            columns.TryGetValue(kind, out Column? column) ? row[column.Index] : SheetCell.Empty;

        double? Number(SheetRow row, ColumnKind kind) =>
            Cell(row, kind) is { IsEmpty: false } cell
                ? NumberIn(cell, columns[kind], $"{row.Place}, '{kind.Key}'")
                : null;
    }

    private static double NumberIn(SheetCell cell, Column column, string place)
    {
        DecimalMark mark = cell.IsNumber ? DecimalMark.Point : DecimalMark.Unknown;
        if (column.Kind.Quantity is not { } quantity)
        {
            return NumberText.TryRead(cell.Text, mark, out double value) is { } why
                ? throw new InputException(place, why)
                : value;
        }

        if (quantity.TryRead(cell.Text, mark, column.Unit, out Measure measure) is { } fault)
        {
            throw new InputException(place, fault);
        }

        Unit unit = measure.Unit
            ?? quantity.Find(cell.Label)
            ?? column.Unit
            ?? throw new InputException(
                place,
                $"'{cell.Text}' has no unit. State it in the header, as in '{column.Kind.Key}'."
            );
        return measure.ToSi(unit);
    }

    /// <summary>A column that is passed over would go unnoticed by every vehicle, so it is named here.</summary>
    private static Dictionary<ColumnKind, Column> FindColumns(string[] headers, string place, Reading reading)
    {
        Dictionary<ColumnKind, Column> columns = [];
        foreach ((int index, string header) in headers.Index().Where(each => each.Item.Length > 0))
        {
            if (Kinds.FirstOrDefault(each => each.Match(header) is not null) is { } kind)
            {
                if (!columns.TryAdd(kind, new Column(index, kind, kind.Match(header)!.Value.Unit)))
                {
                    throw new InputException(place, $"has two columns for '{kind.Key}'. Keep one.");
                }
            }
            else if (Spelling.Nearest(header, Kinds.Select(each => each.Key)) is { } near)
            {
                throw new InputException(
                    place,
                    $"the column '{Spelling.Shorten(header)}' is unknown. Did you mean '{near}'?"
                );
            }
            else
            {
                reading.Warn?.Invoke($"{place}: the column '{Spelling.Shorten(header)}' is not posted.");
            }
        }

        // Any other table would pass for an empty list, which lifts everything.
        return new[] { Id, Speed }.FirstOrDefault(kind => !columns.ContainsKey(kind)) is { } missing
            ? throw new InputException(
                place,
                $"has no column '{missing.Key}'. It needs id, track, from_m, to_m and speed_kmh."
            )
            : columns;
    }

    private static JsonInput ToEntry(Row row, Reading reading) =>
        JsonInput.Parse(JsonOutput.Text(json => WriteMembers(json, row, reading)), row.Place);

    private static void WriteMembers(Utf8JsonWriter json, Row row, Reading reading)
    {
        foreach (ColumnKind name in Names.Where(row.Has))
        {
            json.WriteString(name.Key, row.Text(name));
        }

        Array.ForEach(Positions, position => json.Exact(position.Key, row.Number(position)));
        json.Exact(Speed.Key, row.Number(Speed) is { } speedMps ? Math.Round(Units.ToKmh(speedMps), 6) : null);
        json.Exact(Way.Key, ReadWay(row));
        foreach (ColumnKind time in Times.Where(row.Has))
        {
            json.WriteString(
                time.Key,
                TimeText.Write(TimeText.Read(row.Text(time), $"{row.Place}, '{time.Key}'", reading.DateOrder))
            );
        }

        foreach (var end in Degrees.Where(each => row.Has(each.Kind)).GroupBy(each => each.End))
        {
            json.Nested(end.Key, () => end.ToList().ForEach(each => json.Exact(each.Key, row.Number(each.Kind))));
        }
    }

    private static int? ReadWay(Row row) =>
        row.Text(Way).ToLowerInvariant() switch
        {
            "" or "both" => null,
            "1" or "+1" or "1.0" or "along" => 1,
            "-1" or "-1.0" or "−1" or "against" => -1,
            _ => throw new InputException(
                $"{row.Place}, '{Way.Key}'",
                "should be 1 (along the axis), -1 (against it) or empty."
            ),
        };

    /// <param name="Text">Empty for a cell that is.</param>
    /// <param name="Number">In SI where the column has a unit.</param>
    private sealed record Row(string Place, Func<ColumnKind, string> Text, Func<ColumnKind, double?> Number)
    {
        public bool Has(ColumnKind kind) => Text(kind).Length > 0;
    }
}
