using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Csv;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;

namespace AtoAdvisor.Formats.Logs;

/// <summary>Which of a log's columns holds what, by the user's word or else by its header.</summary>
internal sealed class LogColumns
{
    public static readonly ColumnKind Time = new(
        "time",
        UnitTable.Time,
        ["time", "timestamp", "datetime", "date and time", "time of day", "uhrzeit", "zeit", "时间", .. UtcNames]
    );
    public static readonly ColumnKind Date = new("date", null, "date", "datum", "日期");
    public static readonly ColumnKind Position = new(
        "position_m",
        UnitTable.Length,
        ["position", "chainage", "pos", "mileage", "kilometre post", "km post", "公里标", "里程", ""]
    );
    public static readonly ColumnKind Speed = new(
        "speed_kmh",
        UnitTable.Speed,
        ["speed", "velocity", "v", "geschwindigkeit", "速度", ""]
    );
    public static readonly ColumnKind Voltage = new(
        "line_voltage_v",
        UnitTable.Voltage,
        "line voltage",
        "voltage",
        "网压"
    );
    public static readonly ColumnKind Current = new(
        "line_current_a",
        UnitTable.Current,
        "line current",
        "current",
        "网流"
    );
    public static readonly ColumnKind Power = new("power_kw", UnitTable.Power, "power", "line power", "功率");
    public static readonly ColumnKind Energy = new(
        "energy_kwh",
        UnitTable.Energy,
        [
            "energy",
            "net energy",
            "energy drawn",
            "drawn energy",
            "drawn",
            "energy consumed",
            "consumed energy",
            "consumed",
            "consumption",
            "energie",
            "能耗",
            "",
        ]
    );
    public static readonly ColumnKind Regenerated = new(
        "regenerated_kwh",
        UnitTable.Energy,
        [
            "regenerated",
            "regenerated energy",
            "energy regenerated",
            "regen",
            "regen energy",
            "regeneration",
            "rückspeisung",
            "再生电量",
        ]
    );
    public static readonly ColumnKind Latitude = new("latitude", UnitTable.Angle, "latitude", "lat", "纬度");
    public static readonly ColumnKind Longitude = new(
        "longitude",
        UnitTable.Angle,
        "longitude",
        "lon",
        "long",
        "lng",
        "经度"
    );

    /// <summary>A train may stand this far beyond the last stop, in a siding.</summary>
    private const double BeyondEndsM = 2000;
    private readonly Dictionary<ColumnKind, Column[]> _found = [];

    // Those that have had a warning of their own.
    private readonly List<int> _refused = [];
    private readonly CsvTable _table;
    private readonly Action<string> _warn;

    /// <param name="ownHeaders">By names such as speed_mph, which give the kind and the unit.</param>
    public LogColumns(CsvTable table, Track track, IReadOnlyDictionary<string, string> ownHeaders, Action<string> warn)
    {
        _table = table;
        _warn = warn;
        Column[] named = [.. ownHeaders.Select(pair => Named(pair.Key, pair.Value))];
        foreach (ColumnKind kind in Kinds)
        {
            Column[] own = [.. named.Where(column => column.Kind == kind)];
            IEnumerable<Column> free = own.Length > 0 ? [] : table.FindAll(kind);
            free = free.Where(column => named.All(other => other.Index != column.Index));
            _found[kind] = [.. own, .. free.Where(column => HasUnit(column) && FitsTrack(column, track))];
        }

        // Power tells more than a counter, unless the user asks for that.
        bool hasPower = First(Power) is not null || (First(Voltage) is not null && First(Current) is not null);
        if (hasPower && named.All(column => column.Kind != Energy))
        {
            _found[Energy] = [];
            _found[Regenerated] = [];
        }

        table.RefuseMisspelt([.. _found.Values.SelectMany(columns => columns)], Energy, Regenerated);
        NameUnused();
    }

    public static IReadOnlyList<ColumnKind> Kinds =>
        [Time, Date, Position, Speed, Voltage, Current, Power, Energy, Regenerated, Latitude, Longitude];

    public bool HasTimesInUtc =>
        First(Time) is { } time && UtcNames.Select(Spelling.Fold).Contains(Spelling.Fold(_table.Header(time)));

    private static string[] UtcNames => ["time (UTC)", "timestamp (UTC)", "UTC time", "UTC"];

