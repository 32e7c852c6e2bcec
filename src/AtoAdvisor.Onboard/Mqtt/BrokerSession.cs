using System.Buffers;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Settings;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>One connection to a broker, in the newest version of the protocol that it knows.</summary>
internal sealed class BrokerSession : IDisposable
{
    /// <summary>A broker of 3.1.1 refuses version 5 with its own return code.</summary>
    private const MqttClientConnectResultCode UnacceptableVersionIn311 = (MqttClientConnectResultCode)1;
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly MqttProtocolVersion _version;

    private BrokerSession(MqttProtocolVersion version, Action<string, byte[], bool>? received, Action wake)
    {
        _version = version;
        _client.ApplicationMessageReceivedAsync += arrival =>
        {
            MqttApplicationMessage message = arrival.ApplicationMessage;
            received?.Invoke(message.Topic, message.Payload.ToArray(), message.Retain);
            return Task.CompletedTask;
        };
        _client.DisconnectedAsync += _ => Task.Run(wake);
    }

    public bool IsConnected => _client.IsConnected;

    public uint? MaximumPacketBytes { get; private set; }

    /// <summary>Otherwise what should be retained is sent like any other message.</summary>
    public bool Retains { get; private set; }

    private bool IsVersion5 => _version == MqttProtocolVersion.V500;

    /// <param name="wake">Called when the connection ends.</param>
    /// <exception cref="BrokerRefusalException">Any other exception means that it was not reached.</exception>
    public static async Task<BrokerSession> OpenAsync(
        BrokerSettings broker,
        string clientId,
        Outgoing? lastWill,
        Action<string, byte[], bool>? received,
        Action wake,
        CancellationToken cancellation
    )
    {
        for (Greeting greeting = new(MqttProtocolVersion.V500, RetainsWill: true); ; )
        {
            BrokerSession session = new(greeting.Version, received, wake);
            bool isAccepted = false;
            try
            {
                MqttClientOptions options = session.Options(broker, clientId, lastWill, greeting.RetainsWill);
                if (await session.ConnectAsync(options, greeting, broker.Group, cancellation) is not { } plainer)
                {
                    isAccepted = true;
                    return session;
                }

                greeting = plainer;
            }
            finally
            {
                if (!isAccepted)
                {
                    session.Dispose();
                }
            }
        }
    }

    /// <returns>Whether the broker grants it.</returns>
    public Task<bool> SubscribeAsync(string topic, CancellationToken cancellation) =>
        SubscribeAsync(topic, MqttQualityOfServiceLevel.AtLeastOnce, cancellation);

    /// <returns>Whether the broker grants it.</returns>
    public async Task<bool> SubscribeAsync(
        string topic,
        MqttQualityOfServiceLevel quality,
        CancellationToken cancellation
    )
    {
        // Without this flag, a retained command that is published while we listen looks like any other.
        MqttClientSubscribeOptions options = new MqttClientSubscribeOptionsBuilder()
            .WithTopicFilter(topic, quality, retainAsPublished: IsVersion5)
            .Build();
        MqttClientSubscribeResult result = await _client.SubscribeAsync(options, cancellation);
        return result.Items.All(item => item.ResultCode <= MqttClientSubscribeResultCode.GrantedQoS2);
    }

    /// <param name="wantsReceipt">Sends it at QoS 1, the only way to hear of a refusal.</param>
    /// <returns>The broker's reason for refusing it, or null.</returns>
    public async Task<string?> PublishAsync(
        Outgoing message,
        Delivery delivery,
        bool wantsReceipt,
        CancellationToken cancellation
    )
    {
        // With 3.1.1 a receipt never holds a refusal, and advice at QoS 1 could be queued for a display that is away.
        bool hasReceipt = delivery == Delivery.Sure || (wantsReceipt && (IsVersion5 || delivery != Delivery.Fresh));
        bool expires = delivery == Delivery.Fresh && IsVersion5;
        MqttClientPublishResult result = await _client.PublishAsync(
            new MqttApplicationMessage
            {
                Topic = message.Topic,
                PayloadSegment = message.Payload,
                QualityOfServiceLevel = hasReceipt
                    ? MqttQualityOfServiceLevel.AtLeastOnce
                    : MqttQualityOfServiceLevel.AtMostOnce,
                Retain = delivery == Delivery.Retained && Retains,
                MessageExpiryInterval = expires ? (uint)AdviceMessage.ValidForS : 0,
            },
            cancellation
        );
        return result.IsSuccess ? null : $"{result.ReasonCode}";
    }

