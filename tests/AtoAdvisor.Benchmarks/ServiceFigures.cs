using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using Microsoft.Extensions.Logging.Abstractions;

namespace AtoAdvisor.Benchmarks;

/// <summary>
/// The published service as a process, with its display on, between a pseudo-terminal and a broker in this one.
/// </summary>
internal sealed class ServiceFigures : IAdvisorLink, IAsyncDisposable
{
    private const double PunctualS = 2;
    private static readonly Topics Topics = new("train");
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("ato-bench-");
    private readonly PseudoTerminal _port = PseudoTerminal.TryOpen()
        ?? throw new PlatformNotSupportedException("This needs pseudo-terminals.");
    private readonly List<double> _latenciesMs = [];
    private readonly HttpClient _browser = new() { Timeout = Timeout.InfiniteTimeSpan };
    private readonly OwnBroker _broker;
    private readonly WireLink _wire;
    private Process _service = null!;
    private int _webPort;

    private ServiceFigures(OwnBroker broker) =>
        (_broker, _wire) = (
            broker,
            new WireLink(_port.Write, SensorKind.Pato, broker.ForService, Topics, new QuietLog(NullLogger.Instance))
            {
                InLockstep = true,
            }
        );

    private static Scenario Valley => ScenarioFile.Read("hil-sim/stories/on-time.json", TimeZoneInfo.Utc);

    /// <summary>Up and down the valley line for 24 hours, with a fault or a command on every trip.</summary>
    public static Scenario Day()
    {
        (Scenario valley, double timeS, List<TimetableRow> rows, List<ScenarioEvent> events) = (
            Valley,
            Timetable.AnyDayS,
            [],
            []
        );
        for (int call = 0; timeS < Timetable.AnyDayS + 86_400; call++)
        {
            Core.Model.Stop stop = valley.Track.Stops[5 - Math.Abs(call % 10 - 5)];
            timeS += call == 0 ? 0 : Math.Round(65 + Math.Abs(stop.PositionM - rows[^1].PositionM) / 22);
            (WrittenTime? arrives, WrittenTime leaves) = (
                call == 0 ? null : WrittenTime.FromUnix(timeS),
                WrittenTime.FromUnix(timeS += 30)
            );
            rows.Add(
                new TimetableRow(stop.Name, stop.PositionM, IsStop: true)
                {
                    EarliestArrival = arrives,
                    LatestArrival = arrives,
                    EarliestDeparture = leaves,
                    LatestDeparture = leaves,
                }
            );
            ScenarioEvent[] faults =
            [
                new(Happening.Garbage),
                new(Happening.Silence, ForS: 5),
                new(Happening.ClockGlitch, By: 3600),
                new(Happening.Hold, ForS: 30),
                new(Happening.MeterDead, ForS: 90),
                new(
                    Happening.Command,
                    Command: $$"""{"id":"{{call}}","type":"adhesion","factor":{{0.9 + 0.05 * (call % 3)}}}"""
                ),
            ];
            events.AddRange(
                call % 5 == 0 ? [faults[call / 5 % faults.Length] with { AtS = timeS - Timetable.AnyDayS + 10 }] : []
            );
        }

        return valley with
        {
            Timetable = new Timetable(rows, TimeZoneInfo.Utc),
            Events = events,
            Load = 1.08,
            Expect = new Expectations(),
        };
    }

    public static async Task MeasureAsync(string ato)
    {
        (Scenario valley, List<double> startsS) = (Valley, []);
        double departureS = valley.Timetable.Near(Timetable.AnyDayS).DepartureS;
        for (int start = 0; start < 7; start++)
        {
            await using ServiceFigures fresh = await CreateAsync();
            string? state = null;
            await using MqttLink listener = new(fresh._broker.ForService, "listener", new QuietLog(NullLogger.Instance))
            {
                Subscriptions = [Topics["advice"]],
                Received = (_, payload, _) => state = SeenAdvice.Read(payload)?.State,
            };
            listener.Start();
            await listener.AwaitConnectionAsync(TimeSpan.FromSeconds(10), default);
            long began = Stopwatch.GetTimestamp();
            fresh.Start(ato, valley.Timetable);
            for (int tick = 0; state != "standing"; tick++)
            {
                fresh._port.Write(
                    HilSim.Sensors.Sentences.Pato(
                        new Sample(departureS - 60 + 0.01 * tick) { PositionM = 0, SpeedMps = 0 }
                    )
                );
                await Task.Delay(10);
            }

            startsS.Add(Stopwatch.GetElapsedTime(began).TotalSeconds);
        }

        Console.WriteLine($"Process start to first advice in s: {Spread.Of(startsS)}");
        await using ServiceFigures rig = await CreateAsync();
        rig.Start(ato, valley.Timetable);
        (TimeSpan cpu, long since) = (default, 0);
        using CancellationTokenSource enough = new();

        // 5 Hz at twice real time is 10 samples a second. The first 30 s, with the compiler and the tables, are left
        // out.
        Simulation simulation = new(valley, rig) { Speed = 2, Watcher = (point, _) => Watch(point.TimeS) };
        await Task.Run(() => simulation.Run(enough.Token)).ContinueWith(_ => { }, TaskScheduler.Default);
        rig._service.Refresh();
        Console.WriteLine($"Serial in to advice out in ms, re-plans included: {Spread.Of(rig._latenciesMs)}");
        Console.WriteLine(
            $"At 10 Hz: {rig._service.WorkingSet64 / 1e6:F0} MB (peak {rig._service.PeakWorkingSet64 / 1e6:F0}), "
                + $"{(rig._service.TotalProcessorTime - cpu) / Stopwatch.GetElapsedTime(since):P2} of a core"
        );

        void Watch(double timeS)
        {
            if (since == 0 && timeS > 50)
            {
                rig._latenciesMs.Clear();
                (cpu, since) = (rig._service.TotalProcessorTime, Stopwatch.GetTimestamp());
            }

            _ = timeS > 170 ? enough.CancelAsync() : null;
        }
    }

