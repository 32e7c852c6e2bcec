using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Supervision;

namespace AtoAdvisor.Core.Advising.Guiding;

/// <summary>
/// Chooses what the driver is told: the plan's cue, early by the reaction time, held steady, and overruled by the
/// supervisor.
/// </summary>
internal sealed class Guide(PlanKeeper keeper, WorkingRoute working, ReactionTime reaction, Tuning tuning)
{
    private const string Supervision = "supervisor";

    // A speed this near to the one held counts as held.
    private const double NearHeldMps = 0.45;

    // Braking that has become this much gentler than planned is given up.
    private const double ReleaseShare = 0.35;
    private readonly Supervisor _supervisor = new();
    private Cue? _shown;
    private Cue? _forced;
    private double _shownSinceS;
    private bool _wasUnannounced;
    private double _stepS;
    private double _lastS = double.NaN;
    private Journey _journey = null!;
    private int _stop;

    /// <summary>Starts a section, or goes on with it under changed conditions.</summary>
    public void Begin(Journey journey, int call, double distanceM, Change change, bool isNewSection)
    {
        bool keepsPlan = !isNewSection && journey.DepartureS == _journey.DepartureS;
        (_journey, _stop, _shown, _forced) = (
            journey,
            journey.SectionEnd(call),
            isNewSection ? null : _shown,
            keepsPlan && change == Change.Model ? _forced : null
        );
        if (change == Change.Model && !isNewSection)
        {
            keeper.Review();
        }
        else
        {
            keeper.Begin(journey, call, keepsPlan);
            _shownSinceS = double.NegativeInfinity;
        }

        _supervisor.Watch(
            keeper.Problem(
                working.Cautious,
                working.Rules with
                {
                    BrakeShare = working.Rules.BrakeShare * working.Cautious.Train.MassKg / working.Route.Train.MassKg,
                },
                new TrainState(Math.Min(distanceM, journey.DistanceM(call)), 0, 0),
                toFixedTime: false
            )!
        );
    }

    /// <param name="departureS">For a train that stands at a stop.</param>
    /// <returns>Null where there is no plan, and no need to brake either.</returns>
    public Guidance? Advise(in Motion motion, double distanceM, double? departureS)
    {
        (_stepS, _lastS) = (motion.TimeS - _lastS is > 0 and < 2.5 and double stepS ? stepS : _stepS, motion.TimeS);
        TrainState state = new(
            distanceM,
            motion.SpeedMps,
            Math.Max(motion.TimeS, departureS ?? 0) - _journey.DepartureS
        );
        if (departureS is not null)
        {
            keeper.Renew(state with { SpeedMps = 0 }, motion.TimeS, null, mayChange: true);
            return keeper.Plan is null ? null : Tell(keeper.Cues[0], state, motion);
        }

        reaction.Observe(motion);
        if (Choose(state with { TimeS = state.TimeS + reaction.AllowanceS }, motion) is not { } cue)
        {
            return null;
        }

        if (cue.Regime != _shown?.Regime)
        {
            // Only a change out of a settled state can be timed.
            reaction.Shown(
                _shown is not null && (motion.TimeS - _shownSinceS < 5 || !cue.IsForCap)
                    ? Regime.Power
                    : _shown?.Regime,
                cue.Regime,
                motion
            );
            (_shownSinceS, _wasUnannounced) = (motion.TimeS, cue.Start.DistanceM <= distanceM && !motion.IsAtRest);
        }

        _shown = cue;
        return Tell(cue, state, motion);
    }

    private static bool IsShortBraking(Cue cue) =>
        cue is { IsForCap: true, TargetMps: > 0 } && cue.End.TimeS - cue.Start.TimeS < 6;

    private static double DoubtM(in Motion motion) => Math.Max(2 * motion.PositionSigmaM - 1, 0);

    /// <summary>
    /// How far the train runs before the driver, told now, will have acted. A change is never shown a sample too late.
    /// </summary>
    private double LeadM(Regime regime, in Motion motion, bool isForLimit = false)
    {
        // Braking out of power takes longer to build up, and a short braking for a limit has no reserve to make that
        // good.
        double buildUpS =
            (_shown?.Regime == Regime.Power ? 0.3 * (isForLimit ? reaction.ForBrakingS : reaction.ForOthersS) : 0)
            + (isForLimit ? 0.3 + 0.3 * reaction.ForBrakingS : 0);
        double leadS =
            regime == Regime.Brake
                ? reaction.ForBrakingS + buildUpS + 0.6 * _stepS
                : reaction.ForOthersS + 0.5 * _stepS;
        return motion.SpeedMps * leadS
            + (
                regime == Regime.Brake ? DoubtM(motion)
                : regime == Regime.Power ? -DoubtM(motion)
                : 0
            );
    }

