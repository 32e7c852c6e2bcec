using System.Diagnostics;
using System.Security.Authentication;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>A connection to a broker that mends itself. Publishing never blocks, and every queue is bounded.</summary>
public sealed class MqttLink : IAsyncDisposable
{
    internal const string Part = "broker";

    private const string NotRetained =
        "The broker keeps no retained messages, so all is sent unretained. Whoever connects later misses the plan and "
        + "the last will, and no list of restrictions waits for a vehicle that is off.";
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <summary>The first connection also waits for the program to be compiled.</summary>
    private static readonly TimeSpan FirstPatience = 3 * Patience;
    private static readonly TimeSpan ClosingPatience = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan TurnEvery = TimeSpan.FromSeconds(0.2);
    private readonly BrokerSettings _broker;
    private readonly string _clientId;
    private readonly QuietLog _log;
    private readonly Outbox _outbox = new();
    private readonly PacketLimit _limit = new();
    private readonly Denials _denials;
    private readonly Reconnection _reconnection;
    private readonly CancellationTokenSource _stop = new();
    private Task _running = Task.CompletedTask;
    private volatile SessionPump? _pump;
    private volatile bool _isConnected;
    private volatile bool _isClosing;

    public MqttLink(BrokerSettings broker, string clientId, QuietLog log)
    {
        _broker = broker;
        _clientId = clientId;
        _log = log;
        _denials = new Denials(log);
        _reconnection = new Reconnection(clientId, _limit);
    }

    public IReadOnlyList<string> Subscriptions { get; init; } = [];

    /// <summary>Hears the topic, the payload, and whether it was retained.</summary>
    public Action<string, byte[], bool>? Received { get; init; }

    public Action<bool>? ConnectionChanged { get; init; }

    /// <summary>Retained when the connection dies, and also when it is closed.</summary>
    public (string Topic, byte[] Payload)? LastWill { get; init; }

    /// <summary>In place of <see cref="LastWill"/>, for one that changes. A broker takes it only at a connection.</summary>
    internal Func<Outgoing>? LatestWill { get; init; }

    /// <summary>Hears each fresh or retained message as it is published, whatever becomes of the connection.</summary>
    internal Action<string, byte[]>? Published { get; init; }

    public bool IsConnected => _isConnected;

    /// <summary>The broker answers late or has just done so, and what is received now may be old.</summary>
    internal bool MayHaveBacklog => _pump?.MayHaveBacklog ?? true;

    private Outgoing? Will => LastWill is var (topic, payload) ? new Outgoing(topic, payload) : LatestWill?.Invoke();

    private string Address => $"{_broker.Host}:{_broker.Port}";

    public void Start() => _running = Task.Run(RunAsync);

    /// <summary>Sent at once or never.</summary>
    public void PublishFresh(string topic, byte[] payload)
    {
        _outbox.AddFresh(new Outgoing(topic, payload));
        Published?.Invoke(topic, payload);
    }

    /// <summary>Kept until the broker has answered.</summary>
    public void PublishSure(string topic, byte[] payload) => _outbox.AddSure(new Outgoing(topic, payload));

    /// <summary>Only the latest is sent, and it is sent again to a broker that has come back.</summary>
    public void PublishRetained(string topic, byte[] payload)
    {
        _outbox.AddRetained(new Outgoing(topic, payload));
        Published?.Invoke(topic, payload);
    }

