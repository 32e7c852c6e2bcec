using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Csv;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;

namespace AtoAdvisor.Formats.Logs;

/// <summary>Streams a CSV log. A row with a bad time, place or speed is left out whole, and counted.</summary>
public sealed class CsvLog : RowLog
{
    /// <summary>What a phone writes for a speed that it does not know, in any unit.</summary>
    private const double UnknownSpeed = -1;
    private static readonly string[] MissingValues =
    [
        "nan",
        "-nan",
        "null",
        "none",
        "na",
        "n/a",
        "#n/a",
        "-",
        "--",
        "inf",
        "-inf",
    ];
    private readonly CsvTable _table;
    private readonly LogColumns _columns;
    private readonly LogTimes _times;

    /// <param name="headers">The log's own header for each of <see cref="Columns"/> that it names otherwise.</param>
    public CsvLog(
        string path,
        Track track,
        IReadOnlyDictionary<string, string> headers,
        TimeZoneInfo zone,
        Reading? reading = null
    )
        : base(path)
    {
        reading ??= Reading.Plain;
        _table = new CsvTable(path, LogColumns.Kinds, headers.Values);
        try
        {
            _columns = new LogColumns(_table, track, headers, reading.Warn);
            _times = new LogTimes(_table, _columns, zone, reading.DateOrder);
            RequireMotion(track);
        }
        catch (InputException)
        {
            _table.Dispose();
            throw;
        }
    }

    /// <summary>Each may also have another unit, as in speed_mph.</summary>
    public static IReadOnlyList<string> Columns { get; } =
    [
        "time",
        "date",
        "position_m",
        "speed_kmh",
        "speed_ms",
        "line_voltage_v",
        "line_current_a",
        "power_kw",
        "energy_kwh",
        "regenerated_kwh",
        "latitude",
        "longitude",
    ];

    public override double ShareRead => _table.ShareRead;

    /// <summary>The headers of the columns that are read.</summary>
    public IEnumerable<string> HeadersInUse =>
        LogColumns.Kinds.SelectMany(kind => _columns[kind]).Select(_table.Header);

    /// <summary>Refuses a name that is none of <see cref="Columns"/>, in any unit.</summary>
    public static void RequireColumnName(string name, string place) => LogColumns.Meaning(name, place);

    private protected override bool MoveNext() => _table.MoveNext();

    private protected override void Close() => _table.Dispose();

    private protected override LogRow ReadRow()
    {
        _table.RequireAligned(mayBeShort: false);
        double? latitude = Read(LogColumns.Latitude, -90, 90);
        double? longitude = Read(LogColumns.Longitude, -180, 180);
        bool lacksFix = (latitude, longitude) == (0, 0);
        return new LogRow(Math.Round(_times.ReadS(), 3), _table.Line)
        {
            PositionM = Read(LogColumns.Position, -Limits.PositionM, Limits.PositionM),
            SpeedMps = Read(LogColumns.Speed, 0, Limits.SpeedKmh),
            LatitudeDeg = lacksFix ? null : latitude,
            LongitudeDeg = lacksFix ? null : longitude,
            VoltageV = ReadMeter(LogColumns.Voltage),
            CurrentA = ReadMeter(LogColumns.Current),
            PowerW = ReadMeter(LogColumns.Power),
            EnergyJ = ReadMeter(LogColumns.Energy),
            RegeneratedJ = ReadMeter(LogColumns.Regenerated),
        };
    }

    private static bool IsMissing(ReadOnlySpan<char> text)
    {
        foreach (string word in text is [>= '0' and <= '9', ..] ? [] : MissingValues)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private bool Has(ColumnKind kind) => _columns[kind].Length > 0;

    private void RequireMotion(Track track)
    {
        bool hasFixes = Has(LogColumns.Latitude) && Has(LogColumns.Longitude);
        if (Has(LogColumns.Position) || Has(LogColumns.Speed) || (hasFixes && track.Coordinates.Count > 1))
        {
            return;
        }

        throw new InputException(
            _table.Path,
            hasFixes
                ? "has latitude and longitude, but the track has no 'coordinates' to place them on."
                : "has neither a position nor a speed with a unit. Name one with --column, such as speed_kmh=HEADER. "
                    + _table.Head.ListOfColumns
        );
    }

    /// <summary>Its values are held against the train later, and a wrong one costs no row.</summary>
    private double? ReadMeter(ColumnKind kind)
    {
        try
        {
            return Read(kind, double.NegativeInfinity, double.PositiveInfinity);
        }
        catch (InputException error)
        {
            BadRows.AddValue(error.Message);
            return null;
        }
    }

    /// <summary>In SI. The bounds are in the unit of the column's key.</summary>
    private double? Read(ColumnKind kind, double least, double most)
    {
        Unit unit = kind.KeyUnit ?? kind.Quantity!.Usual;
        foreach (Column column in _columns[kind])
        {
            double? written = IsMissing(_table.Cell(column)) ? null : _table.Number(column);
            bool isUnknown = kind == LogColumns.Speed && written == column.Unit?.ToSi(UnknownSpeed);
            if (written is { } value && !isUnknown)
            {
                return value >= unit.ToSi(least) && value <= unit.ToSi(most)
                    ? value
                    : throw _table.Fault(
                        column,
                        $"{_table.Cell(column)} should be from {least} to {most} {unit.Symbol}."
                    );
            }
        }

        return null;
    }
}
