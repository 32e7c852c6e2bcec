using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Odometry;

public class FusionTests
{
    private static Sample Rolling(int tenth, double speedMps, double wheelM, double? gnssM) =>
        new(ValleyDepartureS + 30 + tenth / 10.0)
        {
            WheelM = wheelM,
            Gnss = tenth % 10 == 0 && gnssM is { } atM ? FixAt(atM) : null,
            GnssSpeedMps = tenth % 10 == 0 && gnssM is not null ? speedMps : null,
        };

    [Fact]
    public void Wheel_wear_is_learned() =>
        Assert.Equal(
            0.02,
            (Valley with { Sensors = SensorKind.Fused, WheelWear = 0.02 }).Drive().Advisor.Progress.WheelError,
            0.003
        );

    [Fact]
    public void A_wheel_whose_pulses_stop_at_80_kmh_is_set_aside_and_reported()
    {
        MotionEstimator estimator = new(ValleyTrack);
        Motion last = Enumerable
            .Range(0, 400)
            .Select(tenth => estimator.Update(Rolling(tenth, 22.2, 2.22 * Math.Min(tenth, 100), 2.22 * tenth)))
            .ToArray()[^1];
        Assert.Equal("wheel", last.SetAside);
        Assert.Equal(22.2, last.SpeedMps, 0.3);
        Assert.Equal(2.22 * 399, last.PositionM, 3.0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_fix_that_is_2900_m_out_after_a_tunnel_is_rejected(bool hasWheel)
    {
        Advisor advisor = Valley.NewAdvisor();
        Advice[] all =
        [
            .. Enumerable
                .Range(0, 550)
                .Select(tenth =>
                    Rolling(
                        tenth,
                        10,
                        tenth,
                        tenth < 100 ? 20 + tenth
                            : tenth < 440 ? null
                            : 2920 + tenth
                    )
                )
                .Select(sample => advisor.Advise(hasWheel ? sample : sample with { WheelM = null })),
        ];
        Assert.All(all.Index().Where(each => each.Item.State != AdviceState.Unavailable), each =>
            Assert.Equal(20 + each.Index, each.Item.Motion.Value.PositionM, 5.0)
        );
        Assert.Equal(hasWheel ? AdviceState.Running : AdviceState.Unavailable, all[^1].State);
    }

    [Fact]
    public void A_marker_corrects_the_position()
    {
        MotionEstimator estimator = new(ValleyTrack, [1000]);
        estimator.StandsAt(0);
        Motion[] all =
        [
            .. Enumerable
                .Range(0, 1001)
                .Select(tenth =>
                    estimator.Update(Rolling(tenth, 10, 1.02 * tenth, null) with { AtMarker = tenth == 1000 })
                ),
        ];
        Assert.True(all[^2].PositionM > 1015 && all[^2].PositionSigmaM > 15);
        Assert.Equal(1000, all[^1].PositionM, 1.0);
        Assert.Equal(0.02, estimator.WheelError, 0.003);
    }

    [Fact]
    public void Braking_is_advised_earlier_when_the_position_is_less_sure()
    {
        double BrakesAtM(double sigmaM)
        {
            AdvisorMemory resting = AdvisorMemory.Empty with { RestingM = new Uncertain(1400, sigmaM) };
            Advisor advisor = (Valley with { Driver = HilSim.Drivers.DriverKind.Person }).NewAdvisor(resting);
            return Enumerable
                .Range(0, 170)
                .Select(tenth => advisor.Advise(new Sample(ValleyDepartureS + 90 + tenth / 10.0) { SpeedMps = 14 }))
                .First(advice => advice.Guidance?.Regime == Regime.Brake)
                .Motion.Value.PositionM;
        }

        Assert.InRange(BrakesAtM(0.5) - BrakesAtM(15), 2.5 * 14.5, 3.5 * 14.5);
    }

    [Fact]
    public void One_wild_position_is_set_aside_but_a_lasting_correction_is_taken()
    {
        MotionEstimator estimator = new(ValleyTrack);
        Motion[] all =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(step =>
                    estimator.Update(
                        At(
                            0.2 * step,
                            3 * step
                                + (
                                    step == 10 ? 500
                                    : step >= 30 ? 40
                                    : 0
                                ),
                            15
                        )
                    )
                ),
        ];
        Assert.Equal(("position", 30), (all[10].SetAside, Math.Round(all[10].PositionM)));
        Assert.Equal(3 * 59 + 40, all[^1].PositionM, 0.5);
    }
}
