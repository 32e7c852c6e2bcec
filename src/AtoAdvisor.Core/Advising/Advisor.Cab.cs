using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Supervision;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Advising;

// The stages that make the advice for a train whose place in its journey is known, in their order.
public sealed partial class Advisor
{
    private readonly RouteKeeper _routes;
    private readonly SensorAllowance _allowance;
    private readonly DriverHabits _habits;
    private readonly SectionKeeper _sections;
    private readonly SequenceKeeper _sequences;
    private readonly ReferenceSpeed _reference;
    private readonly Wording _wording = new();
    private readonly Timekeeper _timekeeper;
    private readonly EnergyAccount _energy;
    private readonly PublishedPlan _published;

    private MovementAuthority _authority;

    // Null until the train has been told something on the run.
    private Cue? _cue;

    // On this section. It is then braked in finer stages to the end, lest the plan swing between the two.
    private bool _hasBeenLate;

    private Advice Instruct(Journey journey, AtOrAfter place, in Motion motion)
    {
        // The route and the authority.
        Orders orders = _commands.InForce;
        Change change = _routes.Update(journey, place.Call, _journey.TimesFound, orders, motion, _sequences.Plan);
        Signal? signal = _authority.End?.SignalOn(journey, place.Call, motion.TimeS, _setup.Zone);
        double distanceM = journey.DistanceAt(place.Call, motion.PositionM);
        Advice advice = new(motion.TimeS, AdviceState.Running)
        {
            Motion = motion,
            LimitMps = _routes.Route.Route.LimitAt(distanceM),
            PassedAuthorityM = _authority.PassedM,
            Trip = _setup.Trip,
        };
        if (place is Completed)
        {
            return advice with { State = AdviceState.Arrived, At = journey.Calls[place.Call].Name };
        }

        // The driver and the section. A train that dwells is planned for as it will be when it leaves.
        double nowS = motion.TimeS - journey.DepartureS;
        double? departureS = (place as Dwelling)?.DepartureS(journey) - journey.DepartureS;
        bool isDwelling = departureS is not null;
        double speedMps = motion.IsAtRest || isDwelling ? 0 : motion.SpeedMps;
        TrainState now = new(distanceM, speedMps, Math.Max(nowS, departureS ?? nowS));
        _hasBeenLate &= change != Change.Section;
        Stint stint = new(_commands.Today!.ScheduledS, orders.Driver, orders.Shadow);
        Handling handling = _habits.HandlingOf(stint, _allowance.Update(motion), _hasBeenLate);
        SectionAhead section = _sections.Update(_routes.Route, change, signal, handling, now);
        if (change == Change.Section)
        {
            _energy.BeginSection();
        }

        // The instructions.
        CueRules rules = new(section, now, _tuning);
        bool isAfresh = change == Change.Section || _allowance.IsInterrupted || isDwelling;
        Cue? carried = rules.Carry(isAfresh ? TakeHandedCue(section, now) : _cue);
        Outlook outlook = _sequences.Keep(section, now, carried, nowS);
        if (FindHindrance(outlook, now, isDwelling) is { } hindrance)
        {
            _cue = null;
            return advice with { State = AdviceState.Unavailable, Reason = hindrance };
        }

        // The cue, and supervision.
        Cue proposed = rules.Advance(carried, outlook);
        Prospect prospect = proposed.ProspectOf(now, motion.AccelerationMps2, section.Model, _tuning);
        Supervised supervised = new Supervisor(section.Braking, _tuning).Check(prospect, proposed.Instruction);
        Cue cue = rules.Obey(proposed, supervised);

        // The advice.
        Announcement announcement = Announcement.Of(cue, now, outlook, rules, _tuning);
        _cue = isDwelling ? null : cue.Announcing(announcement.Announced);
        _habits.Watch(_cue, now, section.Model);
        double topMps = section.Model.Ceiling.ShownTopAt(distanceM, handling.DoubtM / _tuning.DoubtReserve);
        Reference reference = _reference.Follow(cue, section.Model, now, topMps);
        NextStop stop = Wording.StopOf(section, outlook.Plan, distanceM);
        _hasBeenLate |= stop.DelayS > handling.Traits.MissS;
        (Departure? departure, Recovery? recovery) = _timekeeper.Update(section, change, now, isDwelling, stop);
        return advice with
        {
            State = isDwelling ? AdviceState.Standing : AdviceState.Running,
            At = isDwelling ? journey.Calls[place.Call].Name : null,
            DepartInS = isDwelling ? now.TimeS - nowS : null,
            Guidance = _wording.Guide(cue, announcement, reference, topMps, stop, outlook.Plan) with
            {
                Signal = Wording.Ahead(section.EndsShortOfMark ? signal : section.Signal, distanceM, nowS),
                IsHeldBySignal = section.Signal is not null && cue.IsHalt && now.SpeedMps == 0,
                IsWarning = supervised.State == SupervisionState.Warning,
                Braking = BrakingReason.Of(cue, announcement, section, distanceM, _tuning),
                Departure = departure,
                Recovery = recovery,
            },
            Energy = _energy.Balance(outlook.Plan, hasLeft: !isDwelling, distanceM),
        };
    }

    /// <summary>There is time to wait for a planner only at a stop.</summary>
    private static string? FindHindrance(in Outlook outlook, TrainState now, bool isDwelling)
    {
        if (now.SpeedMps == 0 && !outlook.Plan.Open.GetsThrough)
        {
            return "The train would stall on the way.";
        }

        return isDwelling ? outlook.Delay : null;
    }
}
