using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;
using Microsoft.Extensions.Logging.Abstractions;

namespace AtoAdvisor.Benchmarks;

/// <summary>How long it takes to answer a sample while the service's ladder works, and how long that takes.</summary>
internal static class CabFigures
{
    private const int WarmUps = 18;
    private const int Journeys = 54;
    private const int LongJourneys = 6;
    private const double LongestSectionM = 50_000;

    public static void Run()
    {
        Measure(null, Enumerable.Range(Journeys + 1, WarmUps).Select(RandomJourney));
        Measure($"{Journeys} random journeys", Enumerable.Range(1, Journeys).Select(RandomJourney));
        Measure(
            $"{LongJourneys} journeys with sections of up to 50 km",
            Enumerable.Range(1, LongJourneys).Select(LongJourney)
        );
    }

    private static Scenario RandomJourney(int seed) => Disturbed(Campaign.DrawLine(seed, []), seed);

    private static Scenario LongJourney(int seed)
    {
        RailwayKind kind = GeneratedLines.Kinds[^1] with { LongestSectionM = LongestSectionM };
        Track track = GeneratedLines.Draw(kind, new Dice(seed, "line"));
        return Disturbed(
            new Scenario(track.Name, track, kind.Train, Timetabling.AllStops(track, kind.Train, 0.1, Direction.Along)),
            seed
        );
    }

    private static Scenario Disturbed(Scenario line, int seed) =>
        Campaign.Draw(line, seed, lightest: 0.95, heaviest: 1.05);

    /// <param name="title">Null prints nothing.</param>
    private static void Measure(string? title, IEnumerable<Scenario> scenarios)
    {
        TimedRung optimal = new(Planners.CreateOptimal());
        using Health health = new(new QuietLog(NullLogger.Instance));
        Rung[] rungs = [new(Planners.Create(Planners.Coasting, new LineTables())), optimal];
        using PlannerLadder ladder = new(rungs, TimeSpan.FromSeconds(1), health);
        List<double> samplesMs = [];
        List<double> allocatedBytes = [];
        foreach (Scenario scenario in scenarios)
        {
            new Simulation(scenario, new TimedLink(scenario, ladder, samplesMs, allocatedBytes)).Run();
        }

        if (title is not null)
        {
            Console.WriteLine($"{title}:");
            Console.WriteLine($"  {samplesMs.Count} samples to advice and plan in ms: {Spread.Of(samplesMs)}");
            Console.WriteLine($"  Bytes that the advisor allocates for one: {Spread.Of(allocatedBytes, "F0")}");
            Console.WriteLine(
                $"  {optimal.SearchesMs.Count} searches beside them in ms: {Spread.Of([.. optimal.SearchesMs])}"
            );
        }
    }

    private sealed class TimedRung(IPlanner planner) : Rung(planner)
    {
        public ConcurrentQueue<double> SearchesMs { get; } = [];

        protected override Sequence Instruct(SequenceRequest request, Plan curve, CancellationToken cancellation)
        {
            long began = Stopwatch.GetTimestamp();
            Sequence sequence = base.Instruct(request, curve, cancellation);
            SearchesMs.Enqueue(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            return sequence;
        }
    }

    /// <summary>Does for each sample what the service's advice thread does, but for sending.</summary>
    private sealed class TimedLink(
        Scenario scenario,
        ISequenceSource ladder,
        List<double> timesMs,
        List<double> allocatedBytes
    ) : IAdvisorLink
    {
        private readonly Advisor _advisor = Advisor.Create(scenario.ToSetup(), ladder, AdvisorMemory.Empty);

        public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer)
        {
            long began = Stopwatch.GetTimestamp();
            long beforeBytes = GC.GetAllocatedBytesForCurrentThread();
            if (sample is not { } given || _advisor.Advise(given) is not { } advice)
            {
                return null;
            }

            allocatedBytes.Add(GC.GetAllocatedBytesForCurrentThread() - beforeBytes);
            byte[] message = AdviceMessage.Write(advice);
            GC.KeepAlive(_advisor.Plan);
            timesMs.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            return SeenAdvice.Read(message);
        }

        public void SendNoise(byte[] bytes) { }

        public Answer? Order(string command) =>
            _advisor.Order(
                CommandMessage.Read(Encoding.UTF8.GetBytes(command), scenario.Track, TimeZoneInfo.Utc).Command!
            );
    }
}
