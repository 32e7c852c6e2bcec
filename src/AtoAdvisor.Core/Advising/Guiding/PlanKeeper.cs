using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Advising.Guiding;

/// <summary>
/// Keeps a plan that fits the train's state. It moves the present plan's switch points as long as that keeps the time,
/// and takes new phases only when it must or when they are clearly better. Times count from the journey's departure.
/// </summary>
internal sealed class PlanKeeper(IPlanSource source, WorkingRoute working, Tuning tuning)
{
    private const double ReviewS = 20;
    private const double ClearlyBetterShare = 0.02;

    // A timing point that is nearer than this can no longer be steered for.
    private const double CommittedS = 8;
    private readonly Refitter _refitter = new();
    private PlanState _state = new PlanState.None();
    private Need _need;
    private Need _asked;
    private double _askedS = double.NegativeInfinity;
    private double _refittedS = double.NegativeInfinity;
    private double _takenS;
    private double _missSinceS = double.NaN;
    private bool _isBest;
    private Journey _journey = null!;
    private int _call;

    private enum Need
    {
        None,

        /// <summary>A new plan is taken if it is better.</summary>
        Review,

        /// <summary>The time is being missed; a new plan is asked for once the advice may change.</summary>
        Correction,
        Now,
    }

    /// <summary>As the planner gave it, up to the next fixed time.</summary>
    public Plan? Fresh { get; private set; }

    /// <summary>The one in use, which may end at the next stop.</summary>
    public Plan? Plan { get; private set; }

    public List<Cue> Cues { get; private set; } = [];

    public int PlanId { get; private set; }

    public string? Refusal { get; private set; }

    public void Begin(Journey journey, int call, bool keepPlan)
    {
        _journey = journey;
        _call = call;
        _need = Need.Now;
        _state = new PlanState.None();
        (Fresh, Plan, Cues, Refusal) = keepPlan ? (Fresh, Plan, Cues, Refusal) : (null, null, [], null);
    }

    public void Review() => _need = _need > Need.Review ? _need : Need.Review;

    /// <summary>
    /// The calls ahead, up to the next stop or, with <paramref name="toFixedTime"/>, to the first stop whose time is
    /// fixed.
    /// </summary>
    public PlanningProblem? Problem(Route route, DrivingRules rules, TrainState state, bool toFixedTime)
    {
        int last = _journey.SectionEnd(_call);
        if (_journey.DistanceM(last) < state.DistanceM + 0.05)
        {
            return null;
        }

        while (
            toFixedTime
            && !_journey.IsLast(last)
            && _journey.Calls[last].ToWaypoint(0, 0) is var stop
            && stop.EarliestS < stop.LatestS
        )
        {
            last = _journey.SectionEnd(last);
        }

        return new PlanningProblem(
            route,
            state,
            [
                .. _journey
                    .Waypoints(_call + 1, last, state.DistanceM)
                    .Select(point =>
                        !point.IsStop && point.DistanceM - state.DistanceM < CommittedS * state.SpeedMps
                            ? point with
                            {
                                EarliestS = double.NegativeInfinity,
                                LatestS = double.PositiveInfinity,
                            }
                            : point
                    ),
            ],
            rules
        );
    }

    /// <param name="shown">The regime that the driver sees, if any.</param>
    /// <param name="mayChange">It has been held long enough.</param>
    /// <returns>Whether a new plan was taken.</returns>
    public bool Renew(TrainState state, double nowS, Regime? shown, bool mayChange)
    {
        bool hasDrifted =
            Fresh is not null
            && (!_isBest || Math.Abs(Fresh.TimeAt(state.DistanceM) - state.TimeS) > 2 && shown is not null);
        _need =
            _need == Need.None && hasDrifted && nowS - _askedS > (_isBest ? ReviewS : ReviewS / 4)
                ? Need.Review
                : _need;
        bool wantsPlan = _need is Need.Now or Need.Review || (_need == Need.Correction && mayChange);
        if (
            wantsPlan
            && _state.MayAsk(nowS, tuning)
            && Problem(working.Route, working.Rules, state, toFixedTime: true) is { } problem
        )
        {
            source.Request(problem);
            _state = _state.Ask(nowS);
            _asked = _need;
            _askedS = nowS;
            _need = Need.None;
        }

        if (_state is not PlanState.Asked || source.Take() is not { } offer)
        {
            return false;
        }

        _state = _state.Receive(offer, nowS);
        Need asked = _asked;
        if (!offer.Result.Succeeded)
        {
            if (_state is PlanState.Failed)
            {
                Refusal = offer.Result.Refusal.Reason;
                _need = asked > Need.Review ? Need.Now : _need;
            }

            return false;
        }

        Plan fresh = offer.Result.Plan;
        Plan? fitted =
            fresh.Problem.Start == state && fresh.Problem.Route == working.Route
                ? fresh
                : Refit(fresh, fresh, state).Plan;
        if (
            fitted is null
            || (
                asked == Need.Review
                && Plan is not null
                && !IsWorthTaking(fitted, state, shown, mayChange, offer.IsBest)
            )
        )
        {
            _need = fitted is null && asked > Need.Review ? Need.Now : _need;
            return false;
        }

        (Fresh, _isBest, PlanId, Refusal, _missSinceS, _refittedS, _takenS) = (
            fresh,
            offer.IsBest,
            PlanId + 1,
            null,
            double.NaN,
            nowS,
            nowS
        );
        Use(fitted);
        return true;
    }

