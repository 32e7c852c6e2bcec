using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Server;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>
/// Gives an id to a client of MQTT 3.1.1 that comes without one, as a plain <c>mosquitto_sub</c> does. The library lets
/// us do that only for version 5. It also hangs up on a client that has stopped reading.
/// </summary>
internal sealed class NamingAdapter(IMqttServerAdapter listener) : IMqttServerAdapter
{
    private static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(30);

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public static string NewId() => Guid.NewGuid().ToString("N");

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        listener.ClientHandler = client => ClientHandler!(new Channel(client));
        return listener.StartAsync(options, logger);
    }

    public Task StopAsync() => listener.StopAsync();

    public void Dispose() => listener.Dispose();

    private sealed class Channel(IMqttChannelAdapter client) : IMqttChannelAdapter
    {
        public long BytesReceived => client.BytesReceived;

        public long BytesSent => client.BytesSent;

        public X509Certificate2 ClientCertificate => client.ClientCertificate;

        public EndPoint RemoteEndPoint => client.RemoteEndPoint;

        public EndPoint LocalEndPoint => client.LocalEndPoint;

        public bool IsSecureConnection => client.IsSecureConnection;

        public MqttPacketFormatterAdapter PacketFormatterAdapter => client.PacketFormatterAdapter;

        public async Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken)
        {
            MqttPacket packet = await client.ReceivePacketAsync(cancellationToken);

            // The standard refuses a client that wants its session kept under no name.
            bool isVersion5 = PacketFormatterAdapter.ProtocolVersion == MqttProtocolVersion.V500;
            if (packet is MqttConnectPacket { ClientId: null or "", CleanSession: true } greeting && !isVersion5)
            {
                greeting.ClientId = NewId();
            }

            return packet;
        }

        public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) =>
            client.SendPacketAsync(packet, cancellationToken).WaitAsync(LongestStall, cancellationToken);

        public Task ConnectAsync(CancellationToken cancellationToken) => client.ConnectAsync(cancellationToken);

        public Task DisconnectAsync(CancellationToken cancellationToken) => client.DisconnectAsync(cancellationToken);

        public void ResetStatistics() => client.ResetStatistics();

        public void Dispose() => client.Dispose();
    }
}
