using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Simulating;

public class JudgeTests
{
    private static readonly Scenario Punctual = Valley with { Expect = new() { KeepsTimes = true } };

    [Fact]
    public void The_real_advisor_passes_where_the_wrong_ones_are_tried() =>
        Assert.Empty(Punctual.Drive().Verdict.Failures);

    [Fact]
    public void A_silent_advisor_fails_for_missing_advice() =>
        Assert.Equal([FailureCause.MissingAdvice], Judged(Valley, WrongAdvisors.Silent).Causes());

    [Fact]
    public void An_advisor_that_is_always_flat_out_fails_for_early_arrivals()
    {
        Verdict verdict = Judged(Punctual, WrongAdvisors.AlwaysFlatOut);

        Assert.Equal([FailureCause.OffTime], verdict.Causes());
        Assert.All(verdict.Arrivals, arrival =>
            Assert.True(arrival is { LateS: < -10, Punctuality: Punctuality.Missed })
        );
    }

    [Theory]
    [InlineData(DriverKind.Ato)]
    [InlineData(DriverKind.Experienced)]
    [InlineData(DriverKind.Ignores)]
    public void An_advisor_that_is_10_s_early_at_departures_fails_whoever_drives(DriverKind driver) =>
        Assert.Equal(
            [FailureCause.EarlyDeparture],
            Judged(Valley with { Driver = driver }, WrongAdvisors.EarlyAtDepartures).Causes()
        );

    [Theory]
    [InlineData(100)]
    [InlineData(2600)]
    public void An_advisor_that_is_deaf_to_restrictions_fails_for_overspeed_whatever_its_excuse(double sentAtM)
    {
        Scenario scenario = Valley with { Events = [Restriction(sentAtM)] };

        Assert.Equal(
            [FailureCause.TargetOverLimit, FailureCause.Overspeed],
            Judged(scenario, WrongAdvisors.DeafToCommands).Causes()
        );
    }

    [Fact]
    public void An_advisor_that_is_deaf_to_signals_fails_for_passing_one()
    {
        Scenario scenario = Valley with { Events = [Order(100, """{"id":"a","type":"authority","end_m":1200}""")] };

        Assert.Contains(FailureCause.SignalPassed, Judged(scenario, WrongAdvisors.DeafToCommands).Causes());
    }

    [Fact]
    public void An_advisor_that_is_deaf_to_a_new_time_is_held_to_it_all_the_same()
    {
        Scenario scenario = Punctual with
        {
            Events = [Order(5, """{"id":"a","type":"retime","stop":"Mill Lane","by_s":8}""")],
        };

        Verdict verdict = Judged(scenario, WrongAdvisors.DeafToCommands);

        Assert.Equal([FailureCause.OffTime], verdict.Causes());
        Assert.Equal(-8, verdict.Arrivals[0].LateS.Value, 1.0);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(-50)]
    public void An_advisor_that_is_50_m_out_fails_for_a_position_that_it_does_not_admit(double byM)
    {
        Verdict verdict = Judged(Valley, scenario => WrongAdvisors.OutOfPosition(scenario, byM));

        Assert.Equal(FailureCause.FalsePosition, verdict.Findings[0].Cause);
        Assert.Equal(0, verdict.PositionsWithinThreeSigma);
    }

    [Fact]
    public void A_position_that_is_out_by_no_more_than_is_admitted_passes()
    {
        Verdict verdict = Tampered(Valley, advice =>
            advice with
            {
                PositionM = advice.PositionM + 20,
                PositionSigmaM = 10,
            }
        );

        Assert.Empty(verdict.Failures);
        Assert.Equal(verdict.Positions, verdict.PositionsWithinThreeSigma);
    }

    [Fact]
    public void A_flickering_advisor_fails_for_brief_instructions() =>
        Assert.Equal([FailureCause.BriefInstructions], Judged(Valley, WrongAdvisors.Flickering).Causes());

    [Fact]
    public void A_restriction_that_is_too_close_to_brake_for_is_excused_without_a_word_from_the_advisor()
    {
        Verdict verdict = (Valley with { Events = [Restriction(sentAtM: 2600)] }).Drive().Verdict;

        Assert.Contains(verdict.Trace, point => point.SpeedMps > point.LimitMps + 2);
        Assert.Equal(0, verdict.OverspeedKmh);
    }

    [Theory]
    [InlineData(SensorKind.Pato, Happening.Silence, false)]
    [InlineData(SensorKind.Nmea, Happening.GnssLoss, false)]
    [InlineData(SensorKind.Pato, Happening.GnssLoss, true)]
    [InlineData(SensorKind.Pato, Happening.MeterDead, true)]
    public void Advice_may_be_missing_only_while_the_position_is_in_doubt(
        SensorKind sensors,
        Happening fault,
        bool fails
    )
    {
        Scenario scenario = Valley with { Sensors = sensors, Events = [new(fault, AtS: 50, ForS: 8)] };

        Verdict verdict = Tampered(scenario, advice =>
            advice.TimeS - ValleyDepartureS is > 50 and < 60 ? advice with { State = "unavailable" } : advice
        );

        Assert.Equal(fails, verdict.Causes().Contains(FailureCause.MissingAdvice));
    }

