using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Odometry;

/// <summary>By GNSS alone, once a second, where the valley line runs due east.</summary>
public class OffLineTests
{
    private const double MetresPerDegree = 111_195;
    private readonly Advisor _advisor = Valley.NewAdvisor();
    private double _seconds;

    [Fact]
    public void A_diverted_train_gets_no_advice_until_it_has_been_back_for_some_seconds()
    {
        Run(100, 10);

        Advice[] away = Run(250, 20, asideM: 200);
        _seconds += 10;
        Advice[] back = Run(900, 8);

        Assert.All(away[4..], advice =>
            Assert.True(advice.Motion is null && advice.Reason.Contains("line"), $"{advice}")
        );
        Assert.Equal(AdviceState.Unavailable, back[0].State);
        Assert.Equal((AdviceState.Running, "Mill Lane"), (back[^1].State, back[^1].Guidance?.Stop.Name));
        Assert.Equal(1005, back[^1].Motion.Value.PositionM, 3.0);
    }

    [Theory]
    [InlineData(0, AdviceState.Running)]
    [InlineData(300, AdviceState.Unavailable)]
    public void Fixes_that_jump_back_to_the_line_are_believed_only_where_the_train_has_got_to(
        double falseM,
        AdviceState state
    )
    {
        Run(100, 10);
        Run(250, 20, asideM: 200);

        Assert.Equal(state, Run(550 + falseM, 20)[^1].State);
    }

    [Fact]
    public void A_standing_train_is_not_taken_off_its_line_by_its_receiver()
    {
        _seconds = -60;
        Run(0, 10, speedMps: 0);

        Assert.All(Run(0, 30, asideM: 80, speedMps: 0), advice => Assert.Equal(AdviceState.Standing, advice.State));
    }

    [Fact]
    public void Fixes_that_scatter_beside_the_line_do_not_agree()
    {
        Run(100, 10);

        Advice[] all =
        [
            .. Enumerable.Range(0, 5).SelectMany(step => Run(250 + 15 * step, 1, asideM: 100 + 200 * (step % 2))),
        ];

        Assert.All(all, advice => Assert.Equal(AdviceState.Running, advice.State));
    }

    [Theory]
    [InlineData(6, -30)]
    [InlineData(20, -100)]
    [InlineData(20, 150)]
    public void False_fixes_after_a_gap_are_not_believed_better_than_they_are(int gapS, double falseM)
    {
        Run(100, 20);
        _seconds += gapS;
        double trueM = 400 + 15 * gapS;

        Advice[] all = [.. Run(trueM + falseM, 2), .. Run(trueM + 30, 12)];

        Assert.All(all.Index().Where(each => each.Item.State != AdviceState.Unavailable), each =>
            Assert.Equal(
                trueM + 15 * each.Index,
                each.Item.Motion.Value.PositionM,
                5 * each.Item.Motion.Value.PositionSigmaM
            )
        );
        Assert.Equal(AdviceState.Running, all[^1].State);
    }

    private Advice[] Run(double fromM, int seconds, double asideM = 0, double speedMps = 15) =>
        [
            .. Enumerable
                .Range(0, seconds)
                .Select(second =>
                {
                    GnssFix fix = FixAt(fromM + speedMps * second) with { LatitudeDeg = 47 - asideM / MetresPerDegree };
                    return _advisor.Advise(
                        new Sample(ValleyDepartureS + ++_seconds) { Gnss = fix, GnssSpeedMps = speedMps }
                    );
                }),
        ];
}
