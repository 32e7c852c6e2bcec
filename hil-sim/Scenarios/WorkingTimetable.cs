using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>
/// The times that truly hold, after the scenario's commands, and the stop that the train has truly reached. It shares
/// nothing with the advisor's own reckoning of them.
/// </summary>
/// <param name="nominal">The train as its file gives it, which is what a timetable is made for.</param>
internal sealed class WorkingTimetable(Journey journey, TrainPhysics nominal, TimeZoneInfo zone)
{
    private const double SamePlaceM = 0.5;

    // Beyond a journey that ends at speed, the train is taken to run on this far.
    private const double RunOutM = 10_000;
    private readonly HashSet<int> _retimed = [];
    private readonly Dictionary<int, double> _heldUntilS = [];
    private List<Call> _booked = [.. journey.Calls];
    private double _arrivedS = double.NegativeInfinity;

    public IReadOnlyList<Call> Calls { get; private set; } = journey.Calls;

    /// <summary>The call at which the train stands, or which it left last.</summary>
    public int LastStop { get; private set; }

    /// <summary>Or the timing point at which the journey ends.</summary>
    public int NextStop => StopAfter(LastStop);

    public bool IsCompleted => LastStop == Calls.Count - 1;

    public int StopsLeft => Calls.Skip(LastStop + 1).Count(call => call.IsStop || call == Calls[^1]);

    /// <summary>The train may not leave its last stop before this.</summary>
    public double DepartureS => Math.Max(Calls[LastStop].Departure.EarliestS, _arrivedS + Calls[LastStop].MinDwellS);

    /// <summary>1 or -1, towards the next stop.</summary>
    public int Sign => SignBetween(LastStop, NextStop);

    /// <summary>Where the train must next stand.</summary>
    public double HaltM => HaltAfterM(LastStop);

    /// <summary>At a timing point the train comes at its lowest speed, or else as fast as it may.</summary>
    public double EntryMps
    {
        get
        {
            Call first = _booked[0];
            if (first.IsStop || first.MinSpeedMps > 0)
            {
                return first.IsStop ? 0 : first.MinSpeedMps;
            }

            TrainPhysics physics = nominal with { Sign = SignBetween(0, StopAfter(0)) };
            return Math.Min(
                first.MaxSpeedMps,
                new BrakingCurve(physics, first.PositionM, HaltAfterM(0), BrakingHabit.Reserves).SpeedAtNodeMps(0)
            );
        }
    }

    /// <summary>The arrivals that are on time. One that would make the departure late is not.</summary>
    public static TimeWindow Due(Call call)
    {
        double latestS = Math.Min(call.Arrival.LatestS, call.Departure.LatestS - call.MinDwellS);
        return call.Arrival with { LatestS = Math.Max(latestS, call.Arrival.EarliestS) };
    }

    /// <summary>How far a call lies along the journey.</summary>
    public double DistanceM(int call) =>
        Enumerable.Range(0, call).Sum(before => Math.Abs(Calls[before + 1].PositionM - LeavesFromM(before)));

    public bool TurnsBackAt(int call) =>
        call > 0
        && call + 1 < _booked.Count
        && _booked[call].IsStop
        && SignBetween(call, StopAfter(call)) != SignBetween(call - 1, call);

    /// <summary>A move back that is no longer than the train is made by setting back.</summary>
    public bool ChangesEndsAt(int call) =>
        TurnsBackAt(call)
        && Math.Abs(_booked[StopAfter(call)].PositionM - _booked[call].PositionM) > nominal.Data.LengthM;

    public void Arrive(double timeS)
    {
        LastStop = NextStop;
        _arrivedS = timeS;
    }

    public void Retime(RetimeCommand command, double nowS, bool hasLeft)
    {
        int index = _booked.FindIndex(LastStop + 1, call => IsStopAt(call, command.StopPositionM));
        bool standsAtOrigin = LastStop == 0 && !hasLeft && IsStopAt(_booked[0], command.StopPositionM);
        if (index >= 0)
        {
            _booked[index] = _booked[index] with { Arrival = Moved(Due(_booked[index])) };
            _retimed.Add(index);
        }
        else if (standsAtOrigin)
        {
            _booked[0] = _booked[0] with { Departure = Moved(_booked[0].Departure) };
            _retimed.Add(0);
        }

        Calls = WithForcedTimes();

        TimeWindow Moved(TimeWindow times)
        {
            double nearS = double.IsFinite(times.LatestS) ? times.LatestS : nowS;
            return command.Arrival is { } written
                ? TimeWindow.At(written.Nearest(nearS, zone))
                : times.Shifted(command.ByS ?? 0);
        }
    }

    public void Skip(SkipCommand command)
    {
        int index = _booked.FindIndex(LastStop + 1, call => IsStopAt(call, command.StopPositionM));
        if (index >= 0 && index < _booked.Count - 1 && !TurnsBackAt(index))
        {
            _booked[index] = new Call(_booked[index].Name, _booked[index].PositionM, IsStop: false);
            _retimed.Remove(index);
            _heldUntilS.Remove(index);
            Calls = WithForcedTimes();
        }
    }

