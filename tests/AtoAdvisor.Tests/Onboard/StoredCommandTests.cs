using System.Text.Json;
using System.Text.Json.Nodes;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Tests.Formats;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Onboard;

/// <summary>Commands, and the disk that they are stored on.</summary>
[Collection("Services")]
public sealed class StoredCommandTests : IDisposable
{
    private const string Slow = """{"id":"slow","type":"restrict","from_m":400,"to_m":900,"speed_kmh":30}""";
    private static readonly Sample WithinIt = At(45, 500, 5);
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_restriction_outlasts_an_edited_timetable_and_its_id_stays_in_use()
    {
        await Restrict();
        string edited = _scratch.Write("t.csv", File.ReadAllText(Repo.ValleyTimetable).Replace("08:14:06", "08:14:07"));

        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Timetable", edited));

        Assert.Equal(30, (await rig.Advice(WithinIt)).Number("limit_kmh"));
        Assert.False((await rig.Client.Order(Slow.Replace("30}", "60}"))).At("accepted").GetBoolean());
    }

    [Theory]
    [InlineData("orders.json", "\"answers\"", "")]
    [InlineData("orders.json", "\"to_m\":900", "\"to_m\":410")]
    [InlineData("orders.copy.json", "{", "[")]
    public async Task One_damaged_file_is_kept_and_made_good_from_the_other(string name, string part, string damage)
    {
        await Restrict();
        string damaged = Damage(name, part, damage);

        await using (ServiceRig rig = await ServiceRig.Start(_scratch))
        {
            Assert.Equal(30, (await rig.Advice(WithinIt)).Number("limit_kmh"));
        }

        Assert.Equal(
            damaged,
            File.ReadAllText(Assert.Single(Directory.GetFiles(_scratch["state"], $"{name}.unreadable*")))
        );
        Assert.Equal(
            File.ReadAllText(_scratch["state/orders.copy.json"]),
            File.ReadAllText(_scratch["state/orders.json"])
        );
    }

    [Fact]
    public async Task With_both_files_damaged_advice_is_withheld_over_restarts_until_the_operator_clears_them()
    {
        await Restrict();
        string[] names = ["orders.json", "orders.copy.json"];
        Array.ForEach(names, name => Damage(name, "}", ""));

        for (int start = 0; start < 2; start++)
        {
            await using ServiceRig rig = await ServiceRig.Start(_scratch);
            Assert.Contains("delete orders.json and orders.copy.json", (await rig.Client.Order(Slow)).Text("reason"));
            JsonElement advice = await rig.Advice(WithinIt, advice => advice.TryGetProperty("position_m", out _));
            Assert.Contains("a restriction may be missing", advice.Text("reason"));
        }

        Array.ForEach(names, name => File.Delete(_scratch[$"state/{name}"]));
        await using ServiceRig cleared = await ServiceRig.Start(_scratch);
        Assert.Equal(80, (await cleared.Advice(WithinIt)).Number("limit_kmh"));
    }

    [Fact]
    public async Task While_the_disk_hangs_samples_are_answered_and_a_command_waits_to_be_applied_and_acknowledged()
    {
        using HangingDisk disk = new();
        await using (ServiceRig rig = await ServiceRig.Start(_scratch, new Devices { Disk = disk.Write }))
        {
            await rig.Client.SendUntil(Slow, () => disk.Writes > 0);

            Assert.Equal(80, (await rig.Advice(At(46, 505, 5))).Number("limit_kmh"));
            Assert.Empty(rig.Client.Heard("ack"));
            disk.Mend();
            await rig.Client.Hear("ack");
            Assert.Equal(30, (await rig.Advice(At(47, 510, 5))).Number("limit_kmh"));
        }

        JsonElement replay = Ran.Ato([
            "replay",
            Assert.Single(Directory.GetFiles(_scratch["state/journal"], "journal-*")),
            .. Repo.Valley,
            "--json",
        ]).Json;
        Assert.True(replay.Number("advice_compared") >= 2 && replay.Number("advice_different") == 0, $"{replay}");
    }

