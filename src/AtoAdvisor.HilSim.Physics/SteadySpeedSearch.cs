namespace AtoAdvisor.HilSim.Physics;

/// <summary>
/// Finds the steady speed at which one piece takes a given time. The time is nearly linear in the pace, which is the
/// inverse of the speed, so a secant needs few trials. Where it leaves the bracket, that is halved.
/// </summary>
internal sealed class SteadySpeedSearch
{
    private const double MatchS = 0.08;
    private const int MostTrials = 14;

    // So far above the fastest run's top speed, the driver never eases off.
    private const double HeadroomMps = 2;

    // A train that rolls down a descent in time at this speed cannot be slowed by a lower one.
    private const double CrawlMps = 0.3;
    private readonly double _wantedS;
    private readonly PieceRun _flatOut;
    private int _trials;
    private Trial _fast;
    private Trial? _slow;
    private Trial _last;
    private Trial _best;

    public SteadySpeedSearch(double wantedS, PieceRun flatOut)
    {
        _wantedS = wantedS;
        _flatOut = flatOut;
        Begin(isHeld: false);
    }

    /// <summary>What to try next, or once the search is done what came nearest.</summary>
    public SteadySpeed Next { get; private set; }

    public bool IsDone { get; private set; }

    /// <summary>Hears how long the piece took at <see cref="Next"/>.</summary>
    public void Took(double runningS)
    {
        if (IsDone)
        {
            return;
        }

        Trial now = new(1 / Next.SpeedMps, runningS - _wantedS);
        _best = Math.Abs(now.LateS) < Math.Abs(_best.LateS) ? now : _best;
        _fast = now.LateS < 0 ? now : _fast;
        _slow = now.LateS < 0 ? _slow : now;
        bool isAtBound = now.LateS < 0 && Next.SpeedMps <= CrawlMps;
        IsDone = Math.Abs(now.LateS) < MatchS || isAtBound || ++_trials == MostTrials;
        Next = Next with { SpeedMps = IsDone ? 1 / _best.Pace : Math.Max(1 / NextPace(now), CrawlMps) };
        _last = now;

        // A train that rolls in early however slowly it sets out can keep the time only by holding its speed downhill.
        bool rollsInEarly = _slow is null && _best.LateS < -MatchS;
        if (IsDone && rollsInEarly && !Next.IsHeld)
        {
            Begin(isHeld: true);
        }
    }

    private void Begin(bool isHeld)
    {
        _trials = 0;
        _best = new Trial(1 / (_flatOut.TopMps + HeadroomMps), _flatOut.RunningS - _wantedS);
        _fast = _best;
        _last = _best with { Pace = 1 / _flatOut.TopMps };
        IsDone = _best.LateS > -MatchS;

        // About half of a piece is run at the steady speed.
        double pace = IsDone ? _best.Pace : _last.Pace - 2 * _best.LateS / _flatOut.LengthM;
        Next = new SteadySpeed(1 / pace, isHeld);
    }

    private double NextPace(Trial now)
    {
        double secant = now.Pace - now.LateS * (now.Pace - _last.Pace) / (now.LateS - _last.LateS);
        double slowest = _slow?.Pace ?? 3 * _fast.Pace;
        return secant > _fast.Pace && secant < slowest ? secant : (_fast.Pace + slowest) / 2;
    }

    /// <param name="Pace">In seconds for each metre.</param>
    private readonly record struct Trial(double Pace, double LateS);
}
