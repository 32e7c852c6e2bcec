using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>Finds a signal that is passed at danger, unless it was put to danger too late to brake for.</summary>
internal sealed class SignalCheck(Truth truth, Verdict verdict)
{
    private double? _signalM;
    private bool _canBeKept;

    public void NoteCommand()
    {
        if (truth.SignalM == _signalM)
        {
            return;
        }

        _signalM = truth.SignalM;
        _canBeKept = _signalM is { } signalM && CanStopBefore(signalM);
        verdict.Signals += _signalM is null ? 0 : 1;
    }

    public void Check()
    {
        if (_canBeKept && truth.Train.DistanceToM(_signalM!.Value) < 0)
        {
            _canBeKept = false;
            verdict.SignalsPassed++;
            string text = $"the signal at {_signalM:F0} m is passed at danger, at {3.6 * truth.Train.SpeedMps:F0} km/h";
            verdict.Breach(FailureCause.SignalPassed, text);
        }
    }

    private bool CanStopBefore(double signalM)
    {
        BrakingTrial trial = new(truth, BrakingHabit.Reserves.Share);
        while (!trial.IsOver)
        {
            trial.Step(BrakingTrial.StepS);
        }

        return trial.Train.DistanceToM(signalM) >= 0;
    }
}
