using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

/// <summary>Days that change, restarts at awkward moments, and trains that do not stop where they should.</summary>
public class WorkingDayTests
{
    private const double DayS = 86400;
    private const string Slow = """{"id":"slow","type":"restrict","from_m":0,"to_m":900,"speed_kmh":30""";

    private static Scenario ThereAndBack { get; } =
        ScenarioFile.Read(Repo.File("hil-sim/stories/there-and-back.json"), TimeZoneInfo.Utc);

    // The time from the valley timetable's departure to that of the journey there and back.
    private static double LateEveningS { get; } =
        ThereAndBack.Timetable.Near(ValleyDepartureS).DepartureS - ValleyDepartureS;

    private static void Send(Advisor advisor, string json)
    {
        (Command command, Answer refusal) = CommandMessage.Read(
            Encoding.UTF8.GetBytes(json),
            ValleyTrack,
            TimeZoneInfo.Utc
        );
        Answer answer = refusal ?? advisor.Order(command);
        Assert.True(answer.Accepted, answer.Reason);
    }

    /// <summary>Samples at 1 Hz at a constant acceleration, up to and with the last second.</summary>
    private static Advice Run(
        Advisor advisor,
        double fromS,
        int seconds,
        double fromM,
        double speedMps,
        double accelerationMps2 = 0,
        int sign = 1
    ) =>
        Enumerable
            .Range(0, seconds + 1)
            .Select(second =>
                advisor.Advise(
                    At(
                        fromS + second,
                        fromM + sign * second * (speedMps + accelerationMps2 * second / 2),
                        speedMps + accelerationMps2 * second
                    )
                )
            )
            .ToArray()[^1];

    [Fact]
    public void Commands_before_the_first_sample_of_a_new_day_are_in_force()
    {
        Advisor yesterday = Valley.NewAdvisor();
        Run(yesterday, 700, 1, 9100, 0);
        Send(yesterday, """{"id":"a","type":"retime","stop":"Lakeside","by_s":9}""");
        Run(yesterday, 900, 2, 11600, 0);
        Advisor today = Valley.NewAdvisor(yesterday.Memory with { RestingM = null });
        Send(today, Slow + "}");
        Send(today, """{"id":"a","type":"retime","stop":"Mill Lane","by_s":100}""");
        Advice advice = Run(today, DayS - 20, 1, 0, 0);
        Assert.Equal((30 / 3.6, 216), (advice.LimitMps, advice.Guidance?.Stop.DueS - ValleyDepartureS - DayS));
        Assert.Equal(ValleyDepartureS + DayS, today.Orders.JourneyS);
    }

    [Theory]
    [InlineData(""","valid_until":"22:00"}""", 30)]
    [InlineData(""","valid_from":"19:00","valid_until":"10:00"}""", 30)]
    [InlineData(""","valid_from":"19:00","valid_until":"22:00"}""", 80)]
    public void Clock_times_mean_the_first_window_that_has_not_ended(string times, double limitKmh)
    {
        Advisor advisor = Valley.NewAdvisor();
        Run(advisor, -60, 0, 0, 0);
        Send(advisor, Slow + times);
        Assert.Equal(limitKmh, Units.ToKmh(Run(advisor, -59, 0, 0, 0).LimitMps.Value), 0.01);
    }

    [Fact]
    public void The_next_day_keeps_restrictions_but_not_a_commanded_timetable()
    {
        Advisor advisor = Valley.NewAdvisor();
        Run(advisor, -60, 0, 0, 0);
        Send(advisor, Slow + "}");
        Send(
            advisor,
            """{"id":"t","type":"timetable","rows":[{"stop":1,"departure":"2027-01-15T08:00Z"},{"stop":6,"arrival":"2027-01-15T08:15Z"}]}"""
        );
        Assert.Equal("Lakeside", Run(advisor, -59, 0, 0, 0).Guidance?.Stop.Name);
        Advice tomorrow = Run(Valley.NewAdvisor(advisor.Memory), DayS - 60, 0, 0, 0);
        Assert.Equal(
            ("Mill Lane", 60, 30 / 3.6),
            (tomorrow.Guidance?.Stop.Name, tomorrow.DepartInS, tomorrow.LimitMps)
        );
    }

