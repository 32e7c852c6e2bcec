using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Advising;

/// <summary>How much of what instructions rest on has changed.</summary>
internal enum Change
{
    None,

    /// <summary>The train, its resistance or its driver: the present instructions may still serve.</summary>
    Model,

    /// <summary>The times, the limits or the authority.</summary>
    Orders,

    /// <summary>The train is on another section, or has been lost and found again.</summary>
    Section,
}

/// <summary>The route with the restrictions that the train will meet, the adhesion, and what is learned.</summary>
/// <param name="Journey">With a bound on the speed at which it ends, if it does so at speed.</param>
/// <param name="Call">Where the present section begins.</param>
/// <param name="Cautious">For safety: the heaviest train that this may be, without learned resistance.</param>
internal sealed record WorkingRoute(Journey Journey, int Call, Route Route, Route Cautious)
{
    /// <summary>The next stop's mark. It is infinite where the journey ends at speed.</summary>
    public double StopM =>
        Journey.StopAfter(Call) is >= 0 and int stop ? Journey.DistanceM(stop) : double.PositiveInfinity;
}

/// <summary>Keeps the working route up to date, and says what has changed of it.</summary>
internal sealed class RouteKeeper(AdvisorSetup setup, TrainLearner learner, Tuning tuning)
{
    private readonly RestrictionsAhead _restrictions = new(
        new OrdersOnGround(setup.Track, tuning),
        setup.Train,
        setup.Zone,
        tuning
    )
    {
        OfJourney = setup.Restrictions,
    };
    private readonly LearnedTrain _learned = new(learner, setup.Train.MassKg, tuning);
    private (Journey? Journey, double Adhesion) _given;
    private (int Call, int TimesFound, double DepartureS)? _section;

    public WorkingRoute Route { get; private set; } = null!;

    /// <param name="plan">Tells when the train will be where.</param>
    public Change Update(Journey journey, int call, int timesFound, Orders orders, in Motion motion, DrivenPlan? plan)
    {
        double nowS = motion.TimeS;
        double distanceM = journey.DistanceAt(call, motion.PositionM);
        bool isNewSection = (call, timesFound, journey.DepartureS) != _section;
        double adhesion = orders.AdhesionAt(nowS, setup.Zone);
        bool hasNewOrders = isNewSection || (journey, adhesion) != _given;
        DrivenPlan? timing = hasNewOrders ? null : plan;
        hasNewOrders |= _restrictions.Update(orders, motion, ReachesS);
        bool hasNewModel = _learned.Update(motion);
        if (!hasNewOrders && !hasNewModel)
        {
            return Change.None;
        }

        _given = (journey, adhesion);
        _section = (call, timesFound, journey.DepartureS);
        Train train = setup.Train.WithAdhesion(adhesion);
        Train learned = train with { MassKg = _learned.MassKg, Receptivity = _learned.Receptivity };
        Train heaviest = train with { MassKg = _learned.HeaviestKg };
        Route route = journey.RouteOn(setup.Track, learned, _restrictions.Counted, _learned.Extra(motion.Direction));
        Route cautious = journey.RouteOn(setup.Track, heaviest, _restrictions.Counted);
        Journey safe = hasNewOrders ? OpenEnds.WithSafeExit(journey, cautious, setup.Rules) : Route.Journey;
        Route = new WorkingRoute(safe, call, route, cautious);
        if (isNewSection)
        {
            return Change.Section;
        }

        return hasNewOrders ? Change.Orders : Change.Model;

        double ReachesS(double aheadM) => journey.DepartureS + timing?.ReachesS(distanceM + aheadM) ?? nowS;
    }
}
