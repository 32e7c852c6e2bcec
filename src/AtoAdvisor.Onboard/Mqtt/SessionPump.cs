using System.Diagnostics;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>
/// Moves the outbox through one connection. It waits for no answer of the broker: each is looked for in a later turn,
/// so nothing holds up the advice, and a stall is always noticed.
/// </summary>
internal sealed class SessionPump(
    BrokerSession session,
    Outbox outbox,
    PacketLimit limit,
    Denials denials,
    CancellationToken stop
)
{
    /// <summary>Advice asks for a receipt this often, to see whether the broker lets it through.</summary>
    private const double ReceiptEveryS = 5;
    private const double SubscribeAgainS = 10;
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly Heartbeat _heartbeat = new();
    private readonly List<(Task Answer, Action OnAnswer)> _awaited = [];
    private readonly Dictionary<string, Outgoing> _retained = [];
    private readonly Dictionary<string, double> _receiptAskedS = [];
    private readonly Dictionary<string, double> _deniedS = [];
    private Outgoing? _sure;
    private Outgoing? _largestSincePing;
    private Outgoing? _largestBeforePing;

    public TimeSpan Age => Stopwatch.GetElapsedTime(_start);

    /// <summary>Any thread may ask.</summary>
    public bool Lags => _heartbeat.LagsAt(NowS);

    public bool MayHaveBacklog => _heartbeat.MayHaveBacklogAt(NowS);

    public bool HasStalled => _heartbeat.HasFailed(NowS);

    public bool HasSentAll => outbox.NextSure is null;

    /// <summary>Of the messages that may not have arrived, if it is larger than any that has.</summary>
    public Outgoing? LargestUnconfirmed =>
        Larger(_largestBeforePing, _largestSincePing) is { } largest && largest.PacketBytes > limit.LargestPassedBytes
            ? largest
            : null;

    private double NowS => Age.TotalSeconds;

    /// <summary>One that is denied is asked for again from time to time.</summary>
    public void Subscribed(string topic, bool isGranted)
    {
        denials.OfReading(topic, isGranted);
        if (!isGranted)
        {
            _deniedS[topic] = NowS;
        }
    }

    /// <summary>Throws if the connection has failed.</summary>
    public void Turn()
    {
        TakeAnswers();
        while (!Lags && outbox.TakeFresh() is { } fresh)
        {
            // A broker that cannot answer the ping reads no further, and so never sees advice that was stuck.
            PingIfDue(isUrgent: true);
            Send(fresh, Delivery.Fresh);
            _heartbeat.SentAdvice();
        }

        // On a link that lags they would only pile up.
        foreach (Outgoing latest in Lags ? [] : outbox.Retained)
        {
            if (!ReferenceEquals(latest, _retained.GetValueOrDefault(latest.Topic)))
            {
                _retained[latest.Topic] = latest;
                Send(latest, Delivery.Retained);
            }
        }

        if (_sure is null && outbox.NextSure is { } sure)
        {
            _sure = sure;
            Send(sure, Delivery.Sure);
        }

        SubscribeAgain();
        PingIfDue(isUrgent: LargestUnconfirmed is not null);
    }

    private static Outgoing? Larger(Outgoing? one, Outgoing? other) =>
        one is null || other?.PacketBytes > one.PacketBytes ? other : one;

    private void TakeAnswers()
    {
        for (int index; (index = _awaited.FindIndex(each => each.Answer.IsCompleted)) >= 0; )
        {
            (Task answer, Action onAnswer) = _awaited[index];
            _awaited.RemoveAt(index);
            answer.GetAwaiter().GetResult();
            onAnswer();
        }
    }

    private void Await(Task answer, Action onAnswer)
    {
        _awaited.Add((answer, onAnswer));
        answer.ContinueWith(_ => outbox.Wake(), TaskContinuationOptions.ExecuteSynchronously);
    }

    private void PingIfDue(bool isUrgent)
    {
        if (!_heartbeat.IsPingDue(NowS, isUrgent))
        {
            return;
        }

        _heartbeat.Pinged(NowS);
        _largestBeforePing = _largestSincePing;
        _largestSincePing = null;
        Await(session.PingAsync(stop), () =>
        {
            _heartbeat.Answered(NowS);
            limit.Passed(_largestBeforePing?.PacketBytes ?? 0);
            _largestBeforePing = null;
        });
    }

    private void SubscribeAgain()
    {
        foreach ((string topic, double deniedS) in _deniedS)
        {
            if (NowS - deniedS > SubscribeAgainS)
            {
                _deniedS.Remove(topic);
                Task<bool> answer = session.SubscribeAsync(topic, stop);
                Await(answer, () => Subscribed(topic, answer.Result));
            }
        }
    }

    private void Send(Outgoing message, Delivery delivery)
    {
        if (limit.FindExcess(message) is { } excess)
        {
            Finish(message, excess);
            return;
        }

        double askedS = _receiptAskedS.GetValueOrDefault(message.Topic, double.NegativeInfinity);
        bool wantsReceipt = delivery != Delivery.Fresh || NowS - askedS > ReceiptEveryS;
        _largestSincePing = Larger(_largestSincePing, message);
        Task<string?> answer = session.PublishAsync(message, delivery, wantsReceipt, stop);
        if (wantsReceipt)
        {
            _receiptAskedS[message.Topic] = NowS;
            Await(answer, () =>
                Finish(
                    message,
                    answer.Result is { } code ? $"the broker refuses it ({code}). Check its ACL and limits." : null
                )
            );
        }
        else if (!answer.IsCompletedSuccessfully)
        {
            Await(answer, () => { });
        }
    }

    /// <summary>A message that is refused is not sent again, or it would stand in the way of all others.</summary>
    private void Finish(Outgoing message, string? refusal)
    {
        denials.OfPublishing(message.Topic, refusal);
        if (ReferenceEquals(message, _sure))
        {
            outbox.RemoveSure(message);
            outbox.Wake();
            _sure = null;
        }
    }
}
