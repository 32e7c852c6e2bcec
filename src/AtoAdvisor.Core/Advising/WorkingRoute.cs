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

    /// <summary>The train or its resistance: the present phases may still serve.</summary>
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

    /// <summary>
    /// For supervision: the heavier of the nominal and the learned train, with no help from learned resistance.
    /// </summary>
    public Route Cautious { get; private set; } = null!;

    /// <summary>A train that seems lighter than its file still plans to brake no harder than that one could.</summary>
    public DrivingRules Rules { get; private set; } = setup.Rules;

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
        Cautious = journey.RouteOn(
            setup.Track,
            train with
            {
                MassKg = Math.Max(massKg, train.MassKg),
            },
            _restrictions.Counted
        );
        Rules = setup.Rules with { BrakeShare = setup.Rules.BrakeShare * Math.Min(massKg / train.MassKg, 1) };
        if (hasNewOrders)
        {
            Journey = OpenEnds.WithSafeExit(journey, Cautious, setup.Rules);
        }

        return hasNewOrders ? Change.Orders : Change.Model;

        double ReachesS(double aheadM) => journey.DepartureS + timing?.TimeAt(distanceM + aheadM) ?? nowS;
    }
}
