using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Journeys;

/// <summary>
/// A journey with its amendments, and the timetable and scheduled departure that tell it from any other.
/// </summary>
internal sealed record DatedJourney(Journey Journey, Timetable Timetable, double ScheduledS);

/// <summary>Follows the train from call to call, and remembers how far it had come when it was lost.</summary>
internal sealed class JourneyTracker(Progress? remembered, Tuning tuning)
{
    private const string NotOnJourney = "The train is not on its journey, or runs against it.";
    private Progress? _remembered = remembered;
    private DatedJourney? _dated;

    public JourneyState State { get; private set; } = new Unlocated();

    /// <summary>The train has been on its journey since the last gap, so its direction is no mere default.</summary>
    public bool KnowsDirection { get; private set; }

    /// <summary>How often the train has been located.</summary>
    public int TimesFound { get; private set; }

    public Journey? Journey => _dated?.Journey;

    /// <summary>Without what is known of the driver and the wheels, unless it is the remembered one.</summary>
    public Progress? Progress =>
        State switch
        {
            Dwelling dwell => Reached(dwell.Call, dwell.ArrivedS ?? 0),
            Completed end => Reached(end.Call, end.ArrivedS ?? 0),
            Running run => Reached(run.Call, arrivedS: null),
            _ => _remembered,
        };

    /// <summary>The progress, if it is that of this day's journey.</summary>
    public Progress? Today =>
        Progress is { } known && known.JourneyS == _dated?.ScheduledS && known.Call < Journey?.Calls.Count
            ? known
            : null;

    /// <summary>The way that the train is meant to go, once it is located.</summary>
    public Direction? Direction =>
        State switch
        {
            AtOrAfter at => Journey!.DirectionFrom(at.Call),
            ApproachingOrigin => Journey!.DirectionFrom(0),
            _ => null,
        };

    /// <summary>
    /// The same calls with other times leave the train where it is. Those of another day or timetable do not.
    /// </summary>
    public void Use(DatedJourney? dated)
    {
        if (dated?.ScheduledS != _dated?.ScheduledS || dated?.Timetable != _dated?.Timetable)
        {
            Lose();
        }

        _dated = dated;
    }

    /// <summary>Takes other calls.</summary>
    /// <param name="isInFirstSection">
    /// They are the rest of the journey, and begin at the stop that the train left last.
    /// </param>
    public void Replace(DatedJourney? dated, bool isInFirstSection)
    {
        _dated = dated;
        State = new Unlocated();
        _remembered = isInFirstSection && dated is not null ? Reached(0, arrivedS: null) : null;
    }

    /// <summary>The position has jumped, so the train must be found again.</summary>
    public void Lose()
    {
        _remembered = Progress;
        State = new Unlocated();
    }

    /// <summary>The position was wrong all along, so what was made of it is forgotten.</summary>
    public void Retract() => State = new Unlocated();

    /// <summary>After a gap, even the direction is open.</summary>
    public void Restart()
    {
        Lose();
        KnowsDirection = false;
    }

    public JourneyState Follow(in Motion motion, bool? doorsOpen, AuthorityEnd? authority = null)
    {
        if (Journey is not { } journey)
        {
            return State;
        }

        JourneyTransitions transitions = new(journey, motion, doorsOpen, tuning, authority);
        JourneyState next = transitions.Next(State);
        if (next is Unlocated)
        {
            Lose();
            next = new JourneyLocator(journey, motion, KnowsDirection, tuning, authority).Locate(Today);

            TimesFound += next is Unlocated ? 0 : 1;

            // A train that is found at its platform may be due to leave it already.
            bool mayLeave = next is ApproachingOrigin || (next is Dwelling dwell && !journey.TurnsBackAt(dwell.Call));
            next = mayLeave && transitions.Next(next) is Running run ? run : next;
        }

        KnowsDirection |= next is not Unlocated;
        State = next;
        return State;
    }

    /// <summary>The train is on no part of its journey, or runs against it.</summary>
    public bool IsAstray(in Motion motion) =>
        State is Unlocated
        || (State is Running && motion.SpeedMps > tuning.UnderWayMps && motion.Direction != Direction);

    /// <returns>Why a train in this state gets no advice, or null.</returns>
    public string? FindObstacle(in Motion motion)
    {
        return State switch
        {
            _ when IsAstray(motion) => NotOnJourney,
            ApproachingOrigin => $"The journey begins at {Journey!.Calls[0].Name}.",
            Completed end when !Journey!.Calls[end.Call].IsStop =>
                $"The journey has ended at {Journey.Calls[end.Call].Name}.",
            _ => null,
        };
    }

    /// <summary>It is due to run, and has not left yet.</summary>
    public bool RestsAtLastCall(in Motion motion) =>
        State is Running run
        && motion.IsAtRest
        && Math.Abs(motion.PositionM - Journey!.LeavingPositionM(run.Call)) < tuning.NearStopM;

    /// <summary>When the train leaves its last call, or left it. Where that is not known, it is now.</summary>
    public double LeavesS(double nowS)
    {
        double leavesS = State switch
        {
            Dwelling dwell => dwell.DepartureS(Journey!),
            Running run => Math.Min(Journey!.Calls[run.Call].Departure.EarliestS, nowS),
            Completed end => end.ArrivedS + Journey!.Calls[end.Call].MinDwellS ?? nowS,
            _ => nowS,
        };
        return double.IsFinite(leavesS) && leavesS > 0 ? leavesS : nowS;
    }

    /// <summary>Where the train should be by now. It decides between two positions of one place.</summary>
    public double? ExpectedPositionM(in Motion motion)
    {
        if (Journey is not { } journey)
        {
            return null;
        }

        if (Today is { } known)
        {
            return journey
                .Calls[known.ArrivedS is null && known.Call > 0 ? journey.SectionEnd(known.Call) : known.Call]
                .PositionM;
        }

        // A train that stands is more likely to be late to start than to be done already.
        double halfwayS = (journey.DepartureS + journey.Calls[^1].ToWaypoint(0, 0).LatestS) / 2;
        return journey.Calls[motion.IsAtRest || motion.TimeS < halfwayS ? 0 : ^1].PositionM;
    }

    private Progress Reached(int call, double? arrivedS) =>
        new(_dated!.ScheduledS, call, arrivedS, ReactionS: null, WheelError: 0);
}
