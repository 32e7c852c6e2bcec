using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Braking;

/// <summary>
/// When a train must brake on its way: into each lower limit, and to the stop or the signal. The plan, the cue,
/// supervision and the answers to commands all ask it. Immutable.
/// </summary>
internal sealed class BrakingModel
{
    // Curves are drawn back to this much over the highest target, for a train that is too fast.
    private const double OverspeedShare = 1.2;
    private readonly Brakes _full;
    private readonly Tuning _tuning;
    private readonly BrakingTarget[] _targets;
    private readonly double[] _targetsM;

    // For each target, the first place at which it or any later one may be cued.
    private readonly double[] _watchFromM;

    public BrakingModel(Way way, Tuning tuning)
    {
        Way = way;
        _tuning = tuning;
        _full = new Brakes(way.Cautious, share: 1, tuning);
        Service = new Brakes(way.Route, Math.Min(way.Rules.BrakeShare, way.Handling.OwnBrakeShare), tuning);
        Ceiling = new SpeedCeiling(way, _full);
        _targets = [.. FindTargets()];
        _targetsM = [.. _targets.Select(target => target.AtM)];
        _watchFromM = new double[_targets.Length];
        double earliestM = double.PositiveInfinity;
        for (int i = _targets.Length - 1; i >= 0; i--)
        {
            earliestM = Math.Min(earliestM, PlacesOf(_targets[i], CurveTopMps).CueM);
            _watchFromM[i] = earliestM;
        }
    }

    public Way Way { get; }

    public SpeedCeiling Ceiling { get; }

    /// <summary>At the driver's own rate.</summary>
    public Brakes Service { get; }

    /// <summary>The stop or the signal at which the way ends, if any.</summary>
    public BrakingTarget? Stop => _targets is [.., { SpeedMps: 0 } stop] ? stop : null;

    /// <summary>How long an instruction is planned to last.</summary>
    public double HoldS => Way.Rules.MinHoldS + (Way.Rules.MinHoldS > 0 ? _tuning.HoldReserveS : 0);

    private double CurveTopMps => OverspeedShare * Ceiling.HighestMps;

    public ReadOnlySpan<BrakingTarget> TargetsFrom(double distanceM) => _targets.AsSpan(FirstFrom(distanceM));

    /// <summary>Those of the targets ahead whose braking may be due already.</summary>
    public ReadOnlySpan<BrakingTarget> TargetsNear(double distanceM)
    {
        int first = FirstFrom(distanceM);
        int end = first;
        while (end < _targets.Length && distanceM >= _watchFromM[end])
        {
            end++;
        }

        return _targets.AsSpan(first..end);
    }

    public BrakingPlaces PlacesOf(BrakingTarget target, double speedMps) =>
        target.PlacesAt(speedMps, Way.Handling.ReactionS, _tuning);

    /// <summary>The target, if any, whose cue came the usual reaction ago, so that braking begins now.</summary>
    public BrakingTarget? FindDue(in Prospect prospect)
    {
        foreach (BrakingTarget target in TargetsNear(prospect.Now.DistanceM))
        {
            if (IsDue(target, prospect))
            {
                return Steepest(prospect.Now, target);
            }
        }

        return null;
    }

    /// <summary>The target, if any, for which a cue now would leave the driver less than their lead.</summary>
    public BrakingTarget? FindOverdue(in Prospect prospect)
    {
        foreach (BrakingTarget target in TargetsNear(prospect.Now.DistanceM))
        {
            if (!target.IsByEye && target.IsOverdue(prospect, _tuning.SupervisionLagS))
            {
                return Steepest(prospect.Now, target);
            }
        }

        return null;
    }

    /// <summary>The target, if any, that even the full service brake may no longer meet.</summary>
    public BrakingTarget? FindEndangered(in TrainState state)
    {
        TrainState surely = state with { SpeedMps = Math.Max(state.SpeedMps - _tuning.OverspeedMps, 0) };
        foreach (BrakingTarget target in TargetsNear(state.DistanceM))
        {
            if (target.Warning.IsExceededBy(surely, -Way.Handling.DoubtM))
            {
                return Steepest(state, target);
            }
        }

        return null;
    }

    /// <summary>
    /// Of the targets up to one, that which needs the hardest braking. Even braking for it meets the others too.
    /// </summary>
    public BrakingTarget Steepest(in TrainState state, BrakingTarget furthest)
    {
        BrakingTarget steepest = furthest;
        foreach (BrakingTarget target in TargetsFrom(state.DistanceM))
        {
            bool isOnTheWay = target.AtM < furthest.AtM && state.SpeedMps > target.MetMps;
            if (isOnTheWay && target.NeededMps2(state) > steepest.NeededMps2(state))
            {
                steepest = target;
            }
        }

        return steepest;
    }

