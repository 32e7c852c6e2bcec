using AtoAdvisor.Core;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Tests.Journeys;

/// <summary>A train of 200 m leaves 1000 m at 0 s, calls at 2000 m, turns back at 3000 m, and ends at 1000 m.</summary>
public class JourneyStateTests
{
    private static readonly Journey Stopping = new Journey([
        Stop(1000, 0),
        Stop(2000, 130),
        Stop(3000, 300),
        Stop(1000, 500),
    ]).For(Railway.Ideal with { LengthM = 200 });

    private static readonly Journey Through = new([
        Stop(1000, 0) with
        {
            IsStop = false,
        },
        Stop(2000, 130),
        Stop(3000, 300) with
        {
            IsStop = false,
        },
    ]);

    private static readonly Dwelling AtSecondStop = new(1, ArrivedS: 100, StoodAtM: 1000);

    [Fact]
    public void A_train_that_draws_into_its_origin_waits_there()
    {
        Assert.IsType<ApproachingOrigin>(Next(new ApproachingOrigin(), Moving(-600, 950, 8, -0.8)));
        Assert.IsType<ApproachingOrigin>(Next(new ApproachingOrigin(), Moving(-600, 1020, 3, -0.8)));
        Assert.Equal(new Dwelling(0, null, 25), Next(new ApproachingOrigin(), Resting(-590, 1025)));
    }

    [Fact]
    public void A_train_that_passes_its_origin_or_comes_to_it_late_runs()
    {
        Assert.Equal(new Running(0), Next(new ApproachingOrigin(), Moving(-60, 1020, 8)));
        Assert.Equal(new Running(0), Next(new ApproachingOrigin(), Moving(5, 950, 8)));
    }

    [Fact]
    public void A_train_that_turns_away_from_its_origin_is_lost() =>
        Assert.IsType<Unlocated>(Next(new ApproachingOrigin(), Moving(-60, 800, -5)));

    [Fact]
    public void A_dwell_ends_at_the_departure_time_once_the_doors_are_shut()
    {
        Assert.IsType<Dwelling>(Next(AtSecondStop, Resting(129.9, 2000)));
        Assert.IsType<Dwelling>(Next(AtSecondStop, Resting(130, 2000), doorsOpen: true));
        Assert.Equal(new Running(1), Next(AtSecondStop, Resting(130, 2000)));
    }

    [Fact]
    public void A_late_train_dwells_for_the_minimum()
    {
        Dwelling late = AtSecondStop with { ArrivedS = 150 };

        Assert.IsType<Dwelling>(Next(late, Resting(169, 2000)));
        Assert.IsType<Running>(Next(late, Resting(170, 2000)));
    }

    [Fact]
    public void Drawing_up_setting_back_and_overrunning_are_no_departure()
    {
        Assert.IsType<Dwelling>(Next(AtSecondStop, Moving(110, 2004, 2)));
        Assert.IsType<Dwelling>(Next(AtSecondStop with { StoodAtM = 1060 }, Moving(110, 2040, -3)));
        Assert.IsType<Dwelling>(Next(AtSecondStop, Moving(110, 2030, 2, -0.5)));
    }

    [Fact]
    public void Leaving_the_platform_ends_a_dwell_and_counts_from_where_the_train_stood()
    {
        JourneyState overran = Next(AtSecondStop, Resting(105, 2060));

        Assert.Equal(new Running(1), Next(AtSecondStop, Moving(110, 2065, 3)));
        Assert.IsType<Dwelling>(Next(overran, Moving(110, 2065, 3)));
    }

    [Fact]
    public void A_train_that_backs_out_of_its_platform_is_lost() =>
        Assert.IsType<Unlocated>(Next(AtSecondStop, Moving(110, 1800, -5)));

    [Theory]
    [InlineData(1991, null, true)]
    [InlineData(2100, null, true)]
    [InlineData(1980, null, false)]
    [InlineData(1900, true, true)]
    public void A_train_has_arrived_near_or_past_the_mark_or_where_it_opens_its_doors(
        double restM,
        bool? doorsOpen,
        bool hasArrived
    ) =>
        Assert.Equal(
            hasArrived,
            Next(new Running(0), Resting(100, restM), doorsOpen) is Dwelling { Call: 1, ArrivedS: 100 }
        );

    [Fact]
    public void A_train_that_moved_too_soon_and_stops_again_waits_for_its_time()
    {
        Assert.IsType<Dwelling>(Next(new Running(1), Resting(120, 2030)));
        Assert.IsType<Running>(Next(new Running(1), Resting(131, 2030)));
    }

    [Fact]
    public void A_stop_that_is_run_through_is_given_up_but_not_one_where_the_train_turns()
    {
        Assert.Equal(new Running(0), Next(new Running(0), Moving(100, 2140, 10)));
        Assert.Equal(new Running(1), Next(new Running(0), Moving(100, 2160, 10)));
        Assert.Equal(new Running(1), Next(new Running(1), Moving(270, 3160, 10)));
    }

