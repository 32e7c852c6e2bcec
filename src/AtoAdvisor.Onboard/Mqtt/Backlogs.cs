using System.Buffers;
using System.Collections.Concurrent;
using AtoAdvisor.Formats.Input;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>
/// Bounds what the own broker holds for each client, since the library counts only messages. One that is too far behind
/// misses what comes meanwhile.
/// </summary>
internal sealed class Backlogs
{
    private const int OverheadBytes = 300;
    private const int MostBytes = 4 * Limits.PayloadBytes;

    /// <summary>The service answers each command of a burst, if only to refuse it.</summary>
    private const int MostBytesOfService = 32 * Limits.PayloadBytes;

    private readonly ConcurrentDictionary<string, long> _bytes = new();
    private readonly string _serviceId;

    public Backlogs(MqttServer server, string serviceId)
    {
        _serviceId = serviceId;
        server.InterceptingClientEnqueueAsync += Enqueue;
        server.InterceptingOutboundPacketAsync += sent =>
            Release(
                sent.ClientId,
                sent.Packet is MqttPublishPacket { QualityOfServiceLevel: MqttQualityOfServiceLevel.AtMostOnce } message
                    ? message
                    : null
            );
        server.ClientAcknowledgedPublishPacketAsync += receipt =>
            Release(receipt.ClientId, receipt.IsCompleted ? receipt.PublishPacket : null);
        server.ClientConnectedAsync += client => Forget(client.ClientId);
        server.ClientDisconnectedAsync += client => Forget(client.ClientId);
    }

    private static long BytesOf(ReadOnlySequence<byte> payload) => payload.Length + OverheadBytes;

    private Task Enqueue(InterceptingClientApplicationMessageEnqueueEventArgs message)
    {
        string client = message.ReceiverClientId;
        message.AcceptEnqueue =
            _bytes.GetValueOrDefault(client) < (client == _serviceId ? MostBytesOfService : MostBytes);
        Add(client, message.AcceptEnqueue ? BytesOf(message.ApplicationMessage.Payload) : 0);
        return Task.CompletedTask;
    }

    private Task Release(string client, MqttPublishPacket? done)
    {
        Add(client, done is null ? 0 : -BytesOf(done.Payload));
        return Task.CompletedTask;
    }

    /// <summary>Retained messages go out without having been counted.</summary>
    private void Add(string client, long bytes) =>
        _bytes.AddOrUpdate(
            client,
            static (_, added) => Math.Max(added, 0),
            static (_, held, added) => Math.Max(held + added, 0),
            bytes
        );

    private Task Forget(string client)
    {
        _bytes.TryRemove(client, out _);
        return Task.CompletedTask;
    }
}
