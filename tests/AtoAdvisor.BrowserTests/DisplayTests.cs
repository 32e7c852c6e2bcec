using System.Collections.Concurrent;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using Microsoft.Playwright;

namespace AtoAdvisor.BrowserTests;

/// <summary>Set SCREENSHOTS to a folder to keep pictures of the pages.</summary>
public sealed class DisplayTests : IAsyncLifetime
{
    private const string Markup = "<img src=x onerror=alert(1)>";
    private const string Chinese = "车站A6";
    private readonly Scratch _scratch = new();
    private readonly ConcurrentQueue<string> _errors = [];
    private IPlaywright _playwright;
    private IPage _page;

    private string[] Line =>
        ["--track", _scratch["track.json"], "--train", Repo.ValleyTrain, "--timetable", _scratch["timetable.csv"]];

    public async ValueTask InitializeAsync()
    {
        string chromium = Repo.Program("chromium");
        _scratch.Write(
            "track.json",
            File.ReadAllText(Repo.ValleyTrack).Replace("Mill Lane", Markup).Replace("High Moor", Chinese)
        );
        _scratch.Write(
            "timetable.csv",
            "stop,arrival,departure\n1,,08:00:00Z\n2,08:01:56Z,08:02:26Z\n3,08:05:08Z,08:05:38Z\n4,08:08:34Z,\n"
        );
        _playwright = await Playwright.CreateAsync();
        _page = await (await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium })).NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 800, Height = 480 },
            }
        );
        _page.SetDefaultTimeout(60_000);
        _page.PageError += (_, error) => _errors.Enqueue(error);
        _page.Dialog += (_, dialog) => _errors.Enqueue(dialog.Message);

        // The browser itself reports a connection that dies, whatever the page does.
        _page.Console += (_, message) =>
            _ = message.Type == "error" && !message.Text.Contains("net::ERR_") && Keep(message.Text);

        bool Keep(string error)
        {
            _errors.Enqueue(error);
            return true;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await (_page?.Context.Browser.CloseAsync() ?? Task.CompletedTask);
        _playwright?.Dispose();
        _scratch.Dispose();
    }

    private Task Shows(string id, string text) =>
        Assertions.Expect(_page.Locator($"#{id}")).ToContainTextAsync(text, new() { Timeout = 20_000 });

    private async Task LooksRight(string name)
    {
        foreach ((int width, int height) in new[] { (1600, 900), (1100, 700), (800, 480) })
        {
            await _page.SetViewportSizeAsync(width, height);
            for (int theme = 0; theme < 2; theme++)
            {
                await _page.ClickAsync("#theme");
                Assert.Empty(
                    await _page.EvaluateAsync<string[]>(
                        """
                        [...document.querySelectorAll('body, section, header, footer')].filter(each => each.scrollHeight > each.clientHeight + 2 || each.scrollWidth > each.clientWidth + 2).map(each => each.outerHTML.slice(0, 60))
                        """
                    )
                );
                if (Environment.GetEnvironmentVariable("SCREENSHOTS") is { } folder)
                {
                    await Task.Delay(100);
                    await _page.ScreenshotAsync(
                        new()
                        {
                            Path = Path.Combine(folder, $"{name}-{width}-{await _page.TextContentAsync("#theme")}.png"),
                        }
                    );
                }
            }
        }
    }

    [Fact]
    public async Task The_display_follows_a_run_through_every_regime_a_delay_silence_and_the_death_of_the_service()
    {
        using PseudoTerminal port = PseudoTerminal.TryOpen(_scratch["tty"]);
        Assert.SkipWhen(port is null, "Needs pseudo-terminals.");
        (int web, int broker) = (Child.FreePort(), Child.FreePort());
        Child Start() =>
            Child.Ato(
                ["run", .. Line, "--serial", port.Device, "--state-dir", _scratch["state"], "--display", $"{web}"],
                ("ATO_OWN_BROKER_PORT", $"{broker}")
            );
        Child service = Start();
        try
        {
            await Child.Until(() => service.Output.Contains("display is at"), "the service");
            await _page.GotoAsync($"http://127.0.0.1:{web}/?chime=on");
            await Shows("regime", "NO ADVICE");
            Sample last = await Drive(port, broker);

            await Shows("reason", "silent");
            Assert.Equal(
                ("NO ADVICE", "", 0),
                (
                    await _page.TextContentAsync("#regime"),
                    await _page.TextContentAsync("#target"),
                    await _page.Locator("#strip *").CountAsync()
                )
            );
            await LooksRight("silent");

            int sent = 0;
            await using Timer sensors = new(
                _ =>
                    port.Write(
                        Sentences.Pato(last with { TimeS = last.TimeS + 0.2 * Interlocked.Increment(ref sent) })
                    ),
                null,
                0,
                200
            );
            await Shows("regime", "ARRIVED");
            await _page.GotoAsync($"http://127.0.0.1:{web}/engineer");
            await Task.WhenAll(
                Shows("planners", "optimal"),
                Shows("sensors", "position"),
                Shows("train", "±"),
                _page.WaitForSelectorAsync("#resistance rect")
            );
            await LooksRight("engineer");
            await _page.GotoAsync($"http://127.0.0.1:{web}/");
            await Shows("regime", "ARRIVED");
            service.Dispose();
            service = null;
            await Shows("reason", "link to the service is down");
            service = Start();
            await Shows("regime", "ARRIVED");
            Assert.Empty(_errors);
        }
        finally
        {
            service?.Dispose();
        }
    }

    [Fact]
    public async Task A_warning_frames_the_instruction_for_as_long_as_it_lasts()
    {
        await _page.AddInitScriptAsync(
            "window.EventSource = class extends EventTarget { constructor() { super(); window.feed = this; } close() {} }"
        );
        await _page.RouteAsync("http://localhost/*", route =>
            route.FulfillAsync(
                new()
                {
                    Path = Repo.File($"src/AtoAdvisor.Onboard/Display/Pages{new Uri(route.Request.Url).AbsolutePath}"),
                }
            )
        );
        await _page.GotoAsync("http://localhost/driver.html");
        await _page.EvaluateAsync(
            """
            window.advice = { state: 'running', valid_for_s: 2, regime: 'brake', speed_kmh: 66, target_speed_kmh: 59, limit_kmh: 60, warning: true };
            setInterval(() => feed.dispatchEvent(new MessageEvent('advice', { data: JSON.stringify(advice) })), 100);
            """
        );

        await Assertions.Expect(_page.Locator("#advice")).ToHaveCSSAsync("outline-style", "solid");
        await LooksRight("warning");
        await _page.EvaluateAsync("advice.warning = false");

        await Assertions.Expect(_page.Locator("#advice")).ToHaveCSSAsync("outline-style", "none");
        Assert.Empty(_errors);
    }

    [Fact]
    public async Task Names_are_text_in_a_report()
    {
        using Child ato = Child.Ato(["plan", .. Line, "--report", _scratch["plan.html"]]);
        await ato.Process.WaitForExitAsync();
        await _page.GotoAsync(new Uri(_scratch["plan.html"]).AbsoluteUri);
        string text = await _page.InnerTextAsync("main");
        Assert.True(text.Contains(Markup) && text.Contains(Chinese), text);
        Assert.Equal(
            (0, 6),
            (await _page.Locator("img").CountAsync(), await _page.Locator("section > svg").CountAsync())
        );
        Assert.Empty(_errors);
    }

    /// <summary>The train runs in lockstep, and creeps through time while the page is being checked.</summary>
    private async Task<Sample> Drive(PseudoTerminal port, int broker)
    {
        Core.Model.Track track = TrackFile.Read(_scratch["track.json"]);
        Scenario scenario = new(
            "",
            track,
            TrainFile.Read(Repo.ValleyTrain),
            TimetableFile.Read(_scratch["timetable.csv"], track, TimeZoneInfo.Utc, null)
        )
        {
            Load = 1.1,
            Events =
            [
                new(
                    Happening.Command,
                    10,
                    Command: """{"id":"r","type":"restrict","from_m":6000,"to_m":6300,"speed_kmh":70}"""
                ),
                new(Happening.Hold, AtS: 145, ForS: 40),
                new(
                    Happening.Command,
                    4400,
                    Command: """{"id":"red","type":"authority","end_m":5500,"clears_at":"08:07:20Z"}"""
                ),
                new(Happening.Command, AtS: 490, Command: """{"id":"green","type":"authority","end_m":null}"""),
            ],
        };
        (Func<TracePoint, bool> When, Func<Task> Check)[] moments =
        [
            (
                point => point.TimeS > -9,
                () =>
                    Task.WhenAll(
                        Shows("regime", "WAIT"),
                        Shows("next-text", "Depart in"),
                        Shows("stop", Markup),
                        Shows("strip", Markup)
                    )
            ),
            (
                point => point is { Regime: "power", SpeedMps: > 5 },
                () => Task.WhenAll(Shows("regime", "POWER"), Shows("target", "km/h"), Shows("delay", "on time"))
            ),
            (
                point => point.Regime == "coast",
                () =>
                    Task.WhenAll(
                        Shows("regime", "COAST"),
                        Shows("target", "power off"),
                        Shows("next-text", "brake for stop")
                    )
            ),
            (
                point => point.Regime == "brake",
                () => Task.WhenAll(Shows("regime", "BRAKE"), Shows("target", "for the stop"))
            ),
            (
                point => point is { TravelledM: > 2100, Regime: "power" },
                async () =>
                {
                    await Task.WhenAll(Shows("delay", "late"), Shows("stop", Chinese), Shows("limit", "100"));
                    await _page.ClickAsync("#unit");
                    await Task.WhenAll(Shows("target", "62 mph"), Shows("limit", "62"));
                    await _page.ClickAsync("#unit");
                }
            ),
            (
                point => point.TravelledM > 4450,
                async () =>
                {
                    await Task.WhenAll(
                        Shows("strip", "slow 70"),
                        Shows("signal", "km, clears in"),
                        Shows("delay", "late")
                    );
                    await LooksRight("driver");
                }
            ),
            (
                point => point is { TravelledM: > 5400, Regime: "brake" },
                async () =>
                {
                    await Shows("target", "for the signal");
                    await _page.WaitForFunctionAsync(
                        """
                        () => {
                          const last = selector => [...document.querySelectorAll(selector)].at(-1);
                          const end = selector => last(selector)?.getBoundingClientRect().right;
                          return end('#strip .planned') < end('#strip .lamp');
                        }
                        """
                    );
                    await LooksRight("signal");
                }
            ),
            (
                point => point is { TravelledM: > 5400, SpeedMps: 0 },
                () => Task.WhenAll(Shows("regime", "WAIT"), Shows("target", "at the signal"))
            ),
            (point => point.Regime == "cruise", () => Shows("regime", "HOLD")),
        ];
        (Sample last, int reached, Task check) = (default, 0, Task.CompletedTask);
        await using WireLink link = new(
            port.Write,
            SensorKind.Pato,
            new BrokerSettings("127.0.0.1", broker),
            new Topics("train"),
            new QuietLog(Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance)
        )
        {
            InLockstep = true,
        };
        Simulation simulation = new(scenario, link, Timetable.AnyDayS)
        {
            Sampled = sample => last = sample,
            Watcher = Watch,
        };
        Verdict verdict = await Task.Factory.StartNew(() => simulation.Run(), TaskCreationOptions.LongRunning);
        Assert.Equal(
            (moments.Length, 3, 0),
            (reached, verdict.Arrivals.Count, await _page.Locator("img").CountAsync())
        );
        return last;

        void Watch(TracePoint point, HilSim.Drivers.SeenAdvice advice)
        {
            check =
                reached < moments.Length && moments[reached].When(point) ? Task.Run(moments[reached++].Check) : check;
            for (int tick = 1; !((IAsyncResult)check).AsyncWaitHandle.WaitOne(check.IsCompleted ? 0 : 700); tick++)
            {
                port.Write(
                    Sentences.Pato(
                        last with
                        {
                            TimeS = last.TimeS + 0.005 * Math.Min(tick, 38),
                            PositionM = last.PositionM + 0.005 * tick * last.SpeedMps,
                        }
                    )
                );
            }

            check.GetAwaiter().GetResult();
        }
    }
}
