using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Savings;

/// <summary>Measures what the advice saves on a line, with one simulated driver for each seed.</summary>
public sealed record SavingStudy(Track Track, Train Train)
{
    public const int UsualSeeds = 4;

    public int Seeds { get; init; } = UsualSeeds;

    public DriverKind Driver { get; init; } = DriverKind.Experienced;

    /// <summary>The service's setting of that name. The simulated driver does not change with it.</summary>
    public double? ReactionS { get; init; }

    /// <param name="progress">Hears the share that is done.</param>
    public SavingTrial[] Run(Timetable timetable, Action<double> progress, CancellationToken cancellation) =>
        InParallel(Seeds, progress, (index, advance) =>
            SavingTrial.Of(Scenario(timetable, index), ReactionS, advance, cancellation)
        );

    /// <summary>Drives single sections by the advice, each in its own time. The drivers take turns.</summary>
    /// <returns>Null for one whose stop was not reached.</returns>
    public Arrival?[] Repeat(
        IReadOnlyList<(Stop From, Stop To, double RunningS)> runs,
        Action<double> progress,
        CancellationToken cancellation
    ) => InParallel(runs.Count, progress, (index, advance) =>
        {
            Timetable timetable = Timetabling.OneSection(runs[index].From, runs[index].To, runs[index].RunningS);
            Verdict advised = SavingTrial.Follow(Scenario(timetable, index), ReactionS, cancellation);
            advance(1);
            return advised.Arrivals.FirstOrDefault();
        });

    private static T[] InParallel<T>(int count, Action<double> progress, Func<int, Action<double>, T> work)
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

    private Scenario Scenario(Timetable timetable, int index) =>
        new(Track.Name, Track, Train, timetable) { Driver = Driver, Seed = 1 + index % Seeds };
}
