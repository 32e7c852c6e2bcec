using System.Text.Json;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sfera;
using AtoAdvisor.Onboard.Settings;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Connections;

/// <summary>The real service in a session with the simulator's ground.</summary>
[Collection("Services")]
public sealed class SferaServiceTests : IDisposable
{
    private static readonly (string, string)[] Session =
    [
        ("Track", ""),
        ("Timetable", ""),
        ("Sfera.Company", "1080"),
        ("Sfera.Ground", "0080"),
        ("Sfera.Train", "9001_2027-03-01"),
    ];

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private static Scenario Story =>
        ScenarioFile.Read(Repo.File("hil-sim/stories/from-the-ground.json"), TimeZoneInfo.Utc, _ => { });

    [Fact]
    public async Task A_delay_and_a_restriction_come_on_the_way_and_serve_after_a_restart_with_the_ground_silent()
    {
        await using (ServiceRig first = await ServiceRig.Start(_scratch, Session))
        {
            await using WireLink wire = new(
                first.Line.Write,
                SensorKind.Pato,
                first.Service.Broker,
                Listener.Topics,
                first.Log
            )
            {
                InLockstep = true,
            };
            await using SimulatedGround ground = new(
                Story,
                wire,
                first.Service.Broker,
                SferaMessage.TopicRoot,
                first.Client.Log
            );
            Verdict verdict = await Task.Run(() => new Simulation(Story, ground, ValleyDepartureS).Run());

            Assert.Empty(verdict.Failures);

            Assert.Empty(first.Client.Heard("ack"));
        }

        // The journal stands alone: no run is lost at an update, and the last part replays with its restriction.
        string line = Directory.GetFiles(_scratch["state/journal"], "line-*").Single();
        string last = Directory.GetFiles(_scratch["state/journal"], "journal-*").Order().Last();
        JsonElement report = Ran.Ato("report", _scratch["state"], "--json").Json;
        Assert.Equal(5, report.Number("runs"));
        Assert.EndsWith(" to Lakeside", report.Text("routes.0.route"));
        JsonElement replay = Ran.Ato("replay", last, "--track", line, "--train", line, "--json").Json;
        Assert.True(
            replay.Number("advice_compared") > 1000 && replay.Number("advice_different") == 0,
            replay.GetRawText()
        );

        File.Delete(_scratch["state/progress.json"]);
        await using ServiceRig rig = await ServiceRig.Start(_scratch, Session);
        Assert.Equal(50, (await rig.Advice(At(580, 7900, 12))).Number("limit_kmh"));
    }

    [Fact]
    public async Task A_duty_changes_the_train_at_once_and_for_good()
    {
        Directory.CreateDirectory(_scratch["state"]);
        SessionRig.Running().Route.Write(_scratch["state/sfera.xml.gz"]);
        await using (ServiceRig first = await ServiceRig.Start(_scratch, Session))
        {
            await first.Advice(At(60, 2000, 15));
            Assert.Contains(
                "'train'",
                (await first.Client.Order("""{"id":"b","type":"duty","block":"7"}""")).Text("reason")
            );
            Assert.Contains(
                "a number and a day",
                (await first.Client.Order("""{"id":"w","type":"duty","train":"+/#"}""")).Text("reason")
            );
            Assert.True(
                (await first.Client.Order("""{"id":"d","type":"duty","train":9002,"date":"2027-03-01"}"""))
                    .At("accepted")
                    .GetBoolean()
            );
            await first.Advice(At(61, 2015, 15), HasNoJourney);
        }

        await using ServiceRig rig = await ServiceRig.Start(_scratch, Session);
        await rig.Advice(At(70, 2150, 15), HasNoJourney);
        await rig.Client.Hear("status", status =>
            status.TryGetProperty("sfera_train", out JsonElement train) && train.GetString() == "9002_2027-03-01"
        );
        Assert.All(rig.Client.Heard("advice"), advice => Assert.Equal("unavailable", advice.Text("state")));

        // The ground is silent, and the stored journey is still that of the first train.
        await rig.Client.Order("""{"id":"back","type":"duty","train":null}""");
        Assert.Equal("b", (await rig.Advice(At(80, 2300, 15))).Text("stop.name"));

        static bool HasNoJourney(JsonElement advice) =>
            advice.TryGetProperty("reason", out JsonElement reason) && reason.GetString().Contains("no timetable");
    }

    [Fact]
    public async Task Over_a_websocket_with_tls_and_the_shipped_acl_a_token_that_is_renewed_on_disk_gets_through()
    {
        (int plain, int web) = (Child.FreePort(), Child.FreePort());
        _scratch.Certify("broker", _scratch.Certify("authority"));
        string listener =
            $"listener {web} 127.0.0.1\nprotocol websockets\nsocket_domain ipv4\ncertfile {_scratch["broker.pem"]}\nkeyfile {_scratch["broker.key"]}";
        using Child broker = await ShippedBroker.Start(_scratch, plain, ["train", "ground"], listener);
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            [
                .. Session,
                ("Sfera.Broker", $"wss://127.0.0.1:{web}/mqtt"),
                ("Sfera.CaFile", _scratch["authority.pem"]),
                ("Sfera.Username", "train"),
                ("Sfera.PasswordFile", _scratch.Write("token", "expired")),
            ]
        );

        await using SimulatedGround ground = new(
            Story,
            wire: null,
            ShippedBroker.As("ground", plain),
            SferaMessage.TopicRoot,
            rig.Client.Log
        );
        await rig.Fault("sfera", "Check Sfera.Username");
        _scratch.Write("token", "p\n");
        Journey journey = Story.Timetable.Near(ValleyDepartureS);
        await Task.Run(() => ground.Issue(new Truth(Story, journey, ValleyDepartureS)));

        Assert.Equal("Mill Lane", (await rig.Advice(At(40, 500, 15))).Text("stop.name"));
    }

    [Theory]
    [InlineData("Sfera.Ground", "80", "four signs")]
    [InlineData("Sfera.Train", "9001", "a number and a day")]
    [InlineData("Sfera.Prefix", "a/#", "letters")]
    [InlineData("Sfera.Broker", "https://ground", "wss://HOST/PATH")]
    [InlineData("Sfera.Username", "train", "goes with Sfera.Broker")]
    [InlineData("Network", "config/network", "does not go with")]
    public void A_wrong_setting_is_named(string name, string value, string mention)
    {
        SettingValues values = Session.Aggregate(new SettingValues().Set("Train", "metro"), (all, each) =>
            all.Set(each.Item1, each.Item2)
        );

        var error = Assert.Throws<AtoAdvisor.Formats.Input.InputException>(() =>
            ServiceSettings.Read(values.Set(name, value), _ => { })
        );

        Assert.All([name, mention], words => Assert.Contains(words, error.Message));
    }
}
