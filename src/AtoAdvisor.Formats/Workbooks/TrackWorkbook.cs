using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Workbooks;

/// <summary>Reads a track from a workbook with sheets and columns in English or Chinese, in any order.</summary>
internal sealed class TrackWorkbook(string path, List<Sheet> sheets, Action<string> warn)
{
    /// <summary>That of a tunnel for one track.</summary>
    private const double UsualCrossSectionM2 = 40;

    /// <summary>Few lines without a rack are steeper, so such a number may well be the N of 1 in N.</summary>
    private const double SuspectSlope = 0.07;
    private readonly TrackBuilder _track = new(path);
    private readonly HashSet<Sheet> _used = [];

    public Track Read()
    {
        // The most special words choose first: a sheet may be named "Station limits".
        Sheet? neutral = FindOne(Words.Neutral);
        Sheet[] limits = FindAll(Words.Limits);
        Sheet? gradients = FindOne(Words.Gradients);
        Sheet? curves = FindOne(Words.Curves);
        Sheet stations = FindOne(Words.Stations) ?? throw Missing("Stations", "车站");
        Sheet? tunnels = FindOne(Words.Tunnels);

        (LineAxis axis, string[] names) = ReadStations(stations);
        ReadLimits(limits.Length > 0 ? limits : throw Missing("Limits", "限速"), axis, names);
        ReadGradients(gradients, axis);
        ReadCurves(curves, axis);
        ReadTunnels(tunnels, axis);
        ReadNeutralSections(neutral, axis);
        NameUnknownSheets();
        return _track.Build(Path.GetFileNameWithoutExtension(path), 0, warn);
    }

    private static int[] One(int? column) => column is { } found ? [found] : [];

    private InputException Missing(string english, string chinese) =>
        new(
            path,
            $"has no sheet named '{english}' or '{chinese}'. "
                + $"Its sheets are: {string.Join(", ", sheets.Select(sheet => Spelling.Shorten(sheet.Name)))}."
        );

    private Sheet[] FindAll(Words words)
    {
        Sheet[] found = [.. sheets.Except(_used).Where(sheet => !sheet.IsEmpty && words.AreIn(sheet.Name))];
        _used.UnionWith(found);
        return found;
    }

    private Sheet? FindOne(Words words)
    {
        Sheet[] found = FindAll(words);
        return found.Length > 1
            ? throw new InputException(
                path,
                $"the sheets '{found[0].Name}' and '{found[1].Name}' seem to hold the same. Keep one."
            )
            : found.FirstOrDefault();
    }

    /// <returns>With the stations' names, by rising chainage.</returns>
    private (LineAxis Axis, string[] Names) ReadStations(Sheet sheet)
    {
        foreach (SheetTable table in sheet.Tables())
        {
            var chainage = PlaceColumn.Take(table, Words.Chainage, Words.Distance, Words.Location);
            if (chainage is null || table.Take(Words.Name) is not { } name)
            {
                continue;
            }

            LineAxis axis = new(table, chainage, warn);
            (SheetRow Row, double PositionM)[] stations = [.. table.Rows.Zip(axis.StationsM)];
            stations = axis.StationsM[^1] < axis.StationsM[0] ? [.. stations.Reverse()] : stations;
            foreach ((SheetRow row, double positionM) in stations)
            {
                _track.AddStop(row.Place, row[name].Text, positionM);
            }

            table.WarnOfTheRest(warn);
            return (axis, [.. stations.Select(station => station.Row[name].Text)]);
        }

        throw sheet.LacksHeader("'name' and 'chainage'");
    }

    private void ReadLimits(Sheet[] limits, LineAxis axis, string[] stations)
    {
        (Stretch[] along, Stretch[] against) = new LimitSheets(axis, (stations[0], stations[^1]), warn).Read(limits);
        Array.ForEach(along, limit => _track.AddLimit(limit.Place, Direction.Along, limit.FromM, limit.Value));
        Array.ForEach(against, limit => _track.AddLimit(limit.Place, Direction.Against, limit.FromM, limit.Value));
    }

