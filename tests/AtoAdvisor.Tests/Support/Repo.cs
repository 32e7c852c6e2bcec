namespace AtoAdvisor.Tests.Support;

/// <summary>Files of the checkout, and things beside it that a test may need.</summary>
internal static class Repo
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string ValleyTrack => File("config/tracks/valley-line.json");

    public static string ValleyTrain => File("config/trains/demo-emu.json");

    public static string ValleyTimetable => File("config/timetables/valley-line.csv");

    public static string[] Valley => ["--track", ValleyTrack, "--train", ValleyTrain];

    public static string File(string relative) => Path.Combine(Root, relative);

    public static string Shared(string relative)
    {
        Assert.SkipUnless(Directory.Exists(File("../shared/data")), "Needs ../shared.");
        return File($"../shared/data/{relative}");
    }

    /// <summary>The path of a program. Without it the test skips, or in CI fails.</summary>
    public static string Program(string name)
    {
        string found = $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(System.IO.File.Exists);
        Assert.False(
            found is null && Environment.GetEnvironmentVariable("CI_NO_SKIPS") is not null,
            $"CI has no {name}."
        );
        Assert.SkipWhen(found is null, $"Needs {name}.");
        return found;
    }

    private static string FindRoot(DirectoryInfo folder) =>
        System.IO.File.Exists(Path.Combine(folder.FullName, "AtoAdvisor.sln"))
            ? folder.FullName
            : FindRoot(folder.Parent);
}

internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("ato-test-");

    public string this[string name] => Path.Combine(_folder.FullName, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