    /// <summary>The share of the brakes that the most pressing target needs from here, or 0.</summary>
    public double ShareNeeded(in TrainState state)
    {
        double most = 0;
        foreach (BrakingTarget target in TargetsFrom(state.DistanceM))
        {
            if (state.SpeedMps > target.SpeedMps + _tuning.TellingBrakingMps)
            {
                most = Math.Max(most, target.NeededMps2(state) / target.Guidance.RateAtMps2(state.DistanceM));
            }
        }

        return Service.Dynamics.BrakeShare * most;
    }

    /// <summary>The next stage is cued the driver's lead before one ends, so each must outlast that too.</summary>
    public TrainState? FindFirstStage(BrakingTarget target, in TrainState from)
    {
        double shortestS = HoldS + target.LeadS - Way.Handling.ReactionS;
        double savesS = Way.Handling.StageSavesS;
        if (target.IsByEye || BrakingStages.FindFirst(target, from, shortestS, savesS, _tuning) is not { } end)
        {
            return null;
        }

        // A stage begins more gently than the whole braking, and may then be too fast for a limit on its way.
        BrakingTarget stage = target with { AtM = end.DistanceM + Way.Handling.DoubtM, SpeedMps = end.SpeedMps };
        BrakingTarget first = Steepest(from, stage);
        return ReferenceEquals(first, stage) ? end : new TrainState(first.AtM, first.SpeedMps, end.TimeS);
    }

    /// <summary>Whether a braking that ends here at this speed is one for a target, or a stage of that.</summary>
    public bool Needs(double endM, double speedMps)
    {
        foreach (BrakingTarget target in _targets)
        {
            double leewayM = _tuning.AtStopM + Way.Handling.DoubtM + _tuning.StageLeewayShare * (target.AtM - endM);
            bool isLowEnough = target.SpeedMps < speedMps + _tuning.MetMps;
            if (isLowEnough && Math.Abs(target.LatestPlaceM(speedMps) - endM) < leewayM)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsDue(BrakingTarget target, in Prospect prospect) =>
        target.IsOverGuidance(prospect.Now) || target.IsOverdue(prospect, toldAgoS: Way.Handling.ReactionS);

    /// <summary>A stop stays ahead of a train that has overrun it.</summary>
    private int FirstFrom(double distanceM)
    {
        int first = Sorted.IndexAtOrBefore(_targetsM, distanceM);
        bool isPassed = first < _targets.Length && _targetsM[first] < distanceM && _targets[first].SpeedMps > 0;
        return isPassed ? first + 1 : first;
    }

    private List<BrakingTarget> FindTargets()
    {
        List<BrakingTarget> targets = FindStop() is { } stop ? [stop] : [];
        double endM = targets is [var last] ? last.AtM : double.PositiveInfinity;
        for (int zone = Ceiling.FromM.Length - 1; zone > 0; zone--)
        {
            double fromM = Ceiling.FromM[zone];
            double topMps = Ceiling.TopsMps[zone];
            bool isDrop = topMps < Ceiling.TopsMps[zone - 1] && fromM < endM;
            if (!isDrop)
            {
                continue;
            }

            BrakingTarget limit = Target(fromM, topMps, Way.Handling.LeadS) with { MetMps = topMps + _tuning.MetMps };

            // One braking serves for both where there would be no time between them.
            Prospect soonAfter = Prospect.Holding(fromM + _tuning.BetweenBrakingsS * topMps, topMps);
            if (targets is [.., { IsByEye: false } next] && IsDue(next, soonAfter))
            {
                targets[^1] = next with
                {
                    Guidance = next.Guidance.Through(limit.Guidance),
                    Warning = next.Warning.Through(limit.Warning),
                    ThroughMps = Math.Max(next.ThroughMps, topMps),
                };
            }
            else
            {
                targets.Add(limit);
            }
        }

        targets.Reverse();
        return targets;
    }

    private BrakingTarget? FindStop()
    {
        Handling handling = Way.Handling;
        if (Way.HaltM is { } haltM && (haltM <= Way.ToM || !Way.EndsAtStop))
        {
            return Target(haltM, 0, handling.SignalLeadS);
        }

        // A driver who is slow to brake for the platform must still stop before a signal that stands beyond it.
        double signalLeadS = handling.SignalLeadS - (Way.HaltM - Way.ToM) / Ceiling.HighestMps ?? 0;
        return Way switch
        {
            { EndsAtStop: false } => null,
            _ when handling.StopsByEye && signalLeadS <= 0 => Target(Way.ToM, 0, handling.ReactionS) with
            {
                IsByEye = true,
            },
            _ => Target(Way.ToM, 0, Math.Max(handling.LeadS, signalLeadS)) with
            {
                MarginM = Math.Max(handling.DoubtM - _tuning.StopToleranceM, 0),
            },
        };
    }

    private BrakingTarget Target(double atM, double speedMps, double leadS)
    {
        BrakingCurve guidance = new(Service, atM, speedMps, CurveTopMps);
        BrakingCurve warning = new(_full, atM, speedMps, CurveTopMps);
        return new BrakingTarget(atM, speedMps, guidance, warning) { LeadS = leadS };
    }
}
