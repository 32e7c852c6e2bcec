using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard.Display;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Onboard;

/// <summary>Brokers and the links to them as they really behave.</summary>
[Collection("Services")]
public sealed class LinkTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly int _port = Child.FreePort();

    private BrokerSettings Broker => new("127.0.0.1", _port);

    public void Dispose() => _scratch.Dispose();

    private static async Task<string> Fault(QuietLog log, string part, string words)
    {
        string found = null;
        await Child.Until(
            () => (found = log.Faults.FirstOrDefault(fault => fault.Key == part).Value)?.Contains(words) == true,
            $"'{words}'"
        );
        return found;
    }

    private async Task<Child> Mosquitto(string settings = "")
    {
        Child broker = Child.Mosquitto(_scratch, _port, $"allow_anonymous true\n{settings}");
        await Child.Until(() => broker.Output.Contains("running"), "the broker");
        return broker;
    }

    /// <summary>Sends samples at 10 Hz until something holds, each with the next tenth of a second.</summary>
    private static async Task<double> Stand(ServiceRig rig, double fromS, Func<bool> until)
    {
        long began = Environment.TickCount64;
        double sentS = fromS;
        await Child.Until(
            () =>
            {
                if (Environment.TickCount64 - began > 1000 * (sentS - fromS))
                {
                    rig.Line.Write(Sentences.Pato(At(sentS += 0.1, 0, 0)));
                }

                return until();
            },
            "the end of the stand"
        );
        return sentS;
    }

    private static double SecondsOf(JsonElement advice) =>
        advice.At("time").GetDateTimeOffset().ToUnixTimeMilliseconds() / 1e3 - ValleyDepartureS;

    [Fact]
    public async Task A_link_that_stalls_is_given_up_and_the_advice_that_was_stuck_in_it_is_never_delivered()
    {
        using Child broker = await Mosquitto();
        using Relay relay = new(_port);
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Broker", $"127.0.0.1:{relay.Port}"));
        await using Listener direct = new(Broker);
        double heldS = await Stand(rig, -600, () =>
            direct.Heard("advice").Any(advice => advice.Text("state") == "standing")
        );

        relay.Hold(requests: true, answers: true);
        bool isGivenUp = false;
        double freedS = await Stand(rig, heldS, () =>
            (isGivenUp |= rig.Log.Faults.Any(fault => fault.Value.Contains("stopped answering")))
            && direct.Heard("status").Any(status => status.Text("state") == "offline")
        );
        relay.Hold(requests: false, answers: false);
        await Stand(rig, freedS, () => direct.Heard("advice").Any(advice => SecondsOf(advice) > freedS));

        Assert.DoesNotContain(direct.Heard("advice"), advice =>
            SecondsOf(advice) > heldS + 0.05 && SecondsOf(advice) < freedS - 1
        );
    }

    [Fact]
    public async Task A_display_does_not_pass_on_advice_that_was_held_up_on_its_way()
    {
        using Child broker = await Mosquitto();
        using Relay relay = new(_port);
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Broker", $"127.0.0.1:{_port}"));
        QuietLog log = new ServiceRig().Log;
        await using BrokerFeed feed = new(Broker with { Port = relay.Port }, Listener.Topics, log);
        using MessageFeed.Watcher watcher = feed.Messages.Watch();
        List<double> shownS = [];
        bool isLinked = false;
        _ = Task.Run(async () =>
        {
            while (true)
            {
                string[] frames = [.. (await watcher.NextAsync(default)).Select(System.Text.Encoding.UTF8.GetString)];
                isLinked |= frames.Any(frame => frame.Contains("\"connected\":true"));
                lock (shownS)
                {
                    shownS.AddRange(
                        frames
                            .Where(frame =>
                                frame.Contains("\"standing\"")
                                && frame.StartsWith("event: advice", StringComparison.Ordinal)
                            )
                            .Select(frame => SecondsOf(JsonElement.Parse(frame.Split("data: ")[1])))
                    );
                }
            }
        });
        // A link that is held before all its topics are granted does not lag, but is given up.
        double heldS = await Stand(rig, -600, () => shownS.Count > 0 && isLinked);

        relay.Hold(requests: false, answers: true);
        double freedS = await Stand(rig, heldS, () => log.Faults.Any(fault => fault.Value.Contains("too slowly")));
        await Child.Until(
            () => rig.Client.Heard("advice").Any(advice => SecondsOf(advice) > freedS - 0.05),
            "the last advice"
        );
        relay.Hold(requests: false, answers: false);
        await Child.Until(() => log.Faults.Length == 0, "the link");
        await Stand(rig, freedS, () => shownS[^1] > freedS + 0.05);

        lock (shownS)
        {
            Assert.DoesNotContain(shownS, timeS => timeS > heldS + 0.05 && timeS < freedS + 0.05);
        }
    }

    [Theory]
    [InlineData(false, 10)]
    [InlineData(true, 1.5)]
    public void A_link_that_says_nothing_is_given_up_sooner_with_advice_in_it(bool holdsAdvice, double afterS)
    {
        Heartbeat heartbeat = new();
        heartbeat.Pinged(0);
        if (holdsAdvice)
        {
            heartbeat.SentAdvice();
        }

        Assert.Equal(afterS, Enumerable.Range(1, 300).Select(tenths => tenths / 10.0).First(heartbeat.HasFailed), 0.11);
    }

    [Fact]
    public void What_comes_just_after_a_stall_is_not_trusted_though_the_link_is_prompt_again()
    {
        Heartbeat heartbeat = new();
        heartbeat.Pinged(0);
        heartbeat.Answered(1.2);
        heartbeat.Pinged(1.25);
        heartbeat.Answered(1.26);

        Assert.False(heartbeat.LagsAt(1.3));
        Assert.True(heartbeat.MayHaveBacklogAt(1.3));
        Assert.False(heartbeat.MayHaveBacklogAt(1.8));
    }

    [Fact]
    public void A_pause_of_the_service_itself_is_not_blamed_on_the_broker()
    {
        Heartbeat heartbeat = new();
        heartbeat.SentAdvice();
        heartbeat.Pinged(0);
        Assert.False(heartbeat.HasFailed(5));
    }

    /// <summary>A broker that knows only 3.1.1, before a real one.</summary>
    private TcpListener OldBroker(byte[] refusal)
    {
        TcpListener front = new(IPAddress.Loopback, 0);
        front.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Serve(await front.AcceptTcpClientAsync());
            }
        });
        return front;

        async Task Serve(TcpClient accepted)
        {
            using TcpClient near = accepted;
            byte[] greeting = new byte[4096];
            int count = await near.GetStream().ReadAsync(greeting);
            if (greeting[greeting.AsSpan().IndexOf("MQTT"u8) + 4] != 4)
            {
                await near.GetStream().WriteAsync(refusal);
                return;
            }

            using TcpClient far = new("127.0.0.1", _port);
            await far.GetStream().WriteAsync(greeting.AsMemory(0, count));
            await Task.WhenAny(
                near.GetStream().CopyToAsync(far.GetStream()),
                far.GetStream().CopyToAsync(near.GetStream())
            );
        }
    }

    [Theory]
    [InlineData(new byte[] { 0x20, 2, 0, 1 })]
    [InlineData(new byte[] { 0x20, 3, 0, 132, 0 })]
    [InlineData(new byte[0])]
    public async Task A_broker_that_knows_only_3_1_1_carries_advice_and_commands(byte[] refusal)
    {
        using Child broker = await Mosquitto();
        using TcpListener old = OldBroker(refusal);
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Broker", $"{old.LocalEndpoint}"));
        Assert.Equal("standing", (await rig.Advice(At(-60, 0, 0))).Text("state"));
        Assert.True(
            (await rig.Client.Order("""{"id":"a","type":"adhesion","factor":0.5}""")).At("accepted").GetBoolean()
        );
    }

    [Theory]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    public async Task The_own_broker_takes_a_client_without_an_id(string version)
    {
        string listener = Repo.Program("mosquitto_sub");
        await using ServiceRig rig = await ServiceRig.Start(_scratch);
        string heard = Child.Run(
            listener,
            "-h",
            "127.0.0.1",
            "-p",
            $"{rig.Service.Broker.Port}",
            "-V",
            version,
            "-t",
            "ato/train/status",
            "-C",
            "1",
            "-W",
            "60"
        );
        Assert.Contains("online", heard);
    }

    [Fact]
    public async Task Advice_that_the_acl_denies_shows_in_status_and_health_until_the_acl_is_mended()
    {
        string acl = _scratch.Write(
            "acl",
            "topic read ato/#\ntopic write ato/train/status\ntopic write ato/train/plan\ntopic write ato/train/estimate\n"
        );
        using Child broker = await Mosquitto($"acl_file {acl}");
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            ("Broker", $"127.0.0.1:{_port}"),
            ("Web.Port", "0")
        );
        using HttpClient web = new() { BaseAddress = rig.Service.Display };
        HttpStatusCode Health() => web.Send(new HttpRequestMessage(HttpMethod.Head, "health")).StatusCode;

        double nowS = await Stand(rig, -600, () =>
            rig
                .Client.Heard("status")
                .Any(status =>
                    status.Text("advice") == "standing"
                    && status.At("faults").ToString().Contains("ato/train/advice is not published")
                )
        );
        Assert.Equal(HttpStatusCode.ServiceUnavailable, Health());

        _scratch.Write("acl", "topic readwrite ato/#\n");
        Child.Run("/bin/sh", "-c", $"kill -HUP {broker.Process.Id}");
        await Stand(rig, nowS, () => Health() == HttpStatusCode.OK);
    }

    [Fact]
    public async Task A_subscription_that_is_denied_is_reported_and_the_advice_goes_on()
    {
        MQTTnet.Server.MqttServerFactory factory = new();
        using MQTTnet.Server.MqttServer broker = factory.CreateMqttServer(
            factory
                .CreateServerOptionsBuilder()
                .WithDefaultEndpoint()
                .WithDefaultEndpointPort(_port)
                .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
                .WithDefaultEndpointBoundIPV6Address(IPAddress.None)
                .Build()
        );
        broker.InterceptingSubscriptionAsync += wish =>
        {
            if (wish.TopicFilter.Topic == Listener.Topics["command"])
            {
                wish.Response.ReasonCode = MQTTnet.Protocol.MqttSubscribeReasonCode.NotAuthorized;
            }

            return Task.CompletedTask;
        };
        await broker.StartAsync();
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Broker", $"127.0.0.1:{_port}"));

        Assert.Equal("standing", (await rig.Advice(At(-60, 0, 0))).Text("state"));
        await rig.Client.Hear("status", status => status.ToString().Contains("ato/train/command cannot be read"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_plan_over_the_brokers_packet_size_is_named_and_the_advice_goes_on(bool isVersion5)
    {
        using Child broker = await Mosquitto("max_packet_size 2000");
        using TcpListener old = OldBroker([0x20, 2, 0, 1]);
        using Relay relay = new(isVersion5 ? _port : ((IPEndPoint)old.LocalEndpoint).Port);
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Broker", $"127.0.0.1:{relay.Port}"));
        await using Listener direct = new(Broker);

        double nowS = await Stand(rig, -600, () => rig.Log.Faults.Any(fault => fault.Key == "topics"));
        int connections = relay.Connections;
        await Stand(rig, nowS, () => direct.Heard("advice").Any(advice => SecondsOf(advice) > nowS + 2));

        Assert.Contains("maximum packet size", await Fault(rig.Log, "topics", "ato/train/plan"));
        Assert.Equal(connections, relay.Connections);
    }

    [Fact]
    public async Task Two_trains_with_one_id_are_told_so()
    {
        using Child broker = await Mosquitto();
        using Scratch other = new();
        await using ServiceRig first = await ServiceRig.Start(_scratch, ("Broker", $"127.0.0.1:{_port}"));
        await using ServiceRig second = await ServiceRig.Start(other, ("Broker", $"127.0.0.1:{_port}"));
        Assert.Contains("'ato-train'", await Fault(first.Log, "broker", "TrainId"));
        await second.Client.Hear("status", status => status.ToString().Contains("TrainId"));
    }

    [Fact]
    public void A_twin_is_waited_for_ever_longer_and_a_broker_that_restarts_is_not_taken_for_one()
    {
        Reconnection reconnection = new("ato-train", new PacketLimit());
        Disconnection.Closed closed = new(TimeSpan.FromSeconds(15), Largest: null);
        for (int restart = 0; restart < 10; restart++)
        {
            Assert.Equal(0.2, reconnection.After(closed).Wait.TotalSeconds);
            reconnection.After(new Disconnection.Unreachable("refused"));
            reconnection.Connected();
        }

        double[] waitsS = [.. Enumerable.Range(0, 8).Select(_ => reconnection.After(closed).Wait.TotalSeconds)];
        Assert.Equal([0.2, 0.2, 1.6, 3.2, 6.4, 12.8, 15, 15], waitsS);
    }
}