    [Theory]
    [InlineData(20, 1)]
    [InlineData(3, 0)]
    public void A_long_halt_short_of_the_mark_is_the_call(double haltS, int call)
    {
        JourneyState state = Next(Next(new Running(0), Resting(100, 1970)), Resting(100 + haltS, 1970));

        Assert.Equal(new Running(call), Next(Next(state, Moving(130, 1990, 4)), Moving(133, 2002, 5)));
    }

    [Fact]
    public void A_long_halt_short_of_a_turn_back_is_the_call_at_once()
    {
        JourneyState halted = Next(Next(new Running(1), Resting(270, 2975)), Resting(279, 2975));

        Assert.True(Next(halted, Resting(280, 2975)) is Dwelling { Call: 2, ArrivedS: 270 });
    }

    [Fact]
    public void A_train_that_has_changed_ends_at_its_origin_still_waits_there() =>
        Assert.Equal(new Dwelling(0, null, 200), Next(new Dwelling(0, null, 0), Resting(-300, 1200)));

    [Fact]
    public void Coming_to_the_end_of_a_round_trip_before_it_begins_is_drawing_in_for_it() =>
        Assert.True(Next(new Completed(3, -600), Resting(-599, 1000)) is Dwelling { Call: 0 });

    [Fact]
    public void A_train_that_runs_back_between_stops_is_lost_but_not_one_that_sets_back_to_the_mark()
    {
        Assert.IsType<Unlocated>(Next(new Running(0), Moving(60, 1500, -5)));
        Assert.IsType<Running>(Next(new Running(0), Moving(100, 2040, -2)));
    }

    [Fact]
    public void The_journey_is_completed_at_rest_at_its_last_stop_until_the_train_moves_away()
    {
        JourneyState end = Next(new Running(2), Resting(500, 1003));

        Assert.Equal(new Completed(3, 500), end);
        Assert.Equal(end, Next(end, Moving(600, 1100, 3)));
        Assert.IsType<Unlocated>(Next(end, Moving(600, 1200, 3)));
        Assert.IsType<Unlocated>(Next(end, Moving(600, 800, -3)));
    }

    [Fact]
    public void A_journey_between_timing_points_begins_and_ends_as_they_are_passed()
    {
        Assert.IsType<ApproachingOrigin>(Next(new ApproachingOrigin(), Moving(3, 990, 20), journey: Through));
        Assert.Equal(new Running(0), Next(new ApproachingOrigin(), Moving(-3, 1001, 20), journey: Through));
        Assert.IsType<Running>(Next(new Running(1), Resting(290, 2995), journey: Through));
        Assert.Equal(new Completed(2, 300), Next(new Running(1), Moving(300, 3001, 20), journey: Through));
        Assert.IsType<Completed>(Next(new Completed(2, 300), Moving(400, 5000, 20), journey: Through));
    }

    [Fact]
    public void An_unlocated_train_is_found_by_its_place_its_direction_and_the_time()
    {
        Assert.IsType<ApproachingOrigin>(Locate(Moving(-600, 900, 10)));
        Assert.Equal(new Dwelling(0, null, 0), Locate(Resting(-600, 1000)));
        Assert.Equal(new Running(1), Locate(Moving(180, 2500, 15), knowsDirection: false));
        Assert.Equal(new Running(2), Locate(Moving(340, 2500, 15), knowsDirection: false));
        Assert.Equal(new Running(2), Locate(Moving(180, 2500, -15)));
        Assert.IsType<Unlocated>(Locate(Moving(180, 4000, 15)));
    }

    [Theory]
    [InlineData(3000)]
    [InlineData(2800)]
    public void At_a_turn_back_either_end_may_be_the_one_reported(double positionM) =>
        Assert.True(Locate(Resting(280, positionM)) is Dwelling { Call: 2 });

    [Fact]
    public void What_was_remembered_outweighs_the_timetable()
    {
        Assert.Equal(
            new Running(1),
            Locate(Moving(340, 2500, 15), knowsDirection: false, new Progress(0, 1, null, null, 0))
        );
        Assert.Equal(new Completed(3, 490), Locate(Resting(495, 1000), before: new Progress(0, 3, 490, null, 0)));
    }

    private static Call Stop(double positionM, double departureS) =>
        new($"{positionM}", positionM, IsStop: true) { Departure = TimeWindow.At(departureS), MinDwellS = 20 };

    private static Motion Moving(double timeS, double positionM, double velocityMps, double accelerationMps2 = 0) =>
        new(
            timeS,
            positionM,
            0,
            Math.Abs(velocityMps),
            0,
            accelerationMps2,
            Directions.Between(0, velocityMps),
            velocityMps == 0,
            null
        );

    private static Motion Resting(double timeS, double positionM) => Moving(timeS, positionM, 0);

    private static JourneyState Next(
        JourneyState state,
        Motion motion,
        bool? doorsOpen = null,
        Journey journey = null
    ) => new JourneyTransitions(journey ?? Stopping, motion, doorsOpen, Tuning.Usual).Next(state);

    private static JourneyState Locate(Motion motion, bool knowsDirection = true, Progress before = null) =>
        new JourneyLocator(Stopping, motion, knowsDirection, Tuning.Usual).Locate(before);
}
