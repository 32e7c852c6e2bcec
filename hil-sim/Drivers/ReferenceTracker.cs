using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Drivers;

/// <summary>
/// A plain controller: the reference acceleration, and a share of the error in speed. Each message reaches it late.
/// </summary>
internal sealed class ReferenceTracker(Truth truth) : IAdviceFollower
{
    public const double LagS = 0.2;
    private const double GainPerS = 1;
    private const double RoundingS = 1e-6;
    private readonly Queue<(SeenAdvice Advice, double ArrivesS)> _onTheWay = [];
    private SeenAdvice? _received;
    private double _sentS;

    public bool IsAdvised => _received is { IsAvailable: true } && truth.NowS - _sentS <= SeenAdvice.ValidForS;

    public void Show(SeenAdvice advice) => _onTheWay.Enqueue((advice, truth.NowS + LagS));

    public void Arrive()
    {
        _onTheWay.Clear();
        _received = _received is { IsAvailable: true } last ? last with { State = "standing" } : _received;
    }

    public void React()
    {
        while (_onTheWay.TryPeek(out var next) && next.ArrivesS <= truth.NowS + RoundingS)
        {
            _received = _onTheWay.Dequeue().Advice;
            _sentS = next.ArrivesS - LagS;
        }
    }

    public double? Follow()
    {
        if (_received is not { IsRunning: true, ReferenceMps: > 0 } advice)
        {
            return SimulatedTrain.FullBrake;
        }

        double referenceMps = advice.ReferenceMps + advice.ReferenceMps2 * (truth.NowS - _sentS);
        return advice.ReferenceMps2 + GainPerS * (Math.Max(referenceMps, 0) - truth.Train.SpeedMps);
    }
}