    public void Hold(HoldCommand command, double nowS, bool hasLeft)
    {
        double stopM = command.StopPositionM ?? _booked[LastStop].PositionM;
        int index = _booked.FindIndex(hasLeft ? LastStop + 1 : LastStop, call => IsStopAt(call, stopM));
        if (index >= 0 && (command.StopPositionM is not null || !hasLeft))
        {
            _heldUntilS[index] = command.Until.Nearest(nowS, zone);
            Calls = WithForcedTimes();
        }
    }

    /// <summary>Takes the rows of a <c>timetable</c> command for all that is still to come.</summary>
    public void Replace(Timetable given, double nowS)
    {
        Call last = Calls[LastStop];
        List<TimetableRow> rows = [.. given.Rows];
        bool beginsHere = rows[0].IsStop && IsStopAt(last, rows[0].PositionM);
        if (!beginsHere || rows[0].EarliestDeparture is null)
        {
            rows = [RowOfLastStop(nowS), .. rows.Skip(RowsAlreadyMade(given, nowS))];
        }

        if (rows.Count < 2)
        {
            return;
        }

        IReadOnlyList<Call> coming = (given with { Rows = rows }).Near(nowS).Calls;
        _booked = [.. Calls.Take(LastStop), last with { Departure = coming[0].Departure }, .. coming.Skip(1)];
        _retimed.Clear();
        _heldUntilS.Clear();
        Calls = [.. _booked];
    }

    private static bool IsStopAt(Call call, double positionM) =>
        call.IsStop && Math.Abs(call.PositionM - positionM) < SamePlaceM;

    private TimetableRow RowOfLastStop(double nowS)
    {
        WrittenTime departure = WrittenTime.FromUnix(double.IsFinite(DepartureS) ? DepartureS : nowS);
        return new TimetableRow(Calls[LastStop].Name, Calls[LastStop].PositionM, IsStop: true)
        {
            EarliestDeparture = departure,
            LatestDeparture = departure,
        };
    }

    /// <summary>A whole journey that is sent again under way lists the calls that were made as well.</summary>
    private int RowsAlreadyMade(Timetable given, double nowS)
    {
        TimetableRow first = given.Rows[0];
        bool hasBegun =
            first is { EarliestArrival: null, EarliestDeparture: { } departure }
            && departure.Nearest(nowS, zone) < nowS;
        int lastMade = given.Rows.ToList().FindIndex(row => row.IsStop && IsStopAt(Calls[LastStop], row.PositionM));
        return hasBegun || lastMade == 0 ? lastMade + 1 : 0;
    }

    /// <summary>Times after a retiming or a hold move only as far as minimum dwells and running times force them.</summary>
    private Call[] WithForcedTimes()
    {
        Call[] calls = [.. _booked];
        double forcedS = double.NegativeInfinity;
        for (int index = 0; index < calls.Length; index++)
        {
            Call call = calls[index];
            if (_retimed.Contains(index))
            {
                TimeWindow given = index == 0 ? call.Departure : call.Arrival;
                forcedS = double.IsFinite(given.EarliestS) ? given.EarliestS : given.LatestS;
            }

            forcedS = double.IsFinite(forcedS) ? forcedS : double.NegativeInfinity;
            double heldS = _heldUntilS.GetValueOrDefault(index, double.NegativeInfinity);
            double leavesS = Math.Max(index == 0 ? forcedS : forcedS + call.MinDwellS, heldS);
            if (!double.IsFinite(leavesS))
            {
                continue;
            }

            TimeWindow departure = call.Departure.NotBefore(leavesS);
            calls[index] = call with
            {
                Arrival = call.Arrival.NotBefore(forcedS),
                Departure = departure with { EarliestS = Math.Max(departure.EarliestS, heldS) },
            };
            forcedS = index + 1 < calls.Length ? leavesS + LeastRunningS(index) : leavesS;
        }

        return calls;
    }

    /// <summary>From one call to the next, where either may be a timing point.</summary>
    private double LeastRunningS(int index)
    {
        int from = Math.Max(_booked.FindLastIndex(index, call => call.IsStop), 0);
        TrainPhysics physics = nominal with { Sign = SignBetween(from, StopAfter(from)) };
        FlatOutRun run = new(
            physics,
            LeavesFromM(from),
            from == 0 ? EntryMps : 0,
            HaltAfterM(from),
            BrakingHabit.Reserves
        );
        return run.TimeAtS(_booked[index + 1].PositionM) - run.TimeAtS(_booked[index].PositionM);
    }

    private double LeavesFromM(int call) =>
        _booked[call].PositionM + (ChangesEndsAt(call) ? SignBetween(call, StopAfter(call)) * nominal.Data.LengthM : 0);

    private double HaltAfterM(int call)
    {
        int end = StopAfter(call);
        return _booked[end].PositionM + (_booked[end].IsStop ? 0 : SignBetween(call, end) * RunOutM);
    }

    private int StopAfter(int index) =>
        _booked.FindIndex(index + 1, call => call.IsStop) is >= 0 and int stop ? stop : _booked.Count - 1;

    private int SignBetween(int from, int to) => _booked[to].PositionM >= _booked[from].PositionM ? 1 : -1;
}
