using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Links;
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

    [Theory]
    [InlineData(DriverKind.Ato)]
    [InlineData(DriverKind.Person)]
    public void The_predicted_delay_does_not_jump_as_braking_begins(DriverKind driver)
    {
        List<SeenAdvice> seen = [];
        Scenario scenario = Valley with { Driver = driver };

        new Simulation(scenario, new DirectLink(scenario.Setup())) { Watcher = (_, advice) => seen.Add(advice) }.Run();

        int[] cues =
        [
            .. Enumerable
                .Range(1, seen.Count - 1)
                .Where(i => seen[i].Regime == "brake" && seen[i - 1].Regime == "coast"),
        ];
        Assert.InRange(cues.Length, 4, 10);
        Assert.All(cues, i => Assert.Equal(seen[i - 5].DelayS, seen[i + 25].DelayS, 1.0));
    }

    [Theory]
    [InlineData(SensorKind.Pato, 1)]
    [InlineData(SensorKind.Nmea, 6)]
    public void An_ATO_that_reads_only_the_reference_keeps_limits_marks_and_times(SensorKind sensors, double mostErrorM)
    {
        Expectations expect = new()
        {
            MostOffS = 2,
            MostStopErrorM = mostErrorM,
            MostOverspeedKmh = 0,
        };

        Assert.Empty(
            (Valley with { Driver = DriverKind.Tracker, Sensors = sensors, Expect = expect }).Drive().Verdict.Failures
        );
    }

    [Fact]
    public void A_driver_who_stops_by_eye_gets_the_distance_and_no_cue_and_their_rate_is_learned()
    {
        List<SeenAdvice> seen = [];
        Scenario scenario = Valley with { Driver = DriverKind.Experienced };
        DirectLink link = new(scenario.Setup() with { StopBraking = StopBraking.Driver });

        Verdict verdict = new Simulation(scenario, link) { Watcher = (_, advice) => seen.Add(advice) }.Run();

        Assert.Empty(verdict.Failures);
        Assert.DoesNotContain(seen, advice =>
            advice is { Regime: "brake", TargetMps: 0 } or { NextRegime: "brake", NextTargetMps: 0 }
        );
        Assert.Contains(seen, advice => advice is { Regime: "coast", NextRegime: "stop", EndsInM: > 20 and < 30 });
        Assert.All(verdict.Arrivals, arrival => Assert.Equal(Punctuality.Kept, arrival.Punctuality));
        Assert.Equal(
            Math.Min(ExperiencedFollower.DrawHabit(scenario.Seed).Share, 0.8),
            link.Advisor.Progress.OwnBrakeShare.Value,
            0.05
        );
    }

    [Theory]
    [InlineData(1450, false)]
    [InlineData(1520, true)]
    public void A_train_beyond_the_warning_curve_is_warned(double atM, bool isWarned) =>
        Assert.Equal(isWarned, Valley.NewAdvisor().Advise(At(95, atM, 18)).Guidance.Value.IsWarning);

    [Fact]
    public void The_driver_command_changes_when_braking_is_cued_and_outlasts_a_restart_and_the_day()
    {
        Advisor advisor = (Valley with { Driver = DriverKind.Person }).NewAdvisor();
        Sample nearStop = At(110, 1400, 18);
        advisor.Advise(At(-60, 0, 0));

        Assert.True(advisor.Order(new DriverCommand("ato-on", DriverType.Ato)).Accepted);

        Assert.Equal(Regime.Brake, Restarted(AdvisorMemory.Empty, nearStop));
        Assert.NotEqual(Regime.Brake, Restarted(advisor.Memory, nearStop));
        Assert.NotEqual(Regime.Brake, Restarted(advisor.Memory, nearStop with { TimeS = nearStop.TimeS + 86400 }));

        static Regime Restarted(AdvisorMemory memory, Sample sample) =>
            (Valley with { Driver = DriverKind.Person })
                .NewAdvisor(memory with { RestingM = null })
                .Advise(sample)
                .Guidance.Value.Regime;
    }

    [Theory]
    [InlineData(10, null, AdviceState.Running)]
    [InlineData(50, null, AdviceState.Standing)]
    [InlineData(50, 1622.0, AdviceState.Running)]
    public void A_halt_within_the_stop_zone_is_a_call_unless_a_signal_holds_the_train(
        double zoneM,
        double? signalM,
        AdviceState state
    )
    {
        Advisor advisor = new(
            Valley.Setup() with
            {
                StopZoneM = zoneM,
            },
            new DirectPlanSource(Planners.CreateOptimal())
        );
        advisor.Order(new AuthorityCommand("red", signalM is { } endM ? new Authority(endM) : null));
        for (int leftS = 10; leftS >= -2; leftS--)
        {
            double speedMps = Math.Max(leftS, 0) * 0.8;
            advisor.Advise(At(110 - leftS, 1615 - speedMps * speedMps / 1.6, speedMps));
        }

        advisor.Order(new AuthorityCommand("green", null));

        Assert.Equal(state, advisor.Advise(At(113, 1615, 0)).State);
    }

    [Fact]
    public void A_late_train_that_creeps_to_its_mark_unseen_by_GNSS_still_has_its_minimum_dwell()
    {
        Scenario late = Valley with
        {
            Driver = DriverKind.Person,
            Sensors = SensorKind.Nmea,
            Events = [new(Happening.Hold, AtS: -1, ForS: 200)],
        };

        Assert.All(Enumerable.Range(1, 4), seed =>
            Assert.DoesNotContain(FailureCause.EarlyDeparture, (late with { Seed = seed }).Drive().Verdict.Causes())
        );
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
}
