using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Cli.Commands;

/// <summary>How fast a simulation runs, and who hears of it.</summary>
internal sealed record Watching(
    double? Speed,
    Action<Sample>? Sampled,
    Action<TracePoint, SeenAdvice?>? Watcher = null
);

/// <summary>What one scenario file holds: a journey, or the trips of a block.</summary>
internal sealed record Story(IReadOnlyList<Scenario> Scenarios, Block? Block)
{
    public static Story Read(string path, TimeZoneInfo zone, Action<string> warn, DateOrder order) =>
        ScenarioFile.ReadBlock(path, warn) is { } block
            ? new Story(block.Trips, block)
            : new Story([ScenarioFile.Read(path, zone, warn, order)], Block: null);

    public Story With(Func<Scenario, Scenario> change) => this with { Scenarios = [.. Scenarios.Select(change)] };

    /// <summary>One in this process.</summary>
    public IAdvisorLink NewAdvisor() => Block?.NewAdvisor() ?? new DirectLink(Scenarios[0].ToSetup());

    /// <param name="nearS">Picks the day of a timetable that has no dates.</param>
    public Verdict[] Run(IAdvisorLink link, double nearS, Watching watching, CancellationToken cancellation)
    {
        (double? speed, Action<Sample>? sampled, Action<TracePoint, SeenAdvice?>? watcher) = watching;
        if (Block is null)
        {
            return
            [
                new Simulation(Scenarios[0], link, nearS)
                {
                    Speed = speed,
                    Sampled = sampled,
                    Watcher = watcher,
                }.Run(cancellation),
            ];
        }

        return [.. (Block with { Trips = Scenarios }).Run(link, Trip, cancellation)];

        Simulation Trip(Scenario trip, Simulation? before) =>
            new(trip, link, before) { Speed = speed, Watcher = watcher };
    }
}
