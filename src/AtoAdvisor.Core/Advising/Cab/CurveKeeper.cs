using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Keeps a planner's curve up to the next fixed time. The curve shares the time out among the stops and timing points
/// on the way, and the instructions then keep those times.
/// </summary>
internal sealed class CurveKeeper(IPlanSource source, Tuning tuning)
{
    private PlanState _state = new PlanState.None();
    private double _askedS;
    private bool _isOutdated;
    private bool _isBest;

    /// <summary>Null until one has come for the present orders.</summary>
    public Plan? Curve { get; private set; }

    /// <summary>Of the latest curve, even if that is out of date.</summary>
    public string? Planner { get; private set; }

    public string? Refusal { get; private set; }

    /// <summary>No planner has answered yet under the present orders.</summary>
    public bool IsAwaited => Curve is null && Refusal is null;

    /// <summary>The section or its orders are new.</summary>
    public void Begin()
    {
        _state = new PlanState.None();
        Curve = null;
        Refusal = null;
    }

    /// <summary>The train has been learned anew, which is worth another curve in a while.</summary>
    public void Review() => _isOutdated = true;

    /// <returns>Whether a new curve has come.</returns>
    public bool Renew(double nowS, Func<PlanningProblem?> problemNow)
    {
        bool isDue = Curve is null || ((_isOutdated || !_isBest) && nowS - _askedS >= tuning.CurveReviewS);
        if (isDue && _state.MayAsk(nowS, tuning) && problemNow() is { } problem)
        {
            source.Request(problem);
            _state = _state.Ask(nowS);
            _askedS = nowS;
            _isOutdated = false;
        }

        if (_state is not PlanState.Asked || source.Take() is not { } offer)
        {
            return false;
        }

        _state = _state.Receive(offer, nowS);
        if (!offer.Result.Succeeded)
        {
            Refusal = _state is PlanState.Failed ? offer.Result.Refusal.Reason : Refusal;
            return false;
        }

        Curve = offer.Result.Plan;
        Planner = Curve.Planner;
        Refusal = null;
        _isBest = offer.IsBest;
        return true;
    }
}
