using System.Text.Json;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Networks;
using static AtoAdvisor.Tests.Networks.TownFeed;

namespace AtoAdvisor.Tests.Networks;

public sealed class NetworkImportTests : IDisposable
{
    private readonly TownFeed _feed = new();

    public void Dispose() => _feed.Dispose();

    private static NetworkTrip Find(NetworkFolder network, string trip) =>
        network.LinesNaming(trip).SelectMany(network.TripsOn).First(each => each.Id == trip);

    [Fact]
    public void Trips_on_one_course_share_a_line_though_they_pass_some_stops()
    {
        _feed.Trip("express", 1, EightS, passes: "Birch").Trip("short", 1, EightS, passes: "Dale").Block();

        NetworkFolder network = _feed.Network();

        Assert.Equal(4, network.Index.Lines.Count);
        Assert.Equal(Find(network, "out-1").Pattern.Line.Name, Find(network, "express").Pattern.Line.Name);
        Assert.Equal(
            [(0, null), (2, 220), (3, 340)],
            Find(network, "express").Pattern.Calls.Select(call => (call.Stop, call.ArrivalS))
        );
        Assert.Equal(1600, Find(network, "short").Pattern.LengthM, tolerance: 1);
    }

    [Theory]
    [InlineData("stop_times", "bad,08:01:40", "bad,8h", "'8h' is not a time")]
    [InlineData("stop_times", "bad,08:00:00,08:00:00", "bad,,", "no time at its first stop")]
    [InlineData("stop_times", "bad,", "nobody,", "fewer than two stops")]
    [InlineData("trips", "daily,bad", "never,bad", "no service 'never'")]
    [InlineData("frequencies", "secs", "secs\nbad,08:00:00,09:00:00,0", "headway")]
    public void One_bad_trip_is_named_and_left_out(string table, string text, string by, string why)
    {
        Ran ran = _feed.Trip("bad", 1, EightS).Block().Replace(table, text, by).Import();

        Assert.Equal(4, ran.Json.Number("trips"));
        Assert.Matches($"Trip 'bad' is left out: .*{why}", ran.Error);
    }

    [Fact]
    public void Routes_and_a_day_may_be_chosen_and_buses_are_not_taken()
    {
        _feed
            .Block()
            .Trip("weekday", 2, EightS, service: "weekdays")
            .Trip("bus", 1, EightS)
            .Replace("trips", "r1,daily,bus", "bus,daily,bus");

        Assert.Equal(5, _feed.Import().Json.Number("trips"));
        Assert.Equal(3, _feed.Import("--force", "--route", "2").Json.Number("trips"));
        Assert.Equal(2, _feed.Import("--force", "--route", "r2", "--date", "2027-03-06").Json.Number("trips"));
        _feed.Import("--force", "--route", "7").Refuses(2, "no route '7'");
        _feed.Import().Refuses(2, "--force");
    }

    [Fact]
    public void A_line_keeps_its_id_in_the_next_edition_and_the_network_gets_another_version()
    {
        NetworkFolder first = _feed.Block().Network();
        string line = Find(first, "out-2").Pattern.Line.Name;

        NetworkFolder second = _feed.Trip("new", 2, EightS + 5000).Network();

        Assert.Equal(line, Find(second, "new").Pattern.Line.Name);
        Assert.NotEqual(first.Version, second.Version);
    }

    [Fact]
    public void A_line_that_is_corrected_by_hand_is_used_and_one_that_is_broken_is_named()
    {
        NetworkFolder network = _feed.Block().Network();
        string path = Path.Combine(_feed.Folder, "lines", $"{Find(network, "out-1").Pattern.Line.Name}.json");

        File.WriteAllText(path, File.ReadAllText(path).Replace("[0, 60]", "[0, 45]"));
        Assert.Equal(45, Units.ToKmh(new Tram(network, atS: -30).Stand(3).LimitMps.Value), 1e-9);

        File.WriteAllText(path, File.ReadAllText(path).Replace("Cedar", "Fir"));
        Ran.Ato("check", "--network", _feed.Folder).Refuses(2, "trips", "no stop 'Cedar'");
    }

