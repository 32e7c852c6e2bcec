using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Commands;

/// <summary>A saving is of the real journey: with its halts, its checks and its own train.</summary>
public sealed class FairSavingTests : IDisposable
{
    private const string OneSection = "stop,arrival,departure\nHarbour,,08:00:00Z\nMill Lane,08:01:56Z,";
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private Ran Valley(params string[] more) =>
        Ran.Ato([
            "savings",
            .. Repo.Valley,
            "--timetable",
            _scratch.Write("t.csv", OneSection),
            "--seeds",
            "1",
            "--json",
            .. more,
        ]);

    private JsonElement Tram(params string[] more)
    {
        Track street = Railway.Line(1200, 50) with { Stops = [new("A", 0), new("B", 600), new("C", 1200)] };
        string track = _scratch.Write("street.json", TrackOutput.Json(street));
        return Ran.Ato([
            "savings",
            "--track",
            track,
            "--train",
            "tram",
            "--supplement",
            "15",
            "--seeds",
            "1",
            "--json",
            .. more,
        ]).Json;
    }

    [Theory]
    [InlineData("experienced")]
    [InlineData("ato")]
    public void All_three_drivers_meet_the_halts_and_the_steady_one_keeps_the_advised_times(string driver)
    {
        JsonElement clear = Tram("--driver", driver);
        JsonElement halted = Tram("--driver", driver, "--halts", "1.7");

        Assert.Equal((0, 2), (clear.Number("halts"), halted.Number("halts")));
        Assert.InRange(halted.Number("steady_time_differs_s"), 0, 0.3);
        Assert.True(halted.Number("time_s") > clear.Number("time_s") + 2 * 10);
        Assert.All(["advised_kwh", "steady_kwh", "flat_out_kwh"], key =>
            Assert.True(halted.Number(key) > 1.2 * clear.Number(key), key)
        );
    }

    [Fact]
    public void The_page_of_a_tramway_gives_the_saving_with_halts_and_without()
    {
        JsonElement clear = Tram("--report", _scratch["s.html"]);
        JsonElement halted = Tram("--halts", "1");

        string page = File.ReadAllText(_scratch["s.html"]);
        Assert.Matches($@"None</t[dh]>\s*<td[^>]*>{clear.Number("steady_kwh"):F2}<", page);
        Assert.Matches($@"1 for each km</t[dh]>\s*<td[^>]*>{halted.Number("steady_kwh"):F2}<", page);
    }

    [Fact]
    public void The_page_of_a_railway_shows_how_the_saving_changes_but_no_halts()
    {
        Valley("--report", _scratch["s.html"]);
        JsonElement unreceptive = Valley("--receptivity", "0").Json;

        string page = File.ReadAllText(_scratch["s.html"]);
        Assert.Matches(
            $@"takes 0% of what is fed back</t[dh]>\s*<td[^>]*>{unreceptive.Number("steady_kwh"):F2}<",
            page
        );
        Assert.Contains("15% heavier", page);
        Assert.Contains("5% on the least running times", page);
        Assert.DoesNotContain("for each km", page);
    }

    [Fact]
    public void A_line_that_takes_half_of_what_is_fed_back_gives_half_of_the_credit()
    {
        double[] kwh = [.. new[] { "0", "50", "100" }.Select(FlatOutKwh)];

        Assert.True(kwh[0] > kwh[2] + 1);
        Assert.Equal((kwh[0] + kwh[2]) / 2, kwh[1], 0.01);

        double FlatOutKwh(string percent) => Valley("--receptivity", percent).Json.Number("flat_out_kwh");
    }

    [Fact]
    public void A_receptivity_that_looks_like_a_share_is_warned_of() =>
        Assert.Contains("in percent", Valley("--receptivity", "0.8").Error);

    [Fact]
    public void The_simulated_train_has_the_mass_of_the_model()
    {
        LearnedModel loaded = LearnedModel.None with { MassKg = new(1.2 * Railway.Regional.MassKg, 100) };
        ModelFile.Write(_scratch["m.json"], loaded, Railway.ValleyTrack, Railway.Regional);

        double share =
            Valley("--model", _scratch["m.json"]).Json.Number("steady_kwh") / Valley().Json.Number("steady_kwh");

        Assert.InRange(share, 1.1, 1.4);
    }

    [Theory]
    [InlineData(0, 25)]
    [InlineData(15 / 3.6, 0)]
    public void A_recorded_run_is_driven_again_through_its_halt_or_its_slowing(double speedMps, double waitS)
    {
        TrafficCheck check = new(800, speedMps > 0 ? 900 : 800, speedMps, waitS);
        Scenario held = Railway.Valley with { Driver = DriverKind.Ignores, SteadyMps = [60 / 3.6], Checks = [check] };
        List<string> rows = ["time,position_m,speed_ms"];
        (Verdict truth, _) = held.Drive(sample => rows.Add($"{sample.TimeS:F1},{sample.PositionM},{sample.SpeedMps}"));

        string log = _scratch.Write("log.csv", string.Join('\n', rows));
        JsonElement section = Valley("--log", log).Json.At("recorded.sections.0");

        Assert.Equal(1, section.Number("checks"));
        Assert.Equal(truth.Arrivals[0].RunningS, section.Number("recorded_time_s"), 2.0);
        Assert.Equal(truth.Arrivals[0].RunningS, section.Number("advised_time_s"), 4.0);
        Assert.InRange(section.Number("advised_kwh") / section.Number("recorded_kwh"), 0.8, 1.2);
    }
}
