using System.Text.Json;

namespace AtoAdvisor.Tests.Importing;

public sealed class GtfsTests : MapRig
{
    [Theory]
    [InlineData("", "t")]
    [InlineData("export/gtfs/", "4711")]
    public void A_trip_gives_its_stops_along_its_shape_and_its_times(string folder, string trip)
    {
        JsonElement said = Imported(Feed(folder), "--trip", trip, "--limit", "60mph", "--json").Json;
        Assert.Equal([0, 1000, 3000], StopsM);
        Assert.Equal(["A,,08:00:00,", "B,08:01:40,08:02:10,", "C,08:04:30,,"], TimetableRows);
        Assert.Equal(96.6, LimitKmh(500));
        Assert.Equal((0, "Europe/Berlin"), (said.Number("limits_known_percent"), said.Text("time_zone")));
        Assert.Contains("Test Rail", Assert.Single(Track.Provenance.Sources));
    }

    [Fact]
    public void Without_a_trip_the_rail_routes_are_offered_and_nothing_is_written()
    {
        Ran ran = Import(Feed());
        ran.Refuses(2, "--trip t");
        Assert.Matches(@"t +East line +railway +A +C +08:00 +3", ran.Out);
        Assert.DoesNotContain("bus", ran.Out);
        Assert.False(Directory.Exists(Files["out"]));
    }

    [Theory]
    [InlineData("t,23:58:00,23:58:00,a,1\nt,,,b,5\nt,24:03:00,24:03:00,c,10")]
    [InlineData("t,0:03:00,,c,10\nt,,23:58:00,a,1\nt,,,b,5")]
    public void Blank_times_stay_blank_and_midnight_is_passed(string calls)
    {
        Tables["stop_times"] = StopTimes(calls);
        Imported(Feed(), "--trip", "t");
        Assert.Equal(["A,,23:58:00,", "B,,,", "C,24:03:00,,"], TimetableRows);
    }

    [Fact]
    public void A_service_day_dates_the_times_also_in_the_night_when_the_clocks_change()
    {
        Tables["stop_times"] = StopTimes("t,25:58:00,25:58:00,a,1\nt,26:03:00,26:03:00,c,2");
        Imported(Feed(), "--trip", "t", "--date", "2027-03-27");
        Assert.Equal(["A,,2027-03-28T01:58:00+01:00,", "C,2027-03-28T03:03:00+02:00,,"], TimetableRows);
    }

    [Theory]
    [InlineData("2027-03-28")]
    [InlineData("2027-03-29")]
    public void A_trip_is_refused_on_a_sunday_and_on_a_holiday(string date)
    {
        Tables["calendar_dates"] = "service_id,date,exception_type\nwork,20270329,2";
        Import(Feed(), "--trip", "t", "--date", date).Refuses(2, $"does not run on {date}");
    }

    [Fact]
    public void A_trip_by_frequency_leaves_at_its_first_start()
    {
        Tables["frequencies"] =
            "trip_id,start_time,end_time,headway_secs\nt,09:00:00,20:00:00,600\nt,05:30:00,09:00:00,300";
        Imported(Feed(), "--trip", "t");
        Assert.Equal("C,05:34:30,,", TimetableRows[^1]);
    }

    [Fact]
    public void A_loop_comes_back_to_its_first_stop_under_a_second_name()
    {
        Tables["stops"] = Stops((0, 0), (1000, 0), (1000, 500));
        Tables["shapes"] = Shape((0, 0), (1000, 0), (1000, 500), (0, 500), (0, 0));
        Tables["stop_times"] = StopTimes($"{Calls}\nt,08:07:00,08:07:00,a,4");
        Imported(Feed(), "--trip", "t");
        Assert.Equal([0, 1000, 1500, 3000], StopsM);
        Assert.StartsWith("A (2),08:07", TimetableRows[^1]);
    }

    [Fact]
    public void Beyond_a_shape_that_falls_short_the_line_runs_straight_and_the_stop_is_named()
    {
        Tables["shapes"] = Shape((1100, 0), (-50, 0));
        Assert.Contains("C is 1.9 km from the trip's shape", Imported(Feed(), "--trip", "t").Error);
        Assert.Equal([0, 1000, 3000], StopsM);
        Assert.Empty(Track.Coordinates);
    }

