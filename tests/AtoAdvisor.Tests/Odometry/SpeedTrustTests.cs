using AtoAdvisor.Core;
using AtoAdvisor.Core.Odometry;
using static AtoAdvisor.Core.Odometry.SpeedTrust;

namespace AtoAdvisor.Tests.Odometry;

/// <summary>The filter expects 20 m/s throughout, and readings are a tenth of a second apart.</summary>
public class SpeedTrustTests
{
    private static readonly SpeedTrust Aside = new SetAside(SinceS: 0);

    [Fact]
    public void A_change_that_a_train_can_make_is_believed() =>
        Assert.IsType<Believed>(After(Believed.Again, 20, 20.2));

    [Theory]
    [InlineData(24)]
    [InlineData(16)]
    [InlineData(0)]
    public void Slip_slide_and_a_dead_wheel_are_set_aside(double readMps) =>
        Assert.IsType<SetAside>(After(Believed.Again, 20, readMps));

    [Fact]
    public void A_jump_towards_the_estimate_is_believed() => Assert.IsType<Believed>(After(Believed.Again, 23, 20));

    [Fact]
    public void Another_sensor_can_set_a_steady_reading_aside_and_keep_it_so()
    {
        Assert.IsType<SetAside>(After(Believed.Again, 20, 20, Testimony.Contradicts));
        Assert.Same(Aside, After(Aside, 20, 20, Testimony.Contradicts));
    }

    [Fact]
    public void Another_sensor_can_vouch_for_it() => Assert.IsType<Believed>(After(Aside, 24, 24, Testimony.Agrees));

    [Fact]
    public void A_wheel_that_grips_again_is_believed() => Assert.IsType<Believed>(After(Aside, 20.4, 20.2));

    [Fact]
    public void A_jump_back_is_enough_only_where_nothing_else_holds_the_estimate()
    {
        Assert.IsType<Believed>(After(Aside, 26, 22, sigmaMps: 1));
        Assert.IsType<SetAside>(After(Aside, 26, 22, sigmaMps: 0.1));
    }

    [Theory]
    [InlineData(24, 2, true)]
    [InlineData(24, 0.2, false)]
    [InlineData(0, 2, false)]
    public void After_10_s_a_turning_wheel_is_believed_if_there_is_nothing_else(
        double readMps,
        double sigmaMps,
        bool isBelieved
    ) => Assert.Equal(isBelieved, After(Aside, readMps, readMps, sigmaMps: sigmaMps, nowS: 11) is Believed);

    private static SpeedTrust After(
        SpeedTrust trust,
        double previousMps,
        double readMps,
        Testimony testimony = Testimony.None,
        double sigmaMps = 0.1,
        double nowS = 1
    )
    {
        SpeedReading previous = new(nowS - 0.1, previousMps, Variance: 0.01, AgeS: 0, RestMps: 0.1);
        SpeedEvidence seen = new(
            previous with
            {
                TimeS = nowS,
                SpeedMps = readMps,
            },
            previous,
            ExpectedMps: 20,
            sigmaMps,
            testimony
        );
        return Next(trust, seen, Tuning.Usual);
    }
}
