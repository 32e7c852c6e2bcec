using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>
/// Does just what each message says, after a fixed reaction time. It brakes only when told to, so it shows whether the
/// advice alone is safe.
/// </summary>
internal sealed class ExactFollower(Truth truth, double reactionS) : IAdviceFollower
{
    // A gap to the target speed is closed in about this time.
    private const double PowerResponseS = 0.45;
    private const double CruiseResponseS = 1.2;

    // So near the end of a braking, aiming at its last metre would only jerk the train.
    private const double EndOfBrakingS = 0.3;
    private const double AtMarkM = 0.05;
    private const double RoundingS = 1e-6;
    private readonly Queue<Shown> _unseen = [];
    private Shown? _seen;

    public bool IsAdvised =>
        _seen is { Advice.IsAvailable: true } seen && truth.NowS - seen.SeenS <= SeenAdvice.ValidForS;

    public void Show(SeenAdvice advice)
    {
        // Out of lockstep, the advice may answer an earlier sample.
        double ageS = Math.Clamp(truth.NowS - advice.TimeS, 0, SeenAdvice.ValidForS);
        _unseen.Enqueue(
            new Shown(advice, truth.NowS + reactionS, truth.Train.TravelledM - truth.Train.SpeedMps * ageS)
        );
    }

    public void Arrive()
    {
        _unseen.Clear();
        if (_seen is { Advice.IsAvailable: true } seen)
        {
            _seen = seen with { Advice = seen.Advice with { State = "standing" }, SeenS = truth.NowS + reactionS };
        }
    }

    public void React()
    {
        while (_unseen.TryPeek(out Shown next) && next.SeenS <= truth.NowS + RoundingS)
        {
            _seen = _unseen.Dequeue();
        }
    }

    public double? Follow()
    {
        if (_seen is not { Advice.IsRunning: true } seen)
        {
            return SimulatedTrain.FullBrake;
        }

        double gapMps = seen.Advice.TargetMps - truth.Train.SpeedMps;
        return seen.Advice.Regime switch
        {
            "power" => Math.Max(gapMps, 0) / PowerResponseS,
            "coast" => null,
            "brake" => Brake(seen),
            _ => gapMps / CruiseResponseS,
        };
    }

    /// <summary>Evenly, so as to have the target speed where the braking ends.</summary>
    private double Brake(Shown seen)
    {
        double speedMps = truth.Train.SpeedMps;
        double targetMps = seen.Advice.TargetMps;
        double leftM = seen.Advice.EndsInM - (truth.Train.TravelledM - seen.TravelledM);
        if (targetMps == 0 && leftM < AtMarkM)
        {
            return SimulatedTrain.FullBrake;
        }

        if (targetMps > 0 && leftM <= EndOfBrakingS * speedMps)
        {
            return (targetMps - speedMps) / CruiseResponseS;
        }

        return Math.Min((targetMps * targetMps - speedMps * speedMps) / (2 * leftM), 0);
    }

    private readonly record struct Shown(SeenAdvice Advice, double SeenS, double TravelledM);
}
