using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.Onboard.Operations;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Proof;

[Collection("Services")]
public sealed class ShadowTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task In_the_dark_the_advice_is_journalled_and_nothing_of_it_is_published_though_the_service_is_well()
    {
        await using (ServiceRig rig = await ServiceRig.Start(_scratch, ("Shadow", "true")))
        {
            JsonElement advice = await rig.Advice(At(40, 500, 15), IsHidden);
            JsonElement status = await rig.Client.Hear("status", status => status.Text("advice") == "running");

            Assert.Equal(
                ("ok", true, 0),
                (status.Text("health"), status.At("shadow").GetBoolean(), status.At("faults").GetArrayLength())
            );
            Assert.Equal(500, advice.Number("position_m"), tolerance: 1);
            Assert.All(rig.Client.Heard("advice"), each => Assert.Equal("unavailable", each.Text("state")));
            Assert.DoesNotMatch("regime|target|stop|limit", advice.GetRawText());
            Assert.All(rig.Client.Heard("plan"), plan => Assert.Equal(JsonValueKind.Null, plan.ValueKind));
        }

        string journal = _scratch["state/journal/journal-000001.jsonl"];
        JsonElement last = JsonElement.Parse(File.ReadLines(journal).Last(line => line.StartsWith("{\"advice\"")));
        Assert.Equal(("running", true), (last.Text("advice.state"), last.At("shadow").GetBoolean()));
        Assert.Equal(0, Ran.Ato(["replay", journal, .. Repo.Valley, "--json"]).Json.Number("advice_different"));
        Assert.Equal(1, Ran.Ato("report", _scratch["state"], "--json").Json.Number("files"));
    }

    [Fact]
    public async Task A_command_takes_the_plan_away_outlasts_a_restart_and_can_be_taken_back()
    {
        await using (ServiceRig first = await ServiceRig.Start(_scratch))
        {
            await first.Advice(At(40, 500, 15));
            await first.Client.Hear("plan");
            Assert.Contains(
                "give 'on'",
                (await first.Client.Order("""{"id":"forgot","type":"shadow"}""")).Text("reason")
            );
            await first.Client.Order("""{"id":"dark","type":"shadow","on":true}""");
            await first.Client.Hear("plan", plan => plan.ValueKind == JsonValueKind.Null);
            await first.Advice(At(41, 515, 15), IsHidden);
            Assert.False(
                (await first.Client.Order("""{"id":"dark","type":"shadow","on":false}""")).At("accepted").GetBoolean()
            );
        }

        await using ServiceRig rig = await ServiceRig.Start(_scratch);
        await rig.Advice(At(43, 545, 15), IsHidden);
        await rig.Client.Order("""{"id":"usual","type":"shadow","on":null}""");
        await rig.Advice(At(44, 560, 15));
        await rig.Client.Hear("plan", plan => plan.ValueKind == JsonValueKind.Object);
    }

    [Fact]
    public async Task A_fault_in_the_dark_is_still_a_fault()
    {
        await using ServiceRig rig = await ServiceRig.Start(_scratch, ("Shadow", "true"));

        JsonElement advice = await rig.Client.Hear("advice");
        JsonElement status = await rig.Client.Hear("status", status => status.At("faults").GetArrayLength() > 0);

        Assert.True(advice.At("shadow").GetBoolean());
        Assert.Contains("sensors", advice.Text("reason"));
        Assert.Equal("degraded", status.Text("health"));
    }

    [Theory]
    [InlineData("tram-", 1, 1)]
    [InlineData("", 4710, 1)]
    [InlineData("ET 423 ", 101, 2)]
    public void By_turns_half_of_a_fleet_is_dark_and_each_vehicle_on_every_second_day(
        string prefix,
        int first,
        int step
    )
    {
        string[] ids = [.. Enumerable.Range(0, 20).Select(index => $"{prefix}{first + step * index}")];
        DateOnly day = new(2027, 12, 31);

        Assert.InRange(ids.Count(id => Shadow.IsDarkDay(id, day)), 9, 11);
        Assert.All(ids, id => Assert.NotEqual(Shadow.IsDarkDay(id, day), Shadow.IsDarkDay(id, day.AddDays(1))));
    }

    [Fact]
    public void Midnight_does_not_switch_the_display_on_the_way()
    {
        var track = TrackFile.Read(Repo.ValleyTrack);
        Timetable usual = Timetabling.OneSection(track.Stops[0], track.Stops[1], runningS: 120);
        WrittenTime leaves = new(Date: null, WrittenTime.DayS - 60, OffsetMinutes: 0);
        Timetable late = usual with
        {
            Rows =
            [
                usual.Rows[0] with
                {
                    EarliestDeparture = leaves,
                    LatestDeparture = leaves,
                },
                usual.Rows[1] with
                {
                    EarliestArrival = null,
                    LatestArrival = null,
                },
            ],
        };
        Advisor advisor = new DirectLink(new AdvisorSetup(track, TrainFile.Read(Repo.ValleyTrain), late)).Advisor;
        double midnightS = 20_000 * WrittenTime.DayS;

        Assert.Equal(IsDark(-70), IsDark(30));
        Assert.NotEqual(IsDark(31), IsDark(WrittenTime.DayS - 70));

        bool IsDark(double afterS)
        {
            // A jump in time is believed at the second sample.
            advisor.Advise(new Sample(midnightS + afterS - 0.5) { PositionM = 0, SpeedMps = 0 });
            advisor.Advise(new Sample(midnightS + afterS) { PositionM = 0, SpeedMps = 0 });
            return Shadow.IsDark(ShadowMode.Alternate, "train", advisor, midnightS + afterS);
        }
    }

    private static bool IsHidden(JsonElement advice) =>
        advice.TryGetProperty("shadow", out _) && advice.Text("reason").StartsWith("Shadow mode");
}
