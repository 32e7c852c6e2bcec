using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Gtfs;

namespace AtoAdvisor.Imports.Networks;

/// <summary>One line of a network that is being made, and the trips that have been laid on it.</summary>
internal sealed class NetworkLine(Track track)
{
    private readonly Dictionary<PatternCall[], TripPattern> _patterns = new(new SameCalls());
    private readonly ILookup<string, int> _stopsById = track
        .Stops.Index()
        .SelectMany(stop => stop.Item.FeedIds.Select(id => (Id: id, stop.Index)))
        .ToLookup(each => each.Id, each => each.Index);

    public Track Track => track;

    public List<NetworkTrip> Trips { get; } = [];

    /// <summary>Whether a trip's stops are all on it, in their order.</summary>
    /// <param name="mayPass">Otherwise they must follow one another on it.</param>
    public bool Serves(IReadOnlyList<GtfsCall> calls, bool mayPass)
    {
        int?[] stops = StopsOf(calls);
        return stops.All(stop => stop is not null) && (mayPass || stops[^1] - stops[0] < stops.Length);
    }

    /// <exception cref="InputException">The trip cannot run on it.</exception>
    public void Add(FeedTrip trip, IReadOnlyList<GtfsCall> calls, Action<string> note)
    {
        List<(GtfsCall Call, int Stop)> made = OnLine(calls);
        if (made.Count < 2)
        {
            throw new InputException("Fewer than two of its stops lie on its line.");
        }

        CallTimes[] times = GtfsTimes.Rising([.. made.Select(each => each.Call)], note);
        int startS = (int)times[0].DepartureS!;
        PatternCall[] relative = [.. made.Zip(times, (each, time) => Relative(each.Call, each.Stop, time, startS))];
        _patterns.TryAdd(relative, new TripPattern(track, relative));

        // Frequencies count from the feed's first stop, which may have been left out.
        int offsetS = startS - (calls[0].DepartureS ?? calls[0].ArrivalS ?? startS);
        bool isByFrequency = trip.StartsS.Count > 0;
        if (isByFrequency && trip.Row.Block.Length > 0)
        {
            note("Several vehicles work a trip that runs by frequency, so its block is not used.");
        }

        NetworkTrip first = new(trip.Row.Id, trip.Row.Route, trip.Service, _patterns[relative], startS)
        {
            Block = trip.Row.Block.Length > 0 && !isByFrequency ? trip.Row.Block : null,
            Headsign = trip.Row.Headsign.Length > 0 ? Spelling.Shorten(trip.Row.Headsign) : null,
        };
        Trips.AddRange(isByFrequency ? trip.StartsS.Select(eachS => first with { StartS = eachS + offsetS }) : [first]);
    }

    private static PatternCall Relative(GtfsCall call, int stop, CallTimes times, int startS) =>
        new(stop, (int?)times.ArrivalS - startS, (int?)times.DepartureS - startS)
        {
            MinDwellS = GtfsTimes.OwnDwellS(call, times),
            IsOnRequest = call.IsOnRequest,
        };

    /// <summary>Two calls may have become one stop of the line, and a misplaced one none.</summary>
    private List<(GtfsCall Call, int Stop)> OnLine(IReadOnlyList<GtfsCall> calls)
    {
        List<(GtfsCall Call, int Stop)> made = [];
        foreach ((GtfsCall call, int? found) in calls.Zip(StopsOf(calls)))
        {
            if (made is [.., var before] && before.Stop == found)
            {
                made[^1] = (before.Call.Until(call), before.Stop);
            }
            else if (found is { } stop)
            {
                made.Add((call, stop));
            }
        }

        return made;
    }

    private int?[] StopsOf(IReadOnlyList<GtfsCall> calls)
    {
        int?[] stops = new int?[calls.Count];
        int reached = -1;
        for (int call = 0; call < calls.Count; call++)
        {
            IEnumerable<int> named = _stopsById[calls[call].Stop.Ids[0]];
            int later = named.FirstOrDefault(stop => stop > reached, -1);
            bool isMerged = named.Contains(reached);
            stops[call] =
                isMerged ? reached
                : later >= 0 ? later
                : null;
            reached = stops[call] ?? reached;
        }

        return stops;
    }

    private sealed class SameCalls : IEqualityComparer<PatternCall[]>
    {
        public bool Equals(PatternCall[]? x, PatternCall[]? y) => x.AsSpan().SequenceEqual(y);

        public int GetHashCode(PatternCall[] obj) => obj.Aggregate(0, HashCode.Combine);
    }
}
