using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Trials;
using AtoAdvisor.Studies.Proof;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Benchmarks;

/// <summary>How often the report's interval holds the true saving of a simulated fleet.</summary>
internal static class TrialCoverage
{
    private const int Stops = 4;

    public static void Run(int trials, int vehicles)
    {
        Scenario whole = ScenarioFile.Read("hil-sim/stories/on-time.json", TimeZoneInfo.Utc, _ => { });
        Scenario line = whole with
        {
            Timetable = whole.Timetable with { Rows = [.. whole.Timetable.Rows.Take(Stops)] },
        };
        FleetTrial fleet = new(line) { Vehicles = vehicles, Days = 2 };
        Measure("Advice is followed", fleet, trials);
        Measure("Nobody follows", fleet with { FollowingShare = 0 }, trials);
    }

    private static void Measure(string title, FleetTrial fleet, int trials)
    {
        (TrialTruth Truth, SavingEstimate Found)[] all =
        [
            .. Enumerable.Range(1, trials).Select(seed => Try(fleet, seed)),
        ];

        // The interval is for what such a fleet saves in the long run, which all the trials together tell.
        double truth = TrialTruth.Sum([.. all.Select(trial => trial.Truth)]).SavedShare!.Value;
        SavingEstimate[] found = [.. all.Select(trial => trial.Found)];
        Console.WriteLine(
            $"{title}: truly {truth:P2}; found {found.Average(each => each.Share):P2}, plainly {found.Average(each => each.PlainShare):P2}"
        );
        Console.WriteLine(
            $"  Of {trials} intervals, {found.Count(each => Holds(each, truth))} hold that, and {all.Count(trial => Holds(trial.Found, trial.Truth.SavedShare!.Value))} their own trial's truth."
        );
        Console.WriteLine($"  They reach {found.Average(each => each.HighShare - each.LowShare) / 2:P2} to each side.");
        Console.WriteLine(
            $"  {string.Join(", ", found.CountBy(each => each.Evidence).Select(count => $"{count.Key}: {count.Value}"))}"
        );
    }

    private static bool Holds(SavingEstimate found, double truth) =>
        found.LowShare <= truth && truth <= found.HighShare;

    private static (TrialTruth, SavingEstimate) Try(FleetTrial fleet, int seed)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ato-trial");
        try
        {
            TrialTruth truth = (fleet with { Line = fleet.Line with { Seed = seed } }).Run(
                folder.FullName,
                _ => { },
                default
            );
            return (truth, new FleetProof().Read([folder.FullName], _ => { }, default).Whole.Saving!);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
