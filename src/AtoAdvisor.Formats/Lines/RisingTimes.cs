using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Lines;

/// <summary>The times of one call, in seconds. Null where there is none.</summary>
internal readonly record struct CallTimes(string Name, double? ArrivalS, double? DepartureS);

/// <summary>
/// Makes a journey's times rise by leaving as few as possible blank, so that one wrong time costs one.
/// </summary>
internal static class RisingTimes
{
    /// <summary>
    /// Of an arrival and a departure that conflict, the departure stays, since a train must not leave early.
    /// </summary>
    private const int ArrivalWorth = 2;
    private const int DepartureWorth = 3;

    /// <param name="calls">The first of their times is always kept.</param>
    public static CallTimes[] Of(IReadOnlyList<CallTimes> calls, Action<string> note)
    {
        double?[] timesS = [.. calls.SelectMany(call => new[] { call.ArrivalS, call.DepartureS })];
        double[] givenS = [.. timesS.Where(timeS => timeS is not null).Select(timeS => timeS!.Value)];
        if (givenS.Zip(givenS.Skip(1)).All(pair => pair.First <= pair.Second))
        {
            return [.. calls];
        }

        HashSet<int> kept = BestChain(timesS);
        return [.. calls.Select((call, index) => new CallTimes(call.Name, Kept(2 * index), Kept(2 * index + 1)))];

        double? Kept(int time)
        {
            if (timesS[time] is not null && !kept.Contains(time))
            {
                note(
                    $"The {(IsArrival(time) ? "arrival at" : "departure from")} "
                        + $"{Spelling.Shorten(calls[time / 2].Name)} is out of order with the other times, and is left blank."
                );
            }

            return kept.Contains(time) ? timesS[time] : null;
        }
    }

    private static bool IsArrival(int time) => time % 2 == 0;

    private static HashSet<int> BestChain(double?[] timesS)
    {
        List<Link> links = [];
        for (int time = 0; time < timesS.Length; time++)
        {
            if (timesS[time] is not { } timeS)
            {
                continue;
            }

            Link? before = links.Where(link => link.TimeS <= timeS).MaxBy(link => link.Worth);
            if (before is not null || links.Count == 0)
            {
                int worth = IsArrival(time) ? ArrivalWorth : DepartureWorth;
                links.Add(new Link(time, timeS, (before?.Worth ?? 0) + worth, before));
            }
        }

        // Of two chains that are worth the same, the one that reaches the journey's end is taken.
        HashSet<int> chain = [];
        for (Link? link = links.MaxBy(each => (each.Worth, each.Time)); link is not null; link = link.Before)
        {
            chain.Add(link.Time);
        }

        return chain;
    }

    private sealed record Link(int Time, double TimeS, int Worth, Link? Before);
}
