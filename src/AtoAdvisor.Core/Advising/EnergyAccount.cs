using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>The energy that a section has taken so far, beside what its first plan allowed.</summary>
internal sealed class EnergyAccount(Tuning tuning)
{
    private double? _lastS;
    private double? _usedJ;
    private Plan? _firstPlan;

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
    public EnergyUse? Balance(Plan? plan, bool hasLeft, double distanceM, double toGoM)
    {
        if (!hasLeft || _firstPlan is null)
        {
            _firstPlan = plan;
        }

        return _firstPlan is { } first
            ? new EnergyUse(_usedJ, first.EnergyAt(distanceM), first.EnergyAt(distanceM + toGoM))
            : null;
    }
}
