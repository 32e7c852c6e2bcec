using System.Text.Json;
using System.Text.RegularExpressions;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Commands;

/// <summary>What the advice would save on one's own line.</summary>
public sealed class SavingsTests : IDisposable
{
    private const string TwoSections = """
        stop,arrival,departure
        Harbour,,08:00:00Z
        Mill Lane,08:01:56Z,08:02:26Z
        High Moor,08:05:08Z,
        """;
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private Ran Ato(string command, string timetable, params string[] more) =>
        Ran.Ato([command, .. Repo.Valley, "--timetable", _scratch.Write("t.csv", timetable), "--json", .. more]);

    private Ran Savings(string timetable, params string[] more) => Ato("savings", timetable, ["--seeds", "2", .. more]);

    [Fact]
    public void The_advice_lies_between_the_optimum_and_steady_driving_in_the_same_times()
    {
        JsonElement said = Savings(TwoSections).Json;
        double[] kwh =
        [
            Ato("plan", TwoSections).Json.Number("energy_kwh"),
            said.Number("advised_kwh"),
            said.Number("steady_kwh"),
            said.Number("flat_out_kwh"),
        ];
        Assert.Equal(kwh.Order(), kwh);

        // Where time is dear, each of the two arrivals is aimed up to 2 s after its due time.
        Assert.InRange(said.Number("time_s") - (116 + 162), 0, 2 * 2);
        Assert.InRange(said.Number("steady_time_differs_s"), 0, 0.2);
        Assert.Equal(4, said.Number("arrivals.kept"));
        Assert.True(said.Number("least_saving_percent") < said.Number("saving_percent"));
        Assert.True(said.Number("saving_percent") < said.Number("most_saving_percent"));
        foreach (string key in new[] { "advised_kwh", "steady_kwh", "flat_out_kwh", "instructions" })
        {
            Assert.Equal(said.Number(key), said.Number($"sections.0.{key}") + said.Number($"sections.1.{key}"), 0.001);
        }
    }

    [Theory]
    [InlineData("0.4")]
    [InlineData("400")]
    public void A_year_of_trips_is_given_in_money_and_emissions(string co2)
    {
        JsonElement said = Savings(TwoSections, "--trips-per-year", "1000", "--price", "0.25", "--co2", co2).Json;
        double tripKwh = said.Number("steady_kwh") - said.Number("advised_kwh");
        Assert.Equal(250 * tripKwh, said.Number("worth.money"), 0.1);
        Assert.Equal(400 * tripKwh, said.Number("worth.co2_kg"), 0.1);
    }

    [Fact]
    public void A_section_that_cannot_be_kept_is_named_and_run_flat_out()
    {
        Ran ran = Savings(TwoSections.Replace("08:01:56Z", "08:01:00Z"));
        JsonElement[] sections = [.. ran.Json.At("sections").EnumerateArray()];
        Assert.Contains("Harbour to Mill Lane has 60.0 s", ran.Error);
        Assert.Equal([true, false], sections.Select(section => section.At("cannot_be_kept").GetBoolean()));
        Assert.Equal(2, sections[0].Number("arrivals.impossible"));
        Assert.Equal(1, sections[0].Number("advised_kwh") / sections[0].Number("flat_out_kwh"), 0.06);
    }

    [Fact]
    public void Down_a_descent_that_a_rolling_train_takes_too_fast_the_times_still_agree()
    {
        Track descent = Railway.Line(600, 50, (0, -40));
        string track = _scratch.Write("d.json", AtoAdvisor.Formats.Tracks.TrackOutput.Json(descent));
        JsonElement said = Ran.Ato("savings", "--track", track, "--train", "tram", "--supplement", "80", "--json").Json;
        Assert.InRange(said.Number("steady_time_differs_s"), 0, 0.2);
    }

    [Fact]
    public void Recorded_runs_are_driven_again_in_their_own_times()
    {
        // A driver who keeps to 50 km/h, and so runs later than the timetable.
        Scenario slow = Railway.Valley with { Driver = HilSim.Drivers.DriverKind.Ignores, SteadyMps = [50 / 3.6] };
        List<string> rows = ["time,position_m,speed_ms"];
        (Verdict truth, _) = slow.Drive(sample => rows.Add($"{sample.TimeS:F1},{sample.PositionM},{sample.SpeedMps}"));

        string log = _scratch.Write("log.csv", string.Join('\n', rows));
        JsonElement recorded = Savings(TwoSections, "--log", log).Json.At("recorded");
        Assert.Equal((2, 5), (recorded.Number("runs"), recorded.Number("logged_runs")));
        Assert.Equal(truth.Arrivals[1].RunningS, recorded.Number("sections.1.advised_time_s"), 5.0);
        Assert.Equal(
            1,
            3.6e6 * recorded.Number("recorded_kwh") / truth.Arrivals.Take(2).Sum(each => each.EnergyJ),
            0.04
        );
        Assert.True(recorded.Number("advised_kwh") < recorded.Number("recorded_kwh"));
    }

