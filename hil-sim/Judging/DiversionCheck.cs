using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// A train whose receiver has shown it far from the line for some way must get no advice for that line.
/// </summary>
internal sealed class DiversionCheck(Truth truth, Verdict verdict)
{
    private const double FarM = 100;
    private const double ShownOverM = 100;
    private double _shownFromM;
    private bool _isCounted;

    public void Check(SeenAdvice advice)
    {
        bool isShown = truth.AsideM > FarM && truth.HasSatellites && truth.Scenario.Sensors != SensorKind.Pato;
        _shownFromM = isShown ? _shownFromM : truth.Train.WheelsM;
        bool isKnown = truth.Train.WheelsM - _shownFromM > ShownOverM;
        verdict.Diversions += isKnown && !_isCounted ? 1 : 0;
        _isCounted = truth.AsideM > 0 && (_isCounted || isKnown);
        if (isKnown && advice.IsAvailable)
        {
            verdict.Breach(FailureCause.FalsePosition, $"the advice goes on {truth.AsideM:F0} m from the line");
        }
    }
}
