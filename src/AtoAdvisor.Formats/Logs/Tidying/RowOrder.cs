namespace AtoAdvisor.Formats.Logs.Tidying;

/// <summary>Puts rows that came late, or newest first, in their order.</summary>
internal static class RowOrder
{
    // A late row is looked for a place among this many before it.
    private const int HeldRows = 10_000;
    private const int ProbedRows = 200;

    // Neighbours that are so many usual steps apart have a row missing between them.
    private const double HoleSteps = 1.5;

    /// <summary>
    /// A late row fills a hole. One that does not is left where it is: it is repeated, or the logger's clock was set
    /// back, and to sort those in would mix two parts of the journey.
    /// </summary>
    public static IEnumerable<LogRow> ByTime(IEnumerable<LogRow> rows)
    {
        using IEnumerator<LogRow> rest = rows.GetEnumerator();
        List<LogRow> first = [.. Remaining(rest).Take(ProbedRows)];
        double[] stepsS = [.. first.Zip(first.Skip(1), (a, b) => b.TimeS - a.TimeS).Where(stepS => stepS != 0).Order()];
        double usualS = stepsS.Length > 0 ? stepsS[stepsS.Length / 2] : 0;
        IEnumerable<LogRow> all = first.Concat(Remaining(rest));
        foreach (LogRow row in SortIn(usualS < 0 ? all.Reverse() : all, HoleSteps * Math.Abs(usualS)))
        {
            yield return row;
        }
    }

    private static IEnumerable<LogRow> Remaining(IEnumerator<LogRow> rows)
    {
        while (rows.MoveNext())
        {
            yield return rows.Current;
        }
    }

    private static IEnumerable<LogRow> SortIn(IEnumerable<LogRow> rows, double holeS)
    {
        List<LogRow> held = [];
        foreach (LogRow row in rows)
        {
            held.Insert(PlaceOf(row.TimeS, held, holeS), row);
            if (held.Count == 2 * HeldRows)
            {
                foreach (LogRow old in held.Take(HeldRows))
                {
                    yield return old;
                }

                held.RemoveRange(0, HeldRows);
            }
        }

        foreach (LogRow row in held)
        {
            yield return row;
        }
    }

    private static int PlaceOf(double timeS, List<LogRow> held, double holeS)
    {
        int after = held.Count;
        while (after > 0 && held[after - 1].TimeS > timeS)
        {
            after--;
        }

        if (after == held.Count)
        {
            return after;
        }

        bool fillsHole =
            after > 0
                ? held[after].TimeS - held[after - 1].TimeS > holeS && held[after - 1].TimeS < timeS
                : held.Count < ProbedRows;
        return fillsHole ? after : held.Count;
    }
}
