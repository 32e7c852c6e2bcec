using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>How much of what plans rest on has changed.</summary>
internal enum Change
{
    None,

    /// <summary>The train or its resistance: the present instructions may still serve.</summary>
    Model,

    /// <summary>The times or the limits.</summary>
    Orders,
}

/// <summary>
/// The route as it is now: with the restrictions that the train will meet, the adhesion, and what has been learned.
/// </summary>
internal sealed class WorkingRoute(AdvisorSetup setup, TrainLearner learner, Tuning tuning)
{
    private readonly RestrictionsAhead _restrictions = new(setup.Train, setup.Zone, tuning);
    private readonly LearnedTrain _learned = new(learner, setup.Train.MassKg, tuning);
    private Journey? _given;
    private double _adhesion;

    /// <summary>With a bound on the speed at which it ends, if it does so at speed.</summary>
    public Journey Journey { get; private set; } = null!;

    /// <summary>For planning.</summary>
    public Route Route { get; private set; } = null!;

    /// <summary>For safety: the heaviest train that this may be, with no help from learned resistance.</summary>
    public Route Cautious { get; private set; } = null!;

    public DrivingRules Rules => setup.Rules;

    /// <param name="plan">Tells when the train will be where.</param>
    public Change Update(Journey journey, Orders orders, in Motion motion, double distanceM, Plan? plan)
    {
        double nowS = motion.TimeS;
        bool hasNewOrders = journey != _given || orders.Adhesion != _adhesion;
        Plan? timing = hasNewOrders ? null : plan;
        hasNewOrders |= _restrictions.Update(orders.Restrictions, motion, ReachesS);
        bool hasNewModel = _learned.Update(motion);
        if (!hasNewOrders && !hasNewModel)
        {
            return Change.None;
        }

        _given = journey;
        _adhesion = orders.Adhesion;
        Train train = setup.Train.WithAdhesion(orders.Adhesion);
        double massKg = _learned.MassKg;
        Route = journey.RouteOn(
            setup.Track,
            train with
            {
                MassKg = massKg,
            },
            _restrictions.Counted,
            _learned.Extra(motion.Direction)
        );
        Cautious = journey.RouteOn(setup.Track, train with { MassKg = _learned.HeaviestKg }, _restrictions.Counted);
        if (hasNewOrders)
        {
            Journey = OpenEnds.WithSafeExit(journey, Cautious, setup.Rules);
        }

        return hasNewOrders ? Change.Orders : Change.Model;

        double ReachesS(double aheadM) => journey.DepartureS + timing?.TimeAt(distanceM + aheadM) ?? nowS;
    }
}
