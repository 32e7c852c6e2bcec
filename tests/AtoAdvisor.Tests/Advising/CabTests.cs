using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

public class CabTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    public void A_driver_who_brakes_only_when_told_keeps_every_limit_and_mark_with_a_reaction_of_up_to_5_s(
        double reactionS
    )
    {
        Verdict verdict = (Valley with { Driver = DriverKind.Person, ReactionS = reactionS, Load = 1.1 })
            .Drive()
            .Verdict;

        Assert.Equal(5, verdict.Arrivals.Count);
        Assert.Equal(0, verdict.OverspeedKmh);
        Assert.All(verdict.Arrivals, arrival => Assert.InRange(arrival.ErrorM, -0.5, 0.5));
    }

    [Fact]
    public void Prompt_departures_do_not_make_a_person_count_as_a_machine()
    {
        Progress person = (Valley with { Driver = DriverKind.Experienced }).Drive().Advisor.Memory.Progress;
        Progress machine = Valley.Drive().Advisor.Memory.Progress;

        Assert.InRange(person.RunningReactionS.Value, 1, 5);
        Assert.InRange(machine.RunningReactionS.Value, 0, 0.8);
    }

    [Fact]
    public void The_share_of_the_brakes_is_learned_from_a_driver_who_brakes_unprompted()
    {
        Scenario scenario = Campaign.Draw(Campaign.DrawLine(84, []), 84, lightest: 0.95, heaviest: 1.05);
        double trueShare = ExperiencedFollower.DrawHabit(scenario.Seed).Share;

        Assert.InRange(
            scenario.Drive().Advisor.Memory.Progress.OwnBrakeShare.Value,
            trueShare - 0.15,
            trueShare + 0.05
        );
    }

    [Theory]
    [InlineData(185)]
    [InlineData(215)]
    [InlineData(845)]
    public void Braking_as_advised_or_to_hold_a_speed_downhill_is_not_taken_for_a_habit(int seed)
    {
        Scenario byAto = Campaign.Draw(Campaign.DrawLine(seed, []), seed, lightest: 0.95, heaviest: 1.05);

        Assert.Null(byAto.Drive().Advisor.Memory.Progress.OwnBrakeShare);
    }

    [Theory]
    [InlineData(106)]
    [InlineData(367)]
    public void A_late_train_that_creeps_to_its_mark_unseen_by_GNSS_still_has_its_minimum_dwell(int seed)
    {
        Scenario late = Campaign.Draw(Campaign.DrawLine(seed, []), seed, lightest: 0.95, heaviest: 1.05);

        Assert.Equal(SensorKind.Nmea, late.Sensors);
        Assert.DoesNotContain(FailureCause.EarlyDeparture, late.Drive().Verdict.Causes());
    }

    [Theory]
    [InlineData(DriverKind.Ato)]
    [InlineData(DriverKind.Person)]
    public void Targets_are_whole_and_instructions_last(DriverKind driver)
    {
        Verdict verdict = (
            Valley with
            {
                Driver = driver,
                Expect = new() { MostBrief = 0 },
            }
        ).Drive().Verdict;

        Assert.Empty(verdict.Failures);
        Assert.All(verdict.Trace.Select(point => 3.6 * point.TargetMps).OfType<double>(), kmh =>
            Assert.Equal(Math.Round(kmh), kmh, 1e-6)
        );
    }

    [Fact]
    public void A_person_is_told_to_coast_on_a_level_section_with_slack()
    {
        Verdict verdict = (Valley with { Driver = DriverKind.Person }).Drive().Verdict;

        double coastingS = verdict.Trace.Count(point => point is { TravelledM: < 1650, Regime: "coast" });
        Assert.InRange(coastingS, 30, 80);
    }

    [Theory]
    [InlineData(79.7, false)]
    [InlineData(90, true)]
    public void A_train_over_the_margin_is_advised_as_usual_and_one_over_the_limit_is_braked(double kmh, bool brakes)
    {
        Advice advice = Valley.NewAdvisor().Advise(At(40, 500, kmh / 3.6));

        Assert.Equal(AdviceState.Running, advice.State);
        Assert.Equal(brakes, advice.Guidance.Value.Regime == Regime.Brake);
        Assert.InRange(advice.Guidance.Value.TargetSpeedMps, 1, 79.01 / 3.6);
    }

    [Fact]
    public void The_reference_speed_gives_an_ATO_something_to_track_at_the_start() =>
        Assert.InRange(Valley.NewAdvisor().Advise(At(0.2, 0, 0)).Guidance.Value.ReferenceSpeedMps, 1, 3);

    [Fact]
    public void A_forecast_speed_near_a_half_does_not_flicker_but_a_new_target_shows()
    {
        SteadyKmh steady = new();

        double[] shownKmh =
        [
            .. new[] { 73.4, 73.6, 73.4, 73.7, 74, 73 }.Select(kmh => Math.Round(3.6 * steady.Round(kmh / 3.6), 6)),
        ];

        Assert.Equal([73, 73, 73, 73, 74, 73], shownKmh);
    }
}
