using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Advising;

// What an advisor tells of its train, so that another can take over from it.
public sealed partial class Advisor
{
    // Until the first cue has been made.
    private HandedTrain? _handed;

    public AdvisorSetup Setup => _setup;

    /// <summary>Each stored restriction as it lies on this track. One that lies elsewhere has no zones.</summary>
    public IEnumerable<LaidRestriction> Restrictions =>
        Orders.Restrictions.Concat(Orders.Fleet?.Entries ?? []).Concat(_setup.Restrictions).Select(_ground.Lay);

    /// <summary>By the last sample that was believed, however long ago that came.</summary>
    public bool IsMoving => Motion is { } motion ? !motion.IsAtRest : _handed?.SpeedMps > 0;

    /// <summary>Null while the train is on no part of its journey, or it is not known on which.</summary>
    internal AtOrAfter? Place => IsAstray ? null : _journey.State as AtOrAfter;

    /// <summary>The train has left its line or its journey, or runs against it.</summary>
    internal bool IsAstray => _localisation.IsAstray;

    /// <summary>At the last sample that was believed. Its position is known only if <see cref="Train"/> is.</summary>
    internal Motion? Motion => _localisation.Motion;

    /// <summary>Null while the position is not known. Until the first sample, it is as it was handed over.</summary>
    internal HandedTrain? Train =>
        _localisation.Train is { } train ? train with { Shown = ShownAt(train.PositionM) }
        : Motion is null ? _handed
        : null;

    /// <summary>Changes what the orders say of the duty, on which no advice rests.</summary>
    internal void Amend(Func<Orders, Orders> change) => _commands.Amend(change);

    private ShownInstruction? ShownAt(double positionM) =>
        _cue is { } cue && Place is Running run
            ? HandedCue.Of(cue, Journey!.DistanceAt(run.Call, positionM), Journey.DepartureS)
            : null;

    /// <summary>
    /// The driver still follows the last advisor's instruction, unless advice has been missing since.
    /// </summary>
    private Cue? TakeHandedCue(SectionAhead section, TrainState now)
    {
        HandedTrain? handed = _handed;
        _handed = null;
        bool isFollowed = now.SpeedMps > 0 && Motion?.TimeS - handed?.TimeS <= _tuning.ForgottenS;
        return isFollowed && handed is { Shown: { } shown }
            ? HandedCue.On(section, shown, section.Journey.DistanceAt(section.Call, handed.PositionM), now, _tuning)
            : null;
    }
}
