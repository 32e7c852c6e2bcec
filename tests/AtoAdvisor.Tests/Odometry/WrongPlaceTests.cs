using AtoAdvisor.Core;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Odometry;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Odometry;

/// <summary>Faults that could bring confident advice from a wrong place.</summary>
public class WrongPlaceTests
{
    [Theory]
    [InlineData(-6, true)]
    [InlineData(6, false)]
    public void Fixes_behind_the_train_after_a_gap_show_a_reversal_only_if_they_go_on_backwards(
        double stepM,
        bool shows
    )
    {
        PositionTrend trend = new(Tuning.Usual);
        trend.ShowsReversal(positionM: 1000, sigmaM: 3, sign: 1, travelledM: 0);

        bool isReversed = Enumerable.Range(0, 8).Any(k => trend.ShowsReversal(770 + k * stepM, 3, 1, 230 + k * 6));

        Assert.Equal(shows, isReversed);
    }

    [Fact]
    public void A_train_that_powers_up_away_from_its_first_stop_follows_the_fixes_once_they_come()
    {
        Advisor advisor = Valley.NewAdvisor();

        Advice[] all =
        [
            .. Enumerable
                .Range(0, 9)
                .Select(second =>
                    advisor.Advise(Moment(second - 120) with { SpeedMps = 0, Gnss = second < 3 ? null : FixAt(1650) })
                ),
        ];

        Assert.All(all[3..6], advice => Assert.Contains("disagree", advice.Reason));
        Assert.Equal("Mill Lane", all[^1].At);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(6)]
    public void Wrong_first_fixes_give_way_and_nothing_is_advised_from_them_once_they_are_contradicted(int wrong)
    {
        Advisor advisor = Valley.NewAdvisor();

        Advice[] all =
        [
            .. Enumerable
                .Range(0, 30)
                .Select(second =>
                    advisor.Advise(
                        Moment(second - 60) with
                        {
                            GnssSpeedMps = 0,
                            Gnss = FixAt(second < wrong ? 1000 : 0),
                        }
                    )
                ),
        ];

        AssertRightOrWithdrawn(all[0], 0);
        Assert.All(all[(wrong + 1)..], advice => AssertRightOrWithdrawn(advice, 0));
        Assert.Equal(("Harbour", 31), (all[^1].At, all[^1].DepartInS));
    }

    [Theory]
    [InlineData(-0.1, 0)]
    [InlineData(0.2, 0)]
    [InlineData(-0.03, 0)]
    [InlineData(-0.1, 10)]
    [InlineData(0.1, 10)]
    public void A_speed_that_reads_wrong_yields_to_an_exact_position(double error, double overS)
    {
        Advisor advisor = Valley.NewAdvisor();

        Advice[] all =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(step => advisor.Advise(At(165 + step / 5.0, 1900 + 4.2 * step, ReadMps(step / 5.0)))),
        ];

        Assert.All(all.Index(), each => Assert.Equal(1900 + 4.2 * each.Index, each.Item.Motion.Value.PositionM, 1.5));
        Assert.Equal(AdviceState.Running, all[^1].State);
        Assert.Equal(21, all[^1].Motion.Value.SpeedMps, 0.3);

