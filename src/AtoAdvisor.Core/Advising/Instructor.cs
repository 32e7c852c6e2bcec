using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Advising;

/// <summary>
/// Makes the advice for a train whose place in its journey is known: it plans, chooses what to show, and supervises.
/// </summary>
internal sealed class Instructor
{
    // Stands for the planner while none has given a curve.
    private const string NoPlanner = "supervisor";

    // Until two samples have shown their step.
    private const double UsualStepS = 0.2;
    private const int StepDigits = 1;
    private readonly AdvisorSetup _setup;
    private readonly Tuning _tuning;
    private readonly WorkingRoute _route;
    private readonly MovementAuthority _authority;
    private readonly DriverHabits _habits;
    private readonly CurveKeeper _curves;
    private readonly SequenceKeeper _sequences;
    private readonly CabIndicator _indicator;
    private readonly PublishedPlan _published;
    private readonly EnergyAccount _energy;
    private readonly PositionDoubt _doubt;
    private readonly SteadyKmh _target = new();
    private readonly SteadyKmh _nextTarget = new();
    private SectionKey? _key;
    private SectionAhead? _section;
    private double _supervisedLeadS;
    private double _lastS = double.NegativeInfinity;
    private double _stepS = UsualStepS;
    private double? _expectedS;

    // While the train dwells.
    private double? _departureS;

    public Instructor(AdvisorSetup setup, IPlanSource plans, TrainLearner learner, Progress? known, Tuning tuning)
    {
        _setup = setup;
        _tuning = tuning;
        _route = new WorkingRoute(setup, learner, tuning);
        _authority = new MovementAuthority(setup.Zone, known?.PassedAuthority, tuning);
        _habits = new DriverHabits(setup.ReactionS, known, tuning);
        _curves = new CurveKeeper(plans, tuning);
        _sequences = new SequenceKeeper(tuning);
        _indicator = new CabIndicator(_sequences, _habits, tuning);
        _published = new PublishedPlan(tuning);
        _energy = new EnergyAccount(tuning);
        _doubt = new PositionDoubt(tuning);
    }

    public Plan? Plan => _published.Plan;

    public int PlanId => _published.Id;

    /// <summary>Adds what is known of the driver and the authority.</summary>
    public Progress Remember(Progress progress) =>
        progress with
        {
            ReactionS = _habits.UsualS,
            RunningReactionS = _habits.SlowestS,
            OwnBrakeShare = _habits.OwnBrakeShare,
            PassedAuthority = _authority.Passed,
        };

    public void RenewAuthority() => _authority.Renew();

    public void Meter(in Motion motion, double? tractionW)
    {
        _energy.Meter(motion, tractionW);
        _habits.Meter(tractionW);
    }

    /// <param name="timesFound">
    /// A train that has been lost and found again needs a new plan, even in the same section.
    /// </param>
    public Advice Advise(Journey journey, AtOrAfter place, int timesFound, in Motion motion, Orders orders)
    {
        double distanceM = journey.DistanceAt(place.Call, motion.PositionM);
        SectionKey key = new(place.Call, timesFound, journey.DepartureS);
        bool isNewSection = key != _key;
        _key = key;
        Change change = _route.Update(journey, orders, motion, distanceM, isNewSection ? null : Plan);
        Signal? signal = _authority.Locate(orders.Authority, journey, place.Call, motion);
        Advice advice = new(motion.TimeS, AdviceState.Running)
        {
            Motion = motion,
            LimitMps = _route.Route.LimitAt(distanceM),
            PassedAuthorityM = _authority.IsDropped(orders.Authority) ? orders.Authority!.Authority!.EndM : null,
        };
        if (place is Completed)
        {
            return advice with { State = AdviceState.Arrived, At = journey.Calls[place.Call].Name };
        }

        if (isNewSection)
        {
            BeginSection(place);
        }

        double? departureS = (place as Dwelling)?.DepartureS(journey);
        bool isInterrupted = FollowClock(motion.TimeS, departureS);
        bool hasNewOrders = isNewSection || isInterrupted || signal != _section?.Signal;
        Update(hasNewOrders ? Change.Orders : change, place.Call, signal, motion, distanceM);

        bool isAtRest = motion.IsAtRest || departureS is not null;
        double timeS = Math.Max(motion.TimeS, departureS ?? 0) - journey.DepartureS;
        TrainState now = new(distanceM, isAtRest ? 0 : motion.SpeedMps, timeS);
        if (Indicate(now, motion, isDwelling: departureS is not null) is not { } indication)
        {
            return advice with { State = AdviceState.Unavailable, Reason = WhyNoAdvice() };
        }

        Guidance guidance = Guide(indication, distanceM, motion.TimeS);
        return advice with
        {
            State = departureS is null ? AdviceState.Running : AdviceState.Standing,
            At = departureS is null ? null : journey.Calls[place.Call].Name,
            Guidance = guidance,
            DepartInS = departureS is { } leavesS ? Math.Max(leavesS - motion.TimeS, 0) : null,
            Energy = _energy.Balance(Plan, hasLeft: departureS is null, distanceM, guidance.Stop.InM),
        };
    }

