using AtoAdvisor.Core;
using AtoAdvisor.Core.Advising;
using static AtoAdvisor.Core.Advising.PlanState;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

public class PlanStateTests
{
    private static readonly PlanOffer Good = new(new PlanResult(Problem(Line(1000, 80), Ideal).Solve()));
    private static readonly PlanOffer Bad = new(new PlanResult(new Refusal(RefusalKind.Invalid, "No.")));
    private static readonly PlanState Open = new None().Ask(nowS: 10);

    [Fact]
    public void The_first_plan_is_asked_for_at_once() => Assert.True(new None().MayAsk(0, Tuning.Usual));

    [Fact]
    public void An_open_request_is_not_replaced_unless_it_has_been_lost() => Assert.Equal(30, WaitS(Open, fromS: 10));

    [Fact]
    public void A_plan_ends_a_request_and_the_next_may_follow_after_a_second()
    {
        PlanState state = Open.Receive(Good, 10);

        Assert.IsType<Valid>(state);
        Assert.Equal(1, WaitS(state, fromS: 10));
    }

    [Fact]
    public void A_request_that_gave_a_first_plan_has_not_failed_when_no_better_one_comes()
    {
        PlanState state = Open.Receive(Good with { IsFinal = false }, 10);

        Assert.IsType<Asked>(state);
        Assert.IsType<Valid>(state.Receive(Bad, 12));
    }

    [Fact]
    public void Each_failure_doubles_the_wait_from_when_it_came_and_a_plan_resets_it()
    {
        PlanState state = new None();
        List<int> waitsS = [];
        foreach (PlanOffer offer in new[] { Bad, Bad, Bad, Bad, Bad, Bad, Good, Bad })
        {
            state = state.Ask(nowS: 100).Receive(offer, nowS: 102);
            waitsS.Add(WaitS(state, fromS: 102));
        }

        Assert.Equal([1, 2, 4, 8, 16, 16, 0, 1], waitsS);
    }

    [Fact]
    public void A_planner_that_fails_slowly_is_asked_a_few_times_a_minute()
    {
        SlowFailure source = new();
        Advisor advisor = new(Valley.Setup(), source);

        Advice[] all = [.. Enumerable.Range(0, 600).Select(tenth => advisor.Advise(At(tenth / 10.0 - 100, 0, 0)))];

        Assert.Equal("supervisor", all[^1].Guidance.Value.Planner);
        Assert.InRange(source.Requests, 4, 7);
    }

    private static int WaitS(PlanState state, double fromS) =>
        Enumerable.Range(0, 100).First(seconds => state.MayAsk(fromS + seconds, Tuning.Usual));

    /// <summary>Fails twenty samples after each request.</summary>
    private sealed class SlowFailure : IPlanSource
    {
        private int _samples;

        public int Requests { get; private set; }

        public void Request(PlanningProblem problem)
        {
            Requests++;
            _samples = 0;
        }

        public PlanOffer Take() => ++_samples == 20 ? Bad : null;
    }
}