    /// <summary>For a command-line tool, which should fail where the service would go on trying.</summary>
    public async Task AwaitConnectionAsync(TimeSpan patience, CancellationToken cancellation)
    {
        for (long began = Stopwatch.GetTimestamp(); !_isConnected; await Task.Delay(10, cancellation))
        {
            if (Stopwatch.GetElapsedTime(began) > patience)
            {
                throw new InputException(
                    _log.Faults.FirstOrDefault(fault => fault.Key == Part).Value
                        ?? $"The broker at {Address} does not answer."
                );
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        _isClosing = true;
        _outbox.Wake();
        _stop.CancelAfter(_isConnected ? ClosingPatience : TimeSpan.Zero);
        await _running;
        _stop.Dispose();
    }

    private async Task RunAsync()
    {
        for (TimeSpan patience = FirstPatience; !_isClosing; patience = Patience)
        {
            Disconnection end = await ConnectAndServeAsync(patience);
            _pump = null;
            SetConnected(false);
            if (_isClosing)
            {
                return;
            }

            (string cause, TimeSpan wait) = _reconnection.After(end);
            _log.Fault(Part, $"No connection to the broker at {Address}: {cause}");
            await Task.Delay(wait, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<Disconnection> ConnectAndServeAsync(TimeSpan patience)
    {
        using var connecting = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        connecting.CancelAfter(patience);
        try
        {
            using BrokerSession session = await BrokerSession.OpenAsync(
                _broker,
                _clientId,
                Will,
                Received,
                _outbox.Wake,
                connecting.Token
            );
            _limit.AnnouncedBytes = session.MaximumPacketBytes;
            _log.Note("retain", session.Retains ? null : NotRetained);
            _reconnection.Connected();
            return await ServeAsync(session, connecting.Token);
        }
        catch (Exception error)
            when (error is BrokerRefusalException || error.InnerException is AuthenticationException)
        {
            return new Disconnection.Refused(error.GetBaseException().Message);
        }
        catch (Exception error)
        {
            // The library and the sockets each have exceptions of their own, and all mean the same here.
            bool isSilent = connecting.IsCancellationRequested;
            return new Disconnection.Unreachable(isSilent ? "it does not answer." : error.GetBaseException().Message);
        }
    }

    private async Task<Disconnection> ServeAsync(BrokerSession session, CancellationToken connecting)
    {
        SessionPump pump = _pump = new SessionPump(session, _outbox, _limit, _denials, _stop.Token);

        // One timer for the session costs far less than a time limit on each wait.
        using Timer turns = new(_ => _outbox.Wake(), state: null, TurnEvery, TurnEvery);
        try
        {
            foreach (string topic in Subscriptions)
            {
                pump.Subscribed(topic, await session.SubscribeAsync(topic, connecting));
            }

            SetConnected(true);
            while (session.IsConnected)
            {
                bool isLast = _isClosing;
                pump.Turn();
                if (pump.HasStalled)
                {
                    return new Disconnection.Stalled();
                }

                if (isLast && pump.HasSentAll)
                {
                    await CloseAsync(session);
                    break;
                }

                Report(pump);
                await _outbox.WaitAsync(_stop.Token);
            }
        }
        catch (Exception) when (!_isConnected && connecting.IsCancellationRequested)
        {
            return new Disconnection.Stalled();
        }
        catch (Exception)
        {
            // However the library words it, the connection is gone.
        }

        return new Disconnection.Closed(pump.Age, pump.LargestUnconfirmed);
    }

    private async Task CloseAsync(BrokerSession session)
    {
        // A clean disconnect does not send the will.
        if (Will is { } will)
        {
            await session.PublishAsync(will, Delivery.Retained, wantsReceipt: true, _stop.Token);
        }

        await session.DisconnectAsync(_stop.Token);
    }

    private void Report(SessionPump pump)
    {
        if (pump.Age >= Reconnection.Lasting)
        {
            _reconnection.HasLasted();
        }

        string? lag = pump.Lags ? $"The broker at {Address} answers too slowly for advice." : null;
        if ((lag ?? _reconnection.Twin) is { } fault)
        {
            _log.Fault(Part, fault);
        }
        else
        {
            _log.Recovered(Part);
        }
    }

    private void SetConnected(bool isConnected)
    {
        if (_isConnected != isConnected)
        {
            _isConnected = isConnected;
            ConnectionChanged?.Invoke(isConnected);
        }
    }
}
