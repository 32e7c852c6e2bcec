using System.IO.Compression;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Trials;

namespace AtoAdvisor.Tests.Proof;

/// <summary>Twelve vehicles on two days, over the first two sections of the valley line. All lit drivers follow.</summary>
public sealed class SmallTrial : IDisposable
{
    public const int Runs = 48;

    private readonly Scratch _scratch = new();

    public SmallTrial() =>
        Truth = new FleetTrial(Line)
        {
            Vehicles = 12,
            Days = 2,
            FollowingShare = 1,
        }.Run(Folder, _ => { }, default);

    public static Scenario Line
    {
        get
        {
            Scenario whole = ScenarioFile.Read(Repo.File("hil-sim/stories/on-time.json"), TimeZoneInfo.Utc, _ => { });
            return whole with { Timetable = whole.Timetable with { Rows = [.. whole.Timetable.Rows.Take(3)] } };
        }
    }

    public TrialTruth Truth { get; }

    public string Folder => _scratch["trial"];

    public static string[] LinesOf(string packed)
    {
        using StreamReader text = new(new GZipStream(File.OpenRead(packed), CompressionMode.Decompress));
        return text.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Copies one vehicle's files, and gives the paths of its journals.</summary>
    public string[] Copy(int number, string folder)
    {
        Directory.CreateDirectory(folder);
        foreach (string file in Directory.GetFiles(Path.Combine(Folder, $"unit-{number}")))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        }

        return [.. Directory.GetFiles(folder, "journal-*").Order()];
    }

    public void Dispose() => _scratch.Dispose();
}
