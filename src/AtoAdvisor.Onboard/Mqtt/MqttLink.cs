using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>A connection to a broker that mends itself. Publishing never blocks, and every queue is bounded.</summary>
public sealed class MqttLink(BrokerSettings broker, string clientId, QuietLog log) : IAsyncDisposable
{
    private const string Part = "broker";
    private const int MostQueued = 1000;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Freshness = TimeSpan.FromSeconds(0.5);
    private readonly ConcurrentQueue<(MqttApplicationMessage Message, long At)> _fresh = new();
    private readonly ConcurrentQueue<MqttApplicationMessage> _sure = new();
    private readonly ConcurrentDictionary<string, byte[]> _retained = new();
    private readonly Dictionary<string, byte[]> _sent = [];
    private readonly SemaphoreSlim _work = new(0);
    private readonly CancellationTokenSource _stop = new();
    private MqttProtocolVersion _version = MqttProtocolVersion.V500;
    private Task _running = Task.CompletedTask;
    private volatile bool _isConnected;
    private volatile bool _isClosing;
    private bool _hasTried;

    public IReadOnlyList<string> Subscriptions { get; init; } = [];

    /// <summary>Hears the topic, the payload, and whether it was retained.</summary>
    public Action<string, byte[], bool>? Received { get; init; }

    public Action<bool>? ConnectionChanged { get; init; }

    /// <summary>Retained when the connection dies, and also when it is closed.</summary>
    public (string Topic, byte[] Payload)? LastWill { get; init; }

    public bool IsConnected => _isConnected;

    public void Start() => _running = Task.Run(RunAsync);

    /// <summary>Sent at once or never.</summary>
    public void PublishFresh(string topic, byte[] payload)
    {
        _fresh.Enqueue((Message(topic, payload, MqttQualityOfServiceLevel.AtMostOnce), Stopwatch.GetTimestamp()));
        _ = _fresh.Count > MostQueued && _fresh.TryDequeue(out _);
        Wake();
    }

    /// <summary>Kept until the broker has it.</summary>
    public void PublishSure(string topic, byte[] payload)
    {
        _sure.Enqueue(Message(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce));
        _ = _sure.Count > MostQueued && _sure.TryDequeue(out _);
        Wake();
    }

    /// <summary>Only the latest is sent, and it is sent again to a broker that has come back.</summary>
    public void PublishRetained(string topic, byte[] payload)
    {
        _retained[topic] = payload;
        Wake();
    }