    [Fact]
    public void The_page_gives_the_saving_its_baseline_and_what_the_tradeoff_adds()
    {
        string timetable = TwoSections.Replace("08:01:56Z,08:02:26Z", "08:02:06Z,08:02:36Z");
        JsonElement said = Savings(timetable, "--report", _scratch["s.html"]).Json;
        double addedKwh = Ato("tradeoff", timetable).Json.Number("saved_kwh");
        string page = File.ReadAllText(_scratch["s.html"]);
        Assert.Contains($"{said.Number("saved_kwh"):F2} kWh ({said.Number("saving_percent"):F1}%)", page);
        Assert.Contains($"about {addedKwh:F2} kWh more", page);
        Assert.Matches(@"Harbour to Mill Lane: \d+ s less", page);
        Assert.Equal(3, Regex.Count(page, "<svg class=\"wide\""));
        Assert.Equal(3, Regex.Count(page, "What was assumed about"));
    }

    [Fact]
    public void A_loss_is_called_a_loss()
    {
        string[] slowToReact =
        [
            "--reaction-time",
            "10",
            "--seeds",
            "1",
            "--price",
            "0.2",
            "--report",
            _scratch["s.html"],
        ];
        string track = _scratch.Write(
            "tramway.json",
            """
            {"stops": {"unit": "m", "values": [0, 250, 500]},
             "speed limits": {"units": {"position": "m", "velocity": "km/h"}, "values": [[0, 50]]}}
            """
        );

        string said = Ran.Ato([
            "savings",
            "--track",
            track,
            "--train",
            "tram",
            "--supplement",
            "5",
            .. slowToReact,
        ]).Out;

        string page = File.ReadAllText(_scratch["s.html"]);
        Assert.Matches(@"(?m)^Lost +\d", said);
        Assert.Matches(@"""bad""><dt>Lost on each trip</dt><dd>\d", page);
        Assert.Matches(@"""bad""><dt>Money lost a trip", page);
        Assert.DoesNotContain("class=\"good\"", page);
    }

    [Fact]
    public void The_tradeoff_shows_a_better_timetable_that_needs_less_than_the_existing_one_by_what_it_saves()
    {
        string said = Ran.Ato(["tradeoff", .. Repo.Valley, "--timetable", Repo.ValleyTimetable]).Out;

        Assert.True(Kwh("Least energy") <= Kwh("Better timetable") && Kwh("Saved") > 0, said);
        Assert.Equal(Kwh("Existing timetable") - Kwh("Saved"), Kwh("Better timetable"));
        Assert.Equal(
            Kwh("Better timetable"),
            Regex.Matches(said, @"(?m) to .* (\S+) *$").Sum(row => decimal.Parse(row.Groups[1].Value, null))
        );

        decimal Kwh(string name) => decimal.Parse(Regex.Match(said, $@"{name} +(\S+) kWh").Groups[1].Value, null);
    }

    [Fact]
    public void A_demo_without_a_display_cannot_be_driven() =>
        Ran.Ato("demo", "--drive", "--headless").Refuses(2, "Leave out --headless");

    [Fact]
    public void A_train_that_cannot_climb_the_line_has_no_saving()
    {
        string weak = _scratch.Write("w.json", File.ReadAllText(Repo.ValleyTrain).Replace("175", "10"));
        Ran.Ato("savings", "--track", Repo.ValleyTrack, "--train", weak, "--supplement", "10").Refuses(3, "stalls");
    }

    [Theory]
    [InlineData("stop,arrival,departure,position_m\nOrchard,,08:00:00Z,\nStone Bridge,08:02:05Z,,")]
    [InlineData("stop,arrival,departure,position_m\nHarbour,,08:00:00Z,\n,08:01:30Z,,1200")]
    [InlineData("stop,arrival,departure,position_m\n,08:00:00Z,,600\nMill Lane,08:01:15Z,,")]
    public void The_demo_drives_ones_own_timetable_through_the_service(string timetable)
    {
        JsonElement run = Ato("demo", timetable, "--headless").Json;
        Assert.Single(run.At("arrivals").EnumerateArray());
        Assert.Equal(0, run.Number("arrivals.0.late_s"), 5.0);
    }

    [Fact]
    public void The_demo_makes_a_timetable_for_a_track_that_has_none()
    {
        JsonElement run = Ran.Ato(
            "demo",
            "--track",
            Repo.File("config/track-template.xlsx"),
            "--headless",
            "--json"
        ).Json;
        Assert.Equal("Eastfield", run.At("arrivals").EnumerateArray().Last().Text("stop"));
    }
}
