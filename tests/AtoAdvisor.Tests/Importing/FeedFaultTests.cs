namespace AtoAdvisor.Tests.Importing;

/// <summary>Feeds with the slips that publishers make.</summary>
public sealed class FeedFaultTests : MapRig
{
    private Ran Trip() => Import(Feed(), "--trip", "t");

    [Theory]
    [InlineData(500, 11_000)]
    [InlineData(11_500, 0)]
    [InlineData(-1500, 0)]
    [InlineData(1000, 0)]
    public void A_slipped_point_of_a_shape_is_left_out_and_named(double eastM, double northM)
    {
        Tables["shapes"] = Shape([.. Enumerable.Range(0, 31).Select(i => i == 5 ? (eastM, northM) : (100.0 * i, 0))]);
        Trip().Refuses(0, "far from their neighbours");
        Assert.Equal([0, 1000, 3000], StopsM);
    }

    [Fact]
    public void A_stop_that_no_train_could_reach_is_put_between_its_neighbours()
    {
        Tables.Remove("shapes");
        Tables["stops"] = Stops((0, 0), (-111_000, 0), (3000, 0));
        Trip().Refuses(0, "B lies 111.0 km out of the way", "a guess");
        Assert.Equal([0, 1250, 3000], StopsM);
        Assert.Equal(120, LimitKmh(0));
    }

    [Fact]
    public void A_last_stop_that_no_train_could_reach_is_left_out()
    {
        Tables["stops"] = Stops((0, 0), (1000, 0), (114_000, 0));
        Trip().Refuses(0, "C lies 113.0 km from the rest");
        Assert.Equal([0, 1000], StopsM);
    }

    [Theory]
    [InlineData(12_000, 120, "its coordinates are wrong")]
    [InlineData(-100_000, 120, "which the times do not allow")]
    public void No_limit_is_raised_for_a_stop_that_is_out_of_the_way(double eastM, double kmh, string said)
    {
        Tables.Remove("shapes");
        Tables["stops"] = Stops((0, 0), (eastM, 0), (3000, 0));
        Tables["stop_times"] = StopTimes("t,08:00:00,08:00:00,a,1\nt,08:05:00,08:05:00,b,2\nt,08:10:00,08:10:00,c,3");
        Trip().Refuses(0, said);
        Assert.Equal(kmh, LimitKmh(0));
    }

    [Theory]
    [InlineData(Calls)]
    [InlineData("t,08:00:00,08:00:00,a,4\nt,08:01:40,08:02:10,b,5\nt,08:04:30,08:04:30,c,6")]
    public void Repeated_rows_make_no_stations(string again)
    {
        Tables["stop_times"] = StopTimes($"{Calls}\n{again}");
        Trip().Refuses(0, "3 of the trip's stop times repeat");
        Assert.Equal([0, 1000, 3000], StopsM);
    }

    [Fact]
    public void Two_rows_for_one_stop_are_one_call()
    {
        Tables["stop_times"] = StopTimes(Calls.Replace("08:02:10,b,2", "08:01:40,b,2\nt,08:02:10,08:02:10,b,2.5"));
        Trip().Refuses(0, "the two calls are one");
        Assert.Equal(["A,,08:00:00,", "B,08:01:40,08:02:10,", "C,08:04:30,,"], TimetableRows);
    }

    [Fact]
    public void Two_calls_with_one_number_are_refused()
    {
        Tables["stop_times"] = StopTimes($"{Calls}\nt,08:03:00,08:03:00,a,2");
        Trip().Refuses(2, "line 5", "stop_sequence 2");
    }

    [Theory]
    [InlineData("\nt,08:04:30,08:04", 2, "cut short within this trip")]
    [InlineData("", 0, "runs on for 2.2 km beyond B")]
    [InlineData("\nt,,,c,3", 0, "no time at its last stop")]
    public void A_file_that_is_cut_short_does_not_lose_stops_in_silence(string rest, int status, string said)
    {
        Tables["stop_times"] = StopTimes(Calls[..Calls.LastIndexOf('\n')] + rest);
        Trip().Refuses(status, said);
    }

    [Fact]
    public void One_time_that_is_far_too_late_costs_only_itself()
    {
        Tables["stop_times"] = StopTimes(Calls.Replace("08:01:40", "09:01:40"));
        Trip().Refuses(0, "The arrival at B is out of order");
        Assert.Equal(["A,,08:00:00,", "B,,08:02:10,", "C,08:04:30,,"], TimetableRows);
    }

    [Fact]
    public void A_track_that_could_not_be_read_is_not_written()
    {
        Tables["stops"] = Stops((0, 0), (1000, 0), (3000, 0));
        Tables["shapes"] = Shape([.. Enumerable.Range(0, 201_000).Select(i => (0.015 * i, 2.0 * (i % 2)))]);
        Trip().Refuses(2, "Nothing was written", "track.json");
        Assert.False(Directory.Exists(Files["out"]));
    }
}
