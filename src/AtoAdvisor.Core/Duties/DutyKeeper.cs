using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using static AtoAdvisor.Core.Duties.DutyState;

namespace AtoAdvisor.Core.Duties;

/// <summary>
/// Works beside a vehicle's advisor on a network: it finds the trip that the vehicle is on, and says when that needs a
/// new advisor. Its clock is the samples' own time. Not thread-safe.
/// </summary>
public sealed partial class DutyKeeper
{
    private readonly Tuning _tuning = Tuning.Usual;
    private readonly AdvisorSetup _vehicle;
    private readonly TripLibrary _library;
    private readonly Lookout _lookout;
    private DutyState _state = new Idle(DutyReasons.NoFix);
    private DutyCommand? _takenUp;
    private double? _nowS;
    private double _matchedS = double.NegativeInfinity;
    private double? _astraySinceS;

    /// <param name="vehicle">All but its track and timetable hold for every trip.</param>
    /// <param name="reader">Runs the reading of the network. Without one, the caller waits for it.</param>
    public DutyKeeper(INetwork network, AdvisorSetup vehicle, GroundModel ground, TaskFactory? reader = null)
    {
        _vehicle = vehicle with
        {
            Track = NoLine,
            Timetable = null,
            Zone = network.Zone,
            NetworkVersion = network.Version,
        };
        _library = new TripLibrary(network, reader, _tuning);
        _lookout = new Lookout(_tuning);
        Ground = ground;
    }

    /// <summary>Stands in until a trip is known, so that commands which need no line can be taken.</summary>
    public static Track NoLine { get; } =
        new()
        {
            Name = "",
            Stops = [new Stop("-", 0), new Stop("--", 1000)],
            SpeedLimitsMps = new StepProfile([new Step(0, 1)]),
        };

    /// <summary>As of the end of the last trip.</summary>
    public GroundModel Ground { get; private set; }

    /// <summary>The one that the advisor was made for.</summary>
    public DatedTrip? Trip { get; private set; }

    /// <summary>Those that fit while none is known to be the vehicle's, the likeliest first.</summary>
    public IReadOnlyList<DatedTrip> Choices =>
        _state is Guessing guess ? [.. guess.Candidates.Select(candidate => candidate.Fit.Trip)] : [];

    public bool IsReading => _library.IsReading;

    /// <summary>Why the advisor's advice must not be shown, or null.</summary>
    public string? Doubt { get; private set; } = DutyReasons.NoFix;

    private WorkedTrip? Worked =>
        Trip is null ? null : new WorkedTrip(Trip.Key, _state is Working or Arrived { IsSure: true }, _takenUp?.Id);

    /// <summary>The first advisor, on the trip that was being worked. It waits for that trip's line to be read.
    /// </summary>
    /// <param name="stored">Its model is not used.</param>
    public Handover Resume(AdvisorMemory stored)
    {
        WorkedTrip? worked = stored.Orders.Trip;
        Trip = worked is null ? null : Find(worked.Key);
        _takenUp = Trip is not null && worked!.DutyId == stored.Orders.Duty?.Id ? stored.Orders.Duty : null;
        _state = Trip is not null && worked!.IsSure ? new Working(Trip, MovedS: 0) : new Idle(DutyReasons.NoFix);
        Doubt = (_state as Idle)?.Why;
        Track line = Trip?.Line ?? NoLine;
        bool holdsTimes =
            Trip is not null
            && stored.Orders.OtherDays.Add(stored.Orders).TrueForAll(day => day.Timetable?.FindFault(line) is null);
        return new Handover(
            SetupFor(Trip),
            stored with
            {
                Orders = holdsTimes ? stored.Orders : Handover.ForNextTrip(stored.Orders, line, _tuning),
                Model = Ground.On(line, _vehicle.Train),
            }
        );
    }