    [Fact]
    public void A_service_that_runs_overnight_starts_the_next_days_journey()
    {
        Advisor advisor = ThereAndBack.NewAdvisor();
        Run(advisor, LateEveningS + 612, 20, 160, 16, -0.8, sign: -1);
        Advice[] night =
        [
            .. Enumerable.Range(0, 17_100).Select(step => advisor.Advise(At(LateEveningS + 637 + 5 * step, 0, 0))),
        ];
        Assert.Equal((AdviceState.Arrived, AdviceState.Standing), (night[100].State, night[^1].State));
    }

    [Fact]
    public void The_rest_of_a_journey_may_begin_with_a_stop_that_has_only_a_departure()
    {
        Advisor advisor = Valley.NewAdvisor();
        Run(advisor, 70, 2, 1030, 15);
        Send(
            advisor,
            """{"id":"t","type":"timetable","rows":[{"stop":"Mill Lane","departure":"08:04"},{"stop":"High Moor","arrival":"08:07"}]}"""
        );
        Assert.Equal("Mill Lane", Run(advisor, 73, 1, 1075, 15).Guidance?.Stop.Name);
    }

    [Fact]
    public void The_rest_of_a_journey_keeps_the_dwell_of_a_late_train()
    {
        Advisor advisor = Valley.NewAdvisor();
        Run(advisor, 180, 20, 1490, 16, -0.8);
        Send(advisor, """{"id":"t","type":"timetable","rows":[{"stop":"High Moor","arrival":"08:07"}]}""");
        Assert.Equal(19, Run(advisor, 201, 0, 1650, 0).DepartInS);
    }

    [Fact]
    public void A_whole_timetable_that_comes_on_the_way_back_finds_the_train_on_the_way_back()
    {
        Advisor advisor = ThereAndBack.NewAdvisor();
        Run(advisor, LateEveningS + 440, 4, 2500, 18, sign: -1);
        Assert.True(advisor.Order(new TimetableCommand("t", ThereAndBack.Timetable)).Accepted);
        Assert.Equal("Mill Lane", Run(advisor, LateEveningS + 445, 0, 2410, 18).Guidance?.Stop.Name);
    }

    [Fact]
    public void Setting_back_after_an_overrun_and_a_restart_there_both_keep_the_call()
    {
        Advisor advisor = Valley.NewAdvisor();
        Run(advisor, 96, 20, 1520, 16, -0.8);
        Assert.Equal(29, Run(Valley.NewAdvisor(advisor.Memory), 117, 0, 1680, 0).DepartInS);
        Advice back = Run(advisor, 117, 10, 1680, 0, 0.3, sign: -1);
        Assert.Equal((AdviceState.Standing, "High Moor"), (back.State, back.Guidance?.Stop.Name));
    }

    [Fact]
    public void A_train_that_called_short_of_the_mark_is_not_told_to_stop_again_as_it_leaves()
    {
        Advisor advisor = Valley.NewAdvisor();
        Run(advisor, 96, 20, 1475, 16, -0.8);
        Run(advisor, 117, 29, 1635, 0);
        Assert.True(Run(advisor, 147, 7, 1635, 0, 1).Guidance is { Regime: Regime.Power, Stop.Name: "High Moor" });
    }

    [Fact]
    public void A_train_that_is_held_at_its_first_stop_can_be_given_a_later_departure()
    {
        Advisor advisor = Valley.NewAdvisor();
        Run(advisor, -2, 5, 0, 0);
        Send(advisor, """{"id":"a","type":"retime","stop":"Harbour","by_s":120}""");
        Assert.Equal(116, Run(advisor, 4, 0, 0, 0).DepartInS);
    }
}