    /// <summary>When the train is expected at a call, if it has been planned that far.</summary>
    public double? ExpectedS(int call)
    {
        if (_section is null || _curves.Curve is not { } curve)
        {
            return call == _section?.End ? _expectedS : null;
        }

        double distanceM = _route.Journey.DistanceM(call);
        return distanceM <= curve.Problem.Waypoints[^1].DistanceM
            ? _route.Journey.DepartureS + curve.TimeAt(distanceM)
            : null;
    }

    /// <summary>
    /// Whether even full braking would leave the train too fast for a new restriction, and for nothing else.
    /// </summary>
    public bool IsTooClose(RestrictCommand added, in Motion motion)
    {
        TimeWindow valid = Validity.Of(added, _setup.Zone, motion.TimeS);
        if (_key is not { Call: int call } || valid.EarliestS >= motion.TimeS + _tuning.RestrictionLeadS)
        {
            return false;
        }

        Journey journey = _route.Journey;
        TrainState state = new(journey.DistanceAt(call, motion.PositionM), motion.SpeedMps, 0);
        int end = journey.SectionEnd(call);
        Waypoint last = new("", journey.DistanceM(end), journey.Calls[end].IsStop);
        Train train = _route.Route.Train;
        return last.DistanceM > state.DistanceM + PlanningProblem.SamePlaceM
            && Supervisor.IsTooFast(journey.RouteOn(_setup.Track, train, [added.Restriction]), state, last)
            && !Supervisor.IsTooFast(journey.RouteOn(_setup.Track, train), state, last);
    }

    private void BeginSection(AtOrAfter place)
    {
        if (place is Dwelling { Call: 0 })
        {
            _habits.Forget();
        }

        _energy.BeginSection();
        _published.Clear();
        _sequences.Begin();
        _indicator.Clear();
        _departureS = null;
        _expectedS = null;
    }

    /// <returns>
    /// Whether the train is not where the plan left it: advice has been missing, or it has left early.
    /// </returns>
    private bool FollowClock(double nowS, double? departureS)
    {
        double stepS = nowS - _lastS;
        bool isForgotten = stepS is <= 0 || stepS > _tuning.ForgottenS;
        bool leavesEarly = departureS is null && nowS < _departureS;
        _stepS = isForgotten ? _stepS : double.Lerp(_stepS, stepS, _tuning.StepWeight);
        _lastS = nowS;
        _departureS = departureS;
        if (isForgotten && departureS is null)
        {
            _indicator.Clear();
        }

        return leavesEarly || (isForgotten && departureS is null);
    }

