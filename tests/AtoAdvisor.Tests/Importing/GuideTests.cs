using System.Text.RegularExpressions;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Tests.Importing;

public sealed class GuideTests : IDisposable
{
    private readonly Scratch _home = new();

    public static TheoryData<string> Trains => [.. BundledTrains.Names];

    public void Dispose() => _home.Dispose();

    /// <summary>All but the installation. Only the ports and the demo's pace are changed.</summary>
    [Fact]
    public void The_guides_commands_run_as_they_are_written()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The bench needs a pseudo-terminal.");
        string guide = File.ReadAllText(Repo.File("docs/guide.md"));
        string commands = string.Concat(
                Regex.Matches(guide, "(?s)```sh\n(.*?)```").Skip(1).Select(block => block.Groups[1].Value)
            )
            .Replace("1883", $"{Child.FreePort()}")
            .Replace("8080", $"{Child.FreePort()}")
            .Replace("--speed 10", "--speed 5000");
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        string ato = _home.Write(
            "ato",
            $"#!/bin/sh\nexec '{dotnet}' '{Path.Combine(AppContext.BaseDirectory, "ato.dll")}' \"$@\"\n"
        );
        string setUp = $"set -e; chmod +x '{ato}'; export HOME='{_home[""]}'; PATH=\"$HOME:$PATH\"; cd '{Repo.Root}'";
        string script = _home.Write(
            "guide.sh",
            $"{setUp}\ntrap 'kill $(jobs -p) 2>/dev/null || true' EXIT\n{commands}"
        );

        string said = Child.Run(Repo.Program("bash"), script);

        string summary = Regex.Match(guide, "(?s)```\n(Line .*?)```").Groups[1].Value;
        Assert.Contains(summary, said.ReplaceLineEndings("\n"));
        Assert.Equal(2, Regex.Count(said, "1 passed, 0 failed"));
        Assert.All(["savings", "plan", "replay", "network", "proof"], page =>
            Assert.True(File.Exists(_home[$"study/{page}.html"]))
        );
    }

    [Theory]
    [MemberData(nameof(Trains))]
    public void A_bundled_train_is_taken_by_name_and_follows_the_advice(string name)
    {
        string[] line = ["--track", Repo.File("config/track-template.xlsx"), "--train", name];
        var said = Ran.Ato(["savings", .. line, "--supplement", "15", "--seeds", "1", "--json"]).Json;
        Assert.Equal(said.At("sections").GetArrayLength(), said.Number("arrivals.kept"));
    }
}
