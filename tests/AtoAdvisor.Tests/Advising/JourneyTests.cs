using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

public class JourneyTests
{
    private static Scenario ThereAndBack { get; } =
        ScenarioFile.Read(Repo.File("hil-sim/stories/there-and-back.json"), TimeZoneInfo.Utc);

    [Theory]
    [InlineData(0.95, 1.05)]
    [InlineData(0.85, 1.25)]
    public void Random_journeys_with_sound_sensors_keep_their_times_without_overspeed(double lightest, double heaviest)
    {
        Verdict[] verdicts = Campaign.Run(9, Draw, _ => { });

        Assert.Empty(verdicts.SelectMany(verdict => verdict.Failures));
        Assert.All(Campaign.Tally(verdicts), tally =>
            Assert.True(tally.Keepable > 5 && tally.Kept == tally.Keepable, $"{tally}")
        );

        Scenario Draw(int seed)
        {
            Scenario drawn = Campaign.Draw(Valley, seed, lightest, heaviest);
            return drawn with
            {
                Driver = (DriverKind)(seed % 3),
                Sensors = SensorKind.Pato,
                Events = [.. drawn.Events.Where(each => each.What is Happening.Hold or Happening.Command)],
                Expect = new() { MostOverspeedKmh = 0 },
            };
        }
    }

    [Fact]
    public void Out_and_back_each_call_is_its_own_and_midnight_is_passed()
    {
        Verdict verdict = ThereAndBack.Drive().Verdict;
        Assert.Equal(["High Moor", "Mill Lane", "Harbour"], verdict.Arrivals.Select(arrival => arrival.Stop));
        Assert.Equal(630, verdict.Arrivals[^1].TimeS - ThereAndBack.Timetable.Near(Timetable.AnyDayS).DepartureS, 2.0);
        Assert.InRange(verdict.Trace.First(point => point.TravelledM >= 3000).TimeS, 154, 172);
    }

    [Fact]
    public void Departing_at_23_58_and_arriving_at_00_03_takes_five_minutes()
    {
        using Scratch scratch = new();
        Journey journey = TimetableFile
            .Read(
                scratch.Write("t.csv", "stop,arrival,departure\n1,,23:58\n2,00:03,"),
                ValleyTrack,
                TimeZoneInfo.Utc,
                null
            )
            .Near(Timetable.AnyDayS);
        Assert.Equal(300, journey.Calls[1].Arrival.LatestS - journey.DepartureS);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(90, true)]
    public void A_restriction_that_starts_after_the_scheduled_passage_applies_only_to_a_late_train(
        double lateS,
        bool applies
    )
    {
        Verdict verdict = (
            Valley with
            {
                Events =
                [
                    new(Happening.Hold, AtS: -1, ForS: lateS),
                    Order(
                        0,
                        """{"id":"r","type":"restrict","from_m":700,"to_m":800,"speed_kmh":25,"valid_from":"08:01:50Z"}"""
                    ),
                ],
            }
        )
            .Drive()
            .Verdict;
        Assert.Empty(verdict.Failures);
        Assert.Equal(applies, verdict.Trace.First(point => point.TravelledM > 750).SpeedMps < 25 / 3.6);
    }

    [Fact]
    public void A_standing_train_is_counted_down_to_its_departure()
    {
        Advisor advisor = Valley.NewAdvisor();
        Assert.Equal(
            (AdviceState.Standing, 12),
            advisor.Advise(At(-12, 0, 0)) is var advice ? (advice.State, advice.DepartInS) : default
        );
        Assert.Equal(AdviceState.Standing, advisor.Advise(At(0, 0, 0) with { DoorsOpen = true }).State);
        Assert.Equal(
            Regime.Power,
            advisor.Advise(At(0.2, 0, 0)) is { State: AdviceState.Running } running ? running.Guidance?.Regime : null
        );
    }

    [Fact]
    public void A_train_that_leaves_early_is_advised_at_once()
    {
        Advisor advisor = Valley.NewAdvisor();
        Advice last = Enumerable
            .Range(0, 6)
            .Select(second => advisor.Advise(At(second - 30, second * second / 2.0, second)))
            .ToArray()[^1];
        Assert.Equal(AdviceState.Running, last.State);
        Assert.Equal(0, last.Guidance.Value.Stop.DelayS, 1.5);
    }