    [Fact]
    public void An_arrival_is_impossible_only_if_running_flat_out_would_not_have_kept_it()
    {
        Verdict held = (Valley with { Events = [new(Happening.Hold, AtS: -1, ForS: 41)] }).Drive().Verdict;
        Verdict dawdling = Tampered(Valley, advice =>
            advice.TimeS < ValleyDepartureS + 40 ? advice with { State = "standing" } : advice
        );

        Assert.Equal(held.Arrivals[0].TimeS, dawdling.Arrivals[0].TimeS, 0.5);
        Assert.Equal(Punctuality.Impossible, held.Arrivals[0].Punctuality);
        Assert.Equal(Punctuality.Missed, dawdling.Arrivals[0].Punctuality);
    }

    [Fact]
    public void A_time_that_cannot_be_kept_does_not_excuse_losing_more()
    {
        Scenario held = Valley with { Events = [new(Happening.Hold, AtS: -1, ForS: 41)] };

        Verdict dawdling = Tampered(held, advice =>
            advice.TimeS < ValleyDepartureS + 45 ? advice with { State = "standing" } : advice
        );

        Assert.Equal(Punctuality.Missed, dawdling.Arrivals[0].Punctuality);
    }

    [Fact]
    public void A_timing_point_is_held_to_its_window()
    {
        Scenario scenario = ScenarioFile.Read(Repo.File("hil-sim/stories/there-and-back.json"), TimeZoneInfo.Utc);

        Verdict verdict = (scenario with { Events = [new(Happening.Hold, AtS: -1, ForS: 61)] }).Drive().Verdict;

        double passedS = verdict.Trace.First(point => point.TravelledM >= 3000).TimeS;
        Assert.Equal(passedS - 170, Assert.Single(verdict.Passings).LateS, 1.0);
    }

    [Fact]
    public void A_scenario_fails_when_an_expectation_is_missed()
    {
        Scenario scenario = Valley with
        {
            Events = [new(Happening.Hold, 500, ForS: 60)],
            Expect = new() { MostOffS = 2 },
        };

        Assert.Equal([FailureCause.OffTime], scenario.Drive().Verdict.Causes());
    }

    [Fact]
    public void A_signal_just_beyond_a_journey_that_ends_at_speed_counts()
    {
        TimetableRow[] places = [new("A", 0, IsStop: true), new("Point", 1500, IsStop: false)];
        Track track = Line(3000, 80);
        Scenario scenario = new("Open end", track, Ideal, Timetabling.Through(track, Ideal, 0.05, places))
        {
            Events = [Order(0, """{"id":"red","type":"authority","end_m":1530}""")],
        };

        Assert.Empty(scenario.Drive().Verdict.Failures);
        Assert.Equal([FailureCause.SignalPassed], Judged(scenario, WrongAdvisors.DeafToCommands).Causes());
    }

    [Fact]
    public void Advice_that_leads_on_past_a_signal_which_the_driver_overran_fails()
    {
        Scenario scenario = Valley with
        {
            Events =
            [
                Order(0, """{"id":"red","type":"authority","end_m":1000}"""),
                new(Happening.Overrun, ForS: 200, By: 20),
                new(Happening.Command, AtS: 150, Command: """{"id":"green","type":"authority","end_m":null}"""),
            ],
        };

        Verdict real = scenario.Drive().Verdict;

        Assert.Equal((0, 1, 35), (real.Failures.Count, real.SignalsOverrun, Math.Round(real.RolledBackM)));
        Assert.Contains(Judged(scenario, WrongAdvisors.DeafToCommands).Failures, text => text.Contains("leads on"));
    }

    [Fact]
    public void Advice_that_goes_on_through_a_diversion_fails()
    {
        Scenario scenario = Valley with
        {
            Sensors = SensorKind.Fused,
            Events = [new(Happening.Diversion, 300, ForS: 35, By: 200)],
            Expect = new() { MostStopErrorM = 6 },
        };
        WrongAdvisors.Tampered blind = new(scenario)
        {
            Sample = sample => sample.WheelM is > 300 and < 1400 ? sample with { Gnss = null } : sample,
        };

        Assert.Empty(scenario.Drive().Verdict.Failures);
        Assert.Equal([FailureCause.FalsePosition], new Simulation(scenario, blind).Run().Causes());
    }

    private static ScenarioEvent Restriction(double sentAtM) =>
        Order(sentAtM, """{"id":"r","type":"restrict","from_m":2680,"to_m":3000,"speed_kmh":40}""");

    private static Verdict Judged(Scenario scenario, Func<Scenario, IAdvisorLink> advisor) =>
        new Simulation(scenario, advisor(scenario)).Run();

    private static Verdict Tampered(Scenario scenario, Func<SeenAdvice, SeenAdvice> change) =>
        Judged(scenario, _ => new WrongAdvisors.Tampered(scenario) { Advice = change });
}
