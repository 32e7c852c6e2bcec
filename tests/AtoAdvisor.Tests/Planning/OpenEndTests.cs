using System.Text.Json;
using AtoAdvisor.Core.Journeys;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Planning;

/// <summary>Runs that begin or end at speed, and trains that change ends.</summary>
public sealed class OpenEndTests : IDisposable
{
    private const string Header = "stop,arrival,departure,position_m,min_speed_kmh,max_speed_kmh\n";
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_run_that_ends_at_speed_powers_only_until_it_can_coast_there_in_time()
    {
        // At 1 m/s² up to v and then on without resistance, 1000 m take v/2 + 1000/v seconds: 60 s for 20 m/s.
        Route route = new(Line(2000, 150), Ideal, [0, 1000]);

        Plan plan = new PlanningProblem(route, default, [new Waypoint("T", 1000, IsStop: false).DueAt(60)]).Solve();

        Assert.Equal(20, plan.Passages[^1].SpeedMps, 0.02);
        Assert.Equal(Ideal.MassKg * 20 * 20 / 2, plan.EnergyJ, 0.003 * plan.EnergyJ);
        Assert.Equal(60, Assert.Single(plan.Sections()).DurationS, 0.1);
    }

    [Fact]
    public void Any_run_that_a_plan_passes_can_be_ended_there_for_no_more_energy()
    {
        int tried = 0;
        foreach (RandomRailway random in Enumerable.Range(1, 150).Select(seed => new RandomRailway(seed)))
        {
            // A plan does not brake at an open end only to regenerate, so that is no fair comparison.
            Train train = random.Train() with { RegenerationEfficiency = 0 };
            if (random.Problem(random.Track(), train) is not { } whole)
            {
                continue;
            }

            Plan through = whole.Solve();
            double endM = double.Lerp(whole.Start.DistanceM, whole.Waypoints[0].DistanceM, random.Between(0.3, 0.8));
            Waypoint end = new Waypoint("T", endM, IsStop: false).DueAt(through.TimeAt(endM)) with
            {
                MinSpeedMps = 0.9 * through.SpeedAt(endM),
            };

            Plan ended = new PlanningProblem(whole.Route, whole.Start, [end]).Solve();

            Assert.True(
                ended.EnergyJ <= through.EnergyAt(endM) + 0.005 * through.TractionJ + whole.Route.Train.MassKg,
                $"case {tried}"
            );
            tried++;
        }

        Assert.True(tried > 100);
    }

    [Theory]
    [InlineData(",08:00:00Z,,2000,54,", 54)]
    [InlineData(",08:00:00Z,,2000,,72", 72)]
    [InlineData(",08:00:00Z,,2000,,", 100)]
    public void A_run_begins_at_its_timing_points_lowest_speed_or_else_as_fast_as_it_may(
        string firstRow,
        double speedKmh
    )
    {
        JsonElement plan = Plan($"{firstRow}\nHigh Moor,08:02:20Z,,,,");

        Assert.Equal(speedKmh, plan.Number("phases.0.start_speed_kmh"), 0.02);
        Assert.Equal((2300, 140), (plan.Number("sections.0.end_m"), Math.Round(plan.Number("time_s"))));
    }

    [Fact]
    public void A_run_that_ends_at_speed_can_still_keep_the_limit_just_beyond_its_end()
    {
        // 60 km/h holds from 7000 m, and the train brakes at 1 m/s².
        JsonElement plan = Plan("High Moor,,08:00:00Z,,,\n,,,6950,,");

        Assert.Equal(3.6 * Math.Sqrt(Math.Pow(60 / 3.6, 2) + 2 * 50), plan.Number("timing_points.0.speed_kmh"), 0.1);
    }

    [Fact]
    public void A_run_cannot_begin_at_a_timing_point_that_has_no_time() =>
        Ran.Ato([
                "plan",
                .. Repo.Valley,
                "--timetable",
                _scratch.Write("t.csv", Header + ",,,2000,,\nHigh Moor,08:02:20Z,,,,"),
            ])
            .Refuses(2, "a timing point that has a time");

    [Fact]
    public void A_train_that_turns_back_leads_with_its_other_end()
    {
        Track track = Line(3000, 100) with { SpeedLimitsMps = LimitsKmh((0, 100), (2300, 30), (2500, 100)) };
        Train train = Ideal with { LengthM = 400 };
        Journey journey = new Journey([
            Stop(0),
            Stop(3000),
            new Call("under the train", 2800, IsStop: false),
            Stop(0),
        ]).For(train);

        Route route = journey.RouteOn(track, train);

        Assert.Equal((5600, 2600), (route.LengthM, route.PositionAt(3000)));
        Assert.Equal(
            [100, 30, 30, 100],
            new[] { 3099, 3101, 3699, 3701 }.Select(atM => Math.Round(3.6 * route.LimitAt(atM)))
        );
        Assert.Equal([3000, 5600], journey.Waypoints(1, 3, beyondM: 0).Select(point => point.DistanceM));
    }

    [Fact]
    public void A_move_back_that_is_shorter_than_the_train_is_made_without_changing_ends() =>
        Assert.Equal(
            3300,
            new Journey([Stop(0), Stop(3000), Stop(2700)]).For(Ideal with { LengthM = 400 }).DistanceM(2)
        );

    private static Call Stop(double positionM) =>
        new($"{positionM}", positionM, IsStop: true) { Departure = TimeWindow.At(0) };

    private JsonElement Plan(string rows) =>
        Ran.Ato(["plan", .. Repo.Valley, "--timetable", _scratch.Write("t.csv", Header + rows), "--json"]).Json;
}
