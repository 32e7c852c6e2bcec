using System.Net;
using System.Text.Json;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Settings;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Onboard;

/// <summary>The real <c>ato run</c>, as a process of its own.</summary>
[Collection("Services")]
public sealed class ProcessTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public ProcessTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs pseudo-terminals and signals.");

    public void Dispose() => _scratch.Dispose();

    private Child Run(BrokerSettings broker, params (string, string)[] environment) =>
        Child.Ato(
            [
                "run",
                .. Repo.Valley,
                "--timetable",
                Repo.ValleyTimetable,
                "--serial",
                _scratch["tty"],
                "--state-dir",
                _scratch["state"],
                "--broker",
                $"127.0.0.1:{broker.Port}",
            ],
            [
                .. environment,
                .. broker.Username is null
                    ? []
                    : new[] { ("ATO_MQTT_USERNAME", broker.Username), ("ATO_MQTT_PASSWORD", broker.Password.Reveal()) },
            ]
        );

    private static Task<OwnBroker> Broker() =>
        OwnBroker.StartAsync(new OwnBrokerSettings(new IPEndPoint(IPAddress.Loopback, 0)), new Topics("another"));

    [Fact]
    public async Task Killed_at_50_random_moments_it_loses_no_acknowledged_command()
    {
        static string Retime(int number) => $$"""{"id":"{{number}}","type":"retime","stop":"Mill Lane","by_s":1}""";
        await using OwnBroker broker = await Broker();
        await using Listener centre = new(broker.ForService);
        using PseudoTerminal port = PseudoTerminal.TryOpen(_scratch["tty"]);
        (Random random, int sent) = (new Random(1), 0);
        for (int kill = 0; kill < 50; kill++)
        {
            using Child service = Run(broker.ForService);
            await centre.Order(Retime(sent++));
            Enumerable.Range(0, 8).ToList().ForEach(_ => centre.Send(Retime(sent++)));
            await Task.Delay(random.Next(25));
        }

        // Only what was never acknowledged is sent again, so a lost command would be missing from the sum.
        using Child last = Run(broker.ForService);
        string[] acknowledged =
        [
            .. centre.Heard("ack").Where(ack => ack.At("accepted").GetBoolean()).Select(ack => ack.Text("id")),
        ];
        foreach (int number in Enumerable.Range(0, sent).Where(number => !acknowledged.Contains($"{number}")))
        {
            Assert.True((await centre.Order(Retime(number))).At("accepted").GetBoolean());
        }

        JsonElement advice = await centre.Advice(port.Write, At(-5, 0, 0));
        Assert.Equal(116 + sent, advice.At("stop.due").GetDateTimeOffset().ToUnixTimeSeconds() - ValleyDepartureS);
    }

    [Fact]
    public async Task It_tells_systemd_that_it_is_ready_and_alive_reloads_on_sighup_and_stops_cleanly_on_sigterm()
    {
        using System.Net.Sockets.Socket systemd = new(
            System.Net.Sockets.AddressFamily.Unix,
            System.Net.Sockets.SocketType.Dgram,
            0
        )
        {
            ReceiveTimeout = 60_000,
        };
        systemd.Bind(new System.Net.Sockets.UnixDomainSocketEndPoint(_scratch["notify"]));
        await using OwnBroker broker = await Broker();
        await using Listener centre = new(broker.ForService);
        using Child service = Run(broker.ForService, ("NOTIFY_SOCKET", _scratch["notify"]));
        byte[] buffer = new byte[100];
        for (HashSet<string> awaited = ["READY=1", "WATCHDOG=1"]; awaited.Count > 0; )
        {
            awaited.Remove(System.Text.Encoding.ASCII.GetString(buffer, 0, systemd.Receive(buffer)));
        }

        await centre.Hear("status", status => status.Text("state") == "online");
        Child.Run("sh", "-c", $"kill -HUP {service.Process.Id}");
        await Child.Until(() => service.Output.Contains("The new files are in use."), "the reload");
        using Child signal = new("sh", ["-c", $"kill -TERM {service.Process.Id}"]);
        await service.Process.WaitForExitAsync();
        Assert.Equal(0, service.Process.ExitCode);
        await centre.Hear("status", status => status.Text("state") == "offline");
        Assert.DoesNotContain(broker.ForService.Password.Reveal(), service.Output);
    }

    [Fact]
    public async Task It_reloads_also_under_nohup()
    {
        string[] run = ["run", .. Repo.Valley, "--serial", _scratch["tty"], "--state-dir", _scratch["state"]];
        using Child service = new("nohup", [Child.Dotnet, Child.AtoProgram, .. run], ("ATO_OWN_BROKER_PORT", "0"));
        await Child.Until(() => service.Output.Contains("publishes on"), "the start");

        Child.Run("sh", "-c", $"kill -HUP {service.Process.Id}");

        await Child.Until(() => service.Output.Contains("The new files are in use."), "the reload");
        Assert.False(service.Process.HasExited);
    }

    [Fact]
    public async Task A_scenario_passes_as_two_processes_with_mosquitto()
    {
        int port = Child.FreePort();
        using Child mosquitto = new(
            Repo.Program("mosquitto"),
            ["-c", _scratch.Write("conf", $"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n")]
        );
        using Child service = Run(new BrokerSettings("127.0.0.1", port), ("ATO_DRIVER", "ato"));
        using Child simulator = Child.Ato([
            "sim",
            Repo.File("hil-sim/stories/bad-cable.json"),
            "--pty",
            _scratch["tty"],
            "--broker",
            $"127.0.0.1:{port}",
            "--lockstep",
            "--junit",
            _scratch["junit.xml"],
        ]);
        await simulator.Process.WaitForExitAsync();
        Assert.True(simulator.Process.ExitCode == 0, simulator.Output + service.Output);
        Assert.Contains("tests=\"1\" failures=\"0\"", File.ReadAllText(_scratch["junit.xml"]));
    }
}
