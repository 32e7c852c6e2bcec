using System.Net;
using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sensors;
using static AtoAdvisor.Tests.Networks.TownFeed;

namespace AtoAdvisor.Tests.Networks;

[Collection("Services")]
public sealed class NetworkServiceTests : IDisposable
{
    private readonly TownFeed _feed = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _feed.Dispose();

    private static Timer StandsAtAsh(ServiceRig rig)
    {
        int sent = 0;
        GnssFix fix = new(At((0, 0)).LatitudeDeg, At((0, 0)).LongitudeDeg);
        Sample Next() => new(ZeroS - 120 + 0.2 * Interlocked.Increment(ref sent)) { Gnss = fix, GnssSpeedMps = 0 };
        return new Timer(_ => rig.Line.Write(Sentences.Nmea(Next())), null, 0, 100);
    }

    private Task<ServiceRig> Start(params (string, string)[] more) =>
        ServiceRig.Start(_feed.Files, [("Network", _feed.Folder), ("Train", "tram"), .. more]);

    [Fact]
    public async Task The_service_works_a_block_and_its_journal_replays_from_trip_to_trip()
    {
        Block block = Block.Of(_feed.Block().Network(), "b", date: null, TrainFile.Read("tram"), trip =>
            trip with
            {
                Driver = HilSim.Drivers.DriverKind.Experienced,
                Expect = new Expectations { MostStopErrorM = 10 },
            }
        );
        await using (ServiceRig rig = await Start())
        {
            await using WireLink wire = new(
                rig.Line.Write,
                SensorKind.Nmea,
                rig.Service.Broker,
                Listener.Topics,
                rig.Client.Log
            )
            {
                InLockstep = true,
            };
            List<Verdict> verdicts = await Task.Factory.StartNew(
                () =>
                    (block with { Trips = [.. block.Trips.Take(2)] }).Run(
                        wire,
                        (trip, before) => new Simulation(trip, wire, before),
                        Cancellation
                    ),
                Cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            JsonElement status = await rig.Client.Hear("status", said =>
                said.TryGetProperty("trip", out var trip) && trip.ValueEquals("back-1")
            );

            Assert.Empty(verdicts.SelectMany(verdict => verdict.Failures));
            Assert.Equal(
                (block.Network.Version, block.Trips[1].Track.Name),
                (status.Text("network_version"), status.Text("track"))
            );
        }

        JsonElement replay = Ran.Ato(
            "replay",
            _feed.Files["state"],
            "--network",
            _feed.Folder,
            "--train",
            "tram",
            "--json"
        ).Json;

        Assert.Equal(
            ["out-1 Birch", "out-1 Cedar", "out-1 Dale", "back-1 Cedar", "back-1 Birch", "back-1 Ash"],
            replay.At("sections").EnumerateArray().Select(section => $"{section.Text("trip")} {section.Text("to")}")
        );
        Assert.InRange(replay.Number("advice_compared"), 3000, 5000);
        Assert.Equal(0, replay.Number("advice_different"));
    }

    [Fact]
    public async Task A_new_network_is_taken_with_the_trip_and_the_list_but_not_one_with_a_broken_line()
    {
        string line = _feed.Trip("out-1", 1, EightS).Network().LinesNaming("out-1").Single();
        await using ServiceRig rig = await Start(("Fleet", "north"));
        await using Timer sensors = StandsAtAsh(rig);
        rig.Client.Post(
            $$"""
            {"version":1,"restrictions":[{"id":"a","track":"{{line}}","from_m":0,"to_m":300,"speed_kmh":15},
            {"id":"b","track":"nowhere","from_m":0,"to_m":300,"speed_kmh":5}]}
            """
        );
        await rig.Client.Hear("advice", IsSlowed);
        Assert.Contains("'b'", await rig.Fault("restrictions"));

        NetworkFolder next = _feed.Trip("out-2", 2, EightS + 5000).Network();
        string added = Path.Combine(_feed.Folder, "lines", $"{next.LinesNaming("out-2").Single()}.json");
        File.Move(added, added + ".aside");
        rig.Service.Reload();
        await rig.Fault("files");
        File.Move(added + ".aside", added);
        rig.Service.Reload();

        await rig.Client.Hear("status", status => status.Text("network_version") == next.Version);
        int before = rig.Client.Heard("advice").Length;
        await Child.Until(() => rig.Client.Heard("advice").Skip(before).Any(IsSlowed), "advice");

        static bool IsSlowed(JsonElement advice) =>
            advice.Text("state") == "standing" && advice.Number("limit_kmh") == 15 && advice.Text("trip") == "out-1";
    }

    [Fact]
    public async Task A_line_that_cannot_be_read_is_a_fault_and_the_others_are_advised()
    {
        string broken = _feed
            .Trip("out-1", 1, EightS)
            .Trip("out-2", 2, EightS + 5000)
            .Network()
            .LinesNaming("out-2")
            .Single();
        File.WriteAllText(Path.Combine(_feed.Folder, "lines", $"{broken}.json"), "{");
        await using ServiceRig rig = await Start();
        await using Timer sensors = StandsAtAsh(rig);

        JsonElement advice = await rig.Client.Hear("advice", said => said.Text("state") == "standing");

        Assert.Equal("out-1", advice.Text("trip"));
        Assert.Contains(broken, rig.Log.Faults.Single(fault => fault.Key == "network").Value);
    }

    [Theory]
    [InlineData(true, true, HttpStatusCode.NoContent)]
    [InlineData(true, false, HttpStatusCode.Forbidden)]
    [InlineData(false, true, HttpStatusCode.MethodNotAllowed)]
    public async Task The_drivers_choice_is_taken_only_where_it_is_allowed_and_from_the_own_page(
        bool isAllowed,
        bool isOwnPage,
        HttpStatusCode expected
    )
    {
        _feed.Trip("first", 1, EightS).Trip("second", 2, EightS + 30).Network();
        await using ServiceRig rig = await Start(("Web.Port", "0"), ("Web.DriverInput", $"{isAllowed}"));
        await using Timer sensors = StandsAtAsh(rig);
        using HttpClient browser = new() { BaseAddress = rig.Service.Display };
        browser.DefaultRequestHeaders.Add(
            "Origin",
            isOwnPage ? rig.Service.Display.GetLeftPart(UriPartial.Authority) : "http://example.org"
        );
        string token = isAllowed ? (await Offered(browser)).Text("trips.1.token") : "any";

        using HttpResponseMessage answer = await browser.PostAsync("cab", new StringContent(token), Cancellation);

        Assert.Equal(expected, answer.StatusCode);
        if (expected == HttpStatusCode.NoContent)
        {
            using StringContent command = new("""{"id":"x","type":"authority","end_m":null}""");
            Assert.Equal(HttpStatusCode.BadRequest, (await browser.PostAsync("cab", command, Cancellation)).StatusCode);
            Assert.Equal(
                "second",
                (await rig.Client.Hear("advice", said => said.Text("state") == "standing")).Text("trip")
            );
        }
    }

    private static async Task<JsonElement> Offered(HttpClient browser)
    {
        using CancellationTokenSource patience = new(TimeSpan.FromSeconds(60));
        using StreamReader events = new(await browser.GetStreamAsync("events", patience.Token));
        while (await events.ReadLineAsync(patience.Token) != "event: cab") { }

        return JsonElement.Parse((await events.ReadLineAsync(patience.Token))["data: ".Length..]);
    }
}
