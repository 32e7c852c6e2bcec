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

namespace AtoAdvisor.BrowserTests;

/// <summary>The pages of a real service.</summary>
public sealed class DisplayTests : BrowserTest
{
    [Fact]
    public async Task The_display_follows_a_run_through_every_regime_a_delay_silence_and_the_death_of_the_service()
    {
        using PseudoTerminal port = PseudoTerminal.TryOpen(Files["tty"]);
        Assert.SkipWhen(port is null, "Needs pseudo-terminals.");
        (int web, int broker) = (Child.FreePort(), Child.FreePort());
        Child Start() =>
            Child.Ato(
                ["run", .. Line, "--serial", port.Device, "--state-dir", Files["state"], "--display", $"{web}"],
                ("ATO_OWN_BROKER_PORT", $"{broker}"),
                ("ATO_TIME_ZONE", "UTC")
            );
        Child service = Start();
        try
        {
            await Child.Until(() => service.Output.Contains("display is at"), "the service");
            await Page.GotoAsync($"http://127.0.0.1:{web}/?chime=on");
            await Shows("regime", "NO ADVICE");
            Sample last = await Drive(port, broker);

            await Shows("reason", "silent");
            Assert.Equal(
                ("NO ADVICE", "", 0),
                (
                    await Page.TextContentAsync("#regime"),
                    await Page.TextContentAsync("#target"),
                    await Page.Locator("#strip *").CountAsync()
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
            await Page.GotoAsync($"http://127.0.0.1:{web}/engineer");
            await Task.WhenAll(
                Shows("planners", "optimal"),
                Shows("sensors", "position"),
                Shows("train", "±"),
                Page.WaitForSelectorAsync("#resistance rect")
            );
            await LooksRight("engineer");
            service.Dispose();
            service = null;
            await Task.WhenAll(Shows("health", "link to the service is down"), Shows("service", "unknown"));
            await LooksRight("engineer-lost");
            service = Start();
            await Shows("health", "online");
            await Page.GotoAsync($"http://127.0.0.1:{web}/");
            await Shows("regime", "ARRIVED");
            using HttpClient client = new();
            client.DefaultRequestHeaders.Add("Origin", $"http://127.0.0.1:{web}");
            using HttpResponseMessage answer = await client.PostAsync($"http://127.0.0.1:{web}/demo", null);
            Assert.Equal(System.Net.HttpStatusCode.MethodNotAllowed, answer.StatusCode);
            service.Dispose();
            service = null;
            await Shows("reason", "link to the service is down");
            service = Start();
            await Shows("regime", "ARRIVED");
        }
        finally
        {
            service?.Dispose();
        }
    }

    /// <summary>The train runs in lockstep, and creeps through time while the page is being checked.</summary>
    private async Task<Sample> Drive(PseudoTerminal port, int broker)
    {
        Core.Model.Track track = TrackFile.Read(Files["track.json"]);
        Scenario scenario = new(
            "",
            track,
            TrainFile.Read(Repo.ValleyTrain),
            TimetableFile.Read(Files["timetable.csv"], track, TimeZoneInfo.Utc, null)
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
                        Shows("stop", "Harbour"),
                        Shows("due", "08:00:00"),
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
                    await Page.ClickAsync("#unit");
                    await Task.WhenAll(Shows("target", "62 mph"), Shows("limit", "62"));
                    await Page.ClickAsync("#unit");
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
                    await Page.WaitForFunctionAsync(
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
        Assert.Equal((moments.Length, 3, 0), (reached, verdict.Arrivals.Count, await Page.Locator("img").CountAsync()));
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
