using System.Security.Cryptography;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Plans;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Tests.Formats;

/// <summary>
/// What a release has stored must open whole in every later one. The fixtures are never made again; a new version gets
/// a new folder.
/// </summary>
public class StoredFormatTests
{
    private static readonly Track Track = TrackFile.Read(Fixture("track.json"));
    private static readonly Train Train = TrainFile.Read(Fixture("train.json"));
    private static readonly ulong Timetable = Fingerprint.Of(
        TimetableFile.Read(Fixture("timetable.csv"), Track, TimeZoneInfo.Utc, null)
    );

    internal static string Fixture(string name) => Repo.File($"tests/fixtures/v1/{name}");

    [Fact]
    public void Orders()
    {
        Orders orders = StateFiles.ReadOrders(Fixture("orders.json"), Timetable);
        Assert.Equal(
            (5, 0.9, 2, 4),
            (orders.Retimings[1].ByS, orders.Adhesion, orders.Timetable.Rows.Count, orders.Answers.Count)
        );
        Assert.Equal(new Restriction(250, 260, 10), Assert.Single(orders.Restrictions).Restriction);
    }

    [Fact]
    public void Progress() => Assert.Equal(1, StateFiles.ReadProgress(Fixture("progress.json"), Timetable).Call);

    [Fact]
    public void An_authority_and_the_drivers_habits_are_stored_beside_what_was_there()
    {
        using Scratch scratch = new();
        AuthorityCommand red = new("red", new Authority(280));
        Orders orders = StateFiles.ReadOrders(Fixture("orders.json"), Timetable) with { Authority = red };
        Progress progress = StateFiles.ReadProgress(Fixture("progress.json"), Timetable) with
        {
            RunningReactionS = 2.4,
            OwnBrakeShare = 0.7,
            PassedAuthority = "red at 280",
        };

        StateFiles.WriteOrders(scratch["orders.json"], Timetable, orders);
        StateFiles.WriteProgress(scratch["progress.json"], Timetable, progress);

        Assert.Equal(red, StateFiles.ReadOrders(scratch["orders.json"], Timetable).Authority);
        Assert.Equal(progress, StateFiles.ReadProgress(scratch["progress.json"], Timetable));
    }

    [Fact]
    public void A_declared_driver_is_stored_with_the_lead_that_was_measured_of_them()
    {
        using Scratch scratch = new();
        Command relief = CommandMessage
            .Read(
                """{"id": "relief", "type": "driver", "kind": "ato", "name": "unit 7"}"""u8.ToArray(),
                Track,
                TimeZoneInfo.Utc
            )
            .Command;
        Orders orders = StateFiles.ReadOrders(Fixture("orders.json"), Timetable);
        Progress progress = StateFiles.ReadProgress(Fixture("progress.json"), Timetable);
        Assert.Null(orders.Driver);
        Assert.Null(progress.SlowestBrakingS);

        progress = progress with { SlowestBrakingS = 3.4, DriverId = relief.Id };
        StateFiles.WriteOrders(scratch["orders.json"], Timetable, orders with { Driver = (DriverCommand)relief });
        StateFiles.WriteProgress(scratch["progress.json"], Timetable, progress);

        Assert.Equal(
            new DriverCommand("relief", DriverType.Ato, "unit 7"),
            StateFiles.ReadOrders(scratch["orders.json"], Timetable).Driver
        );
        Assert.Equal(progress, StateFiles.ReadProgress(scratch["progress.json"], Timetable));
    }

    [Fact]
    public void Model()
    {
        Core.Estimation.LearnedModel model = ModelFile.Read(Fixture("model.json"), Track, Train);
        Assert.Equal(165e3, model.MassKg.Value.Value, 5e3);
        Assert.NotEmpty(model.Resistance);
    }

    [Fact]
    public void Tables()
    {
        LineTables tables = new();
        using TablesFile file = TablesFile.Open(Fixture("tables.bin"), Fingerprint.Of(Track, Train), tables);
        Assert.Equal(Regime.Power, tables.Find(new TableKey(0, 300)).LookUp(295, 2, 42).Regime);
    }

    [Fact]
    public void Journal()
    {
        System.Text.Json.JsonElement replay = Ran.Ato(
            "replay",
            Fixture("journal.jsonl"),
            "--track",
            Fixture("track.json"),
            "--train",
            Fixture("train.json"),
            "--json"
        ).Json;
        Assert.Equal((0, "B"), (replay.Number("bad_rows"), replay.Text("sections.0.to")));
        Assert.Equal((1, 0), (replay.Number("advisor_version"), replay.Number("advice_different")));
        Assert.Equal(
            File.ReadLines(Fixture("journal.jsonl"))
                .Count(line => line.StartsWith("{\"advice\"", StringComparison.Ordinal)),
            replay.Number("advice_compared")
        );
    }

