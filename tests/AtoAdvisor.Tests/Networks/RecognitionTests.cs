using AtoAdvisor.Core.Advising;
using static AtoAdvisor.Tests.Networks.DutyTests;
using static AtoAdvisor.Tests.Networks.TownFeed;

namespace AtoAdvisor.Tests.Networks;

/// <summary>A vehicle that is told nothing.</summary>
public sealed class RecognitionTests : IDisposable
{
    private readonly TownFeed _feed = new();

    public void Dispose() => _feed.Dispose();

    [Theory]
    [InlineData(0)]
    [InlineData(150)]
    public void Trip_after_trip_is_recognised_among_others_every_quarter_of_an_hour(double lateS)
    {
        foreach (int quarter in Enumerable.Range(-2, 6))
        {
            _feed
                .Trip($"out{quarter}", 1, EightS + 900 * quarter)
                .Trip($"back{quarter}", 1, EightS + 900 * quarter + 450, true);
        }

        Tram tram = new(_feed.Network(), atS: -60);

        IsAdvisedAs("out0", tram.Work(1, isBack: false, lateS));
        IsAdvisedAs("back0", tram.Work(1, isBack: true, 450 + lateS));
        IsAdvisedAs("out1", tram.Work(1, isBack: false, 900 + lateS));
    }

    [Fact]
    public void The_direction_tells_two_trips_apart_that_meet()
    {
        _feed.Trip("out", 1, EightS).Trip("back", 1, EightS, isBack: true);
        Tram tram = new Tram(_feed.Network(), atS: 160).On(1, isBack: true, atM: 1150);

        Assert.Contains("2 trips fit", tram.Stand(5).Reason);
        Assert.Equal("back", tram.PassAt(1250).Trip);
    }

    [Fact]
    public void Two_trips_are_advised_while_they_agree_and_then_not_until_the_line_tells_them_apart()
    {
        Tram tram = new(_feed.Trip("to-dale", 1, EightS).Trip("to-elm", 2, EightS).Network(), atS: -60);

        tram.Work(2, isBack: false, 0);

        Assert.All(Between(100, 1500), advice => Assert.NotNull(advice.Guidance));
        Assert.All(Between(1610, 1780), advice => Assert.Contains("to-dale, to-elm", advice.Reason));
        IsAdvisedAs("to-elm", Between(2000, 2300));

        Advice[] Between(double fromM, double toM) =>
            [.. tram.Seen.Where(seen => seen.AtM > fromM && seen.AtM < toM).Select(seen => seen.Advice)];
    }

    [Fact]
    public void A_vehicle_midway_between_two_trips_times_gets_no_advice_and_may_be_told_which()
    {
        Tram tram = new(_feed.Trip("first", 1, EightS).Trip("second", 1, EightS + 90).Network(), atS: 50);
        tram.Stand(5);

        Advice doubted = tram.PassAt(300);
        Answer placeless = tram.Order(""" "type":"restrict","from_m":500,"to_m":600,"speed_kmh":20 """);
        Assert.Equal(["first", "second"], tram.Link.Keeper.Choices.Select(trip => trip.Key.Id).Order());
        tram.Accepts(""" "type":"duty","trip":"second" """);

        Assert.Equal(AdviceState.Unavailable, doubted.State);
        Assert.Contains("coordinates", placeless.Reason);
        Assert.Equal((AdviceState.Running, "second"), (tram.PassAt(310).State, tram.Last.Trip));
    }

    [Fact]
    public void A_recognised_trip_stays_the_vehicles_when_it_is_held_until_the_next_is_due()
    {
        Tram tram = new(_feed.Trip("first", 1, EightS).Trip("second", 1, EightS + 300).Network(), atS: -30);
        tram.StandUntil(0);
        tram.StopAt(800);
        tram.StandUntil(420);
        tram.Restart();

        Assert.Equal("first", tram.PassAt(1000).Trip);
    }

    [Fact]
    public void A_short_turn_ends_a_recognised_trip_and_another_is_found()
    {
        Tram tram = new(_feed.Trip("out", 1, EightS).Trip("back", 2, EightS + 150, isBack: true).Network(), atS: -30);
        tram.StandUntil(0);
        tram.StopAt(800);
        tram.StopAt(1600);
        tram.StandUntil(270);

        Assert.Equal("back", tram.On(1, isBack: true, atM: 800).PassAt(1000).Trip);
    }

    [Theory]
    [InlineData(4 * 3600, "", "No trip fits")]
    [InlineData(5 * 86400, "", "No trip fits")]
    [InlineData(0, "weekdays,20270301,2", "No trip fits")]
    [InlineData(400 * 86400, "", "valid from 2027-01-01 to 2027-12-31")]
    public void A_trip_that_does_not_run_then_is_not_recognised(double atS, string exception, string why)
    {
        _feed.Trip("out", 1, EightS, service: "weekdays").Add("calendar_dates", exception);
        Tram tram = new(_feed.Network(), atS);
        tram.Stand(2);

        Assert.Contains(why, tram.PassAt(200).Reason);
    }

    [Fact]
    public void A_day_that_the_calendar_adds_has_its_trips()
    {
        _feed.Trip("out", 1, EightS, service: "weekdays").Add("calendar_dates", "weekdays,20270306,1");

        Assert.Equal("out", new Tram(_feed.Network(), atS: 5 * 86400 - 30).Stand(3).Trip);
    }

    [Fact]
    public void On_the_day_that_the_clocks_change_times_count_from_twelve_hours_before_noon()
    {
        // On 28 March, Berlin's noon is at 10:00 UTC. So the feed's 01:30 is at 23:30 UTC of the day before.
        _feed.Trip("night", 1, 5400).Replace("agency", "UTC", "Europe/Berlin");
        Tram tram = new(_feed.Network(), atS: 26 * 86400 + 15.5 * 3600 - 63);

        Assert.Equal(60, tram.Stand(3).DepartInS);
    }
}
