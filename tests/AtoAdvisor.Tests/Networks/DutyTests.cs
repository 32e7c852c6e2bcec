using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim.Links;
using static AtoAdvisor.Tests.Networks.TownFeed;

namespace AtoAdvisor.Tests.Networks;

/// <summary>A vehicle that is told its block or its trip.</summary>
public sealed class DutyTests : IDisposable
{
    private const double DayS = 86400;
    private const string TheBlock = """ "type":"duty","block":"b" """;
    private readonly TownFeed _feed = new();

    public void Dispose() => _feed.Dispose();

    internal static void IsAdvisedAs(string trip, Advice[] advice) =>
        Assert.Equal(
            [(AdviceState.Running, trip)],
            advice.Select(each => (each.State, each.Trip ?? each.Reason)).Distinct()
        );

    private static Tram OnDuty(TownFeed feed, double atS = -60, double lengthM = 0)
    {
        Tram tram = new(feed.Network(), atS, lengthM);
        tram.Stand(5);
        tram.Accepts(TheBlock, "duty");
        return tram;
    }

    private static void WorksTheBlock(Tram tram, double fromS, Action between = null)
    {
        foreach ((int index, string trip) in new[] { "out-1", "back-1", "out-2", "back-2" }.Index())
        {
            IsAdvisedAs(trip, tram.Work(route: 1 + index / 2, isBack: index % 2 == 1, fromS + 400 * index));
            between?.Invoke();
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(900)]
    [InlineData(2400)]
    public void A_block_is_worked_in_its_order_however_late_the_vehicle_gets(double lateS)
    {
        Tram tram = OnDuty(_feed.Block().Trip("other", 2, EightS + (int)lateS + 30, block: "c"));

        WorksTheBlock(tram, lateS);

        Assert.Equal(AdviceState.Arrived, tram.Stand(120).State);
    }

    [Fact]
    public void A_block_goes_on_across_midnight_and_a_restart_after_every_trip()
    {
        const int LateEveningS = 24 * 3600 - 600;
        Tram tram = OnDuty(_feed.Block(LateEveningS), atS: LateEveningS - EightS - 60);

        WorksTheBlock(tram, LateEveningS - EightS, between: tram.Restart);
    }

    [Fact]
    public void A_duty_that_comes_after_midnight_is_for_the_service_day_before()
    {
        Tram tram = new Tram(_feed.Block(24 * 3600 - 600).Network(), atS: 16 * 3600 + 150);
        tram.Stand(5);
        tram.Accepts(TheBlock);

        Assert.Equal(("out-2", 44), (tram.Stand(1).Trip, tram.Last.DepartInS));
    }

    [Fact]
    public void A_duty_before_the_first_fix_is_taken_up_with_it()
    {
        Tram tram = new(_feed.Block().Network(), atS: -3600);
        tram.Accepts(TheBlock);
        tram.Restart();

        Assert.Equal((AdviceState.Standing, "out-1"), (tram.Stand(3).State, tram.Last.Trip));
    }

    [Fact]
    public void After_a_short_turn_the_next_trip_of_the_block_is_advised_from_there()
    {
        Tram tram = OnDuty(_feed.Block());
        tram.StandUntil(0);
        tram.StopAt(800);
        tram.StopAt(1600);
        tram.Stand(120);

        Advice back = tram.On(1, isBack: true, atM: 800).PassAt(1000);

        Assert.Equal(("back-1", "Birch"), (back.Trip, back.Guidance?.Stop.Name));
    }

    [Fact]
    public void A_diverted_vehicle_gets_no_advice_until_it_is_on_a_trip_of_its_block_again()
    {
        Tram tram = OnDuty(
            _feed
                .Trip("out-1", 1, EightS, block: "b")
                .Trip("back-1", 1, EightS + 400, true, "b")
                .Trip("other", 2, EightS)
        );
        tram.StandUntil(0);

        Advice diverted = tram.On(2).StopAt(2435);
        tram.Stand(120);
        Advice back = tram.On(2, isBack: true).PassAt(1000);

        Assert.Contains("line", diverted.Reason);
        Assert.Equal(("back-1", "Birch"), (back.Trip, back.Guidance?.Stop.Name));
    }

    [Fact]
    public void The_same_duty_under_the_same_id_holds_again_on_the_next_morning()
    {
        Tram tram = OnDuty(_feed.Block().Trip("rival", 2, EightS));
        WorksTheBlock(tram, 0);
        tram.Restart();
        tram.NowS = DayS - 60;

        tram.Accepts(TheBlock, "duty");

        IsAdvisedAs("out-1", tram.Work(1, isBack: false, DayS));
        Assert.Equal(new DateOnly(2027, 3, 2), tram.Link.Keeper.Trip.Key.Date);
    }

    [Fact]
    public void Yesterdays_unfinished_block_is_not_advised_today()
    {
        Tram tram = OnDuty(_feed.Block());
        tram.Stand(5);
        tram.Restart();
        tram.NowS = DayS - 4 * 3600;
        tram.Seen.Clear();

        tram.Stand(10);

        Assert.All(tram.Seen, seen => Assert.Equal(AdviceState.Unavailable, seen.Advice.State));
        Assert.Null(tram.Link.Advisor.Orders.Duty);
    }

    [Fact]
    public void A_vehicle_that_was_off_for_hours_takes_its_block_up_where_that_is_now()
    {
        Tram tram = OnDuty(_feed.Block().Trip("noon", 2, EightS + 4 * 3600, block: "b"));
        tram.Stand(5);
        tram.Restart();
        tram.NowS = 4 * 3600 - 100;

        Assert.Equal("noon", tram.Stand(5).Trip);
    }

    [Theory]
    [InlineData(""" "block":"x" """, "no block 'x'")]
    [InlineData(""" "trip":"b" """, "no trip 'b'")]
    [InlineData(""" "trip":"weekday","date":"2027-03-06" """, "does not run on 2027-03-06")]
    [InlineData(""" "block":"b","date":"2028-03-01" """, "valid from 2027-01-01 to 2027-12-31")]
    [InlineData(""" "block":"b","date":"2027-02-01" """, "long been over")]
    [InlineData(""" "block":"b","trip":"out-1" """, "one of")]
    [InlineData(""" "date":"2027-03-01" """, "one of")]
    public void A_duty_that_cannot_be_worked_is_refused_and_the_last_one_stays(string members, string why)
    {
        Tram tram = OnDuty(_feed.Block().Trip("weekday", 1, EightS, service: "weekdays"));

        Answer answer = tram.Order($"\"type\":\"duty\",{members}");

        Assert.False(answer.Accepted);
        Assert.Contains(why, answer.Reason);
        Assert.Equal("out-1", tram.Stand(2).Trip);
    }

    [Fact]
    public void A_trip_that_runs_by_frequency_is_taken_at_the_departure_that_is_named()
    {
        Tram tram = new(
            _feed.Trip("often", 1, 0).Add("frequencies", "often,07:00:00,09:00:00,300").Network(),
            atS: -60
        );
        tram.Stand(5);

        tram.Accepts(""" "type":"duty","trip":"often","departure":"08:05" """);

        Assert.Equal(354, tram.Stand(1).DepartInS);
    }

    [Fact]
    public void A_change_of_trip_on_the_move_keeps_the_position_and_the_instruction()
    {
        Tram tram = OnDuty(_feed.Block().Trip("rival", 2, EightS + 25));
        tram.StandUntil(0);
        Advice before = tram.PassAt(30);

        tram.Accepts(""" "type":"duty","trip":"rival" """);
        Advice after = tram.PassAt(tram.AtM + 1);

        Assert.Equal(("out-1", "rival"), (before.Trip, after.Trip));
        Assert.Equal(tram.AtM, after.Motion.Value.PositionM, tolerance: 2);
        Assert.Equal(
            (before.Guidance?.Regime, before.Guidance?.TargetSpeedMps),
            (after.Guidance?.Regime, after.Guidance?.TargetSpeedMps)
        );
        Assert.Equal(25, after.Guidance?.Stop.DueS - before.Guidance?.Stop.DueS);
    }

    [Fact]
    public void Where_a_long_train_turns_back_its_antenna_is_at_the_rear_until_it_turns_again()
    {
        const double LengthM = 60;
        Tram tram = OnDuty(_feed.Block(), lengthM: LengthM);
        tram.Work(1, isBack: false, 0);
        tram.On(1, isBack: true).StandUntil(400);

        Advice back = tram.PassAt(300);
        Assert.Equal(tram.AtM + LengthM, back.Motion.Value.PositionM, tolerance: 3);

        tram.StopAt(2400 - LengthM);
        tram.On(2, atM: LengthM).StandUntil(800);
        Advice again = tram.PassAt(300);
        Assert.Equal("out-2", again.Trip);
        Assert.Equal(tram.AtM, again.Motion.Value.PositionM, tolerance: 3);
    }

    [Fact]
    public void A_command_that_comes_again_on_the_next_trip_is_not_applied_to_it()
    {
        const string Skip = """ "type":"skip","stop":"id-Birch" """;
        Tram tram = OnDuty(_feed.Block());
        tram.Accepts(Skip, "once");
        tram.Work(1, isBack: false, 0);
        tram.On(1, isBack: true).StandUntil(400);

        tram.Accepts(Skip, "once");

        Assert.Contains(tram.Work(1, isBack: true, 400), advice => advice.Guidance?.Stop.Name == "Birch");
    }

    [Theory]
    [InlineData(5)]
    [InlineData(50)]
    public void A_trains_own_positions_may_go_over_to_the_next_line_before_the_advisor_or_after_it(double afterS)
    {
        NetworkLink link = new(
            _feed.Block().Network(),
            new(DutyKeeper.NoLine, TrainFile.Read("tram") with { LengthM = 0 }, null)
        );
        link.Order("""{"id":"d","type":"duty","block":"b"}""");
        const double ArrivalS = 340;
        for (double nowS = ArrivalS - 15; nowS < ArrivalS; nowS++)
        {
            double leftS = ArrivalS - nowS;
            link.Advise(new Sample(ZeroS + nowS) { PositionM = 2400 - 0.25 * leftS * leftS, SpeedMps = 0.5 * leftS });
        }

        Advice[] shown =
        [
            .. Enumerable
                .Range(0, 58)
                .Select(stoodS =>
                    link.Advise(
                        new Sample(ZeroS + ArrivalS + stoodS) { PositionM = stoodS < afterS ? 2400 : 0, SpeedMps = 0 }
                    )
                ),
        ];

        Assert.DoesNotContain(shown, advice => advice.State == AdviceState.Running);
        Assert.Equal(("back-1", AdviceState.Standing), (shown[^1].Trip, shown[^1].State));
    }
}
