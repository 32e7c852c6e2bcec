using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Odometry;

/// <summary>Tells from the line meter that a train which seems to stand is under power, and so does not.</summary>
internal sealed class TractionWitness(double massKg, Tuning tuning)
{
    private double? _restingW;
    private double? _pullingSinceS;

    /// <summary>Once it has spoken this holds, since a train that has got going may coast.</summary>
    public bool DeniesStandstill { get; private set; }

    /// <param name="seemsToStand">The wheels read nothing, and nothing else has a say.</param>
    public void Observe(in Sample sample, bool seemsToStand)
    {
        if (!seemsToStand || sample.DoorsOpen == true)
        {
            DeniesStandstill = false;
            _pullingSinceS = null;
        }

        if (!seemsToStand)
        {
            _restingW = null;
            return;
        }

        if (sample.LinePowerW is not { } powerW)
        {
            return;
        }

        // The last of the regeneration, and a meter that is off, say nothing of the auxiliaries.
        _restingW ??= powerW > 0 ? powerW : null;
        if (powerW - _restingW > tuning.TractionWPerKg * massKg && sample.DoorsOpen != true)
        {
            _pullingSinceS ??= sample.TimeS;
            DeniesStandstill |= sample.TimeS - _pullingSinceS >= tuning.TractionS;
            return;
        }

        // A position that has not moved through the pull outweighs it.
        _pullingSinceS = null;
        DeniesStandstill &= sample.PositionM is null;
        if (powerW < _restingW && powerW > 0)
        {
            _restingW = powerW;
        }
    }
}