    private Cue? Choose(TrainState state, in Motion motion)
    {
        bool isOrdered = double.IsInfinity(_shownSinceS);
        if (_shown is { Regime: Regime.Brake } braking && GoesOn(braking, state, motion, isOrdered) is { } next)
        {
            return next;
        }

        // A short phase that came unannounced is shown whole: the driver is as late in leaving it as in taking it up.
        double shownS = motion.TimeS - _shownSinceS;
        if (
            _shown is { Regime: Regime.Power } push
            && _wasUnannounced
            && push.End.TimeS - push.Start.TimeS < working.Rules.MinHoldS
            && shownS < push.End.TimeS - push.Start.TimeS
            && FromPlan(state, motion)?.Regime != Regime.Brake
        )
        {
            return Supervise(push, state, motion);
        }

        // After a change, the plan must stand until the train has answered it.
        bool isAhead =
            !motion.IsAtRest
            && _shown is { } early
            && (
                shownS < reaction.ForOthersS
                || (early.Start.DistanceM > state.DistanceM && shownS < reaction.ForBrakingS + 2)
            );
        TrainState planned =
            _shown is { Regime: Regime.Cruise } held && Math.Abs(held.TargetMps - state.SpeedMps) < NearHeldMps
                ? state with
                {
                    SpeedMps = held.TargetMps,
                }
                : state;
        bool hasChecked =
            _shown is { Regime: Regime.Brake, IsForCap: false } check
            && check.End.DistanceM <= state.DistanceM
            && !isOrdered;
        if (
            (!isAhead || _shown?.Regime == Regime.Brake)
            && !hasChecked
            && !keeper.Renew(planned, motion.TimeS, _shown?.Regime, mayChange: shownS >= working.Rules.MinHoldS)
        )
        {
            keeper.Follow(planned, motion.TimeS, isUrgent: _shown?.Regime == Regime.Brake);
        }

        _shownSinceS = isOrdered ? motion.TimeS - working.Rules.MinHoldS : _shownSinceS;
        return Supervise(FromPlan(state, motion), state, motion);
    }

    /// <summary>
    /// Braking runs to its end, or into the next, unless the driver has braked far more than was asked.
    /// </summary>
    private Cue? GoesOn(Cue braking, TrainState state, in Motion motion, bool isOrdered)
    {
        double leftM = braking.End.DistanceM - state.DistanceM,
            needed =
                (state.SpeedMps * state.SpeedMps - braking.TargetMps * braking.TargetMps) / (2 * Math.Max(leftM, 1e-3));
        double planned = (braking.Start.SpeedMps - braking.End.SpeedMps) / (braking.End.TimeS - braking.Start.TimeS);
        double reachM = Math.Max(
            state.DistanceM + LeadM(Regime.Brake, motion),
            state.SpeedMps <= braking.TargetMps ? braking.End.DistanceM : 0
        );
        int later = keeper.Cues.FindIndex(cue =>
            cue.Regime == Regime.Brake
            && cue.End.DistanceM > braking.End.DistanceM
            && cue.TargetMps < braking.TargetMps
            && cue.Start.DistanceM <= reachM
        );
        if (later >= 0 && !isOrdered && reachM >= braking.End.DistanceM)
        {
            _forced = null;
            return GoesOn(keeper.Cues[later], state, motion, isOrdered);
        }

        bool isStopping = braking.TargetMps == 0 && leftM < tuning.AtStopM;
        bool endsTooFast =
            braking.TargetMps > 0
            && reachM >= braking.End.DistanceM
            && _supervisor.FindDanger(reachM, braking.TargetMps - NearHeldMps) is not null;
        bool goesOn =
            isStopping
            || (
                !isOrdered
                && !motion.IsAtRest
                && !endsTooFast
                && (
                    leftM > 0
                        ? needed > ReleaseShare * planned || motion.TimeS - _shownSinceS < reaction.ForBrakingS + 1
                        : state.SpeedMps > braking.TargetMps + NearHeldMps
                )
            );
        _forced = goesOn ? _forced : null;
        return goesOn ? braking : null;
    }