    public static async Task RunDayAsync(string ato)
    {
        (Scenario day, double nextS) = (Day(), 0);
        await using ServiceFigures rig = await CreateAsync();
        rig.Start(ato, day.Timetable);
        Verdict verdict = await Task.Run(() =>
            new Simulation(day, rig) { Watcher = (point, _) => Report(point.TimeS) }.Run()
        );
        var unpunctual = verdict.Arrivals.Where(arrival => Math.Abs(arrival.LateS ?? 0) > PunctualS).ToList();
        Console.WriteLine($"{verdict.Arrivals.Count} arrivals, {unpunctual.Count} of them not within {PunctualS} s.");
        unpunctual.ForEach(arrival => Console.WriteLine($"  {arrival}"));
        Console.WriteLine($"Failures: {string.Join("; ", verdict.Failures.DefaultIfEmpty("none"))}");

        void Report(double timeS)
        {
            if (timeS >= nextS)
            {
                rig._service.Refresh();
                long diskBytes = rig
                    ._folder.GetFiles("*", SearchOption.AllDirectories)
                    .Sum(file => file.Exists ? file.Length : 0);
                Console.WriteLine(
                    $"hour {timeS / 3600, 2:F0}: {rig._service.WorkingSet64 / 1e6:F0} MB, "
                        + $"{rig._service.HandleCount} handles, {diskBytes / 1e6:F0} MB on disk"
                );
                nextS += 3 * 3600;
            }
        }
    }

    public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer)
    {
        long began = Stopwatch.GetTimestamp();
        SeenAdvice? advice = _wire.Exchange(sample, expectsAnswer);
        _latenciesMs.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        _ = _latenciesMs.Count == 25 ? WatchAsync() : null;
        return advice;
    }

    public void SendNoise(byte[] bytes) => _wire.SendNoise(bytes);

    public Answer? Order(string command) => _wire.Order(command);

    public async ValueTask DisposeAsync()
    {
        _service.Kill();
        await _service.WaitForExitAsync();
        await _wire.DisposeAsync();
        await _broker.DisposeAsync();
        Array.ForEach<IDisposable>([_browser, _port, _service], part => part.Dispose());
        _folder.Delete(recursive: true);
    }

    private static async Task<ServiceFigures> CreateAsync() =>
        new(
            await OwnBroker.StartAsync(
                new OwnBrokerSettings(new IPEndPoint(IPAddress.Loopback, 0)),
                new Topics("other")
            )
        );

    /// <summary>Stands in for a browser.</summary>
    private async Task WatchAsync() =>
        await (await _browser.GetStreamAsync($"http://127.0.0.1:{_webPort}/events")).CopyToAsync(Stream.Null);

    private void Start(string ato, Timetable timetable)
    {
        using (TcpListener probe = new(IPAddress.Loopback, 0))
        {
            probe.Start();
            _webPort = ((IPEndPoint)probe.LocalEndpoint).Port;
        }

        string path = Path.Combine(_folder.FullName, "timetable.csv");
        File.WriteAllText(path, TimetableOutput.Csv(timetable));
        _service = Process.Start(
            new ProcessStartInfo(
                ato,
                [
                    "run",
                    "--config",
                    "config/service.json",
                    "--driver",
                    "ato",
                    "--timetable",
                    path,
                    "--serial",
                    _port.Device,
                    "--broker",
                    $"127.0.0.1:{_broker.ForService.Port}",
                    "--state-dir",
                    _folder.FullName,
                    "--display",
                    $"{_webPort}",
                ]
            )
            {
                RedirectStandardError = true,
                Environment =
                {
                    ["ATO_MQTT_USERNAME"] = _broker.ForService.Username,
                    ["ATO_MQTT_PASSWORD"] = _broker.ForService.Password!.Reveal(),
                    ["ATO_JOURNAL_MEGABYTES"] = "100",
                },
            }
        )!;
        _service.BeginErrorReadLine();
    }
}
