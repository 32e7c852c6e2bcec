using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Trials;
using AtoAdvisor.Studies.Proof;

namespace AtoAdvisor.Tests.Proof;

/// <summary>A driver who drives steadily needs what the yardstick says, whatever they meet.</summary>
public sealed class YardstickTests : IDisposable
{
    // The meter's samples miss a part of each step in the power, and the mass is learned to about 1%.
    private const double Within = 0.025;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private static Scenario Steady => SmallTrial.Line with { Driver = DriverKind.Ignores, SteadyMps = [18] };

    [Theory]
    [InlineData(SensorKind.Pato, 0.85, 14)]
    [InlineData(SensorKind.Pato, 1.25, 20)]
    [InlineData(SensorKind.Fused, 1.15, 18)]
    public void A_load_and_a_pace_make_no_difference(SensorKind sensors, double load, double speedMps)
    {
        FleetRun[] runs = Drive(Steady with { Sensors = sensors, Load = load, SteadyMps = [speedMps] }, Orders.None);

        // With a tachometer a journal has only the filtered speed, which lags.
        double massWithin = sensors == SensorKind.Fused ? 0.03 : 0.015;
        Assert.All(runs, run => Assert.Equal(1, run.Energy.MassKg / (load * Steady.Train.MassKg), massWithin));
    }

    [Fact]
    public void A_halt_just_before_the_platform_is_no_call_and_its_restart_no_waste()
    {
        double signalM = Steady.Track.Stops[1].PositionM - 45;

        FleetRun[] runs = Drive(
            Steady with
            {
                Checks = [TrafficCheck.Halt(600, waitS: 15), TrafficCheck.Halt(signalM, waitS: 15)],
            },
            Orders.None
        );

        Assert.Equal([2, 0], runs.Select(run => run.Halts));
        Assert.True(runs[0].DelayS > 30);
    }

    [Fact]
    public void A_temporary_restriction_is_no_waste()
    {
        Restriction slow = new(600, 800, SpeedMps: 6);
        TrafficCheck kept = new(
            slow.FromM,
            slow.ToM + Steady.Train.LengthM,
            slow.SpeedMps - BrakingHabit.Reserves.LimitMarginMps,
            WaitS: 0
        );

        Drive(
            Steady with
            {
                Checks = [kept],
            },
            Orders.None with
            {
                Restrictions = [new RestrictCommand("works", slow)],
            }
        );
    }

    [Fact]
    public void A_line_file_gives_back_the_physics_of_every_bundled_train_and_the_names_of_the_stops()
    {
        foreach (
            Train train in BundledTrains
                .Names.Concat(Directory.GetFiles(Repo.File("config/trains")))
                .Select(name => TrainFile.Read(name))
        )
        {
            AdvisorSetup setup = Steady.ToSetup() with { Train = train };
            LineFile.Provide(_scratch[""], setup);

            LineFile read = LineFile.Read(_scratch[LineFile.NameFor(setup)]);

            Assert.Equal(Steady.Track.Stops.Select(stop => stop.Name), read.Track.Stops.Select(stop => stop.Name));
            Assert.Equal(FlatOutS(Steady.Track, train), FlatOutS(read.Track, read.Train), 0.01);
            Assert.Equal(
                train.ReturnedShare / train.TractionEfficiency,
                read.Train.ReturnedShare / read.Train.TractionEfficiency,
                1e-6
            );
        }

        static double FlatOutS(Track track, Train train) =>
            new FlatOutRun(
                new TrainPhysics(train, new Line(track)),
                0,
                0,
                track.Stops[^1].PositionM,
                BrakingHabit.Reserves
            ).RunningS;
    }

    [Fact]
    public void The_first_version_of_a_line_file_still_opens()
    {
        LineFile read = LineFile.Read(Repo.File("tests/fixtures/v1/line.json.gz"));

        Assert.Equal(
            ("Mill Lane", 1650, 0.87),
            (read.Track.Stops[1].Name, read.Track.Stops[1].PositionM, read.Train.TractionEfficiency)
        );
    }

    /// <summary>Asserts that both runs need what steady driving does.</summary>
    private FleetRun[] Drive(Scenario scenario, Orders orders)
    {
        LineFile.Provide(_scratch[""], scenario.ToSetup());
        using (FileStream journal = File.Create(_scratch["journal-000001.jsonl"]))
        {
            new Simulation(
                scenario,
                new JournalLink(
                    scenario.ToSetup(),
                    AdvisorMemory.Empty with
                    {
                        Orders = orders,
                    },
                    "unit",
                    isDark: true,
                    journal
                )
            )
            {
                Habit = BrakingHabit.Reserves with { Share = 0.75 },
            }.Run();
        }

        List<FleetRun> runs = [];
        new FleetProof { Counted = runs.Add }.Read([_scratch[""]], _ => { }, default);
        Assert.Equal(["Mill Lane", "High Moor"], runs.Select(run => run.Section.To));
        Assert.All(runs, run => Assert.True(run.Energy.IsMetered));
        Assert.All(runs, run => Assert.Equal(1, run.Energy.UsedJ / run.Energy.SteadyJ, Within));
        return [.. runs];
    }
}
