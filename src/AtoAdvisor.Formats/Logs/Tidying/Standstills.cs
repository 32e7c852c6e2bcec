namespace AtoAdvisor.Formats.Logs.Tidying;

/// <summary>
/// Writes the rows that a logger leaves out while the train stands: it brakes evenly, waits and starts evenly.
/// </summary>
internal static class Standstills
{
    // A pause is a standstill if it is long, also for this log, and the train has hardly moved in it.
    private const double ShortestS = 8;
    private const double UsualSteps = 1.8;
    private const double FurthestM = 60;
    private const double FastestMps = 9;

    // Speeds alone cannot show that the train stayed, so they must be low and the pause no longer than a dwell.
    private const double FastestUnplacedMps = 3.5;
    private const double LongestUnplacedS = 60;
    private const double UsualRateMps2 = 0.7;

    // Of a longer standstill, such as a night, only so much is written at each end.
    private const double WrittenEndS = 900;
    private const double MetresPerDegree = 111_195;

    public static IEnumerable<LogRow> FillIn(IEnumerable<LogRow> rows)
    {
        LogRow? last = null;
        double usualS = 0;
        foreach (LogRow row in rows)
        {
            // Rows of a meter alone show that the logger is awake.
            double stepS = row.TimeS - last?.TimeS ?? 0;
            bool isPause = stepS > Math.Max(ShortestS, UsualSteps * usualS);
            if (isPause && last is { HasMotion: true } before && row.HasMotion && StoodBetween(before, row))
            {
                foreach (LogRow standing in Between(before, row))
                {
                    yield return standing;
                }
            }
            else if (stepS > 0)
            {
                usualS = stepS;
            }

            last = row;
            yield return row;
        }
    }

    private static bool StoodBetween(in LogRow before, in LogRow after)
    {
        double fastestMps = Math.Max(before.SpeedMps ?? 0, after.SpeedMps ?? 0);
        if (DistanceM(before, after) is { } movedM)
        {
            (double stopsS, double startsS) = Ramps(before, after);
            return movedM <= FurthestM && fastestMps <= FastestMps && stopsS + startsS < after.TimeS - before.TimeS;
        }

        bool hasSpeeds = before.SpeedMps + after.SpeedMps is not null;
        return hasSpeeds && fastestMps <= FastestUnplacedMps && after.TimeS - before.TimeS <= LongestUnplacedS;
    }

    /// <summary>How long the braking and the start take, at one rate that covers the distance.</summary>
    private static (double StopsS, double StartsS) Ramps(in LogRow before, in LogRow after)
    {
        double fromMps = before.SpeedMps ?? 0;
        double toMps = after.SpeedMps ?? 0;
        double? fittingMps2 = (fromMps * fromMps + toMps * toMps) / (2 * DistanceM(before, after));
        double rateMps2 = fittingMps2 is > 0 and < double.PositiveInfinity
            ? Math.Clamp(fittingMps2.Value, UsualRateMps2 / 3, 2 * UsualRateMps2)
            : UsualRateMps2;
        return (fromMps / rateMps2, toMps / rateMps2);
    }

    private static IEnumerable<LogRow> Between(LogRow before, LogRow after)
    {
        double pauseS = after.TimeS - before.TimeS;
        (double stopsS, double startsS) = Ramps(before, after);

        // Without speeds, the train is taken to stop at once and to make its whole move in a usual start.
        startsS = after.SpeedMps is null
            ? Math.Min(Math.Sqrt(2 * DistanceM(before, after) / UsualRateMps2 ?? 0), pauseS / 2)
            : startsS;
        double stopShare = stopsS > 0 ? stopsS * stopsS / (stopsS * stopsS + startsS * startsS) : 0;
        foreach (double atS in SecondsOf(pauseS))
        {
            double slowing = atS < stopsS ? 1 - atS / stopsS : 0;
            double gaining = pauseS - atS < startsS ? 1 - (pauseS - atS) / startsS : 0;
            double share = stopShare * (1 - slowing * slowing) + (1 - stopShare) * gaining * gaining;
            yield return new LogRow(before.TimeS + atS, before.Line)
            {
                SpeedMps = (before.SpeedMps ?? after.SpeedMps) is null
                    ? null
                    : slowing * (before.SpeedMps ?? 0) + gaining * (after.SpeedMps ?? 0),
                PositionM = before.PositionM + share * (after.PositionM - before.PositionM),
                LatitudeDeg = before.LatitudeDeg + share * (after.LatitudeDeg - before.LatitudeDeg),
                LongitudeDeg = before.LongitudeDeg + share * (after.LongitudeDeg - before.LongitudeDeg),
            };
        }
    }

    private static IEnumerable<double> SecondsOf(double pauseS)
    {
        double wholeS = Math.Round(pauseS);
        for (double atS = 1; atS < wholeS; atS++)
        {
            yield return atS;
            if (atS == WrittenEndS)
            {
                atS = Math.Max(atS, wholeS - WrittenEndS);
            }
        }
    }

    private static double? DistanceM(in LogRow a, in LogRow b)
    {
        if (b.PositionM - a.PositionM is { } alongM)
        {
            return Math.Abs(alongM);
        }

        if (b.LatitudeDeg - a.LatitudeDeg is not { } northDeg || b.LongitudeDeg - a.LongitudeDeg is not { } eastDeg)
        {
            return null;
        }

        return MetresPerDegree
            * double.Hypot(northDeg, eastDeg * Math.Cos(double.DegreesToRadians(a.LatitudeDeg!.Value)));
    }
}
