using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Planning;

/// <summary>Situations in which users of other planners met faults.</summary>
public class PlanningFaultTests
{
    [Fact]
    public void Over_a_descent_every_second_is_planned_and_energy_never_rises_with_time()
    {
        Track descent = Line(6000, 100, (0, 0), (1000, -12), (4500, 0));
        double firstS = Math.Ceiling(Problem(descent, Regional).Solve().ArrivalS);
        double[] energiesJ =
        [
            .. Enumerable.Range(0, 200).Select(more => Problem(descent, Regional, firstS + more).Solve().EnergyJ),
        ];
        Assert.All(energiesJ.Zip(energiesJ.Skip(1)), pair => Assert.True(pair.Second <= pair.First + 1e3, $"{pair}"));
    }

    [Fact]
    public void Half_a_second_more_than_the_fastest_is_planned_on_time()
    {
        double dueS = Problem(ValleyTrack, Regional).Solve().ArrivalS + 0.5;
        Assert.Equal(dueS, Problem(ValleyTrack, Regional, dueS).Solve().ArrivalS, 0.05);
    }

    [Theory]
    [InlineData(1990, true)]
    [InlineData(2050, false)]
    [InlineData(2110, true)]
    public void A_stop_at_a_neutral_section_is_passed_with_enough_speed_or_refused_by_name(
        double stopM,
        bool isPossible
    )
    {
        Track track = Line(4000, 100) with
        {
            Stops = [new Stop("A", 0), new Stop("M", stopM), new Stop("B", 4000)],
            NeutralSections = [new Extent(2000, 2100)],
        };
        if (!isPossible)
        {
            Assert.Contains("neutral section from position 2000 m to 2100 m", Problem(track, Regional, 400).Refusal());
            return;
        }

        Plan plan = Problem(track, Regional, 400).Solve();
        Assert.All(
            Enumerable.Range(0, plan.DistancesM.Length).Where(row => plan.DistancesM.Span[row] is >= 2000 and < 2100),
            row => Assert.True(plan.ForcesN.Span[row] < 400)
        );
    }

    [Fact]
    public void A_descent_that_the_brakes_cannot_hold_at_the_limit_is_entered_slowly_or_refused_with_its_place()
    {
        Train weak = Ideal with { FrictionBrakeN = 30e3 };
        Plan plan = Problem(Line(6000, 72, (0, 0), (2000, -35), (4000, 0)), weak).Solve();
        Assert.Equal(Math.Sqrt(20 * 20 - 2 * (9.81 * 0.035 - 0.3) * 2000), plan.SpeedAt(2000), 0.05);
        Assert.Matches(
            "descent of 35‰ at [0-9]+ m",
            Problem(Line(12_000, 72, (0, 0), (2000, -35), (10_000, 0)), weak).Refusal()
        );
    }

    [Fact]
    public void A_tight_timing_point_and_a_slack_arrival_are_both_kept()
    {
        double soonestS = Problem(Line(8000, 100), Regional).Solve().TimeAt(3000);
        Plan plan = Problem(
                Line(8000, 100),
                Regional,
                700,
                passes: [new Waypoint("T", 3000, false) { LatestS = soonestS + 1 }]
            )
            .Solve();
        Assert.InRange(plan.TimeAt(3000), soonestS, soonestS + 1.1);
        Assert.Equal(700, plan.ArrivalS, 0.1);
    }

    [Fact]
    public void A_stop_a_limit_and_a_timing_point_at_the_same_metre_all_apply()
    {
        Track track = Line(4000, 100) with
        {
            Stops = [new Stop("A", 0), new Stop("M", 2000), new Stop("B", 4000)],
            SpeedLimitsMps = LimitsKmh((0, 100), (2000, 40)),
        };
        Plan plan = Problem(track, Regional, 345, passes: [new Waypoint("T", 2000, false).DueAt(150)]).Solve();
        Assert.Equal(0, plan.SpeedAt(2000));
        Assert.Equal(150, plan.TimeAt(2000), 0.1);
        Assert.Equal(40 / 3.6, plan.SpeedAt(2500), 0.01);
    }

    [Fact]
    public void A_long_train_does_not_accelerate_until_its_rear_has_left_a_limit()
    {
        Plan plan = Problem(
                Line(4000, 100) with
                {
                    SpeedLimitsMps = LimitsKmh((0, 40), (1000, 100)),
                },
                Regional with
                {
                    LengthM = 400,
                }
            )
            .Solve();
        Assert.Equal(40 / 3.6, plan.SpeedAt(1400), 0.01);
        Assert.True(plan.SpeedAt(1450) > 14);
    }

    [Fact]
    public void A_heavy_train_downhill_neither_stops_short_of_a_low_limit_nor_overspeeds()
    {
        Train freight = Ideal with
        {
            MassKg = 2e6,
            Traction = new ForceEnvelope(4e5, 5e6),
            FrictionBrakeN = 7e5,
            Resistance = new Davis(25e3, 0, 60),
            LengthM = 500,
        };
        Plan plan = Problem(
                Line(8000, 80, (0, -20)) with
                {
                    SpeedLimitsMps = LimitsKmh((0, 80), (5000, 20), (6000, 80)),
                },
                freight
            )
            .Solve();
        Assert.Equal(20 / 3.6, plan.SpeedAt(5000), 0.01);
        Assert.Equal(20 / 3.6, plan.SpeedAt(6500), 0.01);
        Assert.Single(plan.Phases, phase => phase.EndsAtStop);
    }
}
