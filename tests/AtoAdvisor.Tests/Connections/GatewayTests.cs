using System.Text;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Tests.Connections;

[Collection("Services")]
public sealed class GatewayTests : IDisposable
{
    private const string Topic = "ato/train/sample";

    private readonly Scratch _scratch = new();
    private readonly SampleMessages _messages = new(TimeZoneInfo.FindSystemTimeZoneById("Europe/Zurich"));

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(
        """ "time":1803888000.2,"speed_kmh":54,"line_voltage_v":1500,"line_current_a":100,"doors_open":false """
    )]
    [InlineData(
        """ "time":"2027-03-01T08:00:00.2Z","speed_ms":15,"power_kw":150,"doors_open":0,"latitude":0,"longitude":0 """
    )]
    [InlineData(
        """ "time":"2027-03-01 09:00:00.2","speed_kmh":"54","power_kw":150,"doors_open":false,"position_m":null """
    )]
    public void Each_spelling_gives_the_same_sample(string members) =>
        Assert.Equal(
            new Sample(1803888000.2)
            {
                SpeedMps = 15,
                LinePowerW = 150e3,
                DoorsOpen = false,
            },
            Read(members) with
            {
                LineVoltageV = null,
            }
        );

    [Fact]
    public void A_meters_running_totals_stand_in_for_the_power()
    {
        Assert.Null(Read(""" "time":100,"energy_kwh":5000,"regenerated_kwh":1000 """).LinePowerW);
        Assert.Equal(
            -360e3,
            Read(""" "time":102,"energy_kwh":5000,"regenerated_kwh":1000.2 """).LinePowerW.Value,
            tolerance: 1
        );
    }

    [Theory]
    [InlineData(""" "position_m":5 """, "'time'")]
    [InlineData(""" "time":"08:00:00" """, "Unix seconds")]
    [InlineData(""" "time":1803888000200 """, "Unix seconds")]
    [InlineData(""" "time":1,"speed_kmh":-3 """, "speed_kmh")]
    [InlineData(""" "time":1,"line_voltage_v":1e6 """, "line_voltage_v")]
    [InlineData(""" "time":1,"latitude":47 """, "longitude")]
    public void An_impossible_sample_is_refused(string members, string mention) =>
        Assert.Contains(mention, Assert.Throws<InputException>(() => Read(members)).Message);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Only_the_gateway_is_heard_and_nothing_that_it_left_retained(bool isOwnBroker)
    {
        int port = Child.FreePort();
        string password = _scratch.Write("password", "p");
        using Child mosquitto = isOwnBroker
            ? null
            : await ShippedBroker.Start(_scratch, port, "train", "gateway", "dispatcher");
        (string, string)[] broker = isOwnBroker
            ?
            [
                ("OwnBroker.Port", $"{port}"),
                ("OwnBroker.GatewayPasswordFile", password),
                ("OwnBroker.DispatcherPasswordFile", password),
            ]
            : [("Broker", $"127.0.0.1:{port}"), ("Mqtt.Username", "train"), ("Mqtt.PasswordFile", password)];

        await using ServiceRig rig = await ServiceRig.Start(_scratch, [("Mqtt.Samples", "true"), .. broker]);
        await using Listener gateway = new(ShippedBroker.As("gateway", port));
        await using Listener dispatcher = new(ShippedBroker.As("dispatcher", port));
        await rig.Client.Hear("status");
        gateway.Link.PublishRetained(Topic, Message(500, positionM: 9000));
        dispatcher.Link.PublishSure(Topic, Message(600, positionM: 9000));
        await Child.Until(() => dispatcher.Log.Faults.Any(fault => fault.Key == Denials.Part), "the refusal");

        double seconds = 40;
        await Child.Until(
            () =>
            {
                gateway.Link.PublishSure(Topic, Message(seconds += 0.01, positionM: 500));
                return rig.Client.Heard("advice").Any(advice => advice.Text("state") == "running");
            },
            "advice"
        );

        gateway.Link.PublishSure(Topic, "{"u8.ToArray());
        await rig.Fault("samples", "not valid JSON");
        Assert.DoesNotContain(rig.Client.Heard("advice"), advice =>
            advice.TryGetProperty("position_m", out var position) && position.GetDouble() > 600
        );
    }

    private static byte[] Message(double seconds, double positionM) =>
        Encoding.UTF8.GetBytes(
            $$"""{"time":{{Railway.At(seconds, 0, 0).TimeS}},"position_m":{{positionM}},"speed_kmh":0}"""
        );

    private Sample Read(string members) => _messages.Read(Encoding.UTF8.GetBytes($"{{{members}}}")).Sample;
}

/// <summary>A mosquitto with the shipped ACL, whose users all have the password "p".</summary>
internal static class ShippedBroker
{
    public static BrokerSettings As(string user, int port) =>
        new("127.0.0.1", port) { Username = user, Password = new Secret("p") };

    public static Task<Child> Start(Scratch scratch, int port, params string[] users) =>
        Start(scratch, port, users, "");

    public static async Task<Child> Start(Scratch scratch, int port, string[] users, string more)
    {
        Child.Run(
            Repo.Program("mosquitto_passwd"),
            "-U",
            scratch.Write("passwords", string.Concat(users.Select(user => $"{user}:p\n")))
        );
        Child broker = Child.Mosquitto(
            scratch,
            port,
            $"password_file {scratch["passwords"]}\nacl_file {Repo.File("config/mosquitto.acl")}\n{more}"
        );
        await Child.Until(() => broker.Output.Contains("running"), "the broker");
        return broker;
    }
}
