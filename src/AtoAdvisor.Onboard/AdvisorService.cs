using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Display;
using AtoAdvisor.Onboard.Duties;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;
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
        Health health = Own(new Health(log) { Zone = settings.Zone });
        Inbox inbox = Own(new Inbox(health));
        Broker = settings.Broker ?? Own(await OwnBroker.StartAsync(settings.OwnBroker, settings.Topics)).ForService;
        MessageFeed feed = new(isLinked: true);
        MqttLink link = Own(Connect(inbox, health, settings.Web is null ? null : feed));
        link.Start();

        StateStore store = Own(new StateStore(settings, devices.Disk, log));
        DriverDesk? desk = settings is { Network: { } offered, TakesDriverInput: true }
            ? new DriverDesk(offered.Index, choices => feed.Pass(DriverDesk.Name, choices), inbox.TryAdd)
            : null;
        AdviceLoop loop = new(
            settings,
            inbox,
            link,
            store,
            Own(new Journal(Path.Combine(settings.StateFolder, "journal"), settings.JournalBytes, log)),
            settings.Network is { } network ? new DutyService(network, settings.Setup, store, desk, log) : null,
            health,
            log
        );
        TableKeeper? tables = settings.Planners.Contains(Planners.Table)
            ? Own(
                new TableKeeper(
                    settings.Setup,
                    Path.Combine(settings.StateFolder, "tables.bin"),
                    settings.TablesPath,
                    () => loop.Journey,
                    log
                )
            )
            : null;
        tables?.Start();
        PlannerLadder ladder = Own(
            new PlannerLadder(
                [
                    .. settings.Planners.Select(name => new Rung(
                        name == Planners.Table ? tables! : Planners.Create(name, new LineTables())
                    )),
                ],
                settings.Budget,
                health
            )
        );
        Own(
            new LoopThread(stop =>
                loop.Run(
                    ladder,
                    problem => tables?.Expect(problem),
                    () => systemd?.Notify(new ServiceState("WATCHDOG=1")),
                    stop
                )
            )
        );
        Own(new SensorReaders(settings.Sensors, devices, inbox.Add, health, log));

        // A web server takes long to start, and would take the processor from the first advice.
        await warmUp.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Display = settings.Web is { } web
            ? Own(await WebServer.StartAsync(web, settings.AllowedHosts, feed, health, Demo, desk)).Address
            : null;
        string where = $"{Broker.Host}:{Broker.Port} under {settings.Topics["#"]}";
        string display = Display is null ? "" : $" The display is at {Display}";
        log.Event("service", $"Train '{settings.Topics.TrainId}' publishes on {where}.{display}");
    }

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
        MqttLink link = null!;
        return link = new MqttLink(Broker, ClientId(settings.Topics), log)
        {
            Subscriptions = [settings.Topics["command"]],
            LastWill = (settings.Topics["status"], Health.Offline),
            Published = (topic, payload) => display?.Pass(MessageFeed.KindOf(topic), payload),
            Received = (_, payload, isRetained) =>
            {
                if (!isRetained && payload.Length > 0 && !inbox.TryAdd(payload))
                {
                    (Command? command, Answer? refusal) = CommandMessage.Read(
                        payload,
                        settings.Setup.Track,
                        settings.Zone
                    );
                    string why =
                        $"Commands come faster than the limit of {Limits.CommandsPerSecond} a second. Send it again later.";
                    health.Count("refused_commands");
                    link.PublishSure(
                        settings.Topics["ack"],
                        CommandMessage.Write(new Answer(command?.Id ?? refusal!.Id, Accepted: false, why))
                    );
                }
            },
        };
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
