using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Judging;

/// <summary>
/// Holds the position and the target of each message against the truth at the sample that it answers.
/// </summary>
internal sealed class MessageCheck(Truth truth, Verdict verdict)
{
    // An honest error passes five sigma less than once in a million samples. The metre is for a sigma that is sent as
    // 0.
    private const double MostSigmas = 5;
    private const double PositionToleranceM = 1;
    private const double StatedSigmas = 3;
    private const double PositionRoundingM = 0.005;

    // A target may change this far to either side of where its limit does.
    private const double BoardToleranceM = 1;
    private const double SpeedRoundingMps = 0.01;
    private const double SameTimeS = 0.002;
    private readonly Queue<Moment> _recent = [];

    public void NoteSample()
    {
        _recent.Enqueue(
            new Moment(
                truth.NowS,
                truth.Train.PositionM,
                truth.Train.Physics,
                truth.IsTurningBack ? truth.Train.RearM : null
            )
        );
        while (_recent.Peek().TimeS < truth.NowS - SeenAdvice.ValidForS)
        {
            _recent.Dequeue();
        }
    }

    public void Check(SeenAdvice advice)
    {
        Moment? answered = _recent.FirstOrDefault(moment => Math.Abs(moment.TimeS - advice.TimeS) < SameTimeS);
        if (answered is null || !advice.IsAvailable)
        {
            return;
        }

        if (truth.Scenario.Trip is { } trip && advice.Trip != trip)
        {
            // Its positions are on another line. Once the train has arrived, that may rightly be the next trip's.
            if (truth.Scenario.IsTripAnnounced && !truth.Timetable.IsCompleted)
            {
                verdict.Breach(FailureCause.WrongTrip, $"the advice is for trip '{advice.Trip}'");
            }

            return;
        }

        if (advice.PositionM is { } positionM)
        {
            double errorM = Math.Abs(positionM - answered.PositionM);
            double otherEndErrorM = Math.Abs(positionM - answered.OtherEndM ?? errorM);
            CheckPosition(Math.Min(errorM, otherEndErrorM), advice.PositionSigmaM, answered);
        }

        double limitMps = Math.Max(
            answered.Physics.LimitMps(answered.PositionM - BoardToleranceM),
            answered.Physics.LimitMps(answered.PositionM + BoardToleranceM)
        );
        if (advice.IsRunning && advice.TargetMps > limitMps + SpeedRoundingMps)
        {
            verdict.Breach(
                FailureCause.TargetOverLimit,
                $"a target is above the limit in force, at {answered.PositionM:F0} m"
            );
        }
    }

    private void CheckPosition(double errorM, double sigmaM, Moment answered)
    {
        verdict.PositionErrorM = Math.Max(verdict.PositionErrorM, errorM);
        verdict.Positions++;
        verdict.PositionsWithinThreeSigma += errorM <= StatedSigmas * sigmaM + PositionRoundingM ? 1 : 0;
        if (errorM > MostSigmas * sigmaM + PositionToleranceM)
        {
            verdict.Breach(
                FailureCause.FalsePosition,
                $"at {answered.PositionM:F0} m the position is {errorM:F1} m out, "
                    + $"with a stated sigma of {sigmaM:0.##} m"
            );
        }
    }

    /// <param name="OtherEndM">While the train turns back.</param>
    private sealed record Moment(double TimeS, double PositionM, TrainPhysics Physics, double? OtherEndM);
}
