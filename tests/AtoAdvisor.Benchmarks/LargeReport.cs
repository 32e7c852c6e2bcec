using System.Diagnostics;
using System.IO.Compression;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Trials;
using AtoAdvisor.Studies.Proof;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Benchmarks;

/// <summary>How fast <c>ato report</c> reads journals, and what the sums of a large fleet's year take.</summary>
internal static class LargeReport
{
    private const int Vehicles = 20;
    private const int Days = 365;
    private const int RunsADay = 600;
    private const int Routes = 10;
    private const int SectionsOfRoute = 60;
    private const int Drivers = 60;

    public static void Run(string ato)
    {
        // First, so that the peak is its own.
        SumYear();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ato-bench-");
        Scenario line = ScenarioFile.Read("hil-sim/stories/on-time.json", TimeZoneInfo.Utc, _ => { });
        new FleetTrial(line) { Vehicles = Vehicles, Days = 15 }.Run(folder.FullName, _ => { }, default);
        double megabytes = folder.GetFiles("journal-*", SearchOption.AllDirectories).Sum(TextBytes) / 1e6;
        long began = Stopwatch.GetTimestamp();
        Scaling.Time(
            $"{megabytes:F0} MB of journal",
            ato,
            "report",
            folder.FullName,
            "--out",
            Path.Combine(folder.FullName, "runs.csv")
        );
        double rate = megabytes / Stopwatch.GetElapsedTime(began).TotalSeconds / Environment.ProcessorCount;
        Console.WriteLine($"  That is {rate:F0} MB a second on each of {Environment.ProcessorCount} cores.");
        folder.Delete(recursive: true);
    }

    private static long TextBytes(FileInfo packed)
    {
        using GZipStream text = new(packed.OpenRead(), CompressionMode.Decompress);
        using MemoryStream whole = new();
        text.CopyTo(whole);
        return whole.Length;
    }

    /// <summary>Each vehicle works one route a day, with two drivers.</summary>
    private static void SumYear()
    {
        long began = Stopwatch.GetTimestamp();
        Random random = new(1);
        Ledger ledger = new();
        for (int vehicleDay = 0; vehicleDay < Vehicles * Days; vehicleDay++)
        {
            (int day, int vehicle) = Math.DivRem(vehicleDay, Vehicles);
            int route = random.Next(Routes);
            string[] drivers = [$"{random.Next(Drivers)}", $"{random.Next(Drivers)}"];
            for (int run = 0; run < RunsADay; run++)
            {
                SectionName section = new("", $"{route}", $"{run % SectionsOfRoute}");
                ledger.Add(
                    new FleetRun(
                        $"{vehicle}",
                        DateOnly.FromDayNumber(day),
                        $"{route}",
                        section,
                        IsDark: int.IsEvenInteger(day + vehicle)
                    )
                    {
                        Driver = drivers[2 * run / RunsADay],
                        Identity = run,
                        Energy = new RunEnergy(
                            IsMetered: true,
                            MassKg: 1,
                            UsedJ: 1 + random.NextDouble(),
                            SteadyJ: 1,
                            SizeJ: 1
                        ),
                    }
                );
            }
        }

        ledger.Close();
        using var process = Process.GetCurrentProcess();
        Console.WriteLine(
            $"The sums of {ledger.Whole.Runs} runs: {Stopwatch.GetElapsedTime(began).TotalSeconds:F0} s, {process.PeakWorkingSet64 / 1e6:F0} MB"
        );
    }
}
