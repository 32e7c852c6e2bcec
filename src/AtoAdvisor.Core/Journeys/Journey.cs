using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Journeys;

/// <summary>From an earliest to a latest time, in Unix seconds. A missing bound is infinite.</summary>
public readonly record struct TimeWindow(double EarliestS, double LatestS)
{
    public static TimeWindow Open { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    public static TimeWindow At(double timeS) => new(timeS, timeS);

    public TimeWindow Shifted(double byS) => new(EarliestS + byS, LatestS + byS);

    public TimeWindow NotBefore(double timeS) =>
        new(double.IsFinite(EarliestS) ? Math.Max(EarliestS, timeS) : EarliestS, Math.Max(LatestS, timeS));
}

/// <summary>One visit to a stop, or one passing of a timing point.</summary>
public sealed record Call(string Name, double PositionM, bool IsStop)
{
    public TimeWindow Arrival { get; init; } = TimeWindow.Open;

    public TimeWindow Departure { get; init; } = TimeWindow.Open;

    public double MinDwellS { get; init; }

    public double MinSpeedMps { get; init; }

    public double MaxSpeedMps { get; init; } = double.PositiveInfinity;

    /// <summary>The arrivals that also keep the departure without idle waiting, and the dwell that goes with them.</summary>
    internal Waypoint ToWaypoint(double distanceM, double zeroS)
    {
        double latestS = Math.Max(Math.Min(Arrival.LatestS, Departure.LatestS - MinDwellS), Arrival.EarliestS);
        double earliestS = Math.Min(Math.Max(Arrival.EarliestS, Departure.EarliestS - MinDwellS), latestS);
        return new Waypoint(Name, distanceM, IsStop)
        {
            EarliestS = earliestS - zeroS,
            LatestS = latestS - zeroS,
            DwellS = double.IsFinite(Departure.EarliestS)
                ? Math.Max(MinDwellS, Departure.EarliestS - latestS)
                : MinDwellS,
            MinSpeedMps = MinSpeedMps,
            MaxSpeedMps = MaxSpeedMps,
        };
    }
}

/// <summary>Calls in the order that the train makes them, from a stop to a stop. It may turn back at stops. Immutable.</summary>
public sealed class Journey
{
    private readonly double[] _distancesM;

    public Journey(IReadOnlyList<Call> calls)
    {
        if (calls.Count < 2 || !calls[0].IsStop || !calls[^1].IsStop || !double.IsFinite(calls[0].Departure.EarliestS))
        {
            throw new ArgumentException(
                "A journey runs from a stop with a departure time to another stop.",
                nameof(calls)
            );
        }

        (Calls, _distancesM) = (calls, new double[calls.Count]);
        for (int i = 1; i < calls.Count; i++)
        {
            _distancesM[i] = _distancesM[i - 1] + Math.Abs(calls[i].PositionM - calls[i - 1].PositionM);
        }
    }

    public IReadOnlyList<Call> Calls { get; }

    /// <summary>In Unix seconds. The times of the journey's plans count from here.</summary>
    public double DepartureS => Calls[0].Departure.EarliestS;

    /// <summary>A run between two of a track's stops, by their indices. It departs at 0, and has no other times and no dwells.</summary>
    public static Journey Between(Track track, int from, int to, bool nonStop = false) =>
        new([
            .. Enumerable
                .Range(0, Math.Abs(to - from) + 1)
                .Select(i => from + i * Math.Sign(to - from))
                .Where(stop => !nonStop || stop == from || stop == to)
                .Select(stop => new Call(track.Stops[stop].Name, track.Stops[stop].PositionM, IsStop: true)
                {
                    Departure = stop == from ? TimeWindow.At(0) : TimeWindow.Open,
                }),
        ]);

    /// <summary>How far the train has run when it reaches a call.</summary>
    public double DistanceM(int call) => _distancesM[call];

    public Route RouteOn(
        Track track,
        Train train,
        IReadOnlyList<Restriction>? restrictions = null,
        ExtraResistance? extra = null
    ) => new(track, train, [.. Calls.Select(call => call.PositionM)], restrictions, extra);

    /// <summary>The calls from <paramref name="first"/> to <paramref name="last"/> that lie beyond a distance, for a planner.</summary>
    public IReadOnlyList<Waypoint> Waypoints(int first, int last, double beyondM) =>
        Waypoint.Merge(
            Enumerable
                .Range(first, last - first + 1)
                .Where(call => _distancesM[call] >= beyondM + 2 * PlanningProblem.SamePlaceM)
                .Select(call => Calls[call].ToWaypoint(_distancesM[call], DepartureS))
        );

    /// <summary>The first call after this one at which the train stops, or -1.</summary>
    public int StopAfter(int call)
    {
        while (++call < Calls.Count && !Calls[call].IsStop) { }

        return call < Calls.Count ? call : -1;
    }
}
