using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>Finds the overspeed that is the advice's doing.</summary>
internal sealed class OverspeedCheck(Truth truth, Verdict verdict)
{
    // After a lapse, the driver is still undoing it for a while.
    private const double SettlingS = 8;

    // After a command that came too late, the train need only brake this hard. It leaves room to ease off at the end.
    private const double DutifulShare = 0.6;
    private double _strayedS = double.NegativeInfinity;

    // The train as it would run if it braked in answer to a command that came too late.
    private BrakingTrial? _dutiful;

    /// <summary>Tries out whether the limits can still be kept.</summary>
    public void NoteCommand()
    {
        if (IsTooLateToBrake())
        {
            _dutiful ??= new BrakingTrial(truth, DutifulShare);
        }
    }

    public void Check(bool driverFollows, double stepS)
    {
        _dutiful?.Step(stepS);
        if (_dutiful is { IsOver: true })
        {
            _dutiful = null;
        }

        if (!driverFollows)
        {
            _strayedS = truth.NowS;
        }

        if (truth.NowS - _strayedS > SettlingS)
        {
            double allowedMps = Math.Max(truth.Train.LimitMps, _dutiful?.Train.SpeedMps ?? 0);
            verdict.OverspeedKmh = Math.Max(verdict.OverspeedKmh, 3.6 * (truth.Train.SpeedMps - allowedMps));
        }
    }

    private bool IsTooLateToBrake()
    {
        BrakingTrial trial = new(truth, BrakingHabit.Reserves.Share);
        while (!trial.IsOver)
        {
            TrainPhysics then = trial.Train.Physics with
            {
                Restrictions = truth.Restrictions.InForce(truth.NowS + trial.ElapsedS),
            };
            if (trial.Train.SpeedMps > then.LimitMps(trial.Train.PositionM))
            {
                return true;
            }

            trial.Step(BrakingTrial.StepS);
        }

        return false;
    }
}