    /// <summary>Call it for each sample, once the advisor has answered that.</summary>
    /// <returns>What may be shown of the advice.</returns>
    public Advice Follow(in Sample sample, Advice advice, Advisor advisor)
    {
        bool isBelieved = advisor.Motion?.TimeS == sample.TimeS;
        if (isBelieved)
        {
            _nowS = sample.TimeS;
            _lookout.Add(sample);
            _astraySinceS = advisor.IsAstray ? Math.Min(_astraySinceS ?? sample.TimeS, sample.TimeS) : null;
            Decide(advisor);
        }

        return Doubt is { } doubt && advisor.Memory.Withheld is null ? Advice.Withdrawn(advice.TimeS, doubt) : advice;
    }

    /// <summary>Call it between samples, while no command is on its way to the disk.</summary>
    /// <returns>Null while the advisor is the right one.</returns>
    public Handover? FindHandover(Advisor advisor)
    {
        Decide(advisor);
        if (_takenUp is { } done && _state is Idle or Guessing)
        {
            // A duty that has been worked frees its id, which may well come again tomorrow.
            _takenUp = null;
            advisor.Amend(orders => orders.Duty == done ? WithoutAnswer(orders, done.Id) with { Duty = null } : orders);
        }

        if (Wanted() is { } wanted && !wanted.Equals(Trip))
        {
            return HandOver(advisor, wanted);
        }

        if (advisor.Orders.Trip != Worked)
        {
            advisor.Amend(orders => orders with { Trip = Worked });
        }

        return null;
    }

    /// <summary>Adds what the advisor has learned to <see cref="Ground"/>.</summary>
    public GroundModel Gather(Advisor advisor) =>
        Ground = Ground.With(advisor.Setup.Track, _vehicle.Train, advisor.Model);

    private DatedTrip? Find(TripKey key) =>
        _library
            .Network.TripsOn(key.Line)
            .Where(trip => trip.Id == key.Id && trip.StartS == key.StartS)
            .Select(trip => new DatedTrip(trip, key.Date, _library.Network.Zone))
            .FirstOrDefault();

    private AdvisorSetup SetupFor(DatedTrip? trip) =>
        trip is null
            ? _vehicle
            : _vehicle with
            {
                Track = trip.Line,
                Timetable = trip.ToTimetable(),
                Trip = trip.Key.Id,
                Route = _library.Network.NameOfRoute(trip.Trip.Route),
            };

    private void Decide(Advisor advisor)
    {
        if (_nowS is not { } nowS)
        {
            return;
        }

        DutyCommand? duty = advisor.Orders.Duty;
        bool isNewDuty = duty is not null && duty != _takenUp;
        bool hasLeftItsEnd = _state is Arrived && Doubt is null && advisor.Place is not JourneyState.Completed;
        bool isFresh = nowS >= _matchedS && nowS < _matchedS + _tuning.MatchEveryS;
        if (isFresh && !isNewDuty && !hasLeftItsEnd)
        {
            return;
        }

        // What waits for a line to be read is looked at again with the next sample.
        bool wasReading = _library.IsReading;
        DutyTransitions transitions = new(_library, Evidence(advisor, nowS), _vehicle.Train.LengthM, _tuning);
        _state = isNewDuty ? TakeUp(duty!, transitions, nowS) : transitions.Next(_state);
        if (_state is Working { Trip: var trip } && !advisor.IsAstray)
        {
            _library.ForgetNearby();

            // Its block is read now, so that the next trip is at hand on arrival.
            _library.From(trip);
        }

        _matchedS = wasReading || _library.IsReading ? double.NegativeInfinity : nowS;
        Doubt = _state switch
        {
            Idle idle => idle.Why,
            Guessing guess when !TripMatcher.Agree(guess.Fits, _tuning) => DutyReasons.Several(guess.Fits),
            Working work when transitions.IsOverdue(work) => DutyReasons.Reading,
            Arrived when advisor.Place is not JourneyState.Completed => DutyReasons.DutyIsOver,
            _ when hasLeftItsEnd => DutyReasons.Reading,
            _ when Trip is null || Doubt is not null && !Trip.Equals(Wanted()) => DutyReasons.Reading,
            _ => null,
        };
    }

