namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>
/// Judges a connection by pings of its own. The library pings only while it has nothing else to send, and so never
/// notices a dead link that is given advice. An answer also confirms all that was sent before its ping. Times are on
/// any steady clock. One thread drives it, and any may ask whether it lags.
/// </summary>
internal sealed class Heartbeat
{
    private const double IdlePingS = 0.5;

    /// <summary>While advice flows, a ping goes ahead of it this often at most.</summary>
    private const double BusyPingS = 0.05;

    /// <summary>With a later answer, advice would have used up half its life on the way.</summary>
    private const double PromptS = 1;

    /// <summary>Advice still on its way by then is about to expire, and goes down with the connection.</summary>
    private const double AdviceStuckS = 1.5;
    private const double DeadS = 10;

    /// <summary>The library hands on an answer at once, but the messages that came before it through a queue.</summary>
    private const double BacklogS = 0.5;

    /// <summary>A longer wait between two looks is this process's own pause, and not the broker's.</summary>
    private const double LongestLookS = 0.25;
    private readonly Lock _gate = new();
    private Ping? _open;
    private double _pingedS = double.NegativeInfinity;
    private double _lateAnswerS = double.NegativeInfinity;
    private bool _wasLate;
    private bool _hasAdviceSincePing;

    /// <summary>Whether what is sent now may be held up for too long.</summary>
    public bool LagsAt(double nowS)
    {
        lock (_gate)
        {
            return _wasLate || nowS - _open?.SentS > PromptS;
        }
    }

    /// <summary>Whether what is received now may have been held up, though the link may be prompt again.</summary>
    public bool MayHaveBacklogAt(double nowS)
    {
        lock (_gate)
        {
            return LagsAt(nowS) || nowS - _lateAnswerS < BacklogS;
        }
    }

    public bool IsPingDue(double nowS, bool isUrgent) =>
        _open is null && nowS - _pingedS >= (isUrgent || _wasLate ? BusyPingS : IdlePingS);

    public void Pinged(double nowS)
    {
        lock (_gate)
        {
            _open = new Ping(nowS, _hasAdviceSincePing) { LookedS = nowS };
            _pingedS = nowS;
            _hasAdviceSincePing = false;
        }
    }

    public void SentAdvice() => _hasAdviceSincePing = true;

    public void Answered(double nowS)
    {
        lock (_gate)
        {
            _wasLate = nowS - _open?.SentS > PromptS;
            _lateAnswerS = _wasLate ? nowS : _lateAnswerS;
            _open = null;
        }
    }

    /// <summary>Whether the connection should be given up. Ask several times a second.</summary>
    public bool HasFailed(double nowS)
    {
        if (_open is not { } ping)
        {
            return false;
        }

        ping.WaitedS += Math.Min(nowS - ping.LookedS, LongestLookS);
        ping.LookedS = nowS;
        bool holdsAdvice = ping.FollowsAdvice || _hasAdviceSincePing;
        return ping.WaitedS > (holdsAdvice ? AdviceStuckS : DeadS);
    }

    private sealed record Ping(double SentS, bool FollowsAdvice)
    {
        public double LookedS { get; set; }

        public double WaitedS { get; set; }
    }
}
