using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Tracks;

/// <summary>Reads a track from a workbook with sheets and columns in English or Chinese, in any order.</summary>
internal sealed partial class TrackWorkbook(string path, List<Sheet> sheets, Action<string>? warn)
{
    private const double RoundingM = 0.011;
    private static readonly string[] Stations = ["station", "stop", "车站", "站名", "站点"];
    private static readonly string[] SpeedLimits = ["limit", "speed", "限速", "速度"];
    private static readonly string[] Gradients = ["gradient", "slope", "grade", "坡度", "坡道"];
    private static readonly string[] Curves = ["curve", "curvature", "radius", "曲线", "半径"];
    private static readonly string[] Neutral = ["neutral", "分相"];
    private static readonly string[] From = ["from", "start", "begin", "起"];
    private static readonly string[] To = ["to", "end", "终", "止", "结束"];
    private static readonly string[] Chainage =
    [
        "chainage",
        "position",
        "kilomet",
        "location",
        "distance",
        "km",
        "公里标",
        "里程",
        "位置",
    ];
    private readonly TrackBuilder _track = new(path);
    private readonly HashSet<Sheet> _used = [];
    private (double FirstM, double LastM, double MetresPerUnit) _stops;

    public Track Read()
    {
        Sheet? neutral = Find(Neutral),
            limits = Find(SpeedLimits),
            gradients = Find(Gradients),
            curves = Find(Curves);
        ReadStations(Find(Stations) ?? throw Missing("Stations", "车站"));
        foreach (Stretch limit in Covering(limits ?? throw Missing("Limits", "限速"), SpeedLimits, SpeedFactor))
        {
            _track.AddLimit(limit.Place, limit.FromM, limit.Value);
        }

        foreach (
            Stretch slope in gradients is null
                ? []
                : Covering(gradients, Gradients, header => header.Contains('%') ? 0.01 : 0.001)
        )
        {
            _track.AddSlope(slope.Place, slope.FromM, slope.IsReversed ? -slope.Value : slope.Value);
        }

        // The last curve's value holds beyond its end, so straight track follows it.
        Stretch[] bends = curves is null ? [] : Stretches(curves, Curves, header => LengthFactor(header) ?? 1);
        foreach (
            Stretch curve in bends.Concat(
                bends.TakeLast(1).Select(last => last with { FromM = last.ToM, ToM = last.ToM + 1, Value = 0 })
            )
        )
        {
            _track.AddCurve(curve.Place, curve.FromM, curve.ToM, curve.Value, curve.Value);
        }

        ReadNeutralSections(neutral);
        foreach (
            Sheet sheet in sheets
                .Except(_used)
                .Where(sheet => !sheet.IsEmpty && !Sheet.Mentions(sheet.Name, ["note", "readme", "说明"]))
        )
        {
            string? near = Spelling.Nearest(sheet.Name, ["gradients", "curves", "neutral sections"]);
            (
                near is null ? warn : throw new InputException(sheet.Place, $"is unknown. Did you mean '{near}'?")
            )?.Invoke($"{sheet.Place}: is not understood, and is ignored.");
        }

        _ = gradients is null ? Warn($"{path}: has no sheet of gradients, so the line is taken to be level.") : 0;
        return _track.Build(Path.GetFileNameWithoutExtension(path), 0, warn);
    }

    private static double SpeedFactor(string header) =>
        Spelling.Fold(header) is var folded && folded.EndsWith("mph", StringComparison.Ordinal) ? 0.44704
        : header.Contains("m/s", StringComparison.OrdinalIgnoreCase) ? 1
        : 1 / Units.KmhPerMps;

    private static double? LengthFactor(string header) =>
        Sheet.Mentions(header, ["km", "千米"])
        || header.Contains("公里)", StringComparison.Ordinal)
        || header.Contains("公里）", StringComparison.Ordinal)
            ? 1000
        : Sheet.Mentions(header, ["m", "米"]) ? 1
        : null;

