using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Formats.State;
using static AtoAdvisor.Tests.Networks.TownFeed;

namespace AtoAdvisor.Tests.Networks;

/// <summary>What is ordered or learned on one line holds on every line that runs there.</summary>
public sealed class GroundTests : IDisposable
{
    private readonly TownFeed _feed = new TownFeed().Block();

    public void Dispose() => _feed.Dispose();

    private static Track Straight(string name, (double, double) from, (double, double) to, double lengthM = 1000) =>
        new()
        {
            Name = name,
            Stops = [new Stop("A", 0), new Stop("B", lengthM)],
            SpeedLimitsMps = new StepProfile([new Step(0, 20)]),
            Coordinates =
            [
                new(0, At(from).LatitudeDeg, At(from).LongitudeDeg),
                new(lengthM, At(to).LatitudeDeg, At(to).LongitudeDeg),
            ],
        };

    /// <summary>A restriction from 400 to 600 m of a line that runs east, as another track has it.</summary>
    private static LaidRestriction LaidOn(Track other)
    {
        Advisor first = new(new AdvisorSetup(Straight("east", (0, 0), (1000, 0)), Railway.Ideal, null), NoPlans);
        first.Order(new RestrictCommand("works", new Restriction(400, 600, 5)));
        return new Advisor(new AdvisorSetup(other, Railway.Ideal, null), NoPlans, first.Memory).Restrictions.Single();
    }

    private static IPlanSource NoPlans => new DirectPlanSource(Planners.CreateOptimal());

    private static (double, double)[] Zones(LaidRestriction laid) =>
        [.. laid.Zones.Select(zone => (Math.Round(zone.FromM), Math.Round(zone.ToM)))];

    private Tram OnDuty()
    {
        Tram tram = new(_feed.Network(), atS: -60);
        tram.Stand(5);
        tram.Accepts(""" "type":"duty","block":"b" """);
        return tram;
    }

    [Fact]
    public void A_restriction_binds_a_line_that_runs_the_other_way_or_begins_within_it()
    {
        Assert.Equal([(300, 500)], Zones(LaidOn(Straight("west", (900, 5), (-100, 5)))));
        Assert.Equal([(-100, 100)], Zones(LaidOn(Straight("short", (500, 0), (1500, 0)))));
    }

    [Fact]
    public void A_restrictions_direction_is_that_on_the_ground()
    {
        Advisor east = new(new AdvisorSetup(Straight("east", (0, 0), (1000, 0)), Railway.Ideal, null), NoPlans);
        east.Order(new RestrictCommand("works", new Restriction(400, 600, 5) { Direction = Direction.Along }));

        Advisor west = new(
            new AdvisorSetup(Straight("west", (900, 5), (-100, 5)), Railway.Ideal, null),
            NoPlans,
            east.Memory
        );

        Assert.Equal(Direction.Against, west.Restrictions.Single().Zones.Single().Direction);
    }

    [Fact]
    public void It_binds_no_line_that_crosses_it_or_runs_in_the_next_street()
    {
        Assert.Empty(LaidOn(Straight("north", (500, -500), (500, 500))).Zones);
        Assert.Empty(LaidOn(Straight("beside", (0, 80), (1000, 80))).Zones);
    }

    [Fact]
    public void In_doubt_it_is_kept_to_and_marked()
    {
        LaidRestriction near = LaidOn(Straight("beside", (0, 35), (1000, 35)));
        LaidRestriction unmapped = LaidOn(Straight("east", (0, 0), (1000, 0)) with { Coordinates = [] });

        Assert.All([near, unmapped], laid => Assert.Equal([(400, 600)], Zones(laid)));
        Assert.All([near, unmapped], laid => Assert.True(laid.IsInDoubt));
        Assert.False(LaidOn(Straight("same", (0, 5), (1000, 5))).IsInDoubt);
    }

    [Fact]
    public void It_stays_at_its_place_when_its_own_track_gets_a_new_chainage() =>
        Assert.Equal([(650, 850)], Zones(LaidOn(Straight("east", (-250, 0), (1000, 0), lengthM: 1250))));