    [Fact]
    public async Task What_the_last_release_stored_is_in_force_after_an_upgrade()
    {
        const double DepartureS = 1803888000;
        Directory.CreateDirectory(_scratch["state"]);
        File.Copy(StoredFormatTests.Fixture("orders.json"), _scratch["state/orders.json"]);
        File.Copy(StoredFormatTests.Fixture("progress.json"), _scratch["state/progress.json"]);

        await using ServiceRig rig = await ServiceRig.Start(
            _scratch,
            ("Track", StoredFormatTests.Fixture("track.json")),
            ("Train", StoredFormatTests.Fixture("train.json")),
            ("Timetable", StoredFormatTests.Fixture("timetable.csv"))
        );
        JsonElement advice = await rig.Advice(new Sample(DepartureS + 36) { PositionM = 255, SpeedMps = 6 });

        Assert.Equal(36, advice.Number("limit_kmh"));
        Assert.Equal(DepartureS + 46, advice.At("stop.due").GetDateTimeOffset().ToUnixTimeSeconds());
        Assert.True(
            (await rig.Client.Order("""{"id":"3","type":"adhesion","factor":0.9}""")).At("accepted").GetBoolean()
        );
        Assert.False(
            (await rig.Client.Order("""{"id":"3","type":"adhesion","factor":0.5}""")).At("accepted").GetBoolean()
        );
        Assert.False(
            (await rig.Client.Order("""{"id":"4","type":"restrict","from_m":1,"to_m":9,"speed_kmh":9}"""))
                .At("accepted")
                .GetBoolean()
        );
        Assert.True(File.Exists(_scratch["state/orders.copy.json"]));
    }

    [Theory]
    [InlineData("orders.json", false)]
    [InlineData("orders.copy.json", true)]
    public async Task With_one_file_unwritable_a_command_is_in_force_after_a_restart_only_if_it_was_accepted(
        string name,
        bool isAccepted
    )
    {
        DirectoryInfo obstacle = Directory.CreateDirectory(_scratch[$"state/{name}.partial"]);
        await using (ServiceRig rig = await ServiceRig.Start(_scratch))
        {
            Assert.Equal(isAccepted, (await rig.Client.Order(Slow)).At("accepted").GetBoolean());
        }

        obstacle.Delete();
        await using ServiceRig restarted = await ServiceRig.Start(_scratch);

        Assert.Equal(isAccepted ? 30 : 80, (await restarted.Advice(WithinIt)).Number("limit_kmh"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_restriction_stays_with_its_track_and_one_without_a_track_gets_the_next(bool hasTrack)
    {
        await Restrict();
        if (!hasTrack)
        {
            JsonObject stored = JsonNode.Parse(File.ReadAllText(_scratch["state/orders.json"])).AsObject();
            Assert.True(stored.Remove("track") && stored.Remove("checksum"));
            Assert.True(stored["restrictions"][0].AsObject().Remove("place"));
            _scratch.Write("state/orders.json", stored.ToJsonString());
        }

        // Without coordinates, nothing tells that it is the same ground.
        JsonObject hill = JsonNode
            .Parse(File.ReadAllText(Repo.ValleyTrack).Replace("valley-line", "hill-line"))
            .AsObject();
        Assert.True(hill.Remove("coordinates"));
        string other = _scratch.Write("other.json", hill.ToJsonString());
        List<double> limitsKmh = [];
        foreach (string track in new[] { other, Repo.ValleyTrack, other })
        {
            await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Track", track));
            limitsKmh.Add((await rig.Advice(WithinIt)).Number("limit_kmh"));
        }

        Assert.Equal(hasTrack ? [80, 30, 80] : [30, 80, 30], limitsKmh);
    }

    private async Task Restrict()
    {
        await using ServiceRig rig = await ServiceRig.Start(_scratch);
        Assert.True((await rig.Client.Order(Slow)).At("accepted").GetBoolean());
    }

    private string Damage(string name, string part, string damage)
    {
        string text = File.ReadAllText(_scratch[$"state/{name}"]);
        Assert.Contains(part, text);
        return File.ReadAllText(_scratch.Write($"state/{name}", text.Replace(part, damage)));
    }
}
