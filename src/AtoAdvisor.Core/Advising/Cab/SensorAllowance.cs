using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Advising.Cab;

/// <param name="DoubtM">How far from its estimate the train may be.</param>
/// <param name="StepS">The usual time between samples.</param>
internal readonly record struct Allowance(double DoubtM, double StepS);

/// <summary>What braking must allow for the sensors. It moves in steps, so that noise brings no new plans.</summary>
internal sealed class SensorAllowance(Tuning tuning)
{
    private const int StepDigits = 1;
    private double _doubtM = tuning.LeastDoubtM;
    private double _stepS = tuning.UsualStepS;
    private double _lastS = double.NegativeInfinity;

    /// <summary>Advice has been missing for so long that the driver no longer follows the last.</summary>
    public bool IsInterrupted { get; private set; }

    public Allowance Update(in Motion motion)
    {
        double neededM = Math.Max(tuning.DoubtSigmas * motion.PositionSigmaM, tuning.LeastDoubtM);
        if (neededM > _doubtM || neededM * tuning.DoubtExcess < _doubtM)
        {
            _doubtM = tuning.DoubtReserve * neededM;
        }

        double stepS = motion.TimeS - _lastS;
        _lastS = motion.TimeS;
        IsInterrupted = stepS <= 0 || stepS > tuning.ForgottenS;
        _stepS = IsInterrupted ? _stepS : double.Lerp(_stepS, stepS, tuning.StepWeight);
        return new Allowance(_doubtM, Math.Round(_stepS, StepDigits));
    }
}
