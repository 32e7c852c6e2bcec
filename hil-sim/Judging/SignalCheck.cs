using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// Finds a signal that is passed at danger, unless it was put to danger too late to brake for or the scenario has the
/// driver overrun it. Beyond any red signal, the advice must not lead on.
/// </summary>
internal sealed class SignalCheck(Truth truth, Verdict verdict)
{
    // No sensor is sure to tell a train's place better.
    private const double ToleranceM = 10;
    private RedSignal? _signal;
    private bool _canBeKept;
    private bool _wasPast;

    public void NoteCommand()
    {
        if (truth.Signal?.PositionM == _signal?.PositionM)
        {
            return;
        }

        _signal = truth.Signal;
        _wasPast = false;
        _canBeKept = _signal is not null && CanStopBefore(_signal);
        verdict.Signals += _signal is null ? 0 : 1;
    }

    public void Check()
    {
        bool hasPassed = truth.IsPastSignal && !_wasPast;
        _wasPast = truth.IsPastSignal;
        if (hasPassed && truth.IsOverrunning)
        {
            verdict.SignalsOverrun++;
        }
        else if (hasPassed && _canBeKept)
        {
            _canBeKept = false;
            verdict.SignalsPassed++;
            double speedKmh = 3.6 * truth.Train.SpeedMps;
            verdict.Breach(
                FailureCause.SignalPassed,
                $"the signal at {_signal!.PositionM:F0} m is passed at danger, at {speedKmh:F0} km/h"
            );
        }
    }

    public void Check(SeenAdvice advice)
    {
        bool isSurelyPast = truth.Signal?.PastM(truth.Train) is > ToleranceM and < RedSignal.LeftBehindM - ToleranceM;
        if (isSurelyPast && advice is { IsRunning: true, TargetMps: > 0 })
        {
            verdict.Breach(
                FailureCause.SignalPassed,
                $"the advice leads on beyond the signal at {_signal!.PositionM:F0} m"
            );
        }
    }

    private bool CanStopBefore(RedSignal signal)
    {
        BrakingTrial trial = new(truth, BrakingHabit.Reserves.Share);
        while (!trial.IsOver)
        {
            trial.Step(BrakingTrial.StepS);
        }

        return signal.PastM(trial.Train) <= 0;
    }
}
