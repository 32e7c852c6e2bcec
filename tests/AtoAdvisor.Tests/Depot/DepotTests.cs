using System.Net;
using System.Text;
using System.Text.Json;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;
using MQTTnet;
using MQTTnet.Protocol;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Depot;

/// <summary>A vehicle and its depot, over real brokers.</summary>
[Collection("Services")]
public sealed class DepotTests : IDisposable
{
    private const string Slip =
        """{"version":3,"restrictions":[{"id":"slip","track":"valley-line","from_m":400,"to_m":900,"speed_kmh":30}]}""";

    private readonly Scratch _scratch = new();
    private readonly int _port = Child.FreePort();

    public void Dispose() => _scratch.Dispose();

    private string Address => $"127.0.0.1:{_port}";

    private static Ran Fleet(string address, params string[] more) =>
        Ran.Ato(["fleet", "--broker", address, "--fleet", "north", .. more]);

    private async Task<Child> Mosquitto(string settings = "")
    {
        Child broker = Child.Mosquitto(_scratch, _port, $"allow_anonymous true\n{settings}");
        await Child.Until(() => broker.Output.Contains("running"), "the broker");
        return broker;
    }

    private Listener Centre() => new(new BrokerSettings("127.0.0.1", _port));

    private Task<ServiceRig> Vehicle() => ServiceRig.Start(_scratch, ("Broker", Address), ("Fleet", "north"));

    [Fact]
    public async Task A_vehicle_that_is_off_is_named_until_it_has_started_and_confirmed_the_list()
    {
        using Child broker = await Mosquitto();
        await using (ServiceRig first = await Vehicle())
        {
            await first.Client.Hear("status");
        }

        Ran posted = Fleet(Address, "--restrictions", Repo.File("config/restrictions.csv"));
        Assert.Contains("Version 1 is not confirmed by: train.", posted.Out);
        Assert.Contains("New: slip, night-works.", posted.Error);

        await using (ServiceRig rig = await Vehicle())
        {
            await rig.Client.Confirmation(1);
            Assert.Equal(30, (await rig.Advice(At(40, 500, 5))).Number("limit_kmh"));
        }

        JsonElement fleet = Fleet(Address, "--json").Json;
        Assert.Equal(
            ("offline", "valley-line", 1),
            (fleet.Text("vehicles.0.state"), fleet.Text("vehicles.0.track"), fleet.Number("vehicles.0.fleet_version"))
        );
        Assert.Empty(fleet.At("unconfirmed").EnumerateArray());
    }

    [Fact]
    public async Task The_own_broker_takes_the_list_and_the_next_version_is_above_the_one_that_it_has_forgotten()
    {
        await using (ServiceRig first = await ServiceRig.Start(_scratch, ("Fleet", "north")))
        {
            first.Client.Post(Slip);
            await first.Client.Confirmation(3);
            await first.Advice(At(40, 500, 5));
        }

        JsonElement replay = Ran.Ato([
            "replay",
            _scratch["state/journal/journal-000001.jsonl"],
            .. Repo.Valley,
            "--json",
        ]).Json;
        Assert.Equal(0, replay.Number("advice_different"));
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Fleet", "north"));
        await rig.Client.Confirmation(3);
        string empty = _scratch.Write("none.csv", "id,track,from_m,to_m,speed_kmh\n");

        Assert.Equal(
            4,
            Fleet($"127.0.0.1:{rig.Service.Broker.Port}", "--restrictions", empty, "--json").Json.Number("version")
        );

        Assert.Empty((await rig.Client.Confirmation(4)).At("restrictions").EnumerateArray());
    }

    [Fact]
    public async Task A_list_is_confirmed_only_once_the_disk_has_taken_it_and_a_broken_one_is_a_fault()
    {
        bool isFull = true;
        Devices disk = new() { Disk = write => (isFull ? throw new InputException("The disk is full.") : write)() };
        await using ServiceRig rig = await ServiceRig.Start(_scratch, disk, ("Fleet", "north"));

        rig.Client.Post(Slip);
        await rig.Fault("fleet", "could not be stored");
        Assert.All(rig.Client.Heard("status"), status =>
            Assert.Equal(JsonValueKind.Null, status.At("fleet_version").ValueKind)
        );
        isFull = false;
        await rig.Client.Confirmation(3);

        rig.Client.Post("{");
        await rig.Fault("fleet", "refused");
        Assert.Equal(30, (await rig.Advice(At(40, 500, 5))).Number("limit_kmh"));
        Assert.Empty(rig.Client.Heard("ack"));
    }

