using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Planning;

/// <summary>Plans from a moving train, in whatever state it is found.</summary>
public class ReplanTests
{
    private static readonly Track Hill = Line(4000, 100, (0, 0), (900, 15), (1800, -12), (3000, 0));

    [Fact]
    public void Every_run_that_a_witness_has_made_is_planned_on_time()
    {
        PlanningProblem[] problems =
        [
            .. Enumerable
                .Range(1, 40)
                .Select(seed => new RandomReplans(seed))
                .SelectMany(line => Enumerable.Range(0, 15).Select(_ => line.Next()))
                .Where(problem => problem is not null),
        ];
        IPlanner planner = Planners.CreateOptimal();

        Assert.True(problems.Count(problem => problem.Waypoints.Any(point => !point.IsStop)) > 100);
        Assert.All(problems.SelectMany(problem => problem.Solve(planner).Passages), passage =>
            Assert.InRange(passage.TimeS, passage.Waypoint.EarliestS - 0.25, passage.Waypoint.LatestS + 0.25)
        );
    }

    [Theory]
    [InlineData(301, 13)]
    [InlineData(222, 24)]
    [InlineData(89, 3)]
    public void A_run_with_far_more_time_than_it_can_use_costs_no_more_than_plain_coasting(int line, int draw)
    {
        PlanningProblem problem = RandomReplans.Case(line, draw);

        Plan plan = problem.Solve();

        Plan coasting = problem.Solve(Planners.Create(Planners.Coasting, new()));
        Assert.Equal(Planners.Optimal, plan.Planner);
        Assert.True(plan.EnergyJ < coasting.EnergyJ + 0.001 * coasting.EnergyScaleJ);
    }

    [Fact]
    public void A_run_with_far_more_time_than_it_can_use_still_keeps_its_timing_point()
    {
        Passage point = RandomReplans.Case(1613, 248).Solve().Passages[0];

        Assert.InRange(point.TimeS, point.Waypoint.EarliestS - 0.1, point.Waypoint.LatestS + 0.1);
    }

    [Fact]
    public void A_push_that_a_neutral_section_cuts_off_lasts_up_to_it()
    {
        PlanningProblem problem = RandomReplans.Case(99, 33);

        Plan plan = problem.Solve();

        double neutralM = problem.Route.NeutralSections[0].FromM;
        Assert.Contains(plan.Phases, phase =>
            phase.Regime == Regime.Coast && Math.Abs(phase.Start.DistanceM - neutralM) < 0.1
        );
    }

    [Fact]
    public void A_train_that_must_brake_in_a_neutral_section_regenerates_briefly_before_it()
    {
        PlanningProblem problem = RandomReplans.Case(542, 94);

        Plan plan = problem.Solve();

        double neutralM = problem.Route.NeutralSections[0].FromM;
        Assert.Contains(plan.Phases, phase => phase.EnergyJ < -1e6 && Math.Abs(phase.End.DistanceM - neutralM) < 0.1);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.9, 3)]
    [InlineData(0.3, -20)]
    public void A_re_plan_from_the_last_plan_is_as_good_as_one_from_nothing(double speedShare, double lateS)
    {
        IPlanner planner = Planners.CreateOptimal();
        Plan last = Problem(Hill, Regional, 240).Solve(planner);
        TrainState now = new(600, speedShare * last.SpeedAt(600), last.TimeAt(600) + lateS);
        PlanningProblem rest = Problem(Hill, Regional, 240, now);

        Plan again = planner.Replan(rest).Plan;

        Assert.Equal(240, again.ArrivalS, 0.05);
        Assert.Equal(rest.Solve().EnergyJ, again.EnergyJ, 0.002 * again.EnergyScaleJ);
    }

    [Fact]
    public void The_last_plan_has_no_say_in_a_plan_for_another_run()
    {
        IPlanner planner = Planners.CreateOptimal();
        PlanningProblem other = Problem(Line(1500, 80), Regional, 120);
        Problem(Hill, Regional, 240).Solve(planner);

        Assert.Equal(other.Solve().EnergyJ, planner.Replan(other).Plan.EnergyJ);
    }

    [Fact]
    public void A_coast_that_ends_just_at_a_restriction_is_followed_by_no_phase_too_short_to_drive()
    {
        Route route = new(ValleyTrack, Regional, [0, 4300], [new Restriction(2500, 2700, 50 / 3.6)]);
        Waypoint[] stops = [new("Mill Lane", 1650, true), new Waypoint("High Moor", 4300, true).DueAt(290)];

        Plan plan = new PlanningProblem(route, default, stops).Solve();

        Assert.All(plan.Phases, phase => Assert.True(phase.DurationS > 1));
        Assert.Equal(plan.EnergyJ, plan.Phases.Sum(phase => phase.EnergyJ), 1.0);
    }

    [Fact]
    public void A_train_over_its_limit_brakes_down_to_it_at_once_with_best_effort()
    {
        DrivingRules rules = new() { BestEffort = true };

        Plan plan = Problem(Line(2000, 72), Ideal, start: new TrainState(0, 30, 0), rules: rules).Solve();

        // From 30 to 20 m/s at 1 m/s².
        Assert.Equal(Regime.Brake, plan.Phases[0].Regime);
        Assert.Equal(250, plan.Phases[0].End.DistanceM, 10.0);
        Assert.Equal(20, plan.SpeedAt(300), 0.01);
    }

    [Fact]
    public void A_train_that_would_be_early_brakes_even_where_that_regenerates_nothing()
    {
        Train train = Ideal with
        {
            RegenerativeBrake = new ForceEnvelope(1e5),
            FrictionBrakeN = 0,
            RegenerationEfficiency = 0.8,
        };
        Track track = Line(400, 80) with { NeutralSections = [new Extent(0, 250)] };

        // Coasting through the neutral section and then braking down to the lowest speed takes under 40 s.
        DrivingRules rules = new() { MinSpeedMps = 3 };
        Plan plan = Problem(track, train, 45, new TrainState(0, 16, 0), rules: rules).Solve();

        Assert.Equal(45, plan.ArrivalS, 0.1);
        Assert.True(plan.SpeedAt(250) < 15.9);
    }
}