    private Cue? FromPlan(TrainState state, in Motion motion)
    {
        List<Cue> cues = keeper.Cues;
        int i = 0;
        while (
            i + 1 < cues.Count
            && cues[i].End.DistanceM
                <= state.DistanceM
                    + (
                        cues[i + 1].Regime != Regime.Brake
                        && (cues[i].Regime == Regime.Brake || IsUnannouncedPush(cues[i]))
                            ? 0
                            : LeadM(cues[i + 1].Regime, motion, IsShortBraking(cues[i + 1]))
                    )
        )
        {
            i++;
        }

        // Braking is announced in time even where a short phase lies before it.
        if (
            i + 2 < cues.Count
            && cues[i].Regime != Regime.Brake
            && cues[i + 1].Regime != Regime.Brake
            && cues[i + 2] is { IsForCap: true } braking
            && braking.Start.DistanceM <= state.DistanceM + LeadM(Regime.Brake, motion, IsShortBraking(braking))
        )
        {
            i += 2;
        }

        while (
            i + 1 < cues.Count
            && cues[i].Regime != _shown?.Regime
            && !motion.IsAtRest
            && IsNotWorthShowing(cues[i], cues[i + 1], state)
        )
        {
            i++;
        }

        return cues.Count > 0 ? cues[i] : null;

        bool IsUnannouncedPush(Cue cue) =>
            cue.Regime == Regime.Power && _shown?.Regime != Regime.Power && cue.Start.DistanceM >= state.DistanceM;
    }

    private bool IsNotWorthShowing(Cue cue, Cue next, TrainState state)
    {
        double leftS = (cue.End.DistanceM - state.DistanceM) / Math.Max(state.SpeedMps, 0.1),
            changeMps = Math.Abs(cue.Start.SpeedMps - cue.End.SpeedMps);
        bool isSlight =
                changeMps
                < (
                    cue.IsForCap ? 0.5
                    : cue.Regime == Regime.Brake
                    && _lastS - _shownSinceS < 3 * working.Rules.MinHoldS
                    && next.Regime == _shown?.Regime
                        ? 4
                    : 1.5
                ) * NearHeldMps,
            wasHolding = _shown?.Regime == Regime.Cruise && cue.Start.DistanceM <= keeper.Plan!.Problem.Start.DistanceM;

        // An approach to a held speed is part of holding it.
        return (
                next.Regime == Regime.Cruise
                && isSlight
                && Math.Abs(next.TargetMps - state.SpeedMps) < 1.5 * NearHeldMps
                && (wasHolding || leftS < working.Rules.MinHoldS)
            )
            || (
                next.Regime == Regime.Coast
                && cue.Regime is Regime.Brake or Regime.Cruise
                && isSlight
                && leftS < reaction.ForOthersS + 0.4 * working.Rules.MinHoldS
            )
            || (
                next.Regime == _shown?.Regime
                && next.Regime != Regime.Brake
                && cue.Regime != Regime.Brake
                && leftS < (cue.Regime == Regime.Power ? 0.5 : reaction.ForOthersS + 0.6 * working.Rules.MinHoldS)
            );
    }