    private static double Number(SheetRow row, int column, DecimalMark mark) =>
        row[column].Length == 0 ? throw new InputException(row.Place, $"the cell in column {column + 1} is empty.")
        : NumberText.TryRead(row[column], row.IsNumber[column] ? DecimalMark.Point : mark, out double value)
            is { } fault
            ? throw new InputException(row.Place, fault)
        : value;

    private static DecimalMark MarkOf(SheetRow[] rows) =>
        rows.SelectMany(row => row.Cells.Where((_, column) => !row.IsNumber[column]))
            .Select(NumberText.MarkOf)
            .FirstOrDefault(mark => mark != DecimalMark.Unknown, DecimalMark.Unknown);

    private static (SheetRow Header, int[] Columns, SheetRow[] Rows) Table(Sheet sheet, params string[][] columns) =>
        sheet.Table(columns)
        ?? throw new InputException(
            sheet.Place,
            $"needs a header row with the columns {string.Join(", ", columns.Select(words => $"'{words[0]}'"))}."
        );

    private int Warn(string message)
    {
        warn?.Invoke(message);
        return 0;
    }

    private InputException Missing(string english, string chinese) =>
        new(
            path,
            $"has no sheet named '{english}' or '{chinese}'. Its sheets are: {string.Join(", ", sheets.Select(sheet => Spelling.Shorten(sheet.Name)))}."
        );

    private Sheet? Find(string[] words)
    {
        Sheet[] found = [.. sheets.Except(_used).Where(sheet => !sheet.IsEmpty && Sheet.Mentions(sheet.Name, words))];
        _used.UnionWith(found);
        return found.Length > 1
            ? throw new InputException(
                path,
                $"the sheets '{found[0].Name}' and '{found[1].Name}' seem to hold the same. Keep one."
            )
            : found.FirstOrDefault();
    }

    /// <summary>
    /// A column without a unit is in metres, unless the stations are in km and it is as small as they are.
    /// </summary>
    private double[] Positions(SheetRow header, SheetRow[] rows, int column)
    {
        DecimalMark mark = MarkOf(rows);
        (double Value, bool IsMetres)[] read =
        [
            .. rows.Select(row =>
                KilometrePost().Match(row[column].Normalize(NormalizationForm.FormKC)) is { Success: true } post
                    ? (
                        1000 * double.Parse(post.Groups[1].Value, CultureInfo.InvariantCulture)
                            + double.Parse(post.Groups[2].Value.Replace(',', '.'), CultureInfo.InvariantCulture),
                        true
                    )
                    : (Number(row, column, mark), false)
            ),
        ];
        double factor = LengthFactor(header[column])
            ?? (
                _stops.MetresPerUnit > 1
                && read.All(cell => cell.IsMetres || Math.Abs(cell.Value) < Math.Abs(_stops.LastM) / 100)
                    ? 1000
                    : 1
            );
        return [.. read.Select(cell => Math.Round(cell.IsMetres ? cell.Value : factor * cell.Value, 6))];
    }

    private void ReadStations(Sheet sheet)
    {
        (SheetRow header, int[] columns, SheetRow[] rows) = Table(sheet, Chainage, ["name", "名称", .. Stations]);
        double[] positionsM = Positions(header, rows, columns[0]);
        int[] order = [.. Enumerable.Range(0, rows.Length)];
        foreach (int i in positionsM.Length > 1 && positionsM[^1] < positionsM[0] ? order.Reverse() : order)
        {
            _track.AddStop(rows[i].Place, rows[i][columns[1]], positionsM[i]);
        }

        _stops =
            rows.Length > 1
                ? (positionsM.Min(), positionsM.Max(), LengthFactor(header[columns[0]]) ?? 1)
                : throw new InputException(sheet.Place, "needs two stations or more.");
        if (_stops.LastM - _stops.FirstM < 50 * (rows.Length - 1) && LengthFactor(header[columns[0]]) is null)
        {
            throw new InputException(
                sheet.Place,
                "the stations are only metres apart. If the chainage is in km, write '(km)' in its header."
            );
        }
    }