    private DutyEvidence Evidence(Advisor advisor, double nowS)
    {
        bool isMoving = advisor.Motion?.SpeedMps > _tuning.UnderWayMps;
        return new DutyEvidence(nowS, Trip, advisor.Place, isMoving, nowS - _astraySinceS >= _tuning.AstrayS)
        {
            Sighting =
                nowS - _lookout.Latest?.TimeS is >= 0 and var ageS && ageS < _tuning.SightingS
                    ? _lookout.Latest
                    : Reckoned(advisor, isMoving),
            Duty = _takenUp,
        };
    }

    private static Sighting? Reckoned(Advisor advisor, bool isMoving) =>
        advisor.Train is { } train && TrackMap.Of(advisor.Setup.Track) is { } map
            ? new Sighting(
                train.TimeS,
                map.At(train.PositionM),
                train.PositionSigmaM,
                map.HeadingAt(train.PositionM, train.Direction),
                isMoving
            )
            {
                IsReckoned = true,
            }
            : null;

    /// <summary>A duty that was accepted before the day was known may turn out not to run.</summary>
    private DutyState TakeUp(DutyCommand duty, DutyTransitions transitions, double nowS)
    {
        if (_library.RosterOf(duty) is not { } roster)
        {
            return _state;
        }

        DateOnly today = Roster.DayAt(nowS, _library.Network.Zone);
        Working? work = transitions.TakeUp(roster.Near(nowS));
        if (work is null && DutyReasons.FindExpiry(_library.Network, today) is { } expiry)
        {
            // It may be the clock that is wrong, so the duty waits.
            return new Idle(expiry);
        }

        _takenUp = duty;
        string why = roster.IsEmpty ? DutyReasons.Reading : DutyReasons.DoesNotRun(duty, _library.Network, today);
        return work ?? (DutyState)new Idle(why);
    }

    /// <summary>Among trips that fit alike, the advisor's own stays.</summary>
    private DatedTrip? Wanted() =>
        _state switch
        {
            Working work => work.Trip,
            Guessing guess => guess.Candidates.Any(each => each.Fit.Trip.Equals(Trip)) ? Trip : guess.Fits[0].Trip,
            _ => null,
        };

    private Handover HandOver(Advisor advisor, DatedTrip next)
    {
        TripFit? found = _state is Guessing guess ? guess.Fits[0] : (_state as Working)?.Found;
        bool isNewDay = Trip is not null && Trip.Key.Date != next.Key.Date;
        Orders orders = Handover.ForNextTrip(
            isNewDay ? WithoutAnswers(advisor.Orders) : advisor.Orders,
            next.Line,
            _tuning
        );
        HandedTrain? train = Carry(advisor, next, found);
        Progress habits = advisor.Progress ?? new Progress(0, 0, ArrivedS: null, ReactionS: null, WheelError: 0);
        Progress progress = habits with
        {
            JourneyS = next.DepartureS,
            Call = found?.Call ?? 0,
            ArrivedS = found is { IsAtCall: false } ? null : 0,
        };
        LearnedModel model = Gather(advisor).On(next.Line, _vehicle.Train);
        Trip = next;
        _astraySinceS = null;
        Doubt = Doubt == DutyReasons.Reading ? null : Doubt;
        return new Handover(
            SetupFor(next),
            new AdvisorMemory(orders with { Trip = Worked }, progress, model)
            {
                Handed = train,
                Withheld = advisor.Memory.Withheld,
            }
        );
    }

    /// <summary>
    /// A train that is on no part of its next trip has no position worth handing over. Its own positions may have gone
    /// over to the new line already, and been taken for a place on the old one.
    /// </summary>
    private HandedTrain? Carry(Advisor advisor, DatedTrip next, TripFit? found)
    {
        double nearM = found?.PositionM ?? next.Trip.Pattern.PositionM(0);
        HandedTrain? train = advisor.Train is { } old
            ? Handover.Carry(old, advisor.Setup.Track, next.Line, nearM, _tuning)
            : null;
        bool isElsewhere =
            found is null && train is { } carried && Math.Abs(carried.PositionM - nearM) > _tuning.NearbyLineM;
        return isElsewhere ? null : train;
    }
}