    [Fact]
    public void The_railways_workbook_replaces_a_line_though_its_chainage_runs_the_other_way()
    {
        NetworkFolder network = _feed.Block().Network();
        string line = Find(network, "out-1").Pattern.Line.Name;
        string workbook = Workbooks.Write(
            _feed.Files,
            "Stations:Name|Chainage;Dale|5000;Cedar|5810;Birch|6620;Ash|7430;Depot|7800",
            "Limits:From|Limit|To;5000|55|7800",
            "Gradients:From|Gradient|To;5000|0|7800"
        );
        File.Move(workbook, Path.Combine(_feed.Folder, "lines", $"{line}.xlsx"));
        Tram tram = new(network, atS: -30);

        DutyTests.IsAdvisedAs("out-1", tram.Work(1, isBack: false, 0));

        Assert.Equal(5000, tram.Last.Motion.Value.PositionM, tolerance: 3);
        Assert.Equal(55, Units.ToKmh(tram.Last.LimitMps.Value), 1e-9);
        DutyTests.IsAdvisedAs("back-1", tram.Work(1, isBack: true, 400));
    }

    [Fact]
    public void A_line_whose_id_leads_out_of_the_folder_is_refused()
    {
        string line = _feed.Block().Network().Index.Lines[0].Id;
        string index = Path.Combine(_feed.Folder, "network.json");
        File.WriteAllText(index, File.ReadAllText(index).Replace(line, "../../secret"));

        Ran.Ato("check", _feed.Folder).Refuses(2, "only letters");
    }

    [Fact]
    public void A_year_counts_the_calendar_and_scales_a_short_one_up()
    {
        _feed
            .Trip("often", 1, 0)
            .Add("frequencies", "often,07:00:00,08:00:00,600")
            .Trip("weekday", 2, EightS, service: "weekdays");
        _feed
            .Replace("calendar", "20270101,20271231", "20270301,20270314")
            .Add("calendar_dates", "weekdays,20270302,2")
            .Network();

        JsonElement year = Ran.Ato(
            "savings",
            "--network",
            _feed.Folder,
            "--train",
            "tram",
            "--seeds",
            "1",
            "--json"
        ).Json;

        Assert.Equal(("1", 6 * 365), (year.Text("routes.0.route"), year.Number("routes.0.trips_a_year")));
        Assert.Equal(Math.Round(9 * 365 / 14.0), year.Number("routes.1.trips_a_year"));
        Assert.Equal(
            year.Number("routes.0.steady_kwh") + year.Number("routes.1.steady_kwh"),
            year.Number("steady_kwh"),
            0.01
        );
    }

    [Fact]
    public void A_sample_of_many_patterns_comes_to_nearly_the_same_year_as_all_of_them()
    {
        foreach (int trip in Enumerable.Range(0, 24))
        {
            _feed
                .Trip($"t{trip}", 1, EightS)
                .Replace("stop_times", $"t{trip},08:05:40,08:06:00", $"t{trip},08:05:{20 + trip},08:06:00");
        }

        _feed.Network();
        string[] study =
        [
            "savings",
            "--network",
            _feed.Folder,
            "--train",
            "tram",
            "--seeds",
            "1",
            "--driver",
            "ato",
            "--json",
        ];

        JsonElement all = Ran.Ato(study).Json;
        JsonElement some = Ran.Ato([.. study, "--sample-km", "10"]).Json;

        Assert.Equal((24, 4), (all.Number("simulated_patterns"), some.Number("simulated_patterns")));
        Assert.Equal(1, some.Number("steady_kwh") / all.Number("steady_kwh"), 0.01);
        Assert.Equal(all.Number("saving_percent"), some.Number("saving_percent"), 1.0);
    }

    [Fact]
    public void The_bundled_network_is_what_its_feed_gives()
    {
        Assert.Equal(
            0,
            Ran.Ato("import", Repo.File("config/town-feed"), "--all", "--limit", "50", "--out", _feed.Folder).Status
        );

        Assert.Equal(NetworkFolder.Open(Repo.File("config/network")).Version, NetworkFolder.Open(_feed.Folder).Version);
    }

    [Theory]
    [InlineData("bart", 6)]
    [InlineData("caltrain", 24)]
    [InlineData("heidelberg", 6)]
    [InlineData("sao-paulo", 3210)]
    [InlineData("trimet", 12)]
    public void A_public_feed_is_imported_whole(string name, int trips)
    {
        JsonElement said = Ran.Ato(
            "import",
            Repo.Shared($"public/gtfs/{name}.zip"),
            "--all",
            "--out",
            _feed.Folder,
            "--json"
        ).Json;

        Assert.Equal((trips, 0), (said.Number("trips"), said.At("left_out").GetArrayLength()));
    }
}
