using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;
using Microsoft.Extensions.Logging.Abstractions;

namespace AtoAdvisor.Tests.Support;

/// <summary>A client of a broker that keeps what it hears under the train's topics.</summary>
internal sealed class Listener : IAsyncDisposable
{
    public static readonly Topics Topics = new("train");
    private readonly ConcurrentQueue<(string Kind, JsonElement Message)> _heard = new();

    public Listener(BrokerSettings broker)
    {
        Link = new MqttLink(broker, Guid.NewGuid().ToString("N"), Log)
        {
            Subscriptions = [.. new[] { "advice", "plan", "estimate", "status", "ack" }.Select(kind => Topics[kind])],
            Received = (topic, payload, _) =>
                _heard.Enqueue((topic.Split('/')[^1], JsonElement.Parse(payload.Length > 0 ? payload : "null"u8))),
        };
        Link.Start();
    }

    public QuietLog Log { get; } = new(NullLogger.Instance);

    public MqttLink Link { get; }

    public JsonElement[] Heard(string kind) =>
        [.. _heard.Where(heard => heard.Kind == kind).Select(heard => heard.Message)];

    public async Task<JsonElement> Hear(string kind, Func<JsonElement, bool> wanted = null)
    {
        await Child.Until(() => Heard(kind).Any(wanted ?? (_ => true)), kind);
        return Heard(kind).Last(wanted ?? (_ => true));
    }

    public void Send(string command) => Link.PublishSure(Topics["command"], Encoding.UTF8.GetBytes(command));

    public void Post(string list) => Link.PublishRetained("ato-fleet/north/restrictions", Encoding.UTF8.GetBytes(list));

    public Task<JsonElement> Confirmation(long version) =>
        Hear("status", status =>
            status.TryGetProperty("fleet_version", out JsonElement held) && $"{held}" == $"{version}"
        );

    /// <summary>Sends a command until it is answered, as a control centre would.</summary>
    public async Task<JsonElement> Order(string command)
    {
        string id = JsonElement.Parse(command).Text("id");
        int before = Heard("ack").Length;
        await SendUntil(command, () => Heard("ack").Skip(before).Any(ack => ack.Text("id") == id));
        return Heard("ack").Last(ack => ack.Text("id") == id);
    }

    public Task SendUntil(string command, Func<bool> hasArrived)
    {
        long sentAt = 0;
        return Child.Until(HasArrived, $"the effect of {command}");

        bool HasArrived()
        {
            bool isThere = hasArrived();
            if (!isThere && Environment.TickCount64 - sentAt > 300)
            {
                sentAt = Environment.TickCount64;
                Send(command);
            }

            return isThere;
        }
    }

    /// <summary>Sends the same state, a moment later each time, until there is advice on it.</summary>
    /// <param name="wanted">By default, any that is not withdrawn.</param>
    public async Task<JsonElement> Advice(Action<byte[]> send, Sample sample, Func<JsonElement, bool> wanted = null)
    {
        wanted ??= advice => advice.Text("state") != "unavailable";
        (int before, int tries) = (Heard("advice").Length, 0);
        await Child.Until(
            () =>
            {
                bool isAdvised = Heard("advice").Skip(before).Any(IsAdvice);
                send(
                    isAdvised || tries++ % 5 > 0
                        ? []
                        : Sentences.Pato(sample with { TimeS = sample.TimeS + 0.002 * tries })
                );
                return isAdvised;
            },
            "advice"
        );
        return Heard("advice").Last(IsAdvice);

        bool IsAdvice(JsonElement advice) =>
            wanted(advice) && advice.At("time").GetDateTimeOffset().ToUnixTimeMilliseconds() >= 1000 * sample.TimeS;
    }

    public ValueTask DisposeAsync() => Link.DisposeAsync();
}

/// <summary>
/// The real service within the test, on the valley line, with a line in memory and a client of its broker.
/// </summary>
internal sealed class ServiceRig : IAsyncDisposable
{
    public MemoryLine Line { get; } = new();

    public QuietLog Log { get; } = new(NullLogger.Instance);

    public AdvisorService Service { get; private set; }

    public Listener Client { get; private set; }

    public static Task<ServiceRig> Start(Scratch scratch, params (string Name, string Value)[] more) =>
        Start(scratch, null, more);

    public static async Task<ServiceRig> Start(
        Scratch scratch,
        Devices devices,
        params (string Name, string Value)[] more
    )
    {
        SettingValues values = new SettingValues()
            .Set("Track", Repo.ValleyTrack)
            .Set("Train", Repo.ValleyTrain)
            .Set("Timetable", Repo.ValleyTimetable)
            .Set("Serial", "memory")
            .Set("StateDir", scratch["state"])
            .Set("OwnBroker.Port", "0")
            .Set("Planners", "optimal")
            .Set("Budget", "2");
        Array.ForEach(more, setting => values.Set(setting.Name, setting.Value));
        ServiceRig rig = new();
        rig.Service = new AdvisorService(
            ServiceSettings.Read(values, _ => { }),
            values.Text("Serial") == "memory" ? (devices ?? new Devices()) with { Serial = _ => rig.Line } : devices,
            rig.Log
        );
        await rig.Service.StartAsync(default);
        rig.Client = new Listener(rig.Service.Broker);
        return rig;
    }

    /// <summary>Waits for it.</summary>
    public async Task<string> Fault(string part, string mention = "")
    {
        string found = null;
        await Child.Until(
            () =>
                (found = Log.Faults.FirstOrDefault(fault => fault.Key == part && fault.Value.Contains(mention)).Value)
                    is not null,
            $"a fault of {part}"
        );
        return found;
    }

    public Task<JsonElement> Advice(Sample sample, Func<JsonElement, bool> wanted = null) =>
        Client.Advice(Line.Write, sample, wanted);

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await Service.DisposeAsync();
    }
}