    private Stretch[] Stretches(Sheet sheet, string[] valueWords, Func<string, double> factorOf)
    {
        (SheetRow header, int[] columns, SheetRow[] rows) = Table(sheet, From, To, [.. valueWords, "value"]);
        (double[] fromM, double[] toM, DecimalMark mark) = (
            Positions(header, rows, columns[0]),
            Positions(header, rows, columns[1]),
            MarkOf(rows)
        );
        Stretch[] all =
        [
            .. rows.Select(
                    (row, i) =>
                        new Stretch(
                            row.Place,
                            Math.Min(fromM[i], toM[i]),
                            Math.Max(fromM[i], toM[i]),
                            factorOf(header[columns[2]]) * Number(row, columns[2], mark),
                            toM[i] < fromM[i]
                        )
                )
                .Where(stretch => stretch.ToM > stretch.FromM),
        ];
        if (all.FirstOrDefault(stretch => stretch.IsReversed != all[0].IsReversed) is { } odd)
        {
            throw new InputException(
                odd.Place,
                "its chainage runs the other way from the first row's. Let all rows rise, or all fall."
            );
        }

        _ =
            all is [{ IsReversed: true }, ..] && valueWords == Gradients
                ? Warn(
                    $"{sheet.Place}: the chainage falls within each row, so a positive gradient is taken to climb towards the lower chainage."
                )
                : 0;
        return all.Length > 1 && all[^1].FromM < all[0].FromM ? [.. all.Reverse()] : all;
    }

    /// <summary>Stretches that must follow on from each other, from the first station to the last.</summary>
    private Stretch[] Covering(Sheet sheet, string[] valueWords, Func<string, double> factorOf)
    {
        Stretch[] all = Stretches(sheet, valueWords, factorOf);
        foreach (
            (Stretch before, Stretch next) in all.Zip(all.Skip(1))
                .OrderBy(pair => pair.Second.FromM >= pair.First.FromM)
                .Where(pair => Math.Abs(pair.Second.FromM - pair.First.ToM) > RoundingM)
        )
        {
            throw new InputException(
                next.Place,
                next.FromM < before.FromM
                    ? $"it starts at {next.FromM:0.###} m, out of order. Sort the rows by chainage."
                    : $"it starts at {next.FromM:0.###} m, but its neighbour ends at {before.ToM:0.###} m. Close the {(next.FromM > before.ToM ? "gap" : "overlap")}."
            );
        }

        return all.Length == 0 && valueWords == Gradients ? all
            : all.Length == 0 || all[0].FromM > _stops.FirstM + RoundingM || all[^1].ToM < _stops.LastM - RoundingM
                ? throw new InputException(
                    sheet.Place,
                    $"its rows leave a gap: they should cover the stations, from {_stops.FirstM:0.###} to {_stops.LastM:0.###} m. Check their unit too."
                )
            : all;
    }

    private void ReadNeutralSections(Sheet? sheet)
    {
        if (sheet is null)
        {
            return;
        }

        (SheetRow header, int[] columns, SheetRow[] rows) = Table(
            sheet,
            ["length", "长度"],
            ["centre", "center", "middle", "中心", .. Chainage]
        );
        foreach (
            (SheetRow row, double centreM) in rows.Zip(Positions(header, rows, columns[1])).OrderBy(pair => pair.Second)
        )
        {
            double lengthM = Number(row, columns[0], MarkOf([row])) * (LengthFactor(header[columns[0]]) ?? 1);
            _track.AddNeutralSection(row.Place, centreM - lengthM / 2, centreM + lengthM / 2);
        }
    }

    [GeneratedRegex(@"\A[A-Za-z]{0,3}\s*([0-9]{1,5})\s*\+\s*([0-9]{1,4}(?:[.,][0-9]{1,6})?)\z")]
    private static partial Regex KilometrePost();

    /// <param name="IsReversed">It was written from the higher chainage to the lower.</param>
    private sealed record Stretch(string Place, double FromM, double ToM, double Value, bool IsReversed);
}