    [Fact]
    public async Task Behind_a_cut_bridge_the_cab_is_advised_and_the_list_comes_when_the_link_is_back()
    {
        Child.Run(Repo.Program("mosquitto_passwd"), "-U", _scratch.Write("passwords", "train:t\ndispatcher:d\n"));
        using Child depot = await Mosquitto(
            $"password_file {_scratch["passwords"]}\nacl_file {Repo.File("config/mosquitto.acl")}"
        );
        using Relay radio = new(_port);
        int home = Child.FreePort();
        string shipped = string.Join(
                '\n',
                File.ReadLines(Repo.File("config/mosquitto-vehicle.conf"))
                    .Where(line => !line.StartsWith("bridge_cafile"))
            )
            .Replace("1883", $"{home}")
            .Replace("DEPOT_HOST:8883", $"127.0.0.1:{radio.Port}")
            .Replace("TRAIN_ID", "train")
            .Replace("FLEET", "north")
            .Replace("PASSWORD", "t");
        using Child onBoard = new(Repo.Program("mosquitto"), ["-c", _scratch.Write("vehicle.conf", shipped)]);
        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            ("Broker", $"127.0.0.1:{home}"),
            ("Fleet", "north")
        );
        await using Listener centre = new(
            new BrokerSettings("127.0.0.1", _port) { Username = "dispatcher", Password = new Secret("d") }
        );
        _scratch.Write("password", "d");
        string login = _scratch.Write("depot.json", """{"Mqtt":{"Username":"dispatcher","PasswordFile":"password"}}""");
        await centre.Order("""{"id":"wet","type":"adhesion","factor":0.9}""");

        radio.IsCut = true;
        await Child.Until(() => Fleet(Address, "--config", login).Out.Contains("unreachable"), "the depot to notice");
        Ran posted = Fleet(Address, "--config", login, "--restrictions", Repo.File("config/restrictions.csv"));
        centre.Send("""{"id":"stale","type":"authority","end_m":600}""");
        Assert.Contains("not confirmed by: train", posted.Out);
        Assert.Equal(80, (await rig.Advice(At(40, 500, 5))).Number("limit_kmh"));

