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

    /// <summary>
    /// The arrivals that also keep the departure without idle waiting, and the dwell that goes with them.
    /// </summary>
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

/// <summary>
/// Calls in the order that the train makes them. It may turn back at stops, and it begins or ends at speed where its
/// first or last call is a timing point. Immutable.
/// </summary>
public sealed class Journey
{
    private readonly double[] _distancesM;

    // For each call, the part of the route that the train leaves it on. For the last, the one that it arrives on.
    private readonly int[] _legOfCall;
    private readonly RouteLeg[] _legs;

    public Journey(IReadOnlyList<Call> calls)
        : this(calls, trainLengthM: 0) { }

    private Journey(IReadOnlyList<Call> calls, double trainLengthM)
    {
        if (calls.Count < 2 || !double.IsFinite(calls[0].Departure.EarliestS))
        {
            throw new ArgumentException(
                "A journey runs from a call with a departure time to another call.",
                nameof(calls)
            );
        }

        Calls = calls;
        TrainLengthM = trainLengthM;
        _distancesM = new double[calls.Count];
        _legOfCall = new int[calls.Count];
        _legs = Unfold();
    }

    public IReadOnlyList<Call> Calls { get; }

    /// <summary>In Unix seconds. The times of the journey's plans count from here.</summary>
    public double DepartureS => Calls[0].Departure.EarliestS;

    /// <summary>By which the front moves when the train changes ends.</summary>
    internal double TrainLengthM { get; }

    /// <summary>
    /// A run between two of a track's stops, by their indices. It departs at 0, and has no other times and no dwells.
    /// </summary>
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

    /// <summary>
    /// The same calls as one train makes them. Where it turns back its other end becomes the front, so the way back is
    /// shorter by its length. Until this is called, the train is taken to be a point there.
    /// </summary>
    public Journey For(Train train) => new(Calls, train.LengthM);

    /// <summary>How far the train has run when it reaches a call.</summary>
    public double DistanceM(int call) => _distancesM[call];

    public Route RouteOn(
        Track track,
        Train train,
        IReadOnlyList<Restriction>? restrictions = null,
        ExtraResistance? extra = null
    ) => new(_legs, track, train, restrictions, extra);

    /// <summary>
    /// The calls from <paramref name="first"/> to <paramref name="last"/> that lie beyond a distance, for a planner.
    /// </summary>
    public IReadOnlyList<Waypoint> Waypoints(int first, int last, double beyondM) =>
        Waypoint.Merge(
            Enumerable
                .Range(first, last - first + 1)
                .Where(call => _distancesM[call] >= beyondM + 2 * PlanningProblem.SamePlaceM && !IsPassedAtTurn(call))
                .Select(call => Calls[call].ToWaypoint(_distancesM[call], DepartureS))
        );

    /// <summary>The first call after this one at which the train stops, or -1.</summary>
    public int StopAfter(int call)
    {
        for (int later = call + 1; later < Calls.Count; later++)
        {
            if (Calls[later].IsStop)
            {
                return later;
            }
        }

        return -1;
    }

    /// <summary>
    /// The next stop, or else the timing point at which the journey ends. At the last call it is that call.
    /// </summary>
    internal int SectionEnd(int call) => StopAfter(call) is >= 0 and int stop ? stop : Calls.Count - 1;

    internal bool IsLast(int call) => call == Calls.Count - 1;

    /// <summary>The way that the train leaves a call, or arrives at the last.</summary>
    internal Direction DirectionFrom(int call) => _legs[_legOfCall[call]].Direction;

    internal bool TurnsBackAt(int call) => call > 0 && DirectionFrom(call) != DirectionFrom(call - 1);

    /// <summary>Where the front is as the train leaves a call.</summary>
    internal double LeavingPositionM(int call) => _legs[_legOfCall[call]].PositionAt(_distancesM[call]);

    /// <summary>How far the train has run when its front is at a position, on its way from a call.</summary>
    internal double DistanceAt(int call, double positionM) => _legs[_legOfCall[call]].DistanceAt(positionM);

    /// <summary>The same journey with other times.</summary>
    internal Journey With(IReadOnlyList<Call> calls) => new(calls, TrainLengthM);

    /// <summary>A timing point under a train that changes ends is behind its new front already.</summary>
    private bool IsPassedAtTurn(int call) =>
        !Calls[call].IsStop && DistanceAt(call, Calls[call].PositionM) < _legs[_legOfCall[call]].StartM;

    private RouteLeg[] Unfold()
    {
        List<RouteLeg> legs = [new(0, 0, Calls[0].PositionM, HeadingFrom(0))];
        for (int call = 0; call < Calls.Count; call++)
        {
            double distanceM = Math.Max(legs[^1].DistanceAt(Calls[call].PositionM), legs[^1].EndM);
            _distancesM[call] = distanceM;
            legs[^1] = legs[^1] with { EndM = distanceM };
            bool goesElsewhere = Calls[SectionEnd(call)].PositionM != Calls[call].PositionM;
            if (Calls[call].IsStop && goesElsewhere && HeadingFrom(call) != legs[^1].Direction)
            {
                legs.Add(new RouteLeg(distanceM, distanceM, NewFrontM(call), HeadingFrom(call)));
            }

            _legOfCall[call] = legs.Count - 1;
        }

        return [.. legs];
    }

    private Direction HeadingFrom(int call) =>
        Directions.Between(Calls[call].PositionM, Calls[SectionEnd(call)].PositionM);

    /// <summary>A move that is no longer than the train is made by setting back, without a change of ends.</summary>
    private double NewFrontM(int call)
    {
        double fromM = Calls[call].PositionM;
        double sectionM = Math.Abs(Calls[SectionEnd(call)].PositionM - fromM);
        bool changesEnds = sectionM > TrainLengthM + 2 * PlanningProblem.SamePlaceM;
        return changesEnds ? fromM + HeadingFrom(call).Sign() * TrainLengthM : fromM;
    }
}
