using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Display;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Sfera;
using AtoAdvisor.Onboard.Storage;
using AtoAdvisor.Onboard.Updating;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;

namespace AtoAdvisor.Onboard;

/// <summary>
/// The onboard service. It wires the parts together in the order in which data flows, from the sensors through the
/// inbox and the advice loop to MQTT, and takes them apart in reverse.
/// </summary>
/// <param name="systemd">Where there is one, its watchdog is fed by the advice loop.</param>
public sealed class AdvisorService(
    ServiceSettings settings,
    Devices devices,
    QuietLog log,
    ISystemdNotifier? systemd = null
) : IHostedService, IAsyncDisposable
{
    private readonly Stack<object> _parts = new();
    private volatile Reloader? _reloader;
    private volatile GatewaySamples? _gateway;

    /// <summary>Once started: the broker in use, with the service's own credentials.</summary>
    public BrokerSettings Broker { get; private set; } = null!;

    /// <summary>Once started: where the display is served, if it is.</summary>
    public Uri? Display { get; private set; }

    /// <summary>Only a demo has one. With it, the display takes that demo's controls.</summary>
    public IDemoDesk? Demo { get; init; }

    internal static string ClientId(Topics topics) => $"ato-{topics.TrainId}";

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        Task warmUp = Task.Run(() => WarmUp.Run(settings.Setup), CancellationToken.None);
        Own(await StateLock.TakeAsync(settings.StateFolder));
        Journal journal = Own(
            new Journal(Path.Combine(settings.StateFolder, "journal"), settings.JournalBytes, devices.Space, log)
        );
        Health health = Own(new Health(log) { DiskUse = () => journal.Use });
        Inbox inbox = Own(new Inbox(health));
        Broker = settings.Broker ?? Own(await OwnBroker.StartAsync(settings.OwnBroker, settings.Topics)).ForService;
        MessageFeed feed = new(isLinked: true);
        MqttLink link = Own(Connect(inbox, health, settings.Web is null ? null : feed));

        // The last will tells what is stored, so that is read first.
        StateStore store = Own(new StateStore(new StateBasis(settings), devices.Disk, log));
        (AdvisorMemory memory, bool needsRepair) = store.Load();
        health.Vehicle = new VehicleView(store.Basis, memory.Orders);
        link.Start();

        Reloader reloader = new(settings, store, log, inbox.Wake);
        health.HasNewFiles = () => reloader.HasFiles;
        _reloader = reloader;
        DriverDesk? desk = settings is { Network: not null, TakesDriverInput: true }
            ? new DriverDesk(choices => feed.Pass(DriverDesk.Name, choices), inbox.TryAdd)
            : null;
        SferaLink? ground = settings.Sfera is { } sfera
            ? Own(new SferaLink(sfera, Broker, new SferaBoard(store, reloader, health, log), reloader))
            : null;
        AdviceLoop loop = Own(
            new AdviceLoop(inbox, link, store, reloader, journal, desk, health, log) { Ground = ground }
        );
        Own(
            new LoopThread(stop =>
                loop.Run(memory, needsRepair, () => systemd?.Notify(new ServiceState("WATCHDOG=1")), stop)
            )
        );
        SensorReaders sensors = Own(new SensorReaders(settings.Sensors, devices, inbox.Add, health, log));
        _gateway = new GatewaySamples(settings.Zone, sensors.Hub, health, log);

        // A web server takes long to start, and would take the processor from the first advice.
        await warmUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Display = settings.Web is { } web
            ? Own(await WebServer.StartAsync(web, settings.AllowedHosts, feed, health, Demo, desk)).Address
            : null;
        string where = $"{Broker.Host}:{Broker.Port} under {settings.Topics["#"]}";
        string display = Display is null ? "" : $" The display is at {Display}";
        log.Event("service", $"Train '{settings.Topics.TrainId}' publishes on {where}.{display}");
    }

    /// <summary>
    /// Has the track, the train, the timetable or the network read anew, and taken at the next standstill. If they are
    /// wrong, the last good ones stay. Any thread may call it.
    /// </summary>
    public void Reload() => _reloader?.Request();

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        while (_parts.TryPop(out object? part))
        {
            if (part is IAsyncDisposable waited)
            {
                await waited.DisposeAsync();
            }
            else
            {
                ((IDisposable)part).Dispose();
            }
        }
    }

    public async ValueTask DisposeAsync() => await StopAsync(CancellationToken.None);

    private T Own<T>(T part)
        where T : notnull
    {
        _parts.Push(part);
        return part;
    }

    private MqttLink Connect(Inbox inbox, Health health, MessageFeed? display)
    {
        Topics topics = settings.Topics;
        MqttLink link = null!;
        return link = new MqttLink(Broker, ClientId(topics), log)
        {
            Subscriptions = [.. new[] { topics.List, topics["command"], topics.Samples }.OfType<string>()],
            LatestWill = () => new Outgoing(topics["status"], Farewell.Of(health.Vehicle)),
            Published = (topic, payload) => display?.Pass(MessageFeed.KindOf(topic), payload),
            Received = Receive,
        };

        void Receive(string topic, byte[] payload, bool isRetained)
        {
            // An empty message only clears a retained one.
            if (payload.Length == 0)
            {
                return;
            }

            if (topic == topics.Samples)
            {
                _gateway?.Take(payload, mayBeOld: isRetained || link.MayHaveBacklog);
            }
            else if (topic == topics.List)
            {
                inbox.AddList(new Mail(payload, topics.Fleet));
            }
            else if (!isRetained && !inbox.TryAdd(payload))
            {
                health.Count("refused_commands");
                link.PublishSure(topics["ack"], CommandMessage.Write(TurnAway(payload)));
            }
        }
    }

    private Answer TurnAway(byte[] payload)
    {
        (Command? command, Answer? refusal) = new Mail(payload).Read(settings.Setup);
        string why =
            $"Commands come faster than the limit of {Limits.CommandsPerSecond} a second. Send it again later.";
        return new Answer(command?.Id ?? refusal!.Id, Accepted: false, why);
    }

    private sealed class LoopThread : IDisposable
    {
        private readonly CancellationTokenSource _stop = new();
        private readonly Thread _thread;

        public LoopThread(Action<CancellationToken> run) =>
            (_thread = new Thread(() => run(_stop.Token)) { IsBackground = true, Name = "advice" }).Start();

        public void Dispose()
        {
            _stop.Cancel();
            _thread.Join(TimeSpan.FromSeconds(3));
        }
    }
}
