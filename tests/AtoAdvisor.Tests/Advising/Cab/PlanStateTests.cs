using AtoAdvisor.Core;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Planning.Instructions;
using static AtoAdvisor.Core.Advising.Cab.PlanState;

namespace AtoAdvisor.Tests.Advising.Cab;

public class PlanStateTests
{
    private static readonly SequenceOffer Good = new(new Sequence(Planners.Optimal, [], 20, [], 0));
    private static readonly SequenceOffer Bad = new(null, IsBest: false);
    private static readonly PlanState Open = new None().Ask(nowS: 10);

    [Fact]
    public void The_first_plan_is_asked_for_at_once() =>
        Assert.True(new None().Asks(0, fallsShort: false, Tuning.Usual));

    [Fact]
    public void An_open_request_is_not_replaced_unless_it_has_been_lost() => Assert.Equal(600, WaitS(Open, fromS: 10));

    [Fact]
    public void After_a_plan_another_is_asked_for_only_when_it_falls_short_and_not_at_once()
    {
        PlanState state = Open.Receive(Good, 10);

        Assert.False(state.Asks(1000, fallsShort: false, Tuning.Usual));
        Assert.Equal(4, WaitS(state, fromS: 10));
    }

    [Fact]
    public void A_request_that_ends_on_a_lesser_rung_is_made_again()
    {
        PlanState state = Open.Receive(Good with { IsBest = false, IsFinal = false }, 10);

        Assert.IsType<Asked>(state);
        Assert.True(state.Receive(Good with { IsBest = false }, 11).Asks(12, fallsShort: false, Tuning.Usual));
    }

    [Fact]
    public void Each_failure_doubles_the_wait_from_when_it_came_and_a_plan_resets_it()
    {
        PlanState state = new None();
        List<int> waitsS = [];
        foreach (SequenceOffer offer in new[] { Bad, Bad, Bad, Bad, Bad, Bad, Good, Bad })
        {
            state = state.Ask(nowS: 90).Receive(offer, nowS: 102);
            waitsS.Add(WaitS(state, fromS: 102));
        }

        Assert.Equal([1, 2, 4, 8, 16, 16, 0, 1], waitsS);
    }

    private static int WaitS(PlanState state, double fromS) =>
        Enumerable.Range(0, 1000).First(seconds => state.Asks(fromS + seconds, fallsShort: true, Tuning.Usual));
}
