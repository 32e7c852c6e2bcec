using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Formats.Logs.Tidying;

/// <summary>
/// Takes out of a meter's values what no such train can draw, and makes one unbroken total of its counters.
/// </summary>
/// <param name="mostW">The most that the train can draw or feed back.</param>
internal sealed class MeterValues(double mostW, BadRows badRows)
{
    // Power is taken to change evenly between readings that are no further apart. A counter misses nothing in a
    // longer time, but cannot tell when it was used.
    private const double PowerSpansS = 10;
    private const double CounterSpansS = 1800;

    // A counter may take a step of this size at any time, however little it has had.
    private const double CoarsestStepJ = 2 * Units.JoulesPerKwh;
    private Count? _drawn;
    private Count? _regenerated;

    /// <summary>Gives the rows of the motion alone, each with the meter's value for its time.</summary>
    public static IEnumerable<LogRow> AtEachMotion(IEnumerable<LogRow> rows)
    {
        rows = Fill(rows, PowerSpansS, row => row.PowerW, (row, powerW) => row with { PowerW = powerW });
        rows = Fill(rows, CounterSpansS, row => row.EnergyJ, (row, energyJ) => row with { EnergyJ = energyJ });
        return rows.Where(row => row.HasMotion);
    }

    /// <summary>Afterwards a row's energy is the net total since the log began.</summary>
    public IEnumerable<LogRow> Check(IEnumerable<LogRow> rows) =>
        rows.Select(row => row with { PowerW = CheckedPowerW(row), EnergyJ = NetJ(row), RegeneratedJ = null });

    private static IEnumerable<LogRow> Fill(
        IEnumerable<LogRow> rows,
        double spanS,
        Func<LogRow, double?> read,
        Func<LogRow, double, LogRow> write
    )
    {
        LogRow? known = null;
        List<LogRow> waiting = [];
        foreach (LogRow row in rows)
        {
            double sinceS = row.TimeS - known?.TimeS ?? double.NaN;
            bool isInSpan = sinceS > 0 && sinceS <= spanS;
            double? value = read(row);
            if (value is null && isInSpan)
            {
                waiting.Add(row);
                continue;
            }

            foreach (LogRow between in waiting)
            {
                double share = (between.TimeS - known!.Value.TimeS) / sinceS;
                yield return isInSpan
                    ? write(between, double.Lerp(read(known.Value)!.Value, value!.Value, share))
                    : between;
            }

            waiting.Clear();
            known = value is null ? null : row;
            yield return row;
        }

        foreach (LogRow row in waiting)
        {
            yield return row;
        }
    }

    private double? CheckedPowerW(in LogRow row)
    {
        if (row.PowerW is not { } powerW || Math.Abs(powerW) <= mostW)
        {
            return row.PowerW;
        }

        badRows.AddValue($"line {row.Line}: {powerW / 1e3:0} kW is beyond the {mostW / 1e3:0} kW of such a train.");
        return null;
    }

    private double? NetJ(in LogRow row)
    {
        if (row.RegeneratedJ is { } regeneratedJ)
        {
            // Some meters count it downwards from 0.
            _regenerated = Advance(_regenerated, Math.Abs(regeneratedJ), row, mayFall: false);
        }

        if (row.EnergyJ is not { } energyJ)
        {
            return null;
        }

        _drawn = Advance(_drawn, energyJ, row, mayFall: _regenerated is null);
        return _drawn.Value.TotalJ - (_regenerated?.TotalJ ?? 0);
    }

    /// <param name="mayFall">A counter of net energy runs backwards in regeneration.</param>
    private Count Advance(Count? before, double shownJ, in LogRow row, bool mayFall)
    {
        if (before is not { } last)
        {
            return new Count(shownJ, row.TimeS, TotalJ: 0);
        }

        double stepJ = shownJ - last.ShownJ;
        if (stepJ == 0)
        {
            return last;
        }

        double mostJ = mostW * Math.Abs(row.TimeS - last.ChangedS) + CoarsestStepJ;
        bool isReset =
            stepJ < 0 && Math.Abs(shownJ) < Math.Min(mostJ, -stepJ) && (!mayFall || -stepJ > mostJ - CoarsestStepJ / 2);
        if (isReset)
        {
            stepJ = shownJ;
        }
        else if (Math.Abs(stepJ) > mostJ || (stepJ < 0 && !mayFall))
        {
            badRows.AddValue($"line {row.Line}: the counter jumps by {Units.ToKwh(stepJ):0.##} kWh.");
            stepJ = 0;
        }

        return new Count(shownJ, row.TimeS, last.TotalJ + stepJ);
    }

    private readonly record struct Count(double ShownJ, double ChangedS, double TotalJ);
}