    /// <summary>For a command-line tool, which should fail where the service would go on trying.</summary>
    public async Task AwaitConnectionAsync(TimeSpan patience, CancellationToken cancellation)
    {
        for (long began = Stopwatch.GetTimestamp(); !_isConnected; await Task.Delay(10, cancellation))
        {
            if (Stopwatch.GetElapsedTime(began) > patience)
            {
                throw new InputException(
                    log.Faults.FirstOrDefault(fault => fault.Key == Part).Value
                        ?? $"The broker at {broker.Host}:{broker.Port} does not answer."
                );
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        _isClosing = true;
        Wake();
        _stop.CancelAfter(_isConnected ? TimeSpan.FromSeconds(1.5) : TimeSpan.Zero);
        await _running;
        _stop.Dispose();
    }

    private static MqttApplicationMessage Message(
        string topic,
        byte[] payload,
        MqttQualityOfServiceLevel quality,
        bool retain = false
    ) =>
        new()
        {
            Topic = topic,
            PayloadSegment = payload,
            QualityOfServiceLevel = quality,
            Retain = retain,
        };

    private void Wake()
    {
        if (_work.CurrentCount == 0)
        {
            _work.Release();
        }
    }

    private async Task RunAsync()
    {
        while (!_isClosing)
        {
            using IMqttClient client = new MqttClientFactory().CreateMqttClient();
            try
            {
                await ConnectAsync(client);
                await PumpAsync(client);
            }
            catch (Exception error)
            {
                // The library, the sockets and TLS each have exceptions of their own, and all mean the same here.
                if (!_isClosing)
                {
                    log.Fault(
                        Part,
                        $"No connection to the broker at {broker.Host}:{broker.Port}: {error.GetBaseException().Message}"
                    );
                }
            }

            SetConnected(false);
            await Task.Delay(_isClosing ? 0 : 200, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task ConnectAsync(IMqttClient client)
    {
        client.ApplicationMessageReceivedAsync += received =>
        {
            Received?.Invoke(
                received.ApplicationMessage.Topic,
                received.ApplicationMessage.Payload.ToArray(),
                received.ApplicationMessage.Retain
            );
            return Task.CompletedTask;
        };
        client.DisconnectedAsync += _ => Task.Run(Wake);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        patience.CancelAfter(_hasTried ? Patience : 3 * Patience);
        _hasTried = true;
        MqttClientConnectResult result = await client.ConnectAsync(Options(), patience.Token);
        if (result.ResultCode != MqttClientConnectResultCode.Success)
        {
            _version =
                result.ResultCode == MqttClientConnectResultCode.UnsupportedProtocolVersion
                    ? MqttProtocolVersion.V311
                    : _version;
            throw new IOException(
                $"it refused us ({result.ResultCode}). Check Mqtt.Username and its password or certificate."
            );
        }

        foreach (string topic in Subscriptions)
        {
            // Without this flag, a retained command that is published while we listen looks like any other.
            MqttClientSubscribeOptions options = new MqttClientSubscribeOptionsBuilder()
                .WithTopicFilter(
                    topic,
                    MqttQualityOfServiceLevel.AtLeastOnce,
                    retainAsPublished: _version == MqttProtocolVersion.V500
                )
                .Build();
            if (
                (await client.SubscribeAsync(options, patience.Token)).Items.Any(item =>
                    item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2
                )
            )
            {
                throw new IOException($"it does not let us read {topic}.");
            }
        }

        _sent.Clear();
        log.Recovered(Part);
        SetConnected(true);
    }

    private MqttClientOptions Options()
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port)
            .WithClientId(clientId)
            .WithProtocolVersion(_version)
            .WithCleanSession()
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(5))
            .WithTimeout(Patience);
        options =
            _version == MqttProtocolVersion.V500 ? options.WithMaximumPacketSize(2 * Limits.PayloadBytes) : options;
        options = broker.Username is null
            ? options
            : options.WithCredentials(broker.Username, broker.Password?.Reveal());
        options = LastWill is var (topic, payload)
            ? options
                .WithWillTopic(topic)
                .WithWillPayload(payload)
                .WithWillRetain()
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            : options;
        return (
            !broker.UsesTls
                ? options
                : options.WithTlsOptions(tls =>
                {
                    // A train is often out of reach of any list of revoked certificates.
                    tls.UseTls().WithTargetHost(broker.Host).WithRevocationMode(X509RevocationMode.NoCheck);
                    _ = broker.Authorities is null ? tls : tls.WithTrustChain(broker.Authorities);
                    _ = broker.Certificate is null ? tls : tls.WithClientCertificates([broker.Certificate]);
                })
        ).Build();
    }

    private async Task PumpAsync(IMqttClient client)
    {
        // An answer waits for the broker's receipt beside the advice, and not in its way.
        Task? unconfirmed = null;
        while (client.IsConnected)
        {
            bool isLast = _isClosing;
            while (_fresh.TryDequeue(out (MqttApplicationMessage Message, long At) next))
            {
                await (
                    Stopwatch.GetElapsedTime(next.At) < Freshness ? SendAsync(client, next.Message) : Task.CompletedTask
                );
            }

            foreach (
                (string topic, byte[] payload) in _retained.Where(latest =>
                    latest.Value != _sent.GetValueOrDefault(latest.Key)
                )
            )
            {
                await SendAsync(
                    client,
                    Message(topic, _sent[topic] = payload, MqttQualityOfServiceLevel.AtMostOnce, retain: true)
                );
            }

            if (unconfirmed is { IsCompleted: true })
            {
                await unconfirmed;
                unconfirmed = null;
                _sure.TryDequeue(out _);
            }
            else if (unconfirmed is null && _sure.TryPeek(out MqttApplicationMessage? sure))
            {
                unconfirmed = SendAsync(client, sure);
                _ = unconfirmed.ContinueWith(_ => Wake(), TaskContinuationOptions.ExecuteSynchronously);
            }
            else if (isLast && unconfirmed is null)
            {
                // A clean disconnect does not send the will.
                await (
                    LastWill is var (topic, payload)
                        ? SendAsync(
                            client,
                            Message(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain: true)
                        )
                        : Task.CompletedTask
                );
                await client.DisconnectAsync(cancellationToken: _stop.Token);
                return;
            }
            else
            {
                await _work.WaitAsync(_stop.Token);
            }
        }

        throw new IOException("the connection was lost.");
    }

    private Task<MqttClientPublishResult> SendAsync(IMqttClient client, MqttApplicationMessage message) =>
        client.PublishAsync(message, _stop.Token).WaitAsync(Patience);

    private void SetConnected(bool isConnected)
    {
        if (_isConnected != isConnected)
        {
            _isConnected = isConnected;
            ConnectionChanged?.Invoke(isConnected);
        }
    }
}
