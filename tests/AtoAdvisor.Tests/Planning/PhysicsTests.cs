using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Planning;

public class PhysicsTests
{
    [Fact]
    public void The_fastest_run_of_an_ideal_train_is_a_trapezium()
    {
        Plan plan = Problem(Line(2000, 72), Ideal).Solve();
        Assert.Equal([Regime.Power, Regime.Cruise, Regime.Brake], plan.Phases.Select(phase => phase.Regime));
        Assert.Equal(2000 / 20.0 + 20, plan.ArrivalS, 0.01);
        Assert.Equal(1e5 * 20 * 20 / 2, plan.EnergyJ, 1e3);
    }

    [Fact]
    public void Without_resistance_the_least_energy_is_that_of_the_lowest_speed_that_keeps_the_time()
    {
        // 2000 / v + v = 150.
        double speedMps = (150 - Math.Sqrt(150 * 150 - 4 * 2000)) / 2;
        Assert.Equal(1, Problem(Line(2000, 144), Ideal, 150).Solve().EnergyJ / (1e5 * speedMps * speedMps / 2), 0.001);
    }

    [Fact]
    public void A_train_that_recovers_everything_needs_only_its_height_and_gets_it_back_downhill()
    {
        (Train perfect, Track climb) = (
            Ideal with
            {
                RegenerativeBrake = new ForceEnvelope(1e5),
                FrictionBrakeN = 0,
                RegenerationEfficiency = 1,
            },
            Line(2000, 72, (0, 10))
        );
        Assert.Equal(1e5 * 9.81 * 20, Problem(climb, perfect).Solve().EnergyJ, 1e3);
        Assert.Equal(
            -1e5 * 9.81 * 20,
            new PlanningProblem(new Route(climb, perfect, [2000, 0]), default, [new Waypoint("A", 2000, true)])
                .Solve()
                .EnergyJ,
            1e3
        );
    }

    [Fact]
    public void Slope_curve_and_tunnel_are_averaged_over_the_train()
    {
        Track track = Line(3000, 100, (0, 0), (1000, 10)) with
        {
            Curves = [new Curve(0, 3000, 1 / 600.0, 1 / 600.0)],
            Tunnels = [new Tunnel(1000, 2000, 40)],
        };
        Route route = new(
            track,
            Ideal with
            {
                LengthM = 200,
                TunnelDrags = [new TunnelDrag(20, 6), new TunnelDrag(60, 2)],
            },
            [0, 3000]
        );
        Assert.Equal(1e5 * 9.81 * (0.005 + 0.001) + 4 * 0.5 * 20 * 20, route.ResistanceN(1099, 1101, 20), 0.1);
    }

    [Fact]
    public void Spare_time_on_level_track_is_spent_coasting_before_the_stop()
    {
        Plan fastest = Problem(Line(20_000, 120), Regional).Solve(),
            plan = Problem(Line(20_000, 120), Regional, 1.15 * fastest.ArrivalS).Solve();
        Assert.Equal(
            [Regime.Power, Regime.Cruise, Regime.Coast, Regime.Brake],
            plan.Phases.Select(phase => phase.Regime)
        );
        Assert.True(plan.EnergyJ < 0.85 * fastest.EnergyJ);
    }

    [Fact]
    public void The_hilly_line_has_its_published_fastest_run()
    {
        Plan plan = Problem(
                TrackFile.Read(Repo.File("config/tracks/hilly-5km.json")),
                TrainFile.Read(Repo.File("config/trains/metro-176t.json"))
            )
            .Solve();
        Assert.Equal(209.6, plan.ArrivalS, 0.05);
        Assert.Equal(77.18, plan.EnergyJ / 1e6, 0.05);
    }

    [Fact]
    public void The_intercity_run_has_the_energy_of_the_reference_solver()
    {
        Plan plan = Problem(
                TrackFile.Read(Repo.Shared("public/ttobench/tracks/00_var_speed_limit_100.json")),
                TrainFile.Read(Repo.File("config/trains/intercity-391t.json")),
                1541
            )
            .Solve();
        Assert.Equal(442.29, Units.ToKwh(plan.EnergyJ), 0.2);
    }

    [Theory]
    [InlineData(60, 1, "where the limit is 60")]
    [InlineData(72, 0.5, "of traction")]
    public void The_validator_refuses_a_plan_that_the_train_cannot_drive(double limitKmh, double adhesion, string cause)
    {
        Plan plan = Problem(Line(2000, 72), Ideal).Solve();
        Assert.Contains(
            cause,
            new PlanValidator()
                .Validate(Problem(Line(2000, limitKmh), Ideal.WithAdhesion(adhesion)), plan)
                .Refusal.Reason
        );
    }

    [Fact]
    public void An_impossible_request_is_refused_with_its_reason()
    {
        Assert.Contains("earliest possible arrival is at 120.0 s", Problem(Line(2000, 72), Ideal, 110).Refusal());
        Assert.Contains("stalls on the climb of 140‰", Problem(Line(3000, 72, (0, 0), (500, 140)), Ideal).Refusal());
        Assert.Contains(
            "cannot slow down for the stop",
            Problem(Line(2000, 72), Ideal, start: new TrainState(1900, 20, 0)).Refusal()
        );
    }

    [Fact]
    public void A_minimum_hold_removes_a_short_coast()
    {
        PlanningProblem OverADip(DrivingRules rules) =>
            Problem(Line(20_000, 120, (0, 0), (6000, -6), (6060, 0)), Regional with { LengthM = 0 }, 900, rules: rules);
        Assert.Contains(OverADip(null).Solve().Phases, phase => phase is { Regime: Regime.Coast, DurationS: < 12 });
        Assert.DoesNotContain(OverADip(new DrivingRules { MinHoldS = 12 }).Solve().Phases, phase =>
            phase.DurationS < 12
        );
    }
}
