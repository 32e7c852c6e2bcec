using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Braking;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Braking;

/// <summary>The signal's own halt is at 1150 m, and the train may come to rest 10 m to either side.</summary>
public class WaitingPlaceTests
{
    private static readonly Track Neutral = Level with { NeutralSections = [new Extent(1000, 1200)] };

    [Fact]
    public void On_open_line_it_is_at_the_signal() => Assert.Equal(1150, Find(Level));

    // Reaching 10 km/h takes 4 m, which is one more cell.
    [Fact]
    public void It_is_before_a_neutral_section() => Assert.Equal(980, Find(Neutral));

    // 200 m at 150‰ take 294 J/kg, of which 95% of the traction gives 190. The rest needs a run-up of 110 m.
    [Fact]
    public void It_leaves_a_run_up_to_a_climb_that_is_too_steep_to_start_on() =>
        Assert.Equal(880, Find(Railway.Line(2000, 73, (0, 0), (1000, 150), (1200, 0))));

    [Fact]
    public void A_train_that_cannot_stop_before_the_neutral_section_is_not_braked_early_for_nothing() =>
        Assert.Equal(1150, Find(Neutral, nearestM: 1050));

    private static double Find(Track track, double nearestM = 0) =>
        new WaitingPlace(RouteOf(track).Cautious, AdvisorSetup.UsualRules, Usual).FindM(nearestM, 1150, 2000, 10);
}
