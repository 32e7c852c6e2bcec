using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;
using Microsoft.Extensions.Logging.Abstractions;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Onboard;

public sealed class LadderTests : IDisposable
{
    private readonly ManualResetEventSlim _mended = new();
    private readonly Health _health = new(new QuietLog(NullLogger.Instance));
    private double _seconds = -3000;

    [Theory]
    [InlineData("the planner hangs")]
    [InlineData("the planner throws")]
    [InlineData("the planner lies")]
    [InlineData("the search hangs")]
    [InlineData("the search throws")]
    public async Task A_lesser_rung_is_shown_while_the_best_fails_and_the_best_again_afterwards(string fault)
    {
        Rung coasting = new(Planners.Create(Planners.Coasting, new LineTables()));
        using PlannerLadder ladder = new(
            [coasting, new UnreliableRung(fault, _mended)],
            TimeSpan.FromSeconds(1),
            _health
        );
        Advisor advisor = Advisor.Create(Valley.Setup(), ladder, AdvisorMemory.Empty);

        await Child.Until(
            () => Dwell(advisor) == Planners.Coasting && HasBeenDropped(Planners.Optimal),
            "the fallback"
        );
        Assert.Equal((Planners.Coasting, 1650), (advisor.Plan.Planner, advisor.Plan.DistancesM.Span[^1]));

        _mended.Set();
        await Child.Until(() => Dwell(advisor) == Planners.Optimal, "the best rung");
    }

    [Fact]
    public void A_train_is_advised_and_braked_while_its_only_search_hangs()
    {
        using PlannerLadder ladder = new(
            [new UnreliableRung("the search hangs", _mended)],
            TimeSpan.FromHours(1),
            _health
        );
        Advisor advisor = Advisor.Create(Valley.Setup(), ladder, AdvisorMemory.Empty);

        Guidance[] all =
        [
            .. Enumerable
                .Range(0, 66)
                .Select(second => advisor.Advise(At(30 + second, 400 + 18 * second, 18)).Guidance.Value),
        ];

        Assert.All(all, guidance => Assert.Equal("supervisor", guidance.Planner));
        Assert.InRange(all[0].Stop.DelayS, -3, 3);
        Assert.True(all[^1] is { Regime: Regime.Brake, TargetSpeedMps: 0 });
    }

    [Theory]
    [InlineData(Planners.Table)]
    [InlineData(Planners.Coasting)]
    [InlineData(Planners.Greedy)]
    public void One_lesser_rung_alone_serves_a_whole_journey_on_time_and_saves_energy(string name)
    {
        LineTables tables = new();
        foreach (TableKey key in name == Planners.Table ? TableKey.AllOf(Valley.Timetable.Near(ValleyDepartureS)) : [])
        {
            tables.Build(ValleyTrack, Regional, key);
        }

        Scenario scenario = Valley with { Expect = new() { MostOffS = 2 } };
        DirectLink link = new(scenario.Setup(), Planners.Create(name, tables));
        HashSet<string> named = [];

        Verdict verdict = new Simulation(scenario, link)
        {
            Watcher = (_, _) => named.Add(link.Advisor.Plan?.Planner ?? name),
        }.Run();

        Assert.Empty(verdict.Failures);
        Assert.Equal([name], named);
        Assert.InRange(verdict.EnergyJ / SteadyDriving.EnergyJ(verdict), 0.8, 0.95);
    }

    public void Dispose()
    {
        _mended.Set();
        _health.Dispose();
    }

    /// <summary>Every sample gets advice, whatever the rungs are doing.</summary>
    private string Dwell(Advisor advisor) => advisor.Advise(At(++_seconds, 0, 0)).Guidance.Value.Planner;

    private bool HasBeenDropped(string name) =>
        JsonElement
            .Parse(_health.Status())
            .At("planners")
            .EnumerateArray()
            .Any(planner => planner.Text("name") == name && planner.Number("dropped") > 0);

    private static void Misbehave(string fault, string part, ManualResetEventSlim mended)
    {
        if (fault == $"{part} hangs")
        {
            mended.Wait(TimeSpan.FromMinutes(2));
        }

        if (fault == $"{part} throws" && !mended.IsSet)
        {
            throw new InvalidOperationException();
        }
    }

    private sealed class UnreliableRung(string fault, ManualResetEventSlim mended)
        : Rung(new UnreliablePlanner(fault, mended))
    {
        protected override Sequence Instruct(SequenceRequest request, Plan curve, CancellationToken cancellation)
        {
            Misbehave(fault, "the search", mended);
            return base.Instruct(request, curve, cancellation);
        }
    }

    private sealed class UnreliablePlanner(string fault, ManualResetEventSlim mended) : IPlanner
    {
        public string Name => Planners.Optimal;

        public PlanResult Plan(PlanningProblem problem, CancellationToken cancellation = default)
        {
            Misbehave(fault, "the planner", mended);
            bool lies = fault == "the planner lies" && !mended.IsSet;
            return Planners.CreateOptimal().Plan(lies ? Problem(Line(5000, 160), Ideal) : problem, cancellation);
        }
    }
}
