namespace AtoAdvisor.Core.Odometry;

/// <summary>
/// What the last few positions show by themselves: that the train stands, or that it runs the other way.
/// </summary>
internal sealed class PositionTrend(Tuning tuning)
{
    private readonly List<(double TimeS, double PositionM)> _recent = [];
    private (double PositionM, double TravelledM, int Sign)? _furthest;
    private int _backwardsReadings;
    private double _firstBackM;
    private bool _stands;

    /// <summary>How far the train has run while the positions have left it open that this was backwards.</summary>
    public double UndecidedM { get; private set; }

    /// <summary>They make that the likelier way.</summary>
    public bool LeansBack { get; private set; }

    public void Clear()
    {
        UndecidedM = 0;
        LeansBack = false;
        _recent.Clear();
        _stands = false;
        _furthest = null;
        _backwardsReadings = 0;
    }

    /// <summary>Takes a position that is believed.</summary>
    public bool ShowsStandstill(double timeS, double positionM, double jitterM)
    {
        // Noisy positions must stay together for longer, or a crawl would pass for a standstill.
        double toleranceM = tuning.GateSigmas * jitterM;
        double stillS = Math.Max(tuning.StillS, toleranceM / tuning.CreepMps);
        _recent.Add((timeS, positionM));
        while (_recent.Count > 1 && _recent[1].TimeS <= timeS - stillS)
        {
            _recent.RemoveAt(0);
        }

        double spreadM = _recent.Max(each => each.PositionM) - _recent.Min(each => each.PositionM);
        _stands = timeS - _recent[0].TimeS >= stillS && spreadM <= (_stands ? tuning.StillHysteresis : 1) * toleranceM;
        return _stands;
    }

    /// <summary>
    /// Speeds have no sign, so only positions that go back as far as the wheels go on can show a reversal.
    /// </summary>
    /// <param name="sign">The way that the train is thought to run.</param>
    public bool ShowsReversal(double positionM, double sigmaM, int sign, double travelledM)
    {
        double backM = sign * (_furthest?.PositionM - positionM) ?? 0;
        double rolledM = travelledM - _furthest?.TravelledM ?? 0;

        // Noise may hide the first metres, so the run counts for as long as the positions leave it open.
        bool mayGoBack = sign == _furthest?.Sign && rolledM > 0 && Math.Abs(backM - rolledM) < rolledM / 2 + sigmaM;
        UndecidedM = mayGoBack ? rolledM : 0;
        LeansBack = mayGoBack && backM > 0;
        if (!mayGoBack)
        {
            _furthest = (positionM, travelledM, sign);
            _backwardsReadings = 0;
            return false;
        }

        // False fixes after a gap may lie just as far back, but they move on forwards.
        _firstBackM = _backwardsReadings == 0 ? backM : _firstBackM;
        return ++_backwardsReadings >= tuning.ReversalReadings
            && backM > _firstBackM
            && Math.Min(backM, rolledM) > Math.Max(tuning.ReversalSigmas * sigmaM, tuning.LeastReversalM);
    }
}