    /// <summary>Hands on whatever has changed of the section, the train or the driver.</summary>
    private void Update(Change change, int call, Signal? signal, in Motion motion, double distanceM)
    {
        double stepS = Math.Round(_stepS, StepDigits);
        Handling handling = new()
        {
            ReactionS = _habits.ReactionS,
            ScatterS = _habits.SeemsMachine ? 0 : _tuning.ReactionScatterS,
            BrakingLeadS = Math.Max(_habits.PlannedLeadS, _habits.ReactionS + _tuning.MachineBuildUpS),
            OwnBrakeShare = _habits.OwnBrakeShare ?? 1,
            DoubtM = _doubt.Update(motion.PositionSigmaM),
        };
        double leadS = _habits.BrakingLeadS + stepS - _tuning.SupervisionLagS;
        if (change == Change.None && handling == _section!.Handling && leadS == _supervisedLeadS)
        {
            _sequences.RelayIfFar(distanceM);
            return;
        }

        if (change == Change.Orders)
        {
            _curves.Begin();
        }
        else if (change == Change.Model)
        {
            _curves.Review();
        }

        _section = new SectionAhead(
            _route.Journey,
            call,
            _route.Route,
            _route.Cautious,
            _route.Rules,
            handling,
            signal
        );
        _supervisedLeadS = leadS;
        _sequences.Use(_section, _curves.Curve, change, distanceM);
        PlanningProblem supervised = _section.ToEnd(_route.Cautious, _sequences.Model.Section.Start);
        _indicator.Use(_section, new Supervisor(supervised, leadS, handling.DoubtM, _section.HaltM(_tuning), _tuning));
    }

    private Indication? Indicate(TrainState now, in Motion motion, bool isDwelling)
    {
        if (_curves.Renew(motion.TimeS, () => _section!.ToFixedTime(now, _tuning)))
        {
            _sequences.Use(_curves.Curve);
        }

        // There is time to wait for a planner only at a stop.
        if (isDwelling && _curves.IsAwaited && Plan is null)
        {
            return null;
        }

        double nowS = motion.TimeS - _route.Journey.DepartureS;
        Indication? indication = isDwelling
            ? _indicator.AtStop(now, nowS)
            : _indicator.Running(now, motion.AccelerationMps2, _stepS);
        _published.Follow(_sequences, _curves.Curve, _curves.Planner ?? NoPlanner, nowS);
        return indication;
    }

    private string WhyNoAdvice() =>
        _curves.Refusal ?? (_curves.IsAwaited ? "The plan is not ready yet." : "The train would stall on the way.");

    private Guidance Guide(Indication indication, double distanceM, double nowS)
    {
        SectionAhead section = _section!;
        double zeroS = section.Journey.DepartureS;
        double expectedS = zeroS + indication.ArrivalS;
        _expectedS = expectedS;
        Waypoint call = section.Journey.Calls[section.End].ToWaypoint(0, 0);
        double dueS = Math.Max(Math.Min(expectedS, call.LatestS), call.EarliestS);
        double limitMps = section.Route.LimitAt(distanceM);
        double doubtM = section.Handling.DoubtM / _tuning.DoubtReserve;
        double topMps = section.Rules.SpeedUnder(section.Route.LowestLimit(distanceM - doubtM, distanceM + doubtM));
        NextChange next = indication.Announcement.Next;
        return new Guidance(
            indication.Regime,
            _target.Round(Math.Min(indication.Announcement.TargetMps, Instruction.WholeKmhUnder(topMps))),
            Math.Min(indication.ReferenceMps, limitMps),
            next with
            {
                TargetSpeedMps = _nextTarget.Round(next.TargetSpeedMps),
            },
            new NextStop(call.Name, section.EndM - distanceM, dueS, expectedS),
            PlanId,
            _curves.Planner ?? NoPlanner
        )
        {
            Signal = section.Signal is { } signal ? Ahead(signal, distanceM, nowS - zeroS) : null,
        };
    }

    private static SignalAhead Ahead(Signal signal, double distanceM, double nowS) =>
        new(Math.Max(signal.AtM - distanceM, 0), signal.ClearsS >= nowS ? signal.ClearsS - nowS : null);

    /// <param name="Call">Where the section begins.</param>
    /// <param name="DepartureS">The journey's, from which the plans' times count.</param>
    private readonly record struct SectionKey(int Call, int TimesFound, double DepartureS);
}
