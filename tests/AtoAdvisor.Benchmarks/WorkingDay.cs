using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Benchmarks;

/// <summary>
/// The service works a block of 24 hours on a large network, by GNSS alone and in lockstep, with a fault or a command
/// on every trip.
/// </summary>
internal static class WorkingDay
{
    private const string Train = "tram";
    private const double ReportEveryS = 3 * 3600;

    // A person stops by eye, and the fixes wander by metres.
    private const double MostStopErrorM = 10;

    public static Block On(string folder) =>
        Block.Of(NetworkFolder.Open(folder), LargeNetwork.Block, date: null, TrainFile.Read(Train), trip =>
            trip with
            {
                Driver = DriverKind.Experienced,
                Load = 1.08,
                Expect = new Expectations { MostStopErrorM = MostStopErrorM },
            }
        );

    public static string[] Arguments(Block block) => ["--network", block.Network.Folder, "--train", Train];

    public static async Task RunAsync(string ato, string folder)
    {
        Block block = On(folder);
        block = block with { Trips = [.. block.Trips.Select((trip, index) => trip with { Events = [Upset(index)] })] };
        await using ServiceProcess rig = await ServiceProcess.CreateAsync(SensorKind.Nmea);
        rig.Start(ato, Arguments(block));
        double nextS = 0;
        List<Verdict> verdicts = await Task.Run(() =>
            block.Run(rig, (trip, before) => new Simulation(trip, rig, before) { Watcher = Watch }, default)
        );
        Report(rig, nextS);
        Arrival[] arrivals = [.. verdicts.SelectMany(verdict => verdict.Arrivals)];
        IEnumerable<string> kinds = arrivals
            .CountBy(arrival => arrival.Punctuality)
            .Select(kind => $"{kind.Value} {kind.Key}");
        Console.WriteLine(
            $"{verdicts.Count} of {block.Trips.Count} trips, {arrivals.Length} arrivals: {string.Join(", ", kinds)}."
        );
        IEnumerable<string> failures = verdicts.SelectMany(verdict =>
            verdict.Failures.Select(text => $"{verdict.Scenario.Name}: {text}")
        );
        Console.WriteLine($"Failures: {string.Join("; ", failures.DefaultIfEmpty("none"))}");

        void Watch(TracePoint _, SeenAdvice? advice)
        {
            if (advice?.TimeS - LargeNetwork.DepartureS >= nextS)
            {
                Report(rig, nextS);
                nextS += ReportEveryS;
            }
        }
    }

    private static void Report(ServiceProcess rig, double timeS)
    {
        rig.Service.Refresh();
        long diskBytes = rig
            .Folder.GetFiles("*", SearchOption.AllDirectories)
            .Sum(file => file.Exists ? file.Length : 0);
        Console.WriteLine(
            $"hour {timeS / 3600, 2:F0}: {rig.Service.WorkingSet64 / 1e6:F0} MB, "
                + $"{rig.Service.HandleCount} handles, {diskBytes / 1e6:F0} MB on disk"
        );
    }

    private static ScenarioEvent Upset(int trip)
    {
        const double AtM = 2100;
        ScenarioEvent[] upsets =
        [
            Command($$"""{"id":"{{trip}}","type":"restrict","from_m":{{600 + 5 * trip}},"to_m":800,"speed_kmh":40}"""),
            new(Happening.Garbage),
            new(Happening.Silence, ForS: 5),
            new(Happening.ClockGlitch, By: 3600),
            new(Happening.Hold, ForS: 60),
            new(Happening.GnssLoss, ForS: 15),
            Command($$"""{"id":"{{trip}}","type":"skip","stop":"Stop 25"}"""),
            Command($$"""{"id":"{{trip}}","type":"adhesion","factor":0.9}"""),
        ];
        return upsets[trip % upsets.Length] with { AtM = AtM };

        static ScenarioEvent Command(string text) => new(Happening.Command, Command: text);
    }
}
