using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Savings;

/// <summary>A run that was really made, with what held it up on the way.</summary>
public sealed record RunToRepeat(Stop From, Stop To, double RunningS, IReadOnlyList<TrafficCheck> Checks);

/// <summary>Measures what the advice saves on a line, with one simulated driver for each seed.</summary>
public sealed record SavingStudy(Track Track, Train Train)
{
    public const int UsualSeeds = 4;

    // A run through checks is tried with so many due times, until it takes the recorded time to within this.
    private const int MostDueTimes = 4;
    private const double SameTimeS = 2;

    public int Seeds { get; init; } = UsualSeeds;

    public DriverKind Driver { get; init; } = DriverKind.Experienced;

    /// <summary>The service's setting of that name. The simulated driver does not change with it.</summary>
    public double? ReactionS { get; init; }

    /// <summary>Unplanned halts of 10 to 30 s. A seed's three runs meet the same ones.</summary>
    public double HaltsPerKm { get; init; }

    /// <summary>
    /// Gives the resistance and the drive's losses. Its mass and receptivity belong in <see cref="Train"/>.
    /// </summary>
    public LearnedModel? Model { get; init; }

    internal int FirstSeed { get; init; } = 1;

    /// <summary>The true mass over that which the advisor is told.</summary>
    internal double Load { get; init; } = 1;

    /// <param name="progress">Hears the share that is done.</param>
    public SavingTrial[] Run(Timetable timetable, Action<double> progress, CancellationToken cancellation)
    {
        Journey journey = timetable.Near(Timetable.AnyDayS).For(Train);
        return InParallel(Seeds, progress, (index, advance) =>
        {
            Scenario scenario = Scenario(timetable, index);
            TrafficCheck[] halts = RandomHalts.Draw(journey, HaltsPerKm / 1000, scenario.Seed);
            return SavingTrial.Of(scenario with { Checks = halts }, ReactionS, advance, cancellation);
        });
    }

    /// <summary>Drives single sections by the advice, each in its own time. The drivers take turns.</summary>
    /// <returns>Null for one whose stop was not reached.</returns>
    public Arrival?[] Repeat(
        IReadOnlyList<(Stop From, Stop To, double RunningS)> runs,
        Action<double> progress,
        CancellationToken cancellation
    ) => Repeat([.. runs.Select(run => new RunToRepeat(run.From, run.To, run.RunningS, []))], progress, cancellation);

    /// <summary>The same through each run's checks, of which the advisor knows nothing.</summary>
    public Arrival?[] Repeat(
        IReadOnlyList<RunToRepeat> runs,
        Action<double> progress,
        CancellationToken cancellation
    ) => InParallel(runs.Count, progress, (index, advance) =>
        {
            Arrival? arrival = Repeat(runs[index], index, cancellation);
            advance(1);
            return arrival;
        });

    internal static T[] InParallel<T>(int count, Action<double> progress, Func<int, Action<double>, T> work)
    {
        var results = new T[count];
        double done = 0;
        Lock gate = new();
        ParallelOptions onEveryCore = new() { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, count, onEveryCore, index => results[index] = work(index, Advance));
        return results;

        void Advance(double share)
        {
            lock (gate)
            {
                done += share;
                progress(done / count);
            }
        }
    }

    /// <summary>
    /// A checked train arrives after its due time, so that is moved until the run takes as long as it did.
    /// </summary>
    private Arrival? Repeat(RunToRepeat run, int index, CancellationToken cancellation)
    {
        Arrival? nearest = null;
        double dueS = run.RunningS;
        for (int tried = 0; tried < (run.Checks.Count > 0 ? MostDueTimes : 1) && dueS > 0; tried++)
        {
            Scenario scenario = Scenario(Timetabling.OneSection(run.From, run.To, dueS), index) with
            {
                Checks = run.Checks,
            };
            if (SavingTrial.Follow(scenario, ReactionS, cancellation).Arrivals is not [var arrival])
            {
                break;
            }

            nearest = nearest is not null && OffS(nearest) <= OffS(arrival) ? nearest : arrival;
            if (OffS(arrival) <= SameTimeS)
            {
                break;
            }

            dueS -= arrival.RunningS - run.RunningS;
        }

        return nearest;

        double OffS(Arrival arrival) => Math.Abs(arrival.RunningS - run.RunningS);
    }

    private Scenario Scenario(Timetable timetable, int index) =>
        new(Track.Name, Track, Train, timetable)
        {
            Driver = Driver,
            Seed = FirstSeed + index % Seeds,
            Load = Load,
            Model = Model,
            RealDrive = RealDrive.With(Model?.Losses ?? default, Train),
        };
}
