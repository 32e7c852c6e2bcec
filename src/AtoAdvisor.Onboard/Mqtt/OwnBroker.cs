using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Settings;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>
/// The broker within the service. Besides the service, each user may publish only what is theirs to say. While no
/// password is set, and so only this computer can connect, anyone may say all of that.
/// </summary>
public sealed class OwnBroker : IAsyncDisposable
{
    private const string Service = "service";
    private const string Dispatcher = "dispatcher";
    private const string Viewer = "viewer";
    private const string Gateway = "gateway";
    private const string Ground = "ground";
    private const string Local = "local";
    private const string RoleKey = "role";
    private const int MostClients = 64;

    /// <summary>The service takes packets of twice the limit, so that it can answer a command that is too long.</summary>
    private const int MostPayloadBytes = 2 * Limits.PayloadBytes - 1000;
    private readonly OwnBrokerSettings _settings;
    private readonly Topics _topics;
    private readonly MqttServer _server;

    private OwnBroker(OwnBrokerSettings settings, Topics topics, int port)
    {
        (_settings, _topics) = (settings, topics);
        IPAddress address = settings.Listen.Address;
        bool isV4 = address.AddressFamily == AddressFamily.InterNetwork;
        string host = (
            address.Equals(IPAddress.Any) ? IPAddress.Loopback
            : address.Equals(IPAddress.IPv6Any) ? IPAddress.IPv6Loopback
            : address
        ).ToString();
        ForService = new BrokerSettings(host, port)
        {
            Username = Service,
            Password = new Secret(RandomNumberGenerator.GetHexString(48)),
        };
        MqttServerFactory factory = new();
        _server = factory.CreateMqttServer(
            new MqttServerOptionsBuilder()
                .WithDefaultEndpoint()
                .WithDefaultEndpointPort(port)
                .WithDefaultEndpointBoundIPAddress(isV4 ? address : IPAddress.None)
                .WithDefaultEndpointBoundIPV6Address(isV4 ? IPAddress.None : address)
                .WithMaxPendingMessagesPerClient(int.MaxValue)
                .Build(),
            factory.DefaultServerAdapters.Select(create => new NamingAdapter(create(factory)))
        );
        _ = new Backlogs(_server, AdvisorService.ClientId(topics));
        _server.ValidatingConnectionAsync += Admit;
        _server.InterceptingPublishAsync += Permit;
    }

    /// <summary>With a password that is made at the start and never leaves the process.</summary>
    public BrokerSettings ForService { get; }

    public static async Task<OwnBroker> StartAsync(OwnBrokerSettings settings, Topics topics)
    {
        try
        {
            // The library would only log that the port is taken. This also finds a free one for port 0.
            using TcpListener probe = new(settings.Listen);
            probe.Start();
            OwnBroker broker = new(settings, topics, ((IPEndPoint)probe.LocalEndpoint).Port);
            probe.Stop();
            await broker._server.StartAsync();
            return broker;
        }
        catch (SocketException error)
        {
            throw new InputException(
                $"The service's own broker cannot listen on {settings.Listen}: {error.Message}. "
                    + "Name a running broker with --broker, or set OwnBroker.Port."
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _server.StopAsync();
        _server.Dispose();
    }

    private async Task Admit(ValidatingConnectionEventArgs client)
    {
        Secret? expected = client.UserName switch
        {
            Service => ForService.Password,
            Dispatcher => _settings.Dispatcher,
            Viewer => _settings.Viewer,
            Gateway => _settings.Gateway,
            Ground => _settings.Ground,
            _ => null,
        };
        bool isKnown =
            expected is not null
            && CryptographicOperations.FixedTimeEquals(
                SHA256.HashData(client.RawPassword ?? []),
                SHA256.HashData(Encoding.UTF8.GetBytes(expected.Reveal()))
            );
        string? role =
            isKnown ? client.UserName
            : !_settings.HasPasswords && client.UserName != Service ? Local
            : null;
        client.SessionItems[RoleKey] = role;
        client.AssignedClientIdentifier = string.IsNullOrEmpty(client.ClientId) ? NamingAdapter.NewId() : null;

        // Taking the service's client id would throw it off its own broker.
        bool isGuest = role != Service;
        client.ReasonCode = role switch
        {
            null => MqttConnectReasonCode.BadUserNameOrPassword,
            _ when isGuest && client.ClientId == AdvisorService.ClientId(_topics) =>
                MqttConnectReasonCode.ClientIdentifierNotValid,
            _ when isGuest && (await _server.GetClientsAsync()).Count >= MostClients =>
                MqttConnectReasonCode.ServerUnavailable,
            _ => MqttConnectReasonCode.Success,
        };
    }

    private Task Permit(InterceptingPublishEventArgs publish)
    {
        string? role = publish.SessionItems?[RoleKey] as string;
        MqttApplicationMessage message = publish.ApplicationMessage;
        bool isAuthor = AuthorOf(message) is { } author && (role == author || role == Local);
        publish.ProcessPublish = role == Service || (isAuthor && message.Payload.Length < MostPayloadBytes);
        publish.Response.ReasonCode = publish.ProcessPublish
            ? MqttPubAckReasonCode.Success
            : MqttPubAckReasonCode.NotAuthorized;
        return Task.CompletedTask;
    }

    /// <returns>Null for what only the service may publish.</returns>
    private string? AuthorOf(MqttApplicationMessage message) =>
        message switch
        {
            _ when message.Topic == _topics.List => Dispatcher,
            { Retain: true } => null,
            _ when message.Topic == _topics["command"] => Dispatcher,
            _ when message.Topic == _topics.Samples => Gateway,
            _ when IsUnder("G2B/", message.Topic) || IsUnder("event/", message.Topic) => Ground,
            _ => null,
        };

    private bool IsUnder(string sferaLevel, string topic) =>
        _topics.SferaRoot is { } root && topic.StartsWith(root + sferaLevel, StringComparison.Ordinal);
}