    /// <returns>The broker's reason for refusing it, or null.</returns>
    public async Task<string?> PublishExactlyOnceAsync(Outgoing message, CancellationToken cancellation)
    {
        MqttClientPublishResult result = await _client.PublishBinaryAsync(
            message.Topic,
            message.Payload,
            MqttQualityOfServiceLevel.ExactlyOnce,
            cancellationToken: cancellation
        );
        return result.IsSuccess ? null : $"{result.ReasonCode}";
    }

    public Task PingAsync(CancellationToken cancellation) => _client.PingAsync(cancellation);

    public Task DisconnectAsync(CancellationToken cancellation) =>
        _client.DisconnectAsync(cancellationToken: cancellation);

    public void Dispose() => _client.Dispose();

    private static string Remedy(MqttClientConnectResultCode refusal, string group) =>
        refusal switch
        {
            MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword =>
                $"Check {group}.Username and its password or certificate.",
            MqttClientConnectResultCode.ClientIdentifierNotValid => "Check that it allows the client id.",
            _ => "Its log should say why.",
        };

    /// <returns>Null if the broker has accepted the greeting, and otherwise a plainer one to try.</returns>
    private async Task<Greeting?> ConnectAsync(
        MqttClientOptions options,
        Greeting greeting,
        string group,
        CancellationToken cancellation
    )
    {
        MqttClientConnectResult result;
        try
        {
            result = await _client.ConnectAsync(options, cancellation);
        }
        catch (MqttConnectingFailedException) when (IsVersion5 && !cancellation.IsCancellationRequested)
        {
            // Some old brokers hang up on a greeting that they cannot read.
            return greeting with { Version = MqttProtocolVersion.V311 };
        }

        MaximumPacketBytes = result.MaximumPacketSize is > 0 and uint bytes ? bytes : null;
        Retains = greeting.RetainsWill && (result.RetainAvailable || !IsVersion5);
        return result.ResultCode switch
        {
            MqttClientConnectResultCode.Success => null,
            MqttClientConnectResultCode.UnsupportedProtocolVersion or UnacceptableVersionIn311 when IsVersion5 =>
                greeting with
                {
                    Version = MqttProtocolVersion.V311,
                },
            MqttClientConnectResultCode.RetainNotSupported when greeting.RetainsWill => greeting with
            {
                RetainsWill = false,
            },
            var refusal => throw new BrokerRefusalException($"it refused us ({refusal}). {Remedy(refusal, group)}"),
        };
    }

    private MqttClientOptions Options(BrokerSettings broker, string clientId, Outgoing? lastWill, bool retainsWill)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port)
            .WithClientId(clientId)
            .WithProtocolVersion(_version)
            .WithCleanSession()
            .WithKeepAlivePeriod(broker.KeepAlive)
            .WithoutPacketFragmentation();
        if (IsVersion5)
        {
            options.WithMaximumPacketSize(2 * Limits.PayloadBytes);
        }

        if (broker.Username is not null)
        {
            options.WithCredentials(broker.Username, broker.Password?.Reveal());
        }

        if (lastWill is not null)
        {
            options
                .WithWillTopic(lastWill.Topic)
                .WithWillPayload(lastWill.Payload)
                .WithWillRetain(retainsWill)
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        }

        MqttClientOptions built = options.Build();
        ((MqttClientTcpOptions)built.ChannelOptions).StreamProvider = new BrokerStream(broker);
        return built;
    }

    private sealed record Greeting(MqttProtocolVersion Version, bool RetainsWill);
}

internal enum Delivery
{
    /// <summary>At once or never.</summary>
    Fresh,

    /// <summary>Until the broker has answered.</summary>
    Sure,

    /// <summary>The latest only, and again on each connection.</summary>
    Retained,
}

internal sealed class BrokerRefusalException(string message) : Exception(message);
