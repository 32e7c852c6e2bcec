using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>Finds the overspeed that is the advice's doing.</summary>
internal sealed class OverspeedCheck(Truth truth, Verdict verdict)
{
    // After a lapse, the driver is still undoing it for a while.
    private const double SettlingS = 8;

    // A command takes a sample to reach the cab, and the brakes take time to follow the handle.
    private const double ResponseS = 0.5;
    private const double TrialStepS = 0.1;

    // No train needs longer to stop, unless its brakes cannot hold it.
    private const double LongestTrialS = 600;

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
            _dutiful ??= Trial(DutifulShare);
        }
    }

    public void Check(bool driverFollows, double stepS)
    {
        _dutiful?.Step(stepS);
        if (_dutiful is { HasStopped: true })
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
        BrakingTrial trial = Trial(BrakingHabit.Reserves.Share);
        for (double afterS = 0; afterS < LongestTrialS && !trial.HasStopped; afterS += TrialStepS)
        {
            TrainPhysics then = trial.Train.Physics with
            {
                Restrictions = truth.Restrictions.InForce(truth.NowS + afterS),
            };
            if (trial.Train.SpeedMps > then.LimitMps(trial.Train.PositionM))
            {
                return true;
            }

            trial.Step(TrialStepS);
        }

        return false;
    }

    private BrakingTrial Trial(double share) =>
        new(truth.Train.Copy(), Driver.ReactionS(truth.Scenario) + ResponseS, share);

    /// <summary>A train that goes on as it is for a while, and then brakes to a stand.</summary>
    private sealed class BrakingTrial(SimulatedTrain train, double reactionS, double share)
    {
        // What the driver was about to do anyway may still gain speed, but is not counted on to lose any.
        private readonly double _goingOnMps2 = Math.Max(train.AccelerationMps2, 0);
        private double _elapsedS;

        public SimulatedTrain Train => train;

        public bool HasStopped => train.SpeedMps == 0;

        public void Step(double stepS)
        {
            train.Step(_elapsedS < reactionS ? _goingOnMps2 : -train.DecelerationMps2(share), stepS);
            _elapsedS += stepS;
        }
    }
}
