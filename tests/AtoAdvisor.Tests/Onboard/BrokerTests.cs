using System.Security.Cryptography.X509Certificates;
using System.Text;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Onboard;

[Collection("Services")]
public sealed class BrokerTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly int _port = Child.FreePort();

    public void Dispose() => _scratch.Dispose();

    private static string Adhesion(string id) => $$"""{"id":"{{id}}","type":"adhesion","factor":0.5}""";

    private static async Task<string> Fault(QuietLog log)
    {
        await Child.Until(
            () => log.Faults.Any(fault => fault.Key == "broker" && !fault.Value.Contains("Connection refused")),
            "a refusal"
        );
        return log.Faults.First(fault => fault.Key == "broker").Value;
    }

    [Fact]
    public async Task The_vehicles_own_display_gets_its_advice_while_no_broker_answers()
    {
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            ("Broker", $"127.0.0.1:{_port}"),
            ("Web.Port", "0")
        );
        int sent = 0;
        await using Timer sensors = new(
            _ => rig.Line.Write(Sentences.Pato(At(-60 + 0.1 * Interlocked.Increment(ref sent), 0, 0))),
            null,
            0,
            100
        );
        using HttpClient browser = new();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        using StreamReader events = new(
            await browser.GetStreamAsync(new Uri(rig.Service.Display, "events"), patience.Token)
        );

        string seen = "";
        while (!seen.Contains("target_speed_kmh") || !seen.Contains("No connection to the broker"))
        {
            seen += await events.ReadLineAsync(patience.Token);
        }

        Assert.DoesNotContain("\"connected\":false", seen);
    }

    [Fact]
    public async Task Advice_goes_on_while_the_broker_withholds_its_receipt_of_an_ack()
    {
        using Child broker = Mosquitto();
        using Relay relay = new(_port);
        using HangingDisk disk = new();
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            new AtoAdvisor.Onboard.Sensors.Devices { Disk = disk.Write },
            ("Broker", $"127.0.0.1:{relay.Port}")
        );
        await using Listener direct = new(new BrokerSettings("127.0.0.1", _port));
        await direct.SendUntil(Adhesion("a"), () => disk.Writes > 0);
        await direct.Advice(rig.Line.Write, At(-60, 0, 0));

        relay.Hold(requests: false, answers: true);
        disk.Mend();
        await direct.Hear("ack");

        Assert.Equal("standing", (await direct.Advice(rig.Line.Write, At(-58, 0, 0))).Text("state"));
    }

    private Child Mosquitto(string settings = "allow_anonymous true") => Child.Mosquitto(_scratch, _port, settings);

    /// <summary>Writes NAME.pem and NAME.key.</summary>
    private Child SecureMosquitto(string identity = "broker")
    {
        X509Certificate2 authority = _scratch.Certify("authority");
        _scratch.Certify(identity, authority);

        // The broker knows only the root, so the client must bring what lies between.
        X509Certificate2 fleet = _scratch.Certify("fleet", authority, signs: true);
        _scratch.Write(
            "client.pem",
            $"{_scratch.Certify("client", fleet).ExportCertificatePem()}\n{fleet.ExportCertificatePem()}"
        );
        Child.Run(
            Repo.Program("mosquitto_passwd"),
            "-U",
            _scratch.Write("passwords", "train:t\ndispatcher:d\nviewer:v\n")
        );
        return Mosquitto(
            $"cafile {_scratch["authority.pem"]}\ncertfile {_scratch[$"{identity}.pem"]}\nkeyfile {_scratch[$"{identity}.key"]}\nrequire_certificate true\n"
                + $"password_file {_scratch["passwords"]}\nacl_file {Repo.File("config/mosquitto.acl")}"
        );
    }

    private (string, string)[] Login(string user, string password, string authority = "authority") =>
        [
            ("Broker", $"127.0.0.1:{_port}"),
            ("Mqtt.Username", user),
            ("Mqtt.PasswordFile", _scratch.Write(user, password + "\n")),
            ("Mqtt.CaFile", _scratch[$"{authority}.pem"]),
            ("Mqtt.CertificateFile", _scratch["client.pem"]),
            ("Mqtt.KeyFile", _scratch["client.key"]),
        ];

    private Listener As(string user, string password) =>
        new(
            BrokerSettings.Read(
                Login(user, password)
                    .Aggregate(new SettingValues(), (values, each) => values.Set(each.Item1, each.Item2))
            )
        );

    /// <summary>
    /// The dispatcher's command is sent after the viewer's, so once it is answered the other would have been too.
    /// </summary>
    private static async Task AssertRoles(ServiceRig rig, Listener viewer, Listener dispatcher)
    {
        Assert.Equal("running", (await viewer.Advice(rig.Line.Write, At(45, 640, 18))).Text("state"));
        viewer.Send(Adhesion("unauthorised"));
        Array.ForEach([viewer, dispatcher], client =>
            client.Link.PublishSure(Listener.Topics["advice"], """{"state":"forged"}"""u8.ToArray())
        );
        await Task.Delay(300);
        Assert.True((await dispatcher.Order(Adhesion("authorised"))).At("accepted").GetBoolean());
        Assert.DoesNotContain(dispatcher.Heard("ack"), ack => ack.Text("id") == "unauthorised");
        Assert.DoesNotContain(dispatcher.Heard("advice"), advice => advice.Text("state") == "forged");
    }

    [Fact]
    public async Task A_broker_that_is_down_at_the_start_or_dies_is_reconnected_and_gets_no_stale_advice()
    {
        Repo.Program("mosquitto");
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Broker", $"127.0.0.1:{_port}"));
        foreach (double seconds in new[] { -50, -30 })
        {
            await Child.Until(() => rig.Log.Faults.Any(fault => fault.Key == "broker"), "the fault");
            rig.Line.Write(Sentences.Pato(At(seconds - 1, 0, 0) with { PositionM = 0.77 }));
            await Task.Delay(1500);
            using Child broker = Mosquitto();
            await using Listener late = new(new BrokerSettings("127.0.0.1", _port));
            await late.Advice(rig.Line.Write, At(seconds, 0, 0));
            await late.Hear("plan");
            Assert.DoesNotContain(late.Heard("advice"), advice =>
                advice.At("time").GetDateTimeOffset().ToUnixTimeSeconds() == ValleyDepartureS + seconds - 1
            );
        }
    }

    [Fact]
    public async Task A_retained_command_is_ignored()
    {
        using Child broker = Mosquitto();
        await using Listener centre = new(new BrokerSettings("127.0.0.1", _port));
        centre.Link.PublishRetained(Listener.Topics["command"], Encoding.UTF8.GetBytes(Adhesion("before")));
        await Child.Until(() => centre.Link.IsConnected, "the broker");
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Broker", $"127.0.0.1:{_port}"));
        await centre.Order(Adhesion("first"));
        centre.Link.PublishRetained(Listener.Topics["command"], Encoding.UTF8.GetBytes(Adhesion("during")));
        await centre.Order(Adhesion("second"));
        Assert.Equal(["first", "second"], centre.Heard("ack").Select(ack => ack.Text("id")).Distinct());
    }

    [Fact]
    public async Task Tls_with_a_chain_of_client_certificates_works_and_the_shipped_acl_keeps_the_roles()
    {
        using Child broker = SecureMosquitto();
        await using ServiceRig rig = await ServiceRig.Start(_scratch, Login("train", "t"));
        await using Listener viewer = As("viewer", "v"),
            dispatcher = As("dispatcher", "d");
        await AssertRoles(rig, viewer, dispatcher);
    }

    [Theory]
    [InlineData("broker", "stranger", "t", "certificate")]
    [InlineData("impostor", "authority", "t", "certificate")]
    [InlineData("broker", "authority", "wrong-password", "refused us")]
    public async Task A_wrong_certificate_or_password_is_refused(
        string identity,
        string authority,
        string password,
        string cause
    )
    {
        using Child broker = SecureMosquitto(identity);
        _scratch.Certify("stranger");
        await using ServiceRig rig = await ServiceRig.Start(_scratch, Login("train", password, authority));
        Assert.Contains(cause, await Fault(rig.Log));
        Assert.DoesNotContain("wrong-password", await Fault(rig.Log));
    }

    [Fact]
    public async Task The_own_broker_keeps_the_same_roles()
    {
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            ("OwnBroker.DispatcherPassword", "d"),
            ("OwnBroker.ViewerPassword", "v")
        );
        Listener Own(string user, string password) =>
            new(rig.Service.Broker with { Username = user, Password = new Secret(password) });
        await using Listener viewer = Own("viewer", "v"),
            dispatcher = Own("dispatcher", "d"),
            guesser = Own("dispatcher", "v"),
            nobody = Own(null, "");
        await AssertRoles(rig, viewer, dispatcher);
        Assert.All([await Fault(guesser.Log), await Fault(nobody.Log)], fault => Assert.Contains("refused us", fault));
    }

    [Fact]
    public void The_own_broker_does_not_listen_beyond_loopback_without_credentials() =>
        Assert.Contains(
            "without credentials",
            Assert
                .Throws<InputException>(() =>
                    OwnBrokerSettings.Read(new SettingValues().Set("OwnBroker.Address", "0.0.0.0"))
                )
                .Message
        );

    [Theory]
    [InlineData("a/b")]
    [InlineData("#")]
    [InlineData("+")]
    [InlineData("..")]
    [InlineData("a\n")]
    public void A_train_id_cannot_add_a_topic_level_or_a_path(string id) =>
        Assert.Throws<InputException>(() => new Topics(id));
}
