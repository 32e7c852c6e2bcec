using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Imports.Gtfs;

/// <param name="Distance">Along the trip, in a unit that the feed does not state.</param>
internal sealed record GtfsCall(GtfsStop Stop, int? ArrivalS, int? DepartureS, double? Distance)
{
    /// <summary>The feed marks its times as interpolated, or as not kept to.</summary>
    public bool IsApproximate { get; init; }

    /// <summary>Its stop's coordinates may be wrong.</summary>
    public bool IsDoubtful { get; init; }

    public bool IsOnRequest { get; init; }

    public bool IsBlank => (ArrivalS ?? DepartureS) is null;

    public int? DwellS => DepartureS - ArrivalS;

    /// <summary>One call for this and the next, which is at the same place.</summary>
    public GtfsCall Until(GtfsCall next) =>
        this with
        {
            Stop = Stop with { Ids = [.. Stop.Ids.Union(next.Stop.Ids)] },
            IsOnRequest = IsOnRequest && next.IsOnRequest,
            ArrivalS = ArrivalS ?? DepartureS ?? next.ArrivalS,
            DepartureS = next.DepartureS ?? next.ArrivalS ?? DepartureS,
            IsApproximate = IsApproximate && next.IsApproximate,
        };
}

/// <summary>Reads the calls of one trip from its stop times.</summary>
internal static class GtfsCalls
{
    /// <summary>Calls that are nearer to each other are one, as at two ends of a platform.</summary>
    public const double SameStopM = 20;

    public static List<GtfsCall> Read(GtfsFeed feed, string tripId, Action<string> note)
    {
        GtfsStopTimes times = new(feed, [tripId]);
        List<GtfsCall> calls = Of(feed, tripId, times, feed.Stops(times.Stops), note);
        if (calls.Count(call => call.IsOnRequest) is > 0 and int requests)
        {
            note($"The train is taken to call at every request stop. The trip has {requests}.");
        }

        return calls;
    }

    public static List<GtfsCall> Of(
        GtfsFeed feed,
        string tripId,
        GtfsStopTimes times,
        Dictionary<string, GtfsStop> stops,
        Action<string> note
    )
    {
        List<StopTime> rows = WithoutRepeats(times, tripId, note);
        List<GtfsCall> calls = [];
        foreach ((int index, StopTime row) in rows.Index())
        {
            GtfsStop? stop = stops.GetValueOrDefault(row.Stop);
            bool isEnd = index == 0 || index == rows.Count - 1;
            if (stop is not { Point.IsValid: true })
            {
                note(
                    $"The stop '{Spelling.Shorten(stop?.Name ?? row.Stop)}' has no place in stops.txt, and is left out."
                );
            }
            else if (row.Boarding == Boarding.None && !(row.DepartureS > row.ArrivalS) && !isEnd)
            {
                string name = Spelling.Shorten(stop.Name);
                note($"Nobody may board or alight at {name}, so the train is taken to pass it, at no set time.");
            }
            else
            {
                GtfsCall call = new(
                    stop,
                    row.ArrivalS,
                    row.DepartureS,
                    double.IsNaN(row.Distance) ? null : row.Distance
                )
                {
                    IsApproximate = row.IsApproximate,
                    IsOnRequest = row.Boarding == Boarding.OnRequest,
                };
                Add(calls, call, note);
            }
        }

        return calls.Count > 1
            ? calls
            : throw new InputException(
                feed.Path,
                $"trip '{Spelling.Shorten(tripId)}' has fewer than two stops with places of their own in stops.txt."
            );
    }

    public static string OneCall(GtfsCall later) =>
        $"{Spelling.Shorten(later.Stop.Name)} lies at the stop before it, so the two calls are one.";

    private static void Add(List<GtfsCall> calls, GtfsCall call, Action<string> note)
    {
        if (calls is [.., var before] && before.Stop.Point.To(call.Stop.Point).LengthM < SameStopM)
        {
            note(OneCall(call));
            calls[^1] = before.Until(call);
        }
        else
        {
            calls.Add(call);
        }
    }

    /// <summary>Exports that were joined give a call twice, under one number in the sequence or under two.</summary>
    private static List<StopTime> WithoutRepeats(GtfsStopTimes times, string tripId, Action<string> note)
    {
        IReadOnlyList<StopTime> rows = times.Of(tripId);
        Dictionary<double, StopTime> byOrder = [];
        HashSet<(string, int?, int?)> timed = [];
        List<StopTime> single = [];
        foreach (StopTime row in rows.OrderBy(row => row.Order))
        {
            bool hasNewNumber = double.IsNaN(row.Order) || byOrder.TryAdd(row.Order, row);
            if (!hasNewNumber && byOrder[row.Order].Call != row.Call)
            {
                throw new InputException(
                    times.PlaceOf(row),
                    $"the trip has two calls with the stop_sequence {row.Order}."
                );
            }

            bool hasNewTimes = (row.ArrivalS ?? row.DepartureS) is null || timed.Add(row.Call);
            if (hasNewNumber && hasNewTimes)
            {
                single.Add(row);
            }
        }

        if (single.Count < rows.Count)
        {
            note($"{rows.Count - single.Count} of the trip's stop times repeat others, and are left out.");
        }

        return single;
    }
}