    private void ReadGradients(Sheet? sheet, LineAxis axis)
    {
        if (sheet is null)
        {
            warn($"{path}: has no sheet of gradients, so the line is taken to be level.");
            return;
        }

        Words units = new("1 in", "permil", "percent");
        var table = StretchTable.OfValues(sheet, axis, Words.Gradients, columns =>
            One(columns.Take(Words.Gradients, Words.Value, units))
        );
        int column = table.ValueColumns[0];
        Stretch[] slopes = table.Read(table.Table.Rows, (column, UnitTable.Slope));
        if (slopes.Length == 0)
        {
            return;
        }

        table.RequireCovering(slopes);
        table.Table.WarnOfTheRest(warn);
        if (slopes[0].IsReversed)
        {
            warn(
                $"{sheet.Place}: the chainage falls within each row, "
                    + "so a positive gradient is taken to climb towards the lower chainage."
            );
        }

        if (slopes.MaxBy(slope => Math.Abs(slope.Value)) is { } steepest && Math.Abs(steepest.Value) > SuspectSlope)
        {
            warn($"{steepest.Place}: is read as {1000 * steepest.Value:0.#}‰, which is very steep. Check its unit.");
        }

        Array.ForEach(slopes, slope =>
            _track.AddSlope(slope.Place, slope.FromM, slope.IsReversed ? -slope.Value : slope.Value)
        );
    }

    private void ReadCurves(Sheet? sheet, LineAxis axis)
    {
        if (sheet is null)
        {
            return;
        }

        var table = StretchTable.OfValues(sheet, axis, Words.Radius, columns =>
            One(columns.Take(Words.Radius, Words.Curves, Words.Value))
        );
        Stretch[] curves = table.Read(table.Table.Rows, (table.ValueColumns[0], UnitTable.Length));
        table.Table.WarnOfTheRest(warn);

        // A track's first and last curves hold beyond their ends, where a sheet means straight track.
        if (curves is [{ Value: not 0 } first, ..])
        {
            _track.AddStraight(first.Place, first.FromM - TrackBuilder.CurveEndM, first.FromM);
        }

        Array.ForEach(curves, curve => _track.AddCurve(curve.Place, curve.FromM, curve.ToM, curve.Value, curve.Value));
        if (curves is [.., var last])
        {
            _track.AddStraight(last.Place, last.ToM, last.ToM + TrackBuilder.CurveEndM);
        }
    }

    private void ReadTunnels(Sheet? sheet, LineAxis axis)
    {
        if (sheet is null)
        {
            return;
        }

        var table = StretchTable.OfExtents(sheet, axis, StretchTable.Layout.StartAndLength, columns =>
            One(columns.Take(Words.CrossSection))
        );
        (int, Quantity)? area = table.ValueColumns is [int column] ? (column, UnitTable.Area) : null;
        Stretch[] tunnels = table.Read(table.Table.Rows, area);
        table.Table.WarnOfTheRest(warn);
        if (area is null && tunnels.Length > 0)
        {
            warn(
                $"{sheet.Place}: has no column 'cross section', "
                    + $"so each tunnel is taken to have {UsualCrossSectionM2} m²."
            );
        }

        foreach (Stretch tunnel in tunnels.OrderBy(tunnel => tunnel.FromM))
        {
            _track.AddTunnel(tunnel.Place, tunnel.FromM, tunnel.ToM, area is null ? UsualCrossSectionM2 : tunnel.Value);
        }
    }

    private void ReadNeutralSections(Sheet? sheet, LineAxis axis)
    {
        if (sheet is null)
        {
            return;
        }

        var table = StretchTable.OfExtents(sheet, axis, StretchTable.Layout.CentreAndLength);
        foreach (Stretch section in table.Read(table.Table.Rows, value: null).OrderBy(section => section.FromM))
        {
            _track.AddNeutralSection(section.Place, section.FromM, section.ToM);
        }

        table.Table.WarnOfTheRest(warn);
    }

    private void NameUnknownSheets()
    {
        foreach (Sheet sheet in sheets.Except(_used).Where(sheet => !sheet.IsEmpty && !Words.Notes.AreIn(sheet.Name)))
        {
            if (Spelling.Nearest(sheet.Name, ["gradients", "curves", "tunnels", "neutral sections"]) is { } near)
            {
                throw new InputException(sheet.Place, $"is unknown. Did you mean '{near}'?");
            }

            warn($"{sheet.Place}: is not understood, and is ignored.");
        }
    }
}
