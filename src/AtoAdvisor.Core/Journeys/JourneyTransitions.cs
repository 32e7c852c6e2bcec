using AtoAdvisor.Core.Estimation;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Journeys;

/// <summary>What one sample shows, read against a journey, and the state that follows from it.</summary>
internal readonly struct JourneyTransitions(
    Journey journey,
    Motion motion,
    bool? doorsOpen,
    Tuning tuning,
    AuthorityEnd? authority = null
)
{
    /// <summary>How near the mark counts as at it.</summary>
    private double AtStopM => tuning.AtStopM + tuning.PlatformSigmas * motion.PositionSigmaM;

    private double StopZoneM => tuning.StopZoneM + tuning.PlatformSigmas * motion.PositionSigmaM;

    /// <summary>An unlocated train is <see cref="JourneyLocator"/>'s to find.</summary>
    public JourneyState Next(JourneyState state) =>
        state switch
        {
            ApproachingOrigin when HasTurnedAway(0) || BeyondM(0) < -2 * tuning.NearStopM => new Unlocated(),
            ApproachingOrigin when RestsAtOrigin() => new Dwelling(0, ArrivedS: null, DistanceM(0)),
            ApproachingOrigin when HasPassedOrigin() => new Running(0),

            Dwelling dwell when IsOffSection(dwell.Call) => new Unlocated(),
            Dwelling dwell when IsDepartureDue(dwell) => new Running(dwell.Call),
            Dwelling dwell when motion.IsAtRest && IsNear(dwell.Call) => dwell with
            {
                StoodAtM = DistanceM(dwell.Call),
            },
            Dwelling dwell when HasLeftPlatform(dwell) => new Running(dwell.Call),

            Running run when IsOffSection(run.Call) => new Unlocated(),
            Running run when WaitsAtSignal(run) => run.IsWaiting ? run : new Running(run.Call) { IsWaiting = true },
            Running { IsWaiting: true } run => new Running(run.Call),
            Running run when RestsAtNextStop(run.Call) => Arrived(journey.SectionEnd(run.Call)),
            Running { Halt: { } halt } run when HasCalledShortOfTurn(run.Call, halt) => new Dwelling(
                journey.SectionEnd(run.Call),
                halt.EarliestS,
                journey.DistanceM(journey.SectionEnd(run.Call))
            ),
            Running run when RestsBeforeDeparture(run.Call) => new Dwelling(
                run.Call,
                ArrivedS: null,
                DistanceM(run.Call)
            ),
            Running run when HasPassedOpenEnd(run.Call) => new Completed(journey.SectionEnd(run.Call), motion.TimeS),
            Running run when HasRunThroughStop(run) => new Running(journey.SectionEnd(run.Call)),
            Running run when HaltsShort(run.Call) => run with
            {
                Halt = new TimeWindow(run.Halt?.EarliestS ?? motion.TimeS, motion.TimeS),
            },
            Running { Halt: { } halt } run when !IsCall(halt) => run with { Halt = null },

            Completed when IsAtOriginEarly() => new Dwelling(0, ArrivedS: null, DistanceM(0)),
            Completed end when HasLeftEnd(end.Call) => new Unlocated(),
            _ => state,
        };

    private JourneyState Arrived(int call) =>
        journey.IsLast(call)
            ? new Completed(call, motion.TimeS)
            : new Dwelling(call, motion.TimeS + motion.CreepsForS, journey.DistanceM(call));

    private double DistanceM(int call) => journey.DistanceAt(call, motion.PositionM);

    /// <summary>How far the front is past where it leaves a call from.</summary>
    private double BeyondM(int call) => DistanceM(call) - journey.DistanceM(call);

    /// <summary>How far the front is from the end of the section that begins at a call.</summary>
    private double ShortM(int call) => journey.DistanceM(journey.SectionEnd(call)) - DistanceM(call);

    private bool IsUnderWay(int call) =>
        motion.SpeedMps > tuning.UnderWayMps && motion.Direction == journey.DirectionFrom(call);

    private bool RunsAgainst(int call) =>
        motion.SpeedMps > tuning.UnderWayMps && motion.Direction != journey.DirectionFrom(call);

    /// <summary>A train that has changed ends at its origin stands its own length beyond the mark.</summary>
    private bool IsNear(int call) =>
        BeyondM(call) >= -tuning.NearStopM
        && BeyondM(call) <= tuning.NearStopM + (call == 0 ? journey.TrainLengthM : 0);

    /// <summary>Setting back to a mark is no change of journey, and neither is rolling back on the way.</summary>
    private bool HasTurnedAway(int call) => RunsAgainst(call) && !IsNear(call) && !motion.MayBeRollingBack;

    private bool IsOffSection(int call)
    {
        bool mayBeSettingBack = Math.Abs(ShortM(call)) <= tuning.NearStopM;
        return (HasTurnedAway(call) && !mayBeSettingBack) || BeyondM(call) < -tuning.NearStopM - AtStopM;
    }

    private bool RestsAtOrigin() => journey.Calls[0].IsStop && motion.IsAtRest && IsNear(0);

    private bool HasPassedOrigin()
    {
        if (!journey.Calls[0].IsStop)
        {
            return BeyondM(0) >= 0;
        }

        bool isDue = motion.TimeS >= journey.DepartureS && IsNear(0);
        return isDue || HasLeftPlatform(new Dwelling(0, ArrivedS: null, StoodAtM: 0));
    }

    private bool IsDepartureDue(Dwelling dwell) => motion.TimeS >= dwell.DepartureS(journey) && doorsOpen != true;

    /// <summary>Drawing up and setting back are no departure, and neither is an overrun under braking.</summary>
    private bool HasLeftPlatform(Dwelling dwell)
    {
        double movedM = DistanceM(dwell.Call) - Math.Max(dwell.StoodAtM, journey.DistanceM(dwell.Call));
        bool pullsAway = IsUnderWay(dwell.Call) && motion.AccelerationMps2 > -tuning.StoppingMps2;
        return movedM > (pullsAway ? AtStopM : tuning.NearStopM + AtStopM);
    }

    /// <summary>
    /// It stands before a signal short of the mark, or still does after that has cleared. Only open doors make a call
    /// of that.
    /// </summary>
    private bool WaitsAtSignal(Running run)
    {
        bool isBeforeMark = authority?.IsBeforeMark(journey, run.Call) == true;
        bool isNearStop = ShortM(run.Call) < Math.Min(tuning.NearStopM, BeyondM(run.Call));
        return motion.IsAtRest && doorsOpen != true && isNearStop && (isBeforeMark || run.IsWaiting);
    }

    private bool RestsAtNextStop(int call)
    {
        bool isStop = journey.Calls[journey.SectionEnd(call)].IsStop;
        double reachM = doorsOpen == true ? tuning.NearStopM : StopZoneM + KeptShortM(call);
        return isStop && motion.IsAtRest && ShortM(call) <= reachM && ShortM(call) < BeyondM(call);
    }

    /// <summary>By how much a signal just beyond the mark keeps the train from it.</summary>
    private double KeptShortM(int call)
    {
        double? roomM = authority?.DistanceM(journey, call) - journey.DistanceM(journey.SectionEnd(call));
        double wantedM = tuning.SignalMarginM + tuning.PassedSigmas * motion.PositionSigmaM;
        return roomM >= 0 ? Math.Max(wantedM - roomM.Value, 0) : 0;
    }

    /// <summary>It moved too soon and has stopped again, or its departure has been put back.</summary>
    private bool RestsBeforeDeparture(int call) =>
        journey.Calls[call].IsStop
        && motion.IsAtRest
        && IsNear(call)
        && motion.TimeS < journey.Calls[call].Departure.EarliestS;

    private bool HasPassedOpenEnd(int call) => !journey.Calls[journey.SectionEnd(call)].IsStop && ShortM(call) <= 0;

    private bool HasRunThroughStop(Running run)
    {
        int next = journey.SectionEnd(run.Call);
        bool hasCalledShort = run.Halt is { } halt && IsCall(halt) && IsUnderWay(run.Call);
        bool goesOn = !journey.IsLast(next) && !journey.TurnsBackAt(next);
        return goesOn && ShortM(run.Call) < (hasCalledShort ? 0 : -tuning.NearStopM);
    }

    /// <summary>A train that turns back will never pass the mark, so its halt alone must show the call.</summary>
    private bool HasCalledShortOfTurn(int call, TimeWindow halt) =>
        journey.TurnsBackAt(journey.SectionEnd(call)) && HaltsShort(call) && IsCall(halt);

    /// <summary>
    /// What looked like the last leg of a journey that ends at its origin was the train drawing in for it.
    /// </summary>
    private bool IsAtOriginEarly() => motion.TimeS < journey.DepartureS && RestsAtOrigin();

    private bool HaltsShort(int call) =>
        motion.IsAtRest && ShortM(call) < tuning.ShortOfStopM && ShortM(call) < BeyondM(call);

    private bool IsCall(TimeWindow halt) => halt.LatestS - halt.EarliestS > tuning.ShortCallS;

    /// <summary>A train that ends its journey at speed runs on, and is done with it all the same.</summary>
    private bool HasLeftEnd(int call)
    {
        double reachM = tuning.NearStopM + AtStopM;
        return BeyondM(call) < -reachM || (journey.Calls[call].IsStop && BeyondM(call) > reachM);
    }
}
