using System.Collections.Concurrent;
using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Settings;
using MQTTnet.Protocol;

namespace AtoAdvisor.Onboard.Depot;

/// <summary>A depot's short visit to the broker: it reads what the vehicles have left there, and posts their list.</summary>
public sealed class FleetLink : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>MQTT does not say when the last retained message has come.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(0.3);

    /// <summary>A running vehicle sends its status each second.</summary>
    private static readonly TimeSpan VehiclesAnswerWithin = TimeSpan.FromSeconds(2.5);
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(50);

    private readonly BrokerSettings _broker;
    private readonly string _fleet;
    private readonly ConcurrentDictionary<string, byte[]> _latest = new();
    private BrokerSession _session = null!;
    private long _newsAt;

    private FleetLink(BrokerSettings broker, string fleet)
    {
        _broker = broker;
        _fleet = fleet;
    }

    /// <summary>Null if the broker has none, or a broken one.</summary>
    public RestrictionList? List => (ReadList().Command as ListCommand)?.List;

    /// <summary>What is wrong with the list that the broker has, if anything.</summary>
    public string? ListFault =>
        ReadList() switch
        {
            (_, { } refusal) => $"The vehicles refuse the list that the broker has. {refusal.Reason}",
            var (command, _) => command?.Remark,
        };

    /// <summary>Those of this fleet, and those that name none, by their id.</summary>
    public VehicleStatus[] Vehicles =>
        [
            .. _latest
                .Select(each => each.Key.Split('/') is ["ato", var id, "status"] ? Read(id, each.Value) : null)
                .OfType<VehicleStatus>()
                .Where(vehicle => (vehicle.Fleet ?? _fleet) == _fleet)
                .OrderBy(vehicle => vehicle.Id.Length)
                .ThenBy(vehicle => vehicle.Id, StringComparer.Ordinal),
        ];

    private string ListTopic => Topics.ListOf(_fleet);

    /// <exception cref="InputException">The broker cannot be reached, or refuses.</exception>
    public static async Task<FleetLink> OpenAsync(BrokerSettings broker, string fleet, CancellationToken cancellation)
    {
        FleetLink link = new(broker, fleet);
        try
        {
            await link.GuardAsync(link.SurveyAsync, cancellation);
            return link;
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    /// <summary>Posts the next version, and gives the running vehicles a moment to confirm it.</summary>
    /// <exception cref="InputException">The broker has not taken it.</exception>
    public async Task PostAsync(IEnumerable<RestrictCommand> entries, CancellationToken cancellation)
    {
        if (!_session.Retains)
        {
            throw new InputException(
                "The broker keeps no retained messages, so the list would not reach a vehicle that is off."
            );
        }

        // The broker may have lost the list that the vehicles have.
        long version = 1 + Math.Max(List?.Version ?? 0, Vehicles.Max(vehicle => vehicle.FleetVersion) ?? 0);
        Outgoing list = new(ListTopic, FleetMessage.Write(new RestrictionList(_fleet, version, [.. entries])));
        await GuardAsync(patience => PublishAsync(list, patience), cancellation);
        await UntilAsync(() => !Vehicles.Any(IsAwaited), VehiclesAnswerWithin, cancellation);

        bool IsAwaited(VehicleStatus vehicle) =>
            vehicle is { IsOnline: true, Fleet: not null } && !vehicle.Confirms(version);
    }

    public void Dispose() => _session?.Dispose();

    private static async Task<bool> UntilAsync(Func<bool> holds, TimeSpan longest, CancellationToken cancellation)
    {
        for (long began = Stopwatch.GetTimestamp(); !holds(); await Task.Delay(LookEvery, cancellation))
        {
            if (Stopwatch.GetElapsedTime(began) > longest)
            {
                return false;
            }
        }

        return true;
    }

    private (Command? Command, Answer? Refusal) ReadList() =>
        _latest.TryGetValue(ListTopic, out byte[]? payload) ? FleetMessage.Read(payload, _fleet) : default;

    /// <summary>Behind a bridge that is cut, the last status stays "online". The bridge's own will tells.</summary>
    private VehicleStatus Read(string id, byte[] payload)
    {
        VehicleStatus status = VehicleStatus.Read(id, payload);
        bool isCutOff = _latest.GetValueOrDefault($"ato/{id}/link") is [(byte)'0'];
        return status.IsOnline && isCutOff ? status with { State = "unreachable" } : status;
    }

    private async Task SurveyAsync(CancellationToken patience)
    {
        _session = await BrokerSession.OpenAsync(
            _broker,
            $"ato-fleet-{Guid.NewGuid():N}",
            lastWill: null,
            Receive,
            wake: () => { },
            patience
        );
        foreach (string topic in new[] { ListTopic, "ato/+/status", "ato/+/link" })
        {
            // A broker queues only so many messages that need a receipt, and drops the rest.
            if (!await _session.SubscribeAsync(topic, MqttQualityOfServiceLevel.AtMostOnce, patience))
            {
                throw new BrokerRefusalException($"it does not let us read {topic}. Check its ACL.");
            }
        }

        await _session.PingAsync(patience);
        Interlocked.Exchange(ref _newsAt, Stopwatch.GetTimestamp());
        TimeSpan quiet = _session.Retains ? Quiet : VehiclesAnswerWithin;
        await UntilAsync(() => Stopwatch.GetElapsedTime(Interlocked.Read(ref _newsAt)) > quiet, Patience, patience);

        // Silence may also mean that the connection has gone, with part of the fleet unread.
        await _session.PingAsync(patience);
    }

    private async Task PublishAsync(Outgoing list, CancellationToken patience)
    {
        string? refusal = await _session.PublishAsync(list, Delivery.Retained, wantsReceipt: true, patience);

        // A broker of MQTT 3.1.1 refuses in silence, so the list is read back.
        bool isPosted = refusal is null && await UntilAsync(IsBack, VehiclesAnswerWithin, patience);
        if (!isPosted)
        {
            throw new BrokerRefusalException(
                $"it has not taken the list ({refusal ?? "it does not come back"}). Check that its ACL lets this user read and write {ListTopic}."
            );
        }

        bool IsBack() => _latest.GetValueOrDefault(ListTopic).AsSpan().SequenceEqual(list.Payload);
    }

    private void Receive(string topic, byte[] payload, bool isRetained)
    {
        if (payload.Length == 0)
        {
            _latest.TryRemove(topic, out _);
        }
        else if (_latest.ContainsKey(topic))
        {
            _latest[topic] = payload;
        }
        else
        {
            _latest[topic] = payload;
            Interlocked.Exchange(ref _newsAt, Stopwatch.GetTimestamp());
        }
    }

    private async Task GuardAsync(Func<CancellationToken, Task> talk, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Patience);
        try
        {
            await talk(patience.Token);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            // The library and the sockets each have exceptions of their own.
            string cause = patience.IsCancellationRequested ? "it does not answer." : error.GetBaseException().Message;
            throw new InputException($"The broker at {_broker.Host}:{_broker.Port}", cause);
        }
    }
}