    [Theory]
    [InlineData(1610, AdviceState.Running, "Mill Lane")]
    [InlineData(1644, AdviceState.Standing, "High Moor")]
    [InlineData(1690, AdviceState.Standing, "High Moor")]
    public void A_train_that_halts_well_short_draws_up_and_one_near_or_past_the_mark_has_arrived(
        double restM,
        AdviceState state,
        string next
    )
    {
        Advisor advisor = Valley.NewAdvisor();
        Advice last = Enumerable
            .Range(0, 23)
            .Select(second =>
                Math.Max(20 - second, 0) is int left
                    ? advisor.Advise(At(96 + second, restM - 0.4 * left * left, 0.8 * left))
                    : null
            )
            .ToArray()[^1];
        Assert.Equal((state, next), (last.State, last.Guidance?.Stop.Name));
    }

    [Fact]
    public void A_start_in_mid_route_finds_its_leg_by_the_time()
    {
        double departureS = ThereAndBack.Timetable.Near(Timetable.AnyDayS).DepartureS;
        string Heading(double seconds) =>
            ThereAndBack
                .NewAdvisor()
                .Advise(new Sample(departureS + seconds) { PositionM = 2500, SpeedMps = 18 })
                .Guidance?.Stop.Name;
        Assert.Equal(("High Moor", "Mill Lane"), (Heading(140), Heading(440)));
    }

    [Fact]
    public void A_train_that_runs_against_its_journey_gets_no_advice()
    {
        Advisor advisor = Valley.NewAdvisor();
        Advice last = Enumerable
            .Range(0, 15)
            .Select(step => advisor.Advise(At(60 + 0.2 * step, 900 - 3 * step, 15)))
            .ToArray()[^1];
        Assert.Contains("against", last.Reason);
    }

    [Fact]
    public void A_delay_that_cannot_be_regained_is_published_and_won_back_later()
    {
        Assert.InRange(Valley.NewAdvisor().Advise(At(60, 0, 0)).Guidance.Value.Stop.DelayS, 40, 48);
        double?[] lateS =
        [
            .. (Valley with { Events = [new(Happening.Hold, AtS: -1, ForS: 61)] })
                .Drive()
                .Verdict.Arrivals.Select(arrival => arrival.LateS),
        ];
        Assert.True(
            lateS[0] > 40 && lateS[1] < lateS[0] - 20 && Math.Abs(lateS[3].Value) < 2,
            string.Join(", ", lateS)
        );
    }

    [Fact]
    public void More_time_is_used_to_save_energy()
    {
        (Verdict usual, Verdict slow) = (
            Valley.Drive().Verdict,
            (Valley with { Events = [Order(5, """{"id":"a","type":"retime","stop":"Mill Lane","by_s":30}""")] })
                .Drive()
                .Verdict
        );
        Assert.Equal(30, slow.Arrivals[0].TimeS - usual.Arrivals[0].TimeS, 2.0);
        Assert.True(slow.Arrivals[0].EnergyJ < 0.85 * usual.Arrivals[0].EnergyJ);
    }

    [Fact]
    public void Noise_adds_hardly_a_change_of_advice() =>
        Assert.InRange(
            (Valley with { Noise = 2 }).Drive().Verdict.Changes - (Valley with { Noise = 0 }).Drive().Verdict.Changes,
            int.MinValue,
            5
        );

    [Fact]
    public void The_target_is_never_above_the_limit_though_a_phase_spans_a_lower_one()
    {
        TracePoint[] advised =
        [
            .. (Valley with { Driver = DriverKind.Person })
                .Drive()
                .Verdict.Trace.Where(point => point.TargetMps is not null),
        ];
        Assert.Contains(advised, point => point is { Regime: "power", LimitMps: < 22.3, TargetMps: > 21.9 });
        Assert.All(advised, point => Assert.True(point.TargetMps <= point.LimitMps + 0.01, $"{point}"));
    }

    [Theory]
    [InlineData(3600, 1)]
    [InlineData(9, 1)]
    [InlineData(-30, 1)]
    [InlineData(-0.2, 1)]
    [InlineData(600, 100)]
    [InlineData(-30, 100)]
    public void A_clock_that_repeats_or_jumps_never_misplaces_the_train_and_advice_comes_back(double jumpS, int samples)
    {
        Advisor advisor = Valley.NewAdvisor();
        Advice[] all =
        [
            .. Enumerable
                .Range(0, 50)
                .Select(step =>
                    advisor.Advise(
                        At(50 + 0.2 * step + (step >= 20 && step < 20 + samples ? jumpS : 0), 700 + 3.4 * step, 17)
                    )
                ),
        ];
        Assert.All(all.Index().Where(each => each.Item?.State == AdviceState.Running), each =>
            Assert.Equal(700 + 3.4 * each.Index, each.Item.Motion.Value.PositionM, 1.0)
        );
        Assert.NotEqual(AdviceState.Running, all[20]?.State);
        Assert.Equal(AdviceState.Running, all[35].State);
    }
}
