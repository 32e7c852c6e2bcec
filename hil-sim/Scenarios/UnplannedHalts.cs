using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>
/// The halts that a train has still to make on its way, each for its time from when the train stands.
/// </summary>
internal sealed class UnplannedHalts(IEnumerable<TrafficCheck> checks)
{
    private readonly Queue<TrafficCheck> _ahead = new(checks.Where(check => check.IsHalt));
    private int _section;
    private double? _endsS;

    /// <summary>The next one of this section.</summary>
    public double? AheadM => _ahead.TryPeek(out TrafficCheck next) && next.Section == _section ? next.FromM : null;

    /// <summary>The pieces that are behind the train. A stop ends one too.</summary>
    public int Pieces { get; private set; }

    public bool IsWaiting => _endsS is not null;

    /// <summary>Follows one step of the train.</summary>
    public void Watch(SimulatedTrain train, double nowS)
    {
        if (AheadM is not { } haltM)
        {
            return;
        }

        double leftM = train.DistanceToM(haltM);
        if (train.SpeedMps == 0 && leftM < TrafficCheck.AtHaltM)
        {
            _endsS ??= nowS + _ahead.Peek().WaitS;
        }

        if (nowS >= _endsS || leftM < -TrafficCheck.AtHaltM)
        {
            _ahead.Dequeue();
            _endsS = null;
            Pieces++;
        }
    }

    public void Arrive()
    {
        while (AheadM is not null)
        {
            _ahead.Dequeue();
        }

        _endsS = null;
        _section++;
        Pieces++;
    }
}
