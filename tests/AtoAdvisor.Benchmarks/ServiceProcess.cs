using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using Microsoft.Extensions.Logging.Abstractions;

namespace AtoAdvisor.Benchmarks;

/// <summary>
/// The published service as a process, with its display on, between a pseudo-terminal and a broker in this one.
/// </summary>
internal sealed class ServiceProcess : IAdvisorLink, IAsyncDisposable
{
    private const int SamplesBeforeWatching = 25;
    private readonly PseudoTerminal _port = PseudoTerminal.TryOpen()
        ?? throw new PlatformNotSupportedException("This needs pseudo-terminals.");
    private readonly HttpClient _browser = new() { Timeout = Timeout.InfiniteTimeSpan };
    private readonly OwnBroker _broker;
    private readonly SensorKind _sensors;
    private readonly WireLink _wire;
    private int _webPort;
    private int _samples;

    private ServiceProcess(OwnBroker broker, SensorKind sensors)
    {
        _broker = broker;
        _sensors = sensors;
        _wire = new WireLink(_port.Write, sensors, Broker, Topics, Quiet) { InLockstep = true };
    }

    public static Topics Topics { get; } = new("train");

    public static QuietLog Quiet => new(NullLogger.Instance);

    public DirectoryInfo Folder { get; } = Directory.CreateTempSubdirectory("ato-bench-");

    public BrokerSettings Broker => _broker.ForService;

    public Process Service { get; private set; } = null!;

    /// <summary>From each sample to its advice.</summary>
    public List<double> LatenciesMs { get; } = [];

    public static async Task<ServiceProcess> CreateAsync(SensorKind sensors)
    {
        OwnBrokerSettings loopback = new(new IPEndPoint(IPAddress.Loopback, 0));
        return new ServiceProcess(await OwnBroker.StartAsync(loopback, new Topics("other")), sensors);
    }

    /// <param name="arguments">Those that say where it runs, and with which train.</param>
    public void Start(string ato, string[] arguments)
    {
        using (TcpListener probe = new(IPAddress.Loopback, 0))
        {
            probe.Start();
            _webPort = ((IPEndPoint)probe.LocalEndpoint).Port;
        }

        string[] wiring =
        [
            "--serial",
            _port.Device,
            "--broker",
            $"127.0.0.1:{Broker.Port}",
            "--display",
            $"{_webPort}",
        ];
        ProcessStartInfo start = new(ato, ["run", .. arguments, .. wiring, "--state-dir", Folder.FullName])
        {
            RedirectStandardError = true,
            Environment =
            {
                ["ATO_MQTT_USERNAME"] = Broker.Username,
                ["ATO_MQTT_PASSWORD"] = Broker.Password!.Reveal(),
                ["ATO_JOURNAL_MEGABYTES"] = "100",
            },
        };
        Service = Process.Start(start)!;
        Service.ErrorDataReceived += (_, said) => Console.Error.Write(IsFailure(said.Data) ? $"{said.Data}\n" : "");
        Service.BeginErrorReadLine();

        static bool IsFailure(string? line) =>
            line?.Contains("Exception") == true || line?.StartsWith("ato: error") == true;
    }

    /// <summary>Starts it under a train that stands at its first stop.</summary>
    /// <returns>The seconds until there is advice.</returns>
    public async Task<double> TimeFirstAdviceAsync(string ato, string[] arguments, Sample standing)
    {
        const int TickMs = 10;
        string? state = null;
        await using MqttLink listener = new(Broker, "listener", Quiet)
        {
            Subscriptions = [Topics["advice"]],
            Received = (_, payload, _) => state = SeenAdvice.Read(payload)?.State,
        };
        listener.Start();
        await listener.AwaitConnectionAsync(TimeSpan.FromSeconds(10), default);
        long began = Stopwatch.GetTimestamp();
        Start(ato, arguments);
        while (state != "standing")
        {
            Sample sample = standing with
            {
                TimeS = Math.Round(standing.TimeS + Stopwatch.GetElapsedTime(began).TotalSeconds, 2),
            };
            _port.Write(_sensors == SensorKind.Nmea ? Sentences.Nmea(sample) : Sentences.Pato(sample));
            await Task.Delay(TickMs);
        }

        return Stopwatch.GetElapsedTime(began).TotalSeconds;
    }

    /// <summary>As a power cut would.</summary>
    public async Task KillAsync()
    {
        Service.Kill();
        await Service.WaitForExitAsync();
    }

    public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer)
    {
        long began = Stopwatch.GetTimestamp();
        SeenAdvice? advice = _wire.Exchange(sample, expectsAnswer);
        LatenciesMs.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        _ = ++_samples == SamplesBeforeWatching ? WatchAsync() : null;
        return advice;
    }

    public void SendNoise(byte[] bytes) => _wire.SendNoise(bytes);

    public Answer? Order(string command) => _wire.Order(command);

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        await _wire.DisposeAsync();
        await _broker.DisposeAsync();
        Array.ForEach<IDisposable>([_browser, _port, Service], part => part.Dispose());
        Folder.Delete(recursive: true);
    }

    /// <summary>Stands in for a browser.</summary>
    private async Task WatchAsync() =>
        await (await _browser.GetStreamAsync($"http://127.0.0.1:{_webPort}/events")).CopyToAsync(Stream.Null);
}
