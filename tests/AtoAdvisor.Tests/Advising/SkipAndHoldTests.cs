using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.State;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

/// <summary>With one track and one timetable. The valley line's first stop on the way is Mill Lane, at 1650 m.</summary>
public class SkipAndHoldTests
{
    private const string Skip = """{"id":"s","type":"skip","stop":"Mill Lane"}""";

    private static Answer Send(Advisor advisor, string json) =>
        advisor.Order(CommandMessage.Read(Encoding.UTF8.GetBytes(json), ValleyTrack, TimeZoneInfo.Utc).Command);

    private static Advice Stand(Advisor advisor, double atS, double positionM)
    {
        advisor.Advise(At(atS - 1, positionM, 0));
        return advisor.Advise(At(atS, positionM, 0));
    }

    [Theory]
    [InlineData(0, DriverKind.Ato)]
    [InlineData(1000, DriverKind.Experienced)]
    [InlineData(1600, DriverKind.Ato)]
    public void A_stop_is_passed_also_while_the_train_brakes_for_it_and_the_next_time_is_kept(
        double sentAtM,
        DriverKind driver
    )
    {
        Scenario scenario = Valley with { Driver = driver, Events = [new(Happening.Command, sentAtM, Command: Skip)] };

        Verdict verdict = scenario.Drive().Verdict;

        Assert.Empty(verdict.Failures);
        Assert.Equal(("High Moor", Punctuality.Kept), (verdict.Arrivals[0].Stop, verdict.Arrivals[0].Punctuality));
        Assert.DoesNotContain(verdict.Trace, point => point is { TravelledM: > 1000 and < 2000, SpeedMps: 0 });
    }

    [Fact]
    public void A_hold_moves_later_times_only_as_far_as_it_must()
    {
        const string Hold = """{"id":"h","type":"hold","stop":"Mill Lane","until":"08:03:10"}""";

        Verdict verdict = (Valley with { Events = [new(Happening.Command, 100, Command: Hold)] }).Drive().Verdict;

        Assert.Empty(verdict.Failures);
        Assert.InRange(verdict.Trace.First(point => point.TravelledM > 1651).TimeS, 190, 194);
        Assert.Equal(Valley.Drive().Verdict.Trace[^1].TimeS, verdict.Trace[^1].TimeS, tolerance: 2);
    }

    [Fact]
    public void A_train_that_is_due_to_leave_is_held_and_a_later_hold_replaces_that_but_never_lets_it_leave_early()
    {
        Advisor advisor = Valley.NewAdvisor();
        Assert.Equal(AdviceState.Running, Stand(advisor, 5, 0).State);

        Send(advisor, """{"id":"1","type":"hold","until":"08:02"}""");
        Assert.Equal(110, Stand(advisor, 10, 0).DepartInS);

        Send(advisor, """{"id":"2","type":"hold","until":"07:50"}""");
        Assert.Equal(AdviceState.Running, Stand(advisor, 15, 0).State);
        Assert.Equal(ValleyDepartureS, advisor.Journey.DepartureS);
    }

    [Fact]
    public void Both_outlast_a_restart()
    {
        using Scratch disk = new();
        Advisor first = Valley.NewAdvisor();
        Stand(first, -60, 0);
        Send(first, Skip);
        Send(first, """{"id":"h","type":"hold","until":"08:01"}""");
        StateFiles.WriteOrders(disk["orders"], 0, first.Orders);

        AdvisorMemory stored = AdvisorMemory.Empty with { Orders = StateFiles.ReadOrders(disk["orders"], 0) };
        Advice advice = Stand(
            new Advisor(Valley.Setup(), new DirectPlanSource(Planners.CreateOptimal()), stored),
            -40,
            0
        );

        Assert.Equal((100, "High Moor"), (advice.DepartInS, advice.Guidance?.Stop.Name));
    }

    [Theory]
    [InlineData(""" "type":"skip","stop":6 """, "journey ends")]
    [InlineData(""" "type":"skip","stop":1 """, "no further call")]
    [InlineData(""" "type":"hold","until":"08:30" """, "stands at no stop")]
    [InlineData(""" "type":"hold","until":"08:30","stop":6 """, "no departure")]
    [InlineData(""" "type":"hold","until":"2020-01-01T08:30:00Z","stop":3 """, "days away")]
    [InlineData(""" "type":"duty","block":"b" """, "needs a network")]
    public void What_cannot_be_done_is_refused(string members, string why)
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(40, 500, 15));
        advisor.Advise(At(41, 515, 15));

        Answer answer = Send(advisor, $$"""{"id":"x",{{members}}}""");

        Assert.False(answer.Accepted);
        Assert.Contains(why, answer.Reason);
    }
}
