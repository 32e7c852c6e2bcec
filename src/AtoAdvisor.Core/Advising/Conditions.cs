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

/// <summary>The route as it is now: with the restrictions that the train will meet, the adhesion, and what has been learned.</summary>
internal sealed class Conditions(AdvisorSetup setup, TrainLearner learner)
{
    private const double MassStepShare = 0.007;
    private const double SurpriseStepMps2 = 0.006;

    // A force that has just been met is expected to go on for this far.
    private const double SurpriseReachM = 700;
    private readonly HashSet<string> _met = [];
    private Orders _orders = Orders.None;
    private Journey? _journey;
    private Restriction[] _restrictions = [];
    private (RestrictCommand Command, TimeWindow Valid)[] _dated = [];
    private IReadOnlyList<ResistanceBin>? _bins;
    private ExtraResistance _extra = ExtraResistance.None;
    private double _massKg = setup.Train.MassKg;
    private (double ForceN, double AtM) _surprise;

    /// <summary>For planning.</summary>
    public Route Route { get; private set; } = null!;

    /// <summary>For supervision: the heavier of the nominal and the learned train, with no help from learned resistance.</summary>
    public Route Cautious { get; private set; } = null!;

    /// <summary>A train that seems lighter than its file still plans to brake no harder than that one could.</summary>
    public DrivingRules Rules { get; private set; } = setup.Rules;

    public Change Update(Journey journey, Orders orders, in Motion motion, double distanceM, Plan? plan)
    {
        bool isNew =
            journey != _journey || orders.Restrictions != _orders.Restrictions || orders.Adhesion != _orders.Adhesion;
        if (isNew)
        {
            (TimeZoneInfo zone, double nowS) = ((orders.Timetable ?? setup.Timetable)!.Zone, motion.TimeS);
            _dated = [.. orders.Restrictions.Select(command => (command, OrderDesk.Validity(command, zone, nowS)))];
            _met.IntersectWith(orders.Restrictions.Select(command => command.Id));
        }

        (_journey, _orders) = (journey, orders);
        Change change = UpdateModel(motion) ? Change.Model : Change.None;
        change = UpdateRestrictions(motion, distanceM, isNew ? null : plan, isNew) || isNew ? Change.Orders : change;
        if (change != Change.None)
        {
            Train train = setup.Train.WithAdhesion(orders.Adhesion);
            Route = journey.RouteOn(
                setup.Track,
                train with
                {
                    MassKg = _massKg,
                },
                _restrictions,
                WithSurprise(motion.Direction)
            );
            Cautious = journey.RouteOn(
                setup.Track,
                train with
                {
                    MassKg = Math.Max(_massKg, train.MassKg),
                },
                _restrictions
            );
            Rules = setup.Rules with { BrakeShare = setup.Rules.BrakeShare * Math.Min(_massKg / train.MassKg, 1) };
        }

        return change;
    }

    private bool UpdateModel(in Motion motion)
    {
        (double massKg, double surpriseN) = (_massKg, _surprise.ForceN);
        if (
            learner.MassKg is { } learned
            && Math.Abs(learned.Value - _massKg) > Math.Max(1.5 * learned.Sigma, MassStepShare * _massKg)
        )
        {
            _massKg = learned.Value;
        }

        bool isNewMap = learner.Bins != _bins;
        (_bins, _extra) = isNewMap ? (learner.Bins, learner.ModelAt(motion.TimeS).Extra(sigmas: 2)) : (_bins, _extra);
        double recentN = Math.Abs(learner.RecentSurpriseN) > SurpriseStepMps2 * _massKg ? learner.RecentSurpriseN : 0;
        bool isOutrun =
            surpriseN != 0 && (recentN == 0 || Math.Abs(motion.PositionM - _surprise.AtM) > SurpriseReachM / 7);
        bool isNewSurprise = isOutrun || Math.Abs(recentN - surpriseN) > SurpriseStepMps2 * _massKg;
        _surprise = isNewSurprise ? (recentN, motion.PositionM) : _surprise;
        return isNewMap || isNewSurprise || massKg != _massKg;
    }

    private ExtraResistance WithSurprise(Direction direction)
    {
        if (_surprise.ForceN == 0)
        {
            return _extra;
        }

        StepProfile known = _extra.For(direction);
        double fromM = _surprise.AtM - (direction == Direction.Along ? 0 : SurpriseReachM),
            toM = fromM + SurpriseReachM;
        StepProfile sum = new(
            known
                .Steps.Select(step => step.FromM)
                .Concat([fromM - 1, fromM, toM])
                .Distinct()
                .Order()
                .Select(atM => new Step(atM, known.At(atM) + (atM >= fromM && atM < toM ? _surprise.ForceN : 0)))
        );
        return direction == Direction.Along ? _extra with { AlongN = sum } : _extra with { AgainstN = sum };
    }

    /// <summary>A restriction counts by when the train will really be there, not by its timetable. Once counted it stays until it ends.</summary>
    private bool UpdateRestrictions(in Motion motion, double distanceM, Plan? plan, bool isNew)
    {
        bool changed = isNew;
        foreach ((RestrictCommand command, TimeWindow valid) in _dated)
        {
            (double nearM, double farM) = (
                command.Restriction.FromM - motion.PositionM,
                command.Restriction.ToM - motion.PositionM
            );
            double soonestS = motion.TimeS + Math.Max(Math.Max(nearM, -farM), 0) / setup.Train.MaxSpeedMps;
            double clearedM = distanceM + (motion.Direction == Direction.Along ? farM : -nearM) + setup.Train.LengthM;
            double clearedS =
                plan is null || clearedM < distanceM
                    ? motion.TimeS
                    : Math.Max(_journey!.DepartureS + plan.TimeAt(clearedM), motion.TimeS);
            bool counts =
                valid.LatestS > motion.TimeS
                && (
                    _met.Contains(command.Id)
                    || (valid.LatestS > soonestS && valid.EarliestS < clearedS + 15 + 0.1 * (clearedS - motion.TimeS))
                );
            changed |= counts ? _met.Add(command.Id) : _met.Remove(command.Id);
        }

        _restrictions = changed
            ? [.. _dated.Where(dated => _met.Contains(dated.Command.Id)).Select(dated => dated.Command.Restriction)]
            : _restrictions;
        return changed;
    }
}