    [Fact]
    public void An_older_journal_differs_where_its_advice_had_the_train_elsewhere()
    {
        using Scratch scratch = new();
        string[] lines = File.ReadAllLines(Fixture("journal.jsonl"));
        lines[^1] = lines[^1].Replace("\"position_m\":", "\"position_m\":9");

        Ran replay = Ran.Ato(
            "replay",
            scratch.Write("j.jsonl", string.Join('\n', lines)),
            "--track",
            Fixture("track.json"),
            "--train",
            Fixture("train.json"),
            "--json"
        );

        Assert.Equal(1, replay.Json.Number("advice_different"));
    }

    [Fact]
    public void Scenario() =>
        Assert.Equal(4, HilSim.Scenarios.ScenarioFile.Read(Fixture("scenario.json"), TimeZoneInfo.Utc).Events.Count);

    [Fact]
    public void Model_of_version_2_also_after_a_new_limit()
    {
        Track slowed = Track with { SpeedLimitsMps = Railway.LimitsKmh((0, 40)) };

        Core.Estimation.LearnedModel model = ModelFile.Read(Repo.File("tests/fixtures/v2/model.json"), slowed, Train);

        Assert.Equal(165e3, model.MassKg.Value.Value, 5e3);
        Assert.Equal(0.5, model.Receptivity.Value.Value, 0.1);
        Assert.NotEmpty(model.Resistance);
    }

    [Fact]
    public void A_file_from_a_later_release_or_another_line_is_refused()
    {
        using Scratch scratch = new();
        string later = scratch.Write(
            "m.json",
            File.ReadAllText(Fixture("model.json")).Replace("\"version\": 1", "\"version\": 3")
        );
        Assert.Contains(
            "newer release",
            Assert.Throws<InputException>(() => ModelFile.Read(later, Track, Train)).Message
        );
        Assert.Contains(
            "another track or train",
            Assert
                .Throws<InputException>(() => ModelFile.Read(Fixture("model.json"), Railway.ValleyTrack, Train))
                .Message
        );
    }

    [Fact]
    public void Network()
    {
        NetworkFolder network = NetworkFolder.Open(Fixture("network"));

        NetworkTrip trip = network.TripsOn(network.LinesNaming("1-back-0806").Single())[0];

        Assert.Equal(("214c13a8", "Europe/London"), (network.Version, network.Zone.Id));
        Assert.Equal(("early", 8 * 3600 + 6 * 60), (trip.Block, trip.StartS));
        Assert.Equal([false, false, true, false], trip.Pattern.Calls.Select(call => call.IsOnRequest));
        Assert.Equal(134, network.Index.Lines.Sum(line => network.TripsOn(line.Id).Count));
    }

    [Fact]
    public void Ground()
    {
        GroundModel ground = GroundFile.Read(Fixture("ground.json"), TrainFile.Read(Fixture("tram.json")));

        Assert.Equal(48_072, ground.Vehicle.MassKg.Value.Value, 1.0);
        Assert.Equal(50, ground.Forces.Count(force => force.Place is not null));
    }

    [Fact]
    public void Orders_with_a_fleets_list()
    {
        Orders orders = StateFiles.ReadAnyOrders(Fixture("orders-with-list.json"), 0).Orders;

        Assert.Equal(("north", 1), (orders.Fleet.Name, orders.Fleet.Version));
        Assert.Equal([null, Direction.Along], orders.Fleet.Entries.Select(entry => entry.Restriction.Direction));
        Assert.Equal(Direction.Against, orders.Restrictions.Single().Restriction.Direction);
        Assert.NotNull(orders.AdhesionUntil);
    }

    [Fact]
    public void Orders_on_a_network()
    {
        Orders orders = StateFiles.ReadOrders(Fixture("orders-on-network.json"), 0);

        Assert.Equal(("early", "2-back-0818"), (orders.Duty.Block, orders.Trip.Key.Id));
        Assert.Equal(
            ["works", "bridge"],
            orders.Restrictions.Where(each => each.Place is not null).Select(each => each.Id)
        );
    }

    [Fact]
    public void A_command_is_known_again_by_the_hash_that_an_earlier_release_stored()
    {
        string digest = Convert.ToHexStringLower(SHA256.HashData("adhesion 0.8"u8), 0, 8);
        Orders stored = Core.Advising.Orders.None with
        {
            Answers = [new Answer("wet", Accepted: true)],
            Digests = Core.Advising.Orders.None.Digests.Add("wet", digest),
        };

        Assert.True(Receipts.Find(new AdhesionCommand("wet", 0.8), stored).Accepted);
        Assert.False(Receipts.Find(new AdhesionCommand("wet", 0.7), stored).Accepted);
    }
}
