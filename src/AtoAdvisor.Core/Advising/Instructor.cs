using AtoAdvisor.Core.Advising.Guiding;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Supervision;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Advising;

/// <summary>
/// Makes the advice for a train whose place in its journey is known: it plans, chooses what to show, and supervises.
/// </summary>
internal sealed class Instructor
{
    private readonly AdvisorSetup _setup;
    private readonly Tuning _tuning;
    private readonly WorkingRoute _route;
    private readonly ReactionTime _reaction;
    private readonly PlanKeeper _keeper;
    private readonly Guide _guide;
    private readonly EnergyAccount _energy;

    private Section? _section;

    // While the train dwells.
    private double? _departureS;

    public Instructor(AdvisorSetup setup, IPlanSource plans, TrainLearner learner, double? reactionS, Tuning tuning)
    {
        _setup = setup;
        _tuning = tuning;
        _route = new WorkingRoute(setup, learner, tuning);
        _reaction = new ReactionTime(reactionS, setup.ReactionS);
        _keeper = new PlanKeeper(plans, _route, tuning);
        _guide = new Guide(_keeper, _route, _reaction, tuning);
        _energy = new EnergyAccount(tuning);
    }

    public Plan? Plan => _keeper.Plan;

    public int PlanId => _keeper.PlanId;

    public double? MeasuredReactionS => _reaction.MeasuredS;

    public void Meter(in Motion motion, double? tractionW) => _energy.Meter(motion, tractionW);

    /// <param name="timesFound">
    /// A train that has been lost and found again needs a new plan, even in the same section.
    /// </param>
    public Advice Advise(Journey journey, AtOrAfter place, int timesFound, in Motion motion, Orders orders)
    {
        double distanceM = journey.DistanceAt(place.Call, motion.PositionM);
        Section section = new(place.Call, timesFound);
        bool isNewSection = section != _section;
        _section = section;
        Change change = _route.Update(journey, orders, motion, distanceM, isNewSection ? null : _keeper.Plan);
        Advice advice = new(motion.TimeS, AdviceState.Running)
        {
            Motion = motion,
            LimitMps = _route.Route.LimitAt(distanceM),
        };
        if (place is Completed)
        {
            return advice with { State = AdviceState.Arrived, At = journey.Calls[place.Call].Name };
        }

        if (isNewSection)
        {
            _energy.BeginSection();
        }

        // The plan was made for a departure on time.
        bool leavesEarly = place is Running && motion.TimeS < _departureS;
        double? departureS = (place as Dwelling)?.DepartureS(journey);
        _departureS = departureS;
        change = leavesEarly ? Change.Orders : change;
        if (isNewSection || change != Change.None)
        {
            _guide.Begin(_route.Journey, place.Call, distanceM, change, isNewSection);
        }

        advice = departureS is null
            ? advice
            : advice with
            {
                State = AdviceState.Standing,
                At = journey.Calls[place.Call].Name,
            };
        if (_guide.Advise(motion, distanceM, departureS) is not { } guidance)
        {
            return advice with
            {
                State = AdviceState.Unavailable,
                Reason = _keeper.Refusal ?? "The plan is not ready yet.",
            };
        }

        return advice with
        {
            Guidance = guidance,
            DepartInS = departureS is { } leavesS ? Math.Max(leavesS - motion.TimeS, 0) : null,
            Energy = _energy.Balance(_keeper.Plan, hasLeft: departureS is null, distanceM, guidance.Stop.InM),
        };
    }

    /// <summary>When the plan reaches a call, if it goes that far.</summary>
    public double? ExpectedS(int call)
    {
        if (_keeper.Fresh is not { } plan)
        {
            return null;
        }

        double distanceM = _route.Journey.DistanceM(call);
        return distanceM <= plan.Problem.Waypoints[^1].DistanceM
            ? _route.Journey.DepartureS + plan.TimeAt(distanceM)
            : null;
    }

    /// <summary>
    /// Whether even full braking would leave the train too fast for a new restriction, and for nothing else.
    /// </summary>
    public bool IsTooClose(RestrictCommand added, in Motion motion)
    {
        TimeWindow valid = Validity.Of(added, _setup.Zone, motion.TimeS);
        if (_section is not { Call: int call } || valid.EarliestS >= motion.TimeS + _tuning.RestrictionLeadS)
        {
            return false;
        }

        Journey journey = _route.Journey;
        TrainState state = new(journey.DistanceAt(call, motion.PositionM), motion.SpeedMps, 0);
        int end = journey.SectionEnd(call);
        Waypoint last = new("", journey.DistanceM(end), journey.Calls[end].IsStop);
        Train train = _route.Cautious.Train;
        return last.DistanceM > state.DistanceM + PlanningProblem.SamePlaceM
            && Supervisor.IsTooFast(journey.RouteOn(_setup.Track, train, [added.Restriction]), state, last)
            && !Supervisor.IsTooFast(journey.RouteOn(_setup.Track, train), state, last);
    }

    /// <param name="Call">Where it begins.</param>
    private readonly record struct Section(int Call, int TimesFound);
}
