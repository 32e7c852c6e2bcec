using System.Text.Json;
using System.Text.RegularExpressions;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.HilSim.Trials;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Tests.Proof;

public sealed class ReportTests(SmallTrial trial) : IClassFixture<SmallTrial>, IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private string Fleet => _scratch["fleet"];

    [Fact]
    public void The_interval_holds_the_true_saving_of_a_fleet_whose_lit_days_are_heavier_and_slower()
    {
        double truth = 100 * trial.Truth.SavedShare.Value;

        JsonElement found = Report(trial.Folder, "--price", "0.5", "--co2", "400");

        Assert.Equal(
            (SmallTrial.Runs, SmallTrial.Runs / 2, "metered"),
            (found.Number("runs"), found.Number("shadow_runs"), found.Text("energy"))
        );
        Assert.InRange(truth, found.Number("saving_low_percent"), found.Number("saving_high_percent"));
        Assert.Equal("saving", found.Text("evidence"));
        Assert.Equal(0.5 * found.Number("worth.saved_kwh"), found.Number("worth.money"), 0.05);
        Assert.Equal(0.4 * found.Number("worth.saved_kwh"), found.Number("worth.co2_kg"), 0.05);
        Assert.Equal(trial.Truth.UsedJ / 3.6e6, found.Number("lit.used_kwh"), 0.01 * found.Number("lit.used_kwh"));
        Assert.True(found.Number("lit.followed_percent") > found.Number("dark.followed_percent") + 15);
        Assert.Equal(
            (2, 12, 0),
            (
                found.At("sections").GetArrayLength(),
                found.At("vehicles").GetArrayLength(),
                found.At("failing_sensors").GetArrayLength()
            )
        );
    }

    [Fact]
    public void Where_nobody_follows_and_there_is_no_meter_the_report_says_so_and_claims_nothing()
    {
        new FleetTrial(SmallTrial.Line with { HasMeter = false })
        {
            Vehicles = 3,
            Days = 2,
            FollowingShare = 0,
        }.Run(Fleet, _ => { }, default);

        JsonElement found = Report(Fleet, "--price", "1");

        Assert.Equal(("modelled", "thin"), (found.Text("energy"), found.Text("evidence")));
        Assert.Contains("modelled", found.Text("cautions.0"));
        Assert.InRange(0, found.Number("saving_low_percent"), found.Number("saving_high_percent"));
        Assert.Contains($"about {found.Number("runs_needed")} more runs", found.Text("verdict"));
        Assert.Equal(JsonValueKind.Null, found.At("worth.money").ValueKind);
    }

    [Fact]
    public void Copies_are_named_and_counted_once_whatever_they_are_called_and_however_far_they_go()
    {
        string[] journals = trial.Copy(101, Path.Combine(Fleet, "b"));
        string[] lines = SmallTrial.LinesOf(journals[0]);
        trial.Copy(101, Path.Combine(Fleet, "c"));
        _scratch.Write("fleet/a while open.txt", string.Join('\n', lines[..(3 * lines.Length / 4)])[..^9]);
        _scratch.Write("fleet/notes.txt", "Nothing of this is a journal.");
        Directory.CreateSymbolicLink(_scratch["fleet/loop"], Fleet);
        File.CreateSymbolicLink(_scratch["fleet/endless"], "/dev/zero");

        JsonElement found = Report(Fleet, Fleet);

        Assert.Equal((4, 1), (found.Number("runs"), found.At("vehicles").GetArrayLength()));
        Assert.Equal(3, found.At("passed_over").GetArrayLength());
        Assert.All(found.At("passed_over").EnumerateArray(), why => Assert.Contains("duplicates", why.GetString()));
    }

    [Theory]
    [InlineData("cut short")]
    [InlineData("a flipped byte")]
    [InlineData("a broken line")]
    [InlineData("empty")]
    public void A_damaged_file_is_named_and_passed_over(string damage)
    {
        string journal = trial.Copy(101, Fleet)[0];
        byte[] bytes = File.ReadAllBytes(journal);
        string[] lines = SmallTrial.LinesOf(journal);
        lines[^40] = lines[^40][..30];
        bytes[^200] ^= (byte)(damage == "a flipped byte" ? 1 : 0);
        File.WriteAllBytes(
            journal,
            damage switch
            {
                "cut short" => bytes[..^200],
                "a broken line" => System.Text.Encoding.UTF8.GetBytes(string.Join('\n', lines)),
                "empty" => [],
                _ => bytes,
            }
        );

        Ran ran = Ran.Ato("report", Fleet, "--json");

        Assert.Equal(2, ran.Json.Number("runs"));
        Assert.Contains(journal, ran.Error);
        Assert.Equal(JsonValueKind.Null, ran.Json.At("saving_percent").ValueKind);
    }

    [Fact]
    public void A_run_is_followed_from_an_overlong_file_into_the_next()
    {
        string[] journals = trial.Copy(101, Fleet);
        File.Delete(journals[1]);
        double wholeKwh = UsedKwh(Report(Fleet));
        string[] lines = SmallTrial.LinesOf(journals[0]);
        string goesOn = lines[0][..^1] + ""","progress":{"journey_s":0,"call":0,"wheel_error":0}}""";
        File.Delete(journals[0]);
        File.WriteAllLines(_scratch["fleet/journal-000001.jsonl"], lines[..501]);
        File.WriteAllLines(_scratch["fleet/journal-000002.jsonl"], [goesOn, .. lines[501..]]);

        Assert.Equal(wholeKwh, UsedKwh(Report(Fleet)));

        File.Delete(_scratch["fleet/journal-000001.jsonl"]);
        Assert.Equal((1, 1), (Report(Fleet).Number("runs"), Report(Fleet).Number("incomplete_runs")));

        static double UsedKwh(JsonElement found) => found.Number("dark.used_kwh") + found.Number("lit.used_kwh");
    }

    [Fact]
    public void Vehicles_that_share_an_id_are_told_apart_and_one_that_is_filed_by_day_is_not()
    {
        foreach (int number in new[] { 101, 102 })
        {
            Rewrite(trial.Copy(number, Path.Combine(Fleet, $"{number}")), line =>
                line.Replace($"unit-{number}", "train")
            );
        }

        string second = trial.Copy(103, Path.Combine(Fleet, "friday"))[1];
        File.Move(
            second,
            Path.Combine(Directory.CreateDirectory(_scratch["fleet/saturday"]).FullName, Path.GetFileName(second))
        );

        Assert.Equal(
            [4, 4, 4],
            Report(Fleet).At("vehicles").EnumerateArray().Select(vehicle => vehicle.Number("runs"))
        );
    }

    [Fact]
    public void A_first_start_without_sensors_does_not_make_two_vehicles_one()
    {
        string header = SmallTrial.LinesOf(trial.Copy(103, _scratch["other"])[0])[0].Replace("unit-103", "train");
        foreach (int number in new[] { 101, 102 })
        {
            Rewrite(trial.Copy(number, Path.Combine(Fleet, $"{number}")), line =>
                line.Replace($"unit-{number}", "train")
            );
            _scratch.Write($"fleet/{number}/journal-000000.jsonl", header + "\n");
        }

        Assert.Equal(2, Report(Fleet).At("vehicles").GetArrayLength());
    }

    [Fact]
    public void A_file_that_was_collected_while_open_gives_way_to_the_closed_one()
    {
        string closed = trial.Copy(101, Fleet)[0];
        File.WriteAllLines(closed[..^".gz".Length], SmallTrial.LinesOf(closed)[..^200]);

        JsonElement found = Report(Fleet);

        Assert.Equal((4, 0), (found.Number("runs"), found.Number("incomplete_runs")));
        Assert.Contains(".jsonl: duplicates", found.Text("passed_over.0"));
    }

    [Fact]
    public void A_train_file_that_was_corrected_between_the_dark_day_and_the_lit_one_makes_no_saving()
    {
        string first = trial.Copy(101, Fleet)[0];
        Assert.Equal(4, Report(Fleet).Number("compared_runs"));
        AdvisorSetup setup = SmallTrial.Line.ToSetup();
        AdvisorSetup corrected = setup with { Train = setup.Train with { RegenerationEfficiency = 0.3 } };
        LineFile.Provide(Fleet, corrected);
        Rewrite([first], line => line.Replace(LineFile.NameFor(setup), LineFile.NameFor(corrected)));

        JsonElement found = Report(Fleet);

        Assert.Equal((0, 4), (found.Number("compared_runs"), found.Number("runs_needed")));
        Assert.Contains("changed during the trial", found.Text("cautions.0"));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(15)]
    public void A_run_that_did_not_keep_to_a_restriction_is_not_compared(int limitKmh)
    {
        Rewrite(trial.Copy(101, Fleet)[..1], line =>
            Regex.Replace(line, "\"limit_kmh\":[^,}]+", $"\"limit_kmh\":{limitKmh}")
        );

        JsonElement found = Report(Fleet);

        Assert.Equal((4, 0), (found.Number("runs"), found.Number("compared_runs")));
    }

    [Fact]
    public void Nothing_is_claimed_on_fewer_than_five_vehicle_days_of_a_kind()
    {
        SavingEstimate clear = new(Share: 0.1, Sigma: 0.001, Sigmas: 3)
        {
            DarkRuns = 40,
            LitRuns = 50,
            DarkDays = 4,
            LitDays = 5,
        };

        Assert.Equal((Evidence.Thin, 10), (clear.Evidence, clear.RunsNeeded));
        Assert.Equal(Evidence.Saving, (clear with { DarkDays = 5 }).Evidence);
    }

    [Fact]
    public void A_meter_that_has_died_is_named_and_its_runs_are_modelled()
    {
        Rewrite(trial.Copy(101, Fleet)[..1], line =>
            Regex.Replace(line, "\"line_power_w\":[^,}]+", "\"line_power_w\":0")
        );

        JsonElement found = Report(Fleet);

        Assert.Equal(
            ("mixed", "unit-101", "meter"),
            (found.Text("energy"), found.Text("failing_sensors.0.vehicle"), found.Text("failing_sensors.0.sensor"))
        );
        Assert.Equal(0, found.Number("compared_runs"));
    }

    [Fact]
    public void Drivers_appear_only_when_asked_for_and_their_names_stay_text()
    {
        Rewrite(trial.Copy(101, Fleet), line =>
            Regex.Replace(line, "driver-0.", "=cmd|<b>").Replace("unit-101", "@unit,1")
        );
        string[] outputs = ["--out", _scratch["runs.csv"], "--report", _scratch["page.html"]];

        string unasked =
            Ran.Ato(["report", Fleet, "--json", .. outputs]).Out
            + File.ReadAllText(outputs[1])
            + File.ReadAllText(outputs[3]);
        JsonElement asked = Report([Fleet, "--drivers", .. outputs]);

        Assert.DoesNotContain("cmd|", unasked);
        Assert.Equal("=cmd|<b>", asked.Text("drivers.0.name"));
        Assert.Contains("=cmd|&lt;b&gt;", File.ReadAllText(outputs[3]));
        Assert.Equal(
            4,
            File.ReadLines(outputs[1]).Count(row => row.StartsWith("\"'@unit,1\",") && row.EndsWith(",'=cmd|<b>"))
        );
    }

    [Fact]
    public void A_period_takes_both_its_days_and_bad_usage_is_refused()
    {
        string journal = trial.Copy(101, Fleet)[0];
        string last = Report(Fleet).Text("to");

        Assert.Equal(2, Report(Fleet, "--from", last, "--to", last).Number("runs"));
        Assert.Contains(
            "no run",
            Report(Fleet, "--from", "2100-01-01", "--report", _scratch["page.html"]).Text("verdict")
        );
        Ran.Ato("report", Fleet, "--from", last, "--to", "2000-01-01").Refuses(2, "--from");
        Ran.Ato("report", _scratch["nowhere"]).Refuses(2, "no such folder");
        Ran.Ato("report", Fleet, "--out", journal).Refuses(2, "would overwrite");
        Ran.Ato("sim", Repo.File("hil-sim/stories/on-time.json"), "--trial", Fleet).Refuses(2, "new or empty");
        Assert.Equal(4, Report(Fleet).Number("runs"));
    }

    [Fact]
    public void A_journal_of_the_first_release_is_read_once_its_track_and_train_are_given()
    {
        string journal = Repo.File("tests/fixtures/v1/journal.jsonl");
        string train = Repo.File("tests/fixtures/v1/train.json");

        JsonElement found = Report(journal, "--track", Repo.File("tests/fixtures/v1/track.json"), "--train", train);

        Assert.Equal(
            ("A", "B", 0),
            (found.Text("sections.0.from"), found.Text("sections.0.to"), found.Number("shadow_runs"))
        );
        Ran.Ato("report", journal).Refuses(2, "older release", "--track");
        Ran.Ato("report", journal, "--track", Repo.ValleyTrack, "--train", train).Refuses(2, "another track");
    }

    private static JsonElement Report(params string[] arguments) => Ran.Ato(["report", .. arguments, "--json"]).Json;

    private static void Rewrite(string[] journals, Func<string, string> change) =>
        Array.ForEach(journals, journal => File.WriteAllLines(journal, SmallTrial.LinesOf(journal).Select(change)));
}