    [Fact]
    public void One_that_is_given_by_coordinates_follows_a_line_that_the_vehicle_is_not_on_yet()
    {
        static string End(Location place) =>
            $$"""{"latitude":{{place.LatitudeDeg}},"longitude":{{place.LongitudeDeg}}}""";
        Tram tram = new(_feed.Network(), atS: -60);

        tram.Accepts($""" "type":"restrict","speed_kmh":10,"from":{End(At((1500, 0)))},"to":{End(At((1900, 400)))} """);
        Answer nowhere = tram.Order(
            $""" "type":"restrict","speed_kmh":10,"from":{End(At((0, 0)))},"to":{End(At((0, 900)))} """
        );
        tram.Restart();
        tram.Stand(5);
        (double FromM, double ToM) onRoute1 = Zones(tram.Link.Advisor.Restrictions.Single()).Single();
        tram.Accepts(""" "type":"duty","trip":"out-2" """);

        Assert.False(nowhere.Accepted);
        Assert.Equal(1500, onRoute1.FromM);
        Assert.InRange(onRoute1.ToM, 1750, 1860);
        Assert.Equal([(1500, 2234)], Zones(tram.Link.Advisor.Restrictions.Single()));
    }

    [Fact]
    public void Restrictions_and_adhesion_outlast_trips_and_restarts_and_are_lifted_from_any_line()
    {
        Tram tram = OnDuty();
        tram.Accepts(""" "type":"restrict","from_m":2000,"to_m":2100,"speed_kmh":35 """, "dale");
        tram.Accepts(""" "type":"restrict","from_m":1000,"to_m":1200,"speed_kmh":40 """, "shared");
        tram.Accepts(""" "type":"adhesion","factor":0.7 """);
        tram.Work(1, isBack: false, 0);
        Advice[] back = tram.Work(1, isBack: true, 400);
        tram.On(2).Stand(40);
        tram.Restart();

        tram.Accepts(""" "type":"lift","restriction":"dale" """);
        Advice[] out2 = tram.Work(2, isBack: false, 800);

        Assert.Equal(1300, LimitedM(back, 40).Average(), tolerance: 10);
        Assert.Equal(350, LimitedM(back, 35).Average(), tolerance: 10);
        Assert.Equal(1100, LimitedM(out2, 40).Where(atM => atM < 1600).Average(), tolerance: 10);
        Assert.Equal(
            (0.7, "shared"),
            (tram.Link.Advisor.Orders.Adhesion, tram.Link.Advisor.Orders.Restrictions.Single().Id)
        );

        static IEnumerable<double> LimitedM(Advice[] advice, double kmh) =>
            advice
                .Where(each => Math.Abs(Units.ToKmh(each.LimitMps.Value) - kmh) < 0.01)
                .Select(each => each.Motion.Value.PositionM);
    }

    [Fact]
    public void A_red_signal_holds_each_trip_that_leads_to_it_and_no_other()
    {
        Tram tram = OnDuty();
        tram.StandUntil(0);
        tram.StopAt(800);
        tram.StopAt(1600);
        tram.Accepts(""" "type":"authority","end_m":2200 """);

        tram.Accepts(""" "type":"duty","trip":"out-2" """);
        Advice towardsElm = tram.Stand(3);
        tram.Restart();
        tram.Stand(3);
        tram.Accepts(""" "type":"duty","trip":"out-1" """);

        Assert.Null(towardsElm.Guidance.Value.Signal);
        Assert.Equal(600, tram.Stand(3).Guidance.Value.Signal.Value.InM, tolerance: 2);
    }

    [Fact]
    public void A_learned_force_acts_at_its_place_in_its_direction_and_makes_up_for_another_gradient()
    {
        using Scratch disk = new();
        Track east = Straight("east", (0, 0), (1000, 0));
        Track west = Straight("west", (1200, 0), (200, 0));
        Track rising = Straight("rising", (300, 0), (1300, 0)) with { Slopes = new StepProfile([new Step(0, 0.001)]) };
        LearnedModel learned = new(
            new(1e5, 100),
            null,
            [new ResistanceBin(400, 500, Direction.Along, 3000, 100, ZeroS)]
        );

        GroundFile.Write(disk["ground"], GroundModel.None.With(east, Railway.Ideal, learned), Railway.Ideal);
        GroundModel ground = GroundFile.Read(disk["ground"], Railway.Ideal);

        Assert.Equal((700, Direction.Against, 3000), Only(west));
        Assert.Equal((100, Direction.Along, 3000 - 981), Only(rising));
        Assert.Empty(ground.On(Straight("north", (450, -500), (450, 500)), Railway.Ideal).Resistance);
        Assert.Equal(ground.Forces, ground.With(west, Railway.Ideal, ground.On(west, Railway.Ideal)).Forces);

        (double, Direction, double) Only(Track line) =>
            ground
                .On(line, Railway.Ideal)
                .Resistance.Select(bin => (bin.FromM, bin.Direction, Math.Round(bin.ForceN)))
                .Single();
    }
}
