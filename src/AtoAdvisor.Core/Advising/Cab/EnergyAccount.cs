using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>The energy that a section has taken so far, beside what its first plan allowed.</summary>
internal sealed class EnergyAccount(Tuning tuning)
{
    private double? _lastS;
    private double? _usedJ;
    private DrivenPlan? _firstPlan;

    public void BeginSection()
    {
        _usedJ = null;
        _firstPlan = null;
    }

    /// <param name="tractionW">Null without a sound reading.</param>
    public void Meter(in Motion motion, double? tractionW)
    {
        double stepS = motion.TimeS - _lastS ?? 0;
        _lastS = motion.TimeS;
        if (tractionW is { } powerW && !motion.IsAtRest && stepS > 0 && stepS < tuning.LongestMeteredStepS)
        {
            _usedJ = (_usedJ ?? 0) + powerW * stepS;
        }
    }

    /// <param name="hasLeft">Until the train has left, a new plan is still the first.</param>
    public EnergyUse Balance(DrivenPlan plan, bool hasLeft, double distanceM)
    {
        DrivenPlan first = hasLeft ? _firstPlan ?? plan : plan;
        _firstPlan = first;
        double inertiaKg = first.Model.Section.Route.Train.InertiaKg;
        double plannedJ = inertiaKg * first.Open.RowAt(distanceM).EnergyJPerKg;
        return new EnergyUse(_usedJ, plannedJ, inertiaKg * first.Open.End.EnergyJPerKg);
    }
}