        radio.IsCut = false;
        await centre.Confirmation(1);
        Assert.Equal(30, (await rig.Advice(At(41, 505, 5))).Number("limit_kmh"));
        Assert.Equal("online", Fleet(Address, "--config", login, "--json").Json.Text("vehicles.0.state"));
        Assert.DoesNotContain(rig.Client.Heard("ack"), ack => ack.Text("id") == "stale");
        Assert.Empty(centre.Heard("advice").Concat(centre.Heard("plan")));
    }

    [Fact]
    public async Task The_shipped_acl_lets_no_vehicle_post_a_list()
    {
        Child.Run(Repo.Program("mosquitto_passwd"), "-U", _scratch.Write("passwords", "train:t\n"));
        using Child depot = await Mosquitto(
            $"password_file {_scratch["passwords"]}\nacl_file {Repo.File("config/mosquitto.acl")}"
        );
        _scratch.Write("password", "t");
        string login = _scratch.Write("train.json", """{"Mqtt":{"Username":"train","PasswordFile":"password"}}""");

        Fleet(Address, "--config", login, "--restrictions", Repo.File("config/restrictions.csv"))
            .Refuses(2, "has not taken the list");
    }

    [Fact]
    public async Task A_service_that_cannot_start_says_why_unless_another_runs_under_its_id()
    {
        using Child broker = await Mosquitto();
        string[] run =
        [
            "run",
            "--config",
            _scratch.Write("service.json", $$"""{"Trak":"x","TrainId":"train","Broker":"{{Address}}"}"""),
        ];
        await using Listener centre = Centre();
        await using (ServiceRig running = await Vehicle())
        {
            await centre.Hear("status");
            Ran.Ato(run).Refuses(2, "Trak");
            Assert.All(centre.Heard("status"), status => Assert.Equal("online", status.Text("state")));
        }

        Ran.Ato(run).Refuses(2, "Trak");

        Assert.Contains("Did you mean 'Track'", Fleet(Address, "--json").Json.Text("vehicles.0.faults.0.detail"));
    }

    [Fact]
    public async Task On_a_broker_without_retained_messages_it_advises_and_says_so()
    {
        using Child broker = await Mosquitto("retain_available false");
        await using ServiceRig rig = await Vehicle();

        await rig.Advice(At(40, 500, 5));

        await rig.Client.Hear("status", status => $"{status.At("faults")}".Contains("no retained messages"));
        Fleet(Address, "--restrictions", Repo.File("config/restrictions.csv")).Refuses(2, "no retained messages");
    }

    [Fact]
    public async Task Assumed_limits_are_a_fault_and_status_tells_how_the_disk_stands()
    {
        using Networks.TownFeed feed = new();
        feed.Block().Network();
        string line = Directory.GetFiles(Path.Combine(feed.Folder, "lines"))[0];
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Track", line), ("Timetable", ""));

        JsonElement status = await rig.Client.Hear("status", said =>
            said.At("journal_mb").ValueKind == JsonValueKind.Number
        );

        Assert.Contains("assumed", $"{status.At("faults")}");
        Assert.Equal(new DriveInfo(_scratch[""]).AvailableFreeSpace / 1e6, status.Number("free_disk_mb"), 2000.0);
    }

    [Fact]
    public async Task No_vehicle_commands_the_terminal_or_hides_the_others()
    {
        using Child broker = await Mosquitto();
        await using Listener vehicles = Centre();
        vehicles.Link.PublishRetained(
            "ato/a/status",
            """{"state":"online","track":"x\u001b[2J\u202e","faults":[{"part":"p","detail":"one\ntwo"}]}"""u8.ToArray()
        );
        vehicles.Link.PublishRetained("ato/b/status", "[1"u8.ToArray());
        vehicles.Link.PublishRetained("ato/c/status", """{"state":"online","fleet":"south"}"""u8.ToArray());
        await Child.Until(() => Fleet(Address).Out.Contains("2 vehicles"), "the vehicles");

        string table = Fleet(Address).Out;

        Assert.DoesNotContain(table, sign => sign is '\u001b' or '\u202e');
        Assert.Contains("a: p: one two", table);
        Assert.Contains("b: status: It cannot be read.", table);
    }

    [Fact]
    public void The_log_gets_no_control_or_direction_signs()
    {
        QuietLog log = new ServiceRig().Log;

        log.Fault("advice", "at \u001b[31mMill\nLane\u202e");

        Assert.Equal("at  [31mMill Lane ", log.Faults.Single().Value);
    }

    [Fact]
    public async Task The_own_broker_holds_little_for_a_subscriber_that_has_stalled()
    {
        const int Sent = 200;
        await using ServiceRig rig = await ServiceRig.Start(_scratch);
        using Relay stalling = new(rig.Service.Broker.Port);
        using IMqttClient watcher = new MqttClientFactory().CreateMqttClient();
        int received = 0;
        bool hasCaughtUp = false;
        watcher.ApplicationMessageReceivedAsync += arrival =>
        {
            bool isLarge = arrival.ApplicationMessage.Payload.Length > 1000;
            received += isLarge ? 1 : 0;
            hasCaughtUp |= !isLarge;
            return Task.CompletedTask;
        };
        await watcher.ConnectAsync(
            new MqttClientOptionsBuilder()
                .WithTcpServer(IPAddress.Loopback.ToString(), stalling.Port)
                .WithNoKeepAlive()
                .Build()
        );
        await watcher.SubscribeAsync("ato/train/command", MqttQualityOfServiceLevel.AtLeastOnce);

        stalling.Hold(requests: true, answers: true);
        for (int number = 0; number < Sent; number++)
        {
            rig.Client.Link.PublishSure("ato/train/command", Encoding.ASCII.GetBytes(new string(' ', 100_000)));
        }

        await rig.Client.Order("""{"id":"last","type":"adhesion","factor":1}""");
        stalling.Hold(requests: false, answers: false);

        await rig.Client.SendUntil("""{"id":"last","type":"adhesion","factor":1}""", () => hasCaughtUp);
        Assert.InRange(received, 1, Sent / 8);
    }
}