    /// <summary>Moves the switch points if the train has strayed from the plan.</summary>
    /// <returns>Whether the plan changed.</returns>
    public bool Follow(TrainState state, double nowS, bool isUrgent)
    {
        if (Plan is null || Fresh is null)
        {
            return false;
        }

        double leftS = Cues[^1].End.TimeS - state.TimeS;
        bool strays =
            Math.Abs(Plan.SpeedAt(state.DistanceM) - state.SpeedMps) > 0.03
            || Math.Abs(Plan.TimeAt(state.DistanceM) - state.TimeS) > 0.15;
        bool isNearSwitch = Cues.Exists(cue =>
            cue.Regime == Regime.Power
            && cue.End.DistanceM > state.DistanceM
            && cue.End.DistanceM < state.DistanceM + 5 * state.SpeedMps
        );
        if (
            !isUrgent
            && Plan.Problem.Route == working.Route
            && (!strays || nowS - _refittedS < (isNearSwitch ? 0.39 : Math.Clamp(leftS / 100, 0.99, 10)))
        )
        {
            return false;
        }

        _refittedS = nowS;
        PlanResult result = Refit(Plan, Fresh, state);
        if (!result.Succeeded)
        {
            (Plan, Cues, Refusal, _need) = (null, [], result.Refusal.Reason, Need.Now);
            return true;
        }

        Use(result.Plan);

        // Noise in the speed shows as a miss in proportion to the time left, so a miss must be clear, and must last.
        _missSinceS =
            MissS(result.Plan) <= 0.7 + 0.01 * leftS ? double.NaN
            : double.IsNaN(_missSinceS) ? nowS
            : _missSinceS;
        if (nowS - _missSinceS > 0.9 && nowS - _takenS > working.Rules.MinHoldS)
        {
            _need = _need > Need.Correction ? _need : Need.Correction;
        }

        return true;
    }

    private void Use(Plan plan) => (Plan, Cues) = (plan, Guiding.Cues.Of(plan));

    private PlanResult Refit(Plan plan, Plan fresh, TrainState state)
    {
        if (Problem(working.Route, working.Rules, state, toFixedTime: false) is not { } problem)
        {
            return new PlanResult(new Refusal(RefusalKind.Impossible, "The train has passed the stop."));
        }

        double[] aimsS = [.. problem.Waypoints.Select(point => AimS(point, fresh))];
        return _refitter.Refit(problem, plan, aimsS, 0.2 + 0.002 * Math.Max(aimsS[^1] - state.TimeS, 0));
    }

    /// <summary>The fresh plan's time, kept within the window. A timing point that does not bind has none.</summary>
    private static double AimS(Waypoint point, Plan fresh)
    {
        double plannedS = fresh.TimeAt(point.DistanceM);
        bool isOpenEnd = point.DistanceM == fresh.Problem.Waypoints[^1].DistanceM && double.IsInfinity(point.LatestS);
        return isOpenEnd ? Math.Max(point.EarliestS, fresh.Problem.Start.TimeS)
            : point.IsStop || plannedS < point.EarliestS + 1 || plannedS > point.LatestS - 1
                ? Math.Max(Math.Min(plannedS, point.LatestS), point.EarliestS)
            : double.NaN;
    }

    /// <summary>How far the plan is from the times that a new one could keep.</summary>
    private double MissS(Plan plan) =>
        plan.Passages.Max(passage =>
        {
            Waypoint point = passage.Waypoint;
            double plannedS = Fresh!.TimeAt(point.DistanceM),
                aimS = AimS(point, Fresh);
            double latestS = point.IsStop ? Math.Max(aimS, plan.FastestArrivalS) : Math.Max(point.LatestS, plannedS);
            return Math.Max(
                passage.TimeS - latestS,
                Math.Min(point.IsStop ? aimS : point.EarliestS, plannedS) - passage.TimeS
            );
        });

    private bool IsWorthTaking(Plan offered, TrainState state, Regime? shown, bool mayChange, bool isBest)
    {
        List<Cue> cues = Guiding.Cues.Of(offered);
        bool keepsRegime = shown is null || cues[0].Regime == shown;
        if (isBest && !_isBest)
        {
            return keepsRegime || mayChange;
        }

        double stopM = cues[^1].End.DistanceM,
            presentJ = Plan!.EnergyAt(stopM) - Plan.EnergyAt(state.DistanceM),
            savedJ = presentJ - offered.EnergyAt(stopM);
        double scaleJ = Math.Max(Plan.TractionJ, working.Route.Train.InertiaKg * state.SpeedMps * state.SpeedMps / 2);
        bool isNoLonger = cues.Count <= Cues.Count(cue => cue.End.DistanceM > state.DistanceM);
        return isBest == _isBest
            && (
                keepsRegime && isNoLonger
                    ? savedJ > 0
                    : (keepsRegime || mayChange) && savedJ > ClearlyBetterShare * scaleJ
            );
    }
}