    [Theory]
    [InlineData("100", "3937.01", "11583", 3500)]
    [InlineData("0", "1.2", "3.5", 3500)]
    [InlineData("0", "0.7", "2.1748", 3500)]
    [InlineData("", "", "", 3000)]
    public void Without_a_shape_the_feeds_distances_count_in_the_unit_that_fits(
        string a,
        string b,
        string c,
        double lastM
    )
    {
        Tables.Remove("shapes");
        Tables["stop_times"] = StopTimes(
            string.Join('\n', Calls.Split('\n').Zip([a, b, c], (call, distance) => $"{call},{distance}"))
        );
        Imported(Feed(), "--trip", "t");
        Assert.Equal(lastM, StopsM[^1]);
    }

    [Theory]
    [InlineData("08:02:10", "B,08:01:40,08:02:10,")]
    [InlineData("08:01:40", "C,08:04:30,,")]
    public void A_stop_where_nobody_boards_or_alights_is_passed_unless_it_has_a_dwell(string leaves, string second)
    {
        Tables["stop_times"] = StopTimes(Calls.Replace("08:02:10,b,2", $"{leaves},b,2,,1,1"));
        Imported(Feed(), "--trip", "t");
        Assert.Equal(second, TimetableRows[1]);
    }

    [Fact]
    public void An_approximate_time_is_left_to_the_planner_and_keeps_its_dwell()
    {
        Tables["stop_times"] = StopTimes(Calls.Replace("b,2", "b,2,,,,0").Replace("c,3", "c,3,,,,0"));
        Imported(Feed(), "--trip", "t").Refuses(0, "at 1 of the 3 stops", "The time at C is approximate");
        Assert.Equal(["A,,08:00:00,", "B,,,30", "C,08:04:30,,"], TimetableRows);
    }

    [Fact]
    public void A_curve_keeps_its_radius_and_scatter_on_the_straight_makes_none()
    {
        const double RadiusM = 500;
        Random scatter = new(1);
        IEnumerable<(double, double)> straight = Enumerable
            .Range(0, 40)
            .Select(i => (25.0 * i, scatter.NextDouble() * 2 - 1));
        IEnumerable<(double, double)> quarter = Enumerable
            .Range(0, 31)
            .Select(i => (1000 + RadiusM * Math.Sin(i * Math.PI / 60), RadiusM * (1 - Math.Cos(i * Math.PI / 60))));
        Tables["shapes"] = Shape([.. straight, .. quarter, (1500, 1500)]);
        Tables["stops"] = Stops((0, 0), (500, 0), (1500, 1500));
        Imported(Feed(), "--trip", "t");
        Curve curve = Assert.Single(Track.Curves, each => each.StartCurvature != 0);
        Assert.Equal(RadiusM, 1 / Math.Abs(curve.StartCurvature), 25.0);
        Assert.Equal(Math.PI / 2, Math.Abs(curve.StartCurvature) * (curve.ToM - curve.FromM), 0.05);
        Assert.Equal(new Curve(0, curve.FromM, 0, 0), Track.Curves[0]);
    }

    [Fact]
    public void A_file_is_not_replaced_unasked()
    {
        string feed = Feed();
        Imported(feed, "--trip", "t", "--limit", "90");
        Import(feed, "--trip", "t", "--limit", "70").Refuses(2, "--force");
        Assert.Equal(90, LimitKmh(0));
        Imported(feed, "--trip", "t", "--limit", "70", "--force");
        Assert.Equal(70, LimitKmh(0));
    }

    [Fact]
    public void A_line_with_assumed_limits_says_so_in_the_service_and_in_the_saving()
    {
        Imported(Feed(), "--trip", "t", "--limit", "90");
        string settings = Files.Write("s.json", """{"Track": "out/track.json", "Train": "regional", "Serial": "x"}""");
        List<string> warnings = [];
        AtoAdvisor.Onboard.Settings.ServiceSettings.Read(
            new AtoAdvisor.Onboard.Settings.SettingValues().AddFile(settings),
            warnings.Add
        );
        Assert.Contains("for studies only", Assert.Single(warnings));

        string[] line = ["--track", TrackPath, "--train", "regional", "--timetable", TimetablePath];
        Ran.Ato(["savings", .. line, "--seeds", "1", "--report", Files["s.html"]]).Refuses(0, "for studies only");
        Assert.Contains("for studies only", File.ReadAllText(Files["s.html"]));
    }
}
