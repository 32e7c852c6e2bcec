using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Logs.Tidying;

namespace AtoAdvisor.Formats.Logs;

/// <summary>A logger's file, whose rows become samples in time order however they were written.</summary>
public abstract class RowLog : ILog
{
    /// <summary>With so many more bad rows than good ones, the rest is not worth reading.</summary>
    private const int MostExcessBadRows = 1000;
    private readonly string _path;
    private long _goodRows;

    private protected RowLog(string path) => _path = path;

    /// <summary>The meter's values are held against what it can draw. Without it, any train's bound holds.</summary>
    public Train? Train { get; init; }

    public BadRows BadRows { get; } = new();

    public abstract double ShareRead { get; }

    public IEnumerable<LogEntry> Entries()
    {
        double mostW = Train?.MostLinePowerW() ?? Limits.LinePowerW;
        IEnumerable<LogRow> rows = RowOrder.ByTime(Rows());
        rows = SignalPairs.Join(rows);
        rows = Standstills.FillIn(rows);
        rows = new MeterValues(mostW, BadRows).Check(rows);
        rows = MeterValues.AtEachMotion(rows);
        foreach (LogRow row in rows)
        {
            yield return new LogEntry(ToSample(row));
        }

        if (_goodRows == 0)
        {
            throw new InputException(
                BadRows.Count > 0 ? $"No row can be read. The first: {BadRows.Named[0]}" : $"{_path}: has no rows."
            );
        }
    }

    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    private protected abstract bool MoveNext();

    /// <summary>Throws an <see cref="InputException"/> for a bad one, which is then left out.</summary>
    private protected abstract LogRow ReadRow();

    private protected abstract void Close();

    private static Sample ToSample(in LogRow row) =>
        new(Math.Round(row.TimeS, 3))
        {
            PositionM = row.PositionM,
            SpeedMps = row.SpeedMps,
            LineVoltageV = row.VoltageV,
            LinePowerW = row.PowerW,
            LineEnergyJ = row.EnergyJ,
            Gnss = row.HasFix ? new GnssFix(row.LatitudeDeg!.Value, row.LongitudeDeg!.Value) : null,
        };

    private IEnumerable<LogRow> Rows()
    {
        while (MoveNext())
        {
            if (TryReadRow() is { } row)
            {
                _goodRows++;
                yield return row;
            }
        }
    }

    private LogRow? TryReadRow()
    {
        try
        {
            return ReadRow();
        }
        catch (InputException error)
        {
            BadRows.Add(error.Message);
            return BadRows.Count <= MostExcessBadRows + _goodRows
                ? null
                : throw new InputException($"Most rows cannot be read. The first: {BadRows.Named[0]}");
        }
    }
}
