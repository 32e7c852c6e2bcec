namespace AtoAdvisor.Formats.Logs.Tidying;

/// <summary>
/// Joins what a bus logger writes in separate rows: the parts of one time, and a voltage with its current.
/// </summary>
internal static class SignalPairs
{
    // The line's voltage changes little in this time. A latitude and its longitude come all but together.
    private const double VoltageHoldsS = 10;
    private const double FixPairsS = 0.5;

    public static IEnumerable<LogRow> Join(IEnumerable<LogRow> rows)
    {
        LogRow? lastVoltage = null;
        LogRow? halfFix = null;
        foreach (LogRow merged in OneForEachTime(rows))
        {
            LogRow row = merged;
            lastVoltage = row.VoltageV is null ? lastVoltage : row;
            if (row.PowerW is null && row.TimeS - lastVoltage?.TimeS is >= 0 and <= VoltageHoldsS)
            {
                row = row with { PowerW = lastVoltage?.VoltageV * row.CurrentA };
            }

            if (!row.HasFix && (row.LatitudeDeg ?? row.LongitudeDeg) is not null)
            {
                LogRow? other = row.TimeS - halfFix?.TimeS is >= 0 and <= FixPairsS ? halfFix : null;
                row = row with
                {
                    LatitudeDeg = row.LatitudeDeg ?? other?.LatitudeDeg,
                    LongitudeDeg = row.LongitudeDeg ?? other?.LongitudeDeg,
                };
                halfFix = row.HasFix ? null : row;
            }

            yield return row;
        }
    }

    private static IEnumerable<LogRow> OneForEachTime(IEnumerable<LogRow> rows)
    {
        LogRow? open = null;
        foreach (LogRow row in rows)
        {
            if (open is { } earlier && earlier.TimeS == row.TimeS && !Repeats(earlier, row))
            {
                open = Merge(earlier, row);
                continue;
            }

            if (open is { } done)
            {
                yield return done;
            }

            open = row;
        }

        if (open is { } last)
        {
            yield return last;
        }
    }

    /// <summary>Two speeds or places for one time are a repeated row, which is counted as such later.</summary>
    private static bool Repeats(in LogRow a, in LogRow b) =>
        a.PositionM + b.PositionM is not null || a.SpeedMps + b.SpeedMps is not null || (a.HasFix && b.HasFix);

    private static LogRow Merge(in LogRow a, in LogRow b) =>
        a with
        {
            PositionM = a.PositionM ?? b.PositionM,
            SpeedMps = a.SpeedMps ?? b.SpeedMps,
            LatitudeDeg = a.LatitudeDeg ?? b.LatitudeDeg,
            LongitudeDeg = a.LongitudeDeg ?? b.LongitudeDeg,
            VoltageV = a.VoltageV ?? b.VoltageV,
            CurrentA = a.CurrentA ?? b.CurrentA,
            PowerW = a.PowerW ?? b.PowerW,
            EnergyJ = a.EnergyJ ?? b.EnergyJ,
            RegeneratedJ = a.RegeneratedJ ?? b.RegeneratedJ,
        };
}