    /// <summary>Where there are several, the first that a row fills counts.</summary>
    public Column[] this[ColumnKind kind] => _found[kind];

    /// <summary>The kind and the unit that a name such as speed_mph stands for.</summary>
    public static (ColumnKind Kind, Unit? Unit) Meaning(string name, string place)
    {
        string given = Spelling.Shorten(name);
        ColumnKind kind = Kinds.FirstOrDefault(kind => kind.Match(given) is not null)
            ?? throw new InputException(place, $"'{given}' is unknown. {Spelling.Suggest(given, CsvLog.Columns)}");
        return (kind, kind.Match(given)?.Unit);
    }

    public Column? First(ColumnKind kind) => _found[kind].FirstOrDefault();

    private Column Named(string name, string header)
    {
        (ColumnKind kind, Unit? unit) = Meaning(name, _table.Path);
        int index = _table.Require(header);

        // Under "Kilometre post" there are often metres, but no one writes "knots" over km/h.
        HeaderUnit? mentioned = kind.Quantity is { } quantity ? HeaderUnit.In(header, quantity) : null;
        Unit? stated = mentioned is { IsFirm: true } || kind == Speed ? mentioned?.Unit : null;
        if (unit is not null && stated is not null && unit != stated)
        {
            _warn(
                $"{_table.Path}: '{header}' is read in {stated.Symbol}, as it says, "
                    + $"although '{name}' says {unit.Symbol}."
            );
        }

        return new Column(index, kind, stated ?? unit ?? kind.Match(header)?.Unit);
    }

    private void NameUnused()
    {
        (ColumnKind Kind, ColumnKind Needs)[] pairs =
        [
            (Current, Voltage),
            (Regenerated, Energy),
            (Latitude, Longitude),
            (Longitude, Latitude),
        ];
        foreach ((ColumnKind kind, ColumnKind needs) in pairs.Where(pair => First(pair.Needs) is null))
        {
            if (First(kind) is { } alone && (kind != Current || First(Power) is null))
            {
                _warn($"{_table.Path}: the column '{_table.Header(alone)}' is of no use without {needs.Key}.");
            }
        }

        HashSet<int> used =
        [
            .. _found.Values.SelectMany(columns => columns).Select(column => column.Index),
            .. _refused,
        ];
        string[] unused =
        [
            .. _table.Head.Headers.Where((header, index) => !used.Contains(index) && UnusedColumns.LooksUseful(header)),
        ];
        if (unused.Length > 0)
        {
            _warn(
                $"{_table.Path}: these columns are passed over: "
                    + $"{string.Join(", ", unused.Select(header => $"'{header}'"))}. "
                    + "To use one, name it with --column, such as \"power_kw=HEADER\"."
            );
        }
    }

    /// <summary>In its header, or in its cells.</summary>
    private bool HasUnit(Column column)
    {
        if (column.Unit is not null || column.Kind.KeyUnit is null || Values(column).Any())
        {
            return true;
        }

        string header = _table.Header(column);
        _warn(
            $"{_table.Path}: the column '{header}' has no unit, and is ignored. "
                + $"Give one with --column, such as \"{column.Kind.Key}={header}\"."
        );
        _refused.Add(column.Index);
        return false;
    }

    /// <summary>A column that is only headed 'km' may as well be the vehicle's own odometer.</summary>
    private bool FitsTrack(Column column, Track track)
    {
        string header = _table.Header(column);
        if (column.Kind != Position || Spelling.Fold(header).StartsWith("position", StringComparison.Ordinal))
        {
            return true;
        }

        double[] positionsM = [.. Values(column)];
        double lowestM = track.Stops[0].PositionM - BeyondEndsM;
        double highestM = track.Stops[^1].PositionM + BeyondEndsM;
        if (positionsM.Length == 0 || positionsM.Any(positionM => positionM >= lowestM && positionM <= highestM))
        {
            return true;
        }

        _warn(
            $"{_table.Path}: the column '{header}' begins at {positionsM[0]:F0} m, which is off the track, "
                + "so it is not taken for the position."
        );
        _refused.Add(column.Index);
        return false;
    }

    private IEnumerable<double> Values(Column column)
    {
        foreach (string cell in _table.Head.Cells(column.Index))
        {
            if (_table.TryRead(cell, column, out double value) is null)
            {
                yield return value;
            }
        }
    }
}
