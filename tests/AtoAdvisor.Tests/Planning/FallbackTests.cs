using AtoAdvisor.Core.Planning.Tables;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Planning;

/// <summary>What the planners that stand in for the optimal one must get right.</summary>
public class FallbackTests
{
    private static readonly Train Regenerating = new()
    {
        MassKg = 2e5,
        MaxSpeedMps = 40,
        Traction = new ForceEnvelope(2e5, 3e6),
        RegenerativeBrake = new ForceEnvelope(1e5),
        Resistance = new Davis(2000, 20, 6),
        TractionEfficiency = 0.9,
        RegenerationEfficiency = 0.8,
    };

    public static TheoryData<string> Fallbacks => [.. Planners.Names.Skip(1)];

    [Theory]
    [MemberData(nameof(Fallbacks))]
    public void The_train_brakes_before_and_after_a_neutral_section_and_coasts_through_it(string name)
    {
        Track track = Line(6000, 140) with { NeutralSections = [new Extent(5500, 5750)] };
        PlanningProblem problem = Problem(track, Regenerating, 235);

        Plan plan = Solve(problem, name);

        Assert.Equal([Regime.Brake, Regime.Coast, Regime.Brake], plan.Phases.TakeLast(3).Select(phase => phase.Regime));
        Assert.Equal(0, plan.ForcesN.Span[plan.DistancesM.ToArray().Count(atM => atM < 5600)], 300.0);
        Assert.InRange(Excess(plan), -0.001, 0.005);
    }

    [Theory]
    [MemberData(nameof(Fallbacks))]
    public void With_time_to_spare_the_friction_brake_stays_off_before_a_restriction(string name)
    {
        Train train = Regenerating with { FrictionBrakeN = 1e5 };
        Route route = new(Line(6000, 140), train, [0, 6000], [new Restriction(3000, 3200, 15)]);
        PlanningProblem problem = new(route, default, [new Waypoint("B", 6000, true).DueAt(320)]);

        Plan plan = Solve(problem, name);

        double[] forcesBeforeN = plan.ForcesN.ToArray()[..plan.DistancesM.ToArray().Count(atM => atM < 3000)];
        Assert.Equal(-1e5, forcesBeforeN.Min(), 500.0);
        Assert.InRange(Excess(plan), -0.001, 0.01);
    }

    [Theory]
    [InlineData(888, 99)]
    [InlineData(735, 257)]
    public void A_train_that_rolls_up_to_the_limit_in_a_neutral_section_is_held_there(int line, int draw)
    {
        PlanningProblem problem = RandomReplans.Case(line, draw);

        Plan plan = Solve(problem, Planners.Greedy);

        Assert.InRange(plan.MissS, 0, 0.1);
        Assert.InRange(plan.Phases.Count(phase => phase.Regime == Regime.Brake), 1, 4);
    }

    [Theory]
    [MemberData(nameof(Fallbacks))]
    public void A_slow_train_takes_enough_speed_into_a_neutral_section_to_keep_its_lowest(string name)
    {
        Track track = Line(2000, 60, (0, 0), (900, 5), (1200, 0)) with { NeutralSections = [new Extent(950, 1150)] };
        Route route = new(track, Regenerating, [0, 2000]);
        DrivingRules rules = DrivingRules.None with { MinSpeedMps = 3 };
        PlanningProblem problem = new(route, default, [new Waypoint("B", 2000, true).DueAt(560)], rules);

        Plan plan = Solve(problem, name);

        Assert.True(plan.SpeedAt(1150) > 2.98);
    }

    [Theory]
    [MemberData(nameof(Fallbacks))]
    public void A_train_too_fast_for_its_regenerative_brake_uses_friction_first_and_regenerates_to_the_end(string name)
    {
        Train train = Regenerating with { FrictionBrakeN = 1e5 };
        PlanningProblem problem = Problem(Line(2000, 100), train, 38, new TrainState(1560, 25, 0));

        Plan plan = Solve(problem, name);

        Assert.All(plan.Phases, phase => Assert.Equal(Regime.Brake, phase.Regime));
        Assert.Equal(-0.8 * 1e5 * 440, plan.EnergyJ, 0.005 * 1e5 * 440);
    }

    [Theory]
    [InlineData(1439, 441)]
    [InlineData(1073, 9)]
    public void No_train_is_braked_under_its_lowest_speed_to_roll_down_a_neutral_section(int line, int draw)
    {
        PlanningProblem problem = RandomReplans.Case(line, draw);

        Plan plan = Solve(problem, Planners.Coasting);

        double entryMps = plan.SpeedAt(problem.Route.NeutralSections[0].FromM);
        Assert.True(entryMps > 0.97 * problem.Rules.MinSpeedMps, $"{entryMps} m/s");
    }

    [Fact]
    public void Greedy_coasts_before_a_stop_and_the_method_of_its_study_does_not()
    {
        PlanningProblem problem = Problem(Line(2000, 80), Regenerating with { RegenerationEfficiency = 0 }, 150);

        Plan farSighted = Solve(problem, Planners.Greedy);
        Plan study = Solve(problem, Planners.StudyGreedy);

        Assert.Equal(Regime.Coast, farSighted.Phases[^2].Regime);
        Assert.InRange(Excess(farSighted), -0.001, 0.005);
        Assert.Equal(Regime.Cruise, study.Phases[^2].Regime);
        Assert.True(Excess(study) > 0.05);
    }

    private static Plan Solve(PlanningProblem problem, string name)
    {
        LineTables tables = new();
        if (name == Planners.Table)
        {
            tables.Build(problem.Route.Track, problem.Route.Train, TableKey.AllIn(problem).Single());
        }

        return problem.Solve(Planners.Create(name, tables));
    }

    private static double Excess(Plan plan)
    {
        Plan best = plan.Problem.Solve();
        return (plan.EnergyJ - best.EnergyJ) / best.TractionJ;
    }
}
