using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;

namespace AtoAdvisor.HilSim.Scenarios;

/// <summary>
/// Many seeded journeys with random lines, drivers, sensors, loads and events. A seed is all that makes one.
/// </summary>
public static class Campaign
{
    private const double BundledShare = 0.5;
    private const double LeastSupplement = 0.06;
    private const double MostSupplement = 0.18;
    private const double MostWheelWear = 0.03;

    // A receiver's error wanders by 1.5 m, and no advisor can know it. This is four times that.
    private const double MostStopErrorByGnssM = 6;

    /// <summary>One of the lines given. With none, a bundled or a generated one, in either direction.</summary>
    public static Scenario DrawLine(int seed, IReadOnlyList<Scenario> given)
    {
        Dice dice = new(seed, "line");
        if (given.Count > 0)
        {
            return dice.OneOf(given);
        }

        RailwayKind kind = dice.OneOf(GeneratedLines.Kinds);
        (Track track, Train train) = dice.Chance(BundledShare)
            ? dice.OneOf(BundledLines.All)
            : (GeneratedLines.Draw(kind, dice), kind.Train);
        double supplement = dice.Between(LeastSupplement, MostSupplement);
        Direction direction = dice.OneOf(Enum.GetValues<Direction>());
        TimetableRow[] calls = RandomCalls.Draw(Timetabling.StopsOf(track, direction), dice);
        return new Scenario(track.Name, track, train, Timetabling.Through(track, train, supplement, calls));
    }

    /// <summary>
    /// A journey on a scenario's line. Any 18 seeds in a row give every driver with every kind of sensor.
    /// </summary>
    public static Scenario Draw(Scenario line, int seed, double lightest, double heaviest)
    {
        Dice dice = new(seed, "journey");
        DriverKind driver = InTurn<DriverKind>(seed);
        SensorKind sensors = InTurn<SensorKind>(seed / Enum.GetValues<DriverKind>().Length);
        Expectations expect = new() { MostOverspeedKmh = 0, KeepsTimes = driver != DriverKind.Ignores };
        return line with
        {
            Name = $"{line.Name}, seed {seed} ({driver.Word()}, {sensors.Word()})",
            Track = GeneratedLines.WithCoordinates(line.Track),
            Seed = seed,
            Driver = driver,
            Sensors = sensors,
            Load = dice.Between(lightest, heaviest),
            WheelWear = dice.Between(0, MostWheelWear),
            Events = new RandomEvents(line, sensors, dice).Draw(lightest, heaviest),
            Expect = sensors == SensorKind.Pato ? expect : expect with { MostStopErrorM = MostStopErrorByGnssM },
        };
    }

    /// <summary>Journeys on one line, from its seed on.</summary>
    public static Verdict[] Run(
        Scenario line,
        int journeys,
        double lightest,
        double heaviest,
        Action<double> progress,
        CancellationToken cancellation = default
    ) => Run(journeys, index => Draw(line, line.Seed + index, lightest, heaviest), progress, cancellation);

    /// <param name="draw">Gives each journey by its index, on any thread.</param>
    public static Verdict[] Run(
        int journeys,
        Func<int, Scenario> draw,
        Action<double> progress,
        CancellationToken cancellation = default
    )
    {
        var verdicts = new Verdict[journeys];
        int done = 0;
        // Unbounded, the pool takes long journeys for blocked ones, and adds threads that only crowd the memory.
        ParallelOptions onEveryCore = new()
        {
            CancellationToken = cancellation,
            MaxDegreeOfParallelism = Environment.ProcessorCount,
        };
        Parallel.For(0, journeys, onEveryCore, RunOne);
        return verdicts;

        void RunOne(int index)
        {
            Scenario drawn = draw(index);
            DirectLink advisor = new(drawn.ToSetup());
            verdicts[index] = new Simulation(drawn, advisor).Run(cancellation);
            if (journeys > 1)
            {
                // The traces of a large campaign would not fit in memory.
                verdicts[index].Trace.Clear();
                verdicts[index].Trace.TrimExcess();
            }

            progress((double)Interlocked.Increment(ref done) / journeys);
        }
    }

    public static DriverTally[] Tally(IEnumerable<Verdict> verdicts) =>
        [
            .. verdicts
                .GroupBy(verdict => verdict.Scenario.Driver)
                .OrderBy(group => group.Key)
                .Select(group => OfDriver(group.Key, new Tally([.. group]))),
        ];

    /// <summary>
    /// The true train, flat out within the usual reserves from the last upset, would have been on time.
    /// </summary>
    public static bool CouldBeKept(Scenario scenario, Arrival arrival) =>
        arrival.SoonestS <= arrival.TimeS - arrival.LateS;

    private static DriverTally OfDriver(DriverKind driver, Tally tally) =>
        new(
            driver,
            tally.Journeys,
            tally.Kept + tally.Missed,
            tally.Kept,
            tally.WorstOverspeedKmh,
            tally.WorstStopErrorM,
            tally.ChangesPerSection
        );

    private static T InTurn<T>(int seed)
        where T : struct, Enum
    {
        T[] values = Enum.GetValues<T>();
        return values[(uint)seed % values.Length];
    }
}
