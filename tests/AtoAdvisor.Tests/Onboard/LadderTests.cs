using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;
using Microsoft.Extensions.Logging.Abstractions;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Onboard;

public class LadderTests
{
    [Theory]
    [InlineData("hangs")]
    [InlineData("throws")]
    [InlineData("lies")]
    public async Task Advice_is_unbroken_while_the_best_planner_fails_and_returns_to_it_afterwards(string fault)
    {
        using ManualResetEventSlim mended = new();
        using Health health = new(new QuietLog(NullLogger.Instance));
        using PlannerLadder ladder = new(
            [new Unreliable(fault, mended), Planners.Create(Planners.Coasting, new LineTables())],
            TimeSpan.FromSeconds(2),
            health,
            wait: TimeSpan.FromSeconds(2)
        );
        Advisor advisor = new(Valley.Setup(), ladder);
        Advice Advise(int second) => advisor.Advise(At(30 + second, 360 + 18 * second, 18));

        Advice[] during = [.. Enumerable.Range(0, 5).Select(Advise)];
        Assert.All(during, advice =>
            Assert.True(
                advice
                    is {
                        State: AdviceState.Running,
                        Guidance: { Planner: Planners.Coasting, TargetSpeedMps: < 80 / 3.6 }
                    },
                $"{advice}"
            )
        );
        Assert.Equal(1650, advisor.Plan.DistancesM.Span[^1]);
        await Child.Until(
            () =>
                JsonElement
                    .Parse(health.Status())
                    .At("planners")
                    .EnumerateArray()
                    .Any(planner => planner.Text("name") == Planners.Optimal && planner.Number("dropped") > 0),
            "the count"
        );

        mended.Set();
        await Task.Delay(100);
        Assert.Equal(Planners.Optimal, Enumerable.Range(5, 25).Select(Advise).ToArray()[^1].Guidance?.Planner);
    }

    [Fact]
    public void With_no_planner_left_instructions_still_keep_the_time_and_the_stop()
    {
        using ManualResetEventSlim never = new();
        Advisor NewAdvisor() => new(Valley.Setup(), new DirectPlanSource(new Unreliable("refuses", never)));
        Assert.True(
            NewAdvisor().Advise(At(30, 400, 18)).Guidance is { Planner: "supervisor", Stop.DelayS: > -3 and < 3 }
        );
        Assert.True(NewAdvisor().Advise(At(100, 1500, 18)).Guidance is { Regime: Regime.Brake, TargetSpeedMps: 0 });
    }

    private sealed class Unreliable(string fault, ManualResetEventSlim mended) : IPlanner
    {
        public string Name => Planners.Optimal;

        public PlanResult Plan(PlanningProblem problem, CancellationToken cancellation = default) =>
            mended.IsSet
                ? Planners.CreateOptimal().Plan(problem, cancellation)
                : fault switch
                {
                    "hangs" => mended.Wait(TimeSpan.FromMinutes(2), CancellationToken.None)
                        ? default
                        : default(PlanResult),
                    "throws" => throw new InvalidOperationException(),
                    "lies" => new PlanResult(Problem(Line(5000, 160), Ideal).Solve()),
                    _ => new PlanResult(new Refusal(RefusalKind.Invalid, "Out of order.")),
                };
    }
}
