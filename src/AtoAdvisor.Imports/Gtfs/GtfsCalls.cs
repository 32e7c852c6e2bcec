using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Imports.Gtfs;

/// <param name="Distance">Along the trip, in a unit that the feed does not state.</param>
internal sealed record GtfsCall(GtfsStop Stop, int? ArrivalS, int? DepartureS, double? Distance)
{
    /// <summary>The feed marks its times as interpolated, or as not kept to.</summary>
    public bool IsApproximate { get; init; }

    /// <summary>Its stop's coordinates may be wrong.</summary>
    public bool IsDoubtful { get; init; }

    public bool IsBlank => (ArrivalS ?? DepartureS) is null;

    public int? DwellS => DepartureS - ArrivalS;

    /// <summary>One call for this and the next, which is at the same place.</summary>
    public GtfsCall Until(GtfsCall next) =>
        this with
        {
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

    private enum Service
    {
        Regular,
        OnRequest,
        None,
    }

    public static List<GtfsCall> Read(GtfsFeed feed, string tripId, Action<string> note)
    {
        List<StopTime> rows = WithoutRepeats(ReadStopTimes(feed, tripId), note);
        Dictionary<string, GtfsStop> stops = feed.Stops(rows.Select(row => row.Stop));
        List<GtfsCall> calls = [];
        foreach (StopTime row in rows)
        {
            GtfsStop? stop = stops.GetValueOrDefault(row.Stop);
            string name = Spelling.Shorten(stop?.Name ?? row.Stop);
            bool isEnd = ReferenceEquals(row, rows[0]) || ReferenceEquals(row, rows[^1]);
            if (stop is not { Point.IsValid: true })
            {
                note($"The stop '{name}' has no place in stops.txt, and is left out.");
            }
            else if (row.Service == Service.None && !(row.DepartureS > row.ArrivalS) && !isEnd)
            {
                note($"Nobody may board or alight at {name}, so the train is taken to pass it, at no set time.");
            }
            else
            {
                GtfsCall call = new(stop, row.ArrivalS, row.DepartureS, row.Distance);
                Add(calls, call with { IsApproximate = row.IsApproximate }, note);
            }
        }

        if (rows.Count(row => row.Service == Service.OnRequest) is > 0 and int requests)
        {
            note($"The train is taken to call at every request stop. The trip has {requests}.");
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
    private static List<StopTime> WithoutRepeats(List<StopTime> rows, Action<string> note)
    {
        Dictionary<double, StopTime> byOrder = [];
        HashSet<(string, int?, int?)> timed = [];
        List<StopTime> single = [];
        foreach (StopTime row in rows.OrderBy(row => row.Order))
        {
            bool hasNewNumber = row.Order is not { } order || byOrder.TryAdd(order, row);
            if (!hasNewNumber && byOrder[row.Order!.Value].Call != row.Call)
            {
                throw new InputException(row.Place, $"the trip has two calls with the stop_sequence {row.Order}.");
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

    private static List<StopTime> ReadStopTimes(GtfsFeed feed, string tripId)
    {
        using GtfsTable table = feed.Open("stop_times");
        int trip = table.Required("trip_id");
        List<StopTime> rows = [];
        int rowsSince = 0;
        for (; table.MoveNext(); rowsSince++)
        {
            if (!table[trip].SequenceEqual(tripId))
            {
                continue;
            }

            if (rows.Count == Limits.TimetableRows)
            {
                throw new InputException(
                    feed.Path,
                    $"the trip has more calls than the limit of {Limits.TimetableRows}."
                );
            }

            rows.Add(ReadRow(table));
            rowsSince = -1;
        }

        // The row that is cut may have lost a part of its trip's id too.
        return table.IsCutShort && rowsSince <= 1
            ? throw new InputException(feed.Path, "stop_times.txt is cut short within this trip. Fetch the feed again.")
            : rows;
    }

    private static StopTime ReadRow(GtfsTable table) =>
        new(
            table.Place,
            table.Number(table.Required("stop_sequence")),
            table.Text(table.Required("stop_id")),
            table.ClockS(table.Optional("arrival_time")),
            table.ClockS(table.Optional("departure_time"))
        )
        {
            Distance = table.Number(table.Optional("shape_dist_traveled")),
            IsApproximate = table.Text("timepoint") == "0",
            Service = (table.Text("pickup_type"), table.Text("drop_off_type")) switch
            {
                ("1", "1") => Service.None,
                ("1" or "2" or "3", "1" or "2" or "3") => Service.OnRequest,
                _ => Service.Regular,
            },
        };

    private sealed record StopTime(string Place, double? Order, string Stop, int? ArrivalS, int? DepartureS)
    {
        public double? Distance { get; init; }

        public bool IsApproximate { get; init; }

        public Service Service { get; init; }

        public (string, int?, int?) Call => (Stop, ArrivalS, DepartureS);
    }
}
