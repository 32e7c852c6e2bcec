using AtoAdvisor.Core.Advising;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;
using Microsoft.Extensions.Logging.Abstractions;

namespace AtoAdvisor.Cli.Demo;

/// <summary>An unmodified service with a fresh state, and the wires from it to a simulated train.</summary>
internal sealed class DemoRig : IAsyncDisposable
{
    private readonly PseudoTerminal? _terminal = PseudoTerminal.TryOpen();
    private readonly MemoryLine _memory = new();
    private readonly QuietLog _log = new(NullLogger.Instance);

    private DemoRig() { }

    public ServiceSettings Settings { get; private set; } = null!;

    /// <summary>Null on a single line.</summary>
    public Block? Block { get; private set; }

    /// <summary>What there is to drive, without a driver or a load: the block's trips, or the one journey.</summary>
    public IReadOnlyList<Scenario> Trips { get; private set; } = [];

    public AdvisorService Service { get; private set; } = null!;

    public WireLink Link { get; private set; } = null!;

    public CommandListener Listener { get; private set; } = null!;

    public static async Task<DemoRig> StartAsync(
        SettingValues values,
        string? block,
        DemoDesk? desk,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        DemoRig rig = new();
        try
        {
            await rig.ConnectAsync(values, block, desk, warn, cancellation);
            return rig;
        }
        catch
        {
            await rig.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (IAsyncDisposable? part in new IAsyncDisposable?[] { Listener, Link, Service })
        {
            await (part?.DisposeAsync() ?? ValueTask.CompletedTask);
        }

        _memory.Dispose();
        _terminal?.Dispose();
    }

    private async Task ConnectAsync(
        SettingValues values,
        string? block,
        DemoDesk? desk,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        Settings = ServiceSettings.Read(values.Set("Serial", _terminal?.Device ?? "memory"), warn);
        AdvisorSetup setup = Settings.Setup;
        Block = block is null ? null : Block.Of(Settings.Network!, block, date: null, setup.Train, trip => trip);
        Trips = Block?.Trips ?? [new Scenario("Demo", setup.Track, setup.Train, setup.Timetable!)];
        Devices devices = _terminal is null ? new Devices { Serial = _ => _memory } : new Devices();
        Service = new AdvisorService(Settings, devices, _log) { Demo = desk };
        await Service.StartAsync(cancellation);
        Action<byte[]> send = _terminal is null ? _memory.Write : _terminal.Write;
        Link = new WireLink(send, Trips[0].Sensors, Service.Broker, Settings.Topics, _log)
        {
            InLockstep = true,
            Cancellation = cancellation,
        };
        Listener = new CommandListener(Service.Broker, Settings.Topics, _log);
    }
}