        double ReadMps(double seconds) => 21 * (1 + error * Math.Clamp((seconds - 5) / (overS + 1e-9), 0, 1));
    }

    [Theory]
    [InlineData(0.9)]
    [InlineData(1.25)]
    public void A_speed_that_is_wrong_from_the_start_is_not_taken_for_noise_in_the_position(double scale)
    {
        MotionEstimator estimator = new(ValleyTrack);

        Assert.All(Enumerable.Range(0, 300).Select(step => step / 5.0), seconds =>
            Assert.Equal(
                PulledAwayM(seconds),
                estimator.Update(At(seconds, PulledAwayM(seconds), scale * Math.Min(seconds, 20))).PositionM,
                1.5
            )
        );
    }

    [Fact]
    public void A_speed_that_reads_low_is_calibrated_by_the_satellites_and_then_carries_the_train_through_a_tunnel()
    {
        MotionEstimator estimator = new(ValleyTrack);
        Motion motion = default;
        for (int step = 0; step <= 600; step++)
        {
            Sample sample = Moment(step / 5.0) with { SpeedMps = 18 };
            bool hasFix = step % 5 == 0 && step < 350;
            motion = estimator.Update(hasFix ? sample with { Gnss = FixAt(4 * step), GnssSpeedMps = 20 } : sample);
        }

        Assert.Equal(2400, motion.PositionM, 5.0);
    }

    [Theory]
    [InlineData(Happening.Slip, 5000, 20, 0.3)]
    [InlineData(Happening.GnssJump, 2500, 100, -50)]
    public void A_long_fault_brings_no_advice_from_a_wrong_place(Happening fault, double atM, double forS, double by)
    {
        Scenario scenario = Valley with { Sensors = SensorKind.Fused, Events = [new(fault, atM, ForS: forS, By: by)] };

        Assert.DoesNotContain(FailureCause.FalsePosition, scenario.Drive().Verdict.Causes());
    }

    [Fact]
    public void With_no_speeds_at_all_the_position_comes_back_after_false_fixes()
    {
        MotionEstimator estimator = new(ValleyTrack);

        Motion last = Enumerable
            .Range(0, 120)
            .Select(second =>
                estimator.Update(
                    Moment(second) with
                    {
                        Gnss = FixAt(20 * second + (second is >= 60 and < 70 ? 100 : 0)),
                    }
                )
            )
            .ToArray()[^1];

        Assert.Equal(20 * 119, last.PositionM, 3.0);
        Assert.Equal(20, last.SpeedMps, 0.5);
    }

    [Fact]
    public void A_tachometer_alone_loses_the_train_on_a_long_section_and_finds_it_and_its_wheel_at_the_stop()
    {
        Scenario scenario = Valley with
        {
            Sensors = SensorKind.Fused,
            WheelWear = 0.02,
            Events = [new(Happening.GnssLoss, ForS: 3600)],
        };

        (Verdict verdict, Advisor advisor) = scenario.Drive();

        Assert.Equal(0.02, advisor.Progress.WheelError, 0.004);
        Assert.DoesNotContain(FailureCause.FalsePosition, verdict.Causes());
        Assert.All(verdict.Trace.Where(point => point is { TravelledM: > 1700, SpeedMps: > 1 }), point =>
            Assert.NotNull(point.Regime)
        );
    }

    [Fact]
    public void A_pull_that_does_not_move_a_known_position_costs_no_advice_afterwards()
    {
        Advisor advisor = Valley.NewAdvisor();

        Advice last = Enumerable
            .Range(0, 75)
            .Select(step =>
                advisor.Advise(At(step / 5.0 - 60, 0, 0) with { LinePowerW = step is > 10 and < 25 ? 600e3 : 70e3 })
            )
            .ToArray()[^1];

        Assert.Equal(AdviceState.Standing, last.State);
    }

    [Fact]
    public void A_position_that_freezes_does_not_stop_a_train_whose_wheels_turn()
    {
        MotionEstimator estimator = new(ValleyTrack);

        Motion last = Enumerable
            .Range(0, 100)
            .Select(step => estimator.Update(At(step / 5.0, Math.Min(step, 20), 5)))
            .ToArray()[^1];

        Assert.Equal(99, last.PositionM, 0.5);
    }

    [Theory]
    [InlineData(-1.5)]
    [InlineData(3)]
    public void Fixes_that_drift_off_do_not_take_a_sound_wheel_with_them(double driftMps)
    {
        MotionEstimator estimator = new(ValleyTrack);
        for (int tenth = 0; tenth < 1500; tenth++)
        {
            double trueM = 2.0 * tenth;
            double driftM = tenth < 1200 ? driftMps * Math.Max(tenth / 10.0 - 60, 0) : 0;
            Sample sample = Moment(tenth / 10.0) with { WheelM = trueM };

            Motion motion = estimator.Update(
                tenth % 10 == 0 ? sample with { Gnss = FixAt(trueM + driftM), GnssSpeedMps = 20 } : sample
            );

            Assert.True(Math.Abs(motion.PositionM - trueM) <= 3 * motion.PositionSigmaM, $"{motion} at {trueM} m");
            Assert.True(tenth < 1300 || motion.PositionSigmaM < 6, $"{motion}");
        }
    }

    [Fact]
    public void With_a_tachometer_alone_the_position_follows_the_count_and_never_runs_back()
    {
        MotionEstimator estimator = new(ValleyTrack);
        estimator.StandsAt(0);

        Motion[] all =
        [
            .. Enumerable
                .Range(0, 600)
                .Select(tenth =>
                    estimator.Update(
                        Moment(tenth / 10.0) with
                        {
                            WheelM = 0.027 * Math.Floor(PulledAwayM(tenth / 10.0) / 0.027),
                        }
                    )
                ),
        ];

        Assert.All(all.Zip(all.Skip(1)), pair => Assert.True(pair.Second.PositionM > pair.First.PositionM - 0.05));
        Assert.All(all.Index(), each => Assert.Equal(PulledAwayM(each.Index / 10.0), each.Item.PositionM, 0.5));
        Assert.Equal(0, estimator.WheelError, 1e-6);
    }

    [Theory]
    [InlineData(600e3, false, AdviceState.Unavailable)]
    [InlineData(150e3, false, AdviceState.Running)]
    [InlineData(600e3, true, AdviceState.Standing)]
    public void Traction_on_the_meter_contradicts_a_wheel_that_says_the_train_stands(
        double powerW,
        bool doorsOpen,
        AdviceState state
    )
    {
        Advisor advisor = Valley.NewAdvisor();

        Advice last = Enumerable
            .Range(-20, 200)
            .Select(tenth =>
                advisor.Advise(
                    Moment(tenth / 10.0) with
                    {
                        WheelM = 0,
                        DoorsOpen = doorsOpen,
                        LinePowerW = tenth is > 10 and < 60 ? powerW : 70e3,
                    }
                )
            )
            .ToArray()[^1];

        Assert.Equal(state, last.State);
    }

    [Theory]
    [InlineData(Direction.Along, 0)]
    [InlineData(Direction.Against, 6283)]
    public void At_the_place_where_a_ring_begins_and_ends_a_train_is_at_the_start_of_its_journey(
        Direction direction,
        double startM
    )
    {
        Track ring = Line(6283, 70) with
        {
            Stops = [new("A", 0), new("B", 2000), new("C", 4000), new("D", 6283)],
            Coordinates = [.. Enumerable.Range(0, 73).Select(i => OnRing(6283 * i / 72.0))],
        };
        Scenario scenario = new("Ring", ring, Regional, Timetabling.AllStops(ring, Regional, 0.1, direction))
        {
            Sensors = SensorKind.Nmea,
            Expect = new()
            {
                KeepsTimes = true,
                MostStopErrorM = 6,
                Withdraws = false,
            },
        };
        foreach (double fixM in new[] { 1.0, 6282 })
        {
            Sample waiting = new(Timetable.AnyDayS - 30)
            {
                Gnss = new(OnRing(fixM).LatitudeDeg, OnRing(fixM).LongitudeDeg),
                GnssSpeedMps = 0,
            };
            Assert.Equal(startM, scenario.NewAdvisor().Advise(waiting).Motion.Value.PositionM, 2.0);
        }

        Assert.Empty(scenario.Drive().Verdict.Failures);

        static TrackCoordinate OnRing(double atM) =>
            new(atM, Math.Sin(Math.Tau * atM / 6283) / 111.195, Math.Cos(Math.Tau * atM / 6283) / 111.195);
    }

    [Fact]
    public void Over_random_journeys_the_error_lies_within_3_sigma_for_99_percent_of_the_samples()
    {
        Verdict[] verdicts = Campaign.Run(
            45,
            seed => Campaign.Draw(Campaign.DrawLine(seed, []), seed, 0.95, 1.05),
            _ => { }
        );

        Assert.DoesNotContain(FailureCause.FalsePosition, verdicts.SelectMany(verdict => verdict.Causes()));
        Assert.All(
            verdicts.GroupBy(verdict => verdict.Scenario.Sensors).Select(group => new Tally([.. group])),
            tally => Assert.InRange((double)tally.PositionsWithinThreeSigma / tally.Positions, 0.99, 1)
        );
    }

    /// <summary>At 1 m/s² up to 20 m/s.</summary>
    private static double PulledAwayM(double seconds) => seconds < 20 ? seconds * seconds / 2 : 20 * seconds - 200;

    private static Sample Moment(double seconds) => new(ValleyDepartureS + seconds);

    private static void AssertRightOrWithdrawn(Advice advice, double positionM) =>
        Assert.True(
            advice.State == AdviceState.Unavailable || Math.Abs(advice.Motion.Value.PositionM - positionM) < 5,
            $"{advice}"
        );
}