    private Cue? Supervise(Cue? planned, TrainState state, in Motion motion)
    {
        // A train under power gains speed until the driver acts.
        double leadS = reaction.ForBrakingS,
            aheadM = state.DistanceM + state.SpeedMps * leadS + DoubtM(motion),
            speedMps = state.SpeedMps;
        double aheadMps = Math.Max(
            speedMps + leadS * Math.Clamp(motion.AccelerationMps2, -0.1, _shown?.Regime == Regime.Power ? 1.5 : 0.3),
            0
        );
        aheadMps = _shown is { Regime: Regime.Power or Regime.Cruise } aimed
            ? Math.Min(aheadMps, Math.Max(aimed.TargetMps, speedMps))
            : aheadMps;
        double limitMps = working.Route.LimitAt(state.DistanceM),
            underMps = working.Rules.SpeedUnder(limitMps);
        (double DistanceM, double SpeedMps)? danger = motion.IsAtRest
            ? null
            : _supervisor.FindDanger(aheadM, Math.Max(aheadMps - 0.1, 0));
        danger =
            danger is { } found
            && found.SpeedMps + (found.SpeedMps > 0 ? 0.5 * NearHeldMps : 0) < Math.Max(speedMps, aheadMps)
                ? found
                : null;
        if (speedMps > limitMps + NearHeldMps && !(danger?.SpeedMps < underMps))
        {
            danger = (
                state.DistanceM
                    + (speedMps * speedMps - underMps * underMps)
                        / (2 * Math.Max(_supervisor.BrakingMps2(state.DistanceM, speedMps), 0.05)),
                underMps
            );
        }

        if (danger is { } cap && planned is not { Regime: Regime.Brake, IsForCap: true })
        {
            // The plan's own braking for it keeps its targets in between.
            Cue own = keeper.Cues.Find(cue =>
                cue.IsForCap
                && cue.End.DistanceM > aheadM
                && cue.Start.DistanceM < aheadM + 2 * speedMps
                && cue.End.DistanceM <= cap.DistanceM + 1
            );
            TrainState end = new(
                cap.DistanceM,
                cap.SpeedMps,
                state.TimeS + 2 * Math.Max(cap.DistanceM - state.DistanceM, 1e-3) / (speedMps + cap.SpeedMps + 1e-3)
            );
            return own.IsForCap ? own : _forced = new Cue(Regime.Brake, state, end, cap.SpeedMps, IsForCap: true);
        }

        double gainMps2 = _supervisor.CoastingMps2(state.DistanceM + speedMps * leadS, speedMps);
        bool reachesLimit =
            gainMps2 > 0
            && speedMps + gainMps2 * (leadS + _stepS)
                > underMps - (_shown?.Regime == Regime.Cruise ? NearHeldMps : (underMps - limitMps) / 3);
        return planned is { Regime: Regime.Coast } coast && reachesLimit
            ? coast with
            {
                Regime = Regime.Cruise,
                TargetMps = underMps,
            }
            : planned;
    }

    private Guidance Tell(Cue cue, TrainState state, in Motion motion)
    {
        (Plan? plan, Route route, double stopM) = (keeper.Plan, working.Route, _journey.DistanceM(_stop));
        double inM = Math.Max(cue.End.DistanceM - state.DistanceM, 0),
            doubtM = DoubtM(motion);

        // A push that is told now takes effect further on, so it obeys the limits up to there too.
        double limitMps = working.Rules.SpeedUnder(
            route.LowestLimit(
                state.DistanceM - doubtM - (cue.Regime == Regime.Power ? 0 : 0.5),
                state.DistanceM
                    + doubtM
                    + 0.5
                    + (cue.Regime == Regime.Power ? 2 * reaction.ForBrakingS * state.SpeedMps : 0)
            )
        );
        double inS =
            (cue.Regime == Regime.Brake && cue.Start.DistanceM <= state.DistanceM) || plan is null
                ? 2 * inM / Math.Max(state.SpeedMps + cue.TargetMps, 0.1)
                : plan.TimeAt(cue.End.DistanceM) - plan.TimeAt(state.DistanceM);
        Cue following = keeper.Cues.Find(later => later.End.DistanceM > cue.End.DistanceM + 1e-6);
        NextChange next =
            cue.End.SpeedMps == 0 ? new(null, inM, inS, 0)
            : following == default ? new(Regime.Cruise, inM, inS, cue.TargetMps)
            : new(following.Regime, inM, inS, following.TargetMps);

        Waypoint call = _journey.Calls[_stop].ToWaypoint(0, 0);
        double expectedS =
            _journey.DepartureS
            + state.TimeS
            + inS
            + (
                plan is null
                    ? (stopM - cue.End.DistanceM) / Math.Max(cue.TargetMps, 1)
                    : plan.TimeAt(stopM) - plan.TimeAt(cue.End.DistanceM)
            );
        NextStop stop = new(
            call.Name,
            stopM - state.DistanceM,
            Math.Max(Math.Min(expectedS, call.LatestS), call.EarliestS),
            expectedS
        );
        double referenceMps =
            plan is not null && _forced is null
                ? plan.SpeedAt(state.DistanceM)
                : Math.Sqrt(
                    double.Lerp(
                        cue.TargetMps * cue.TargetMps,
                        cue.Start.SpeedMps * cue.Start.SpeedMps,
                        Math.Min(inM / Math.Max(cue.End.DistanceM - cue.Start.DistanceM, 1e-3), 1)
                    )
                );
        return new Guidance(
            cue.Regime,
            Math.Min(cue.TargetMps, limitMps),
            Math.Min(referenceMps, route.LimitAt(state.DistanceM)),
            next,
            stop,
            keeper.PlanId,
            keeper.Fresh?.Planner ?? Supervision
        );
    }
}
