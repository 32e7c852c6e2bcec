using AtoAdvisor.Cli.Commands;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Simulating;

public class StoryTests
{
    private static readonly string[] Names =
    [
        .. Directory.GetFiles(Repo.File("hil-sim/stories")).Select(Path.GetFileName).Order(),
    ];

    private static readonly Dictionary<string, string> KnownFailures = File.ReadLines(
            Repo.File("hil-sim/known-failures.txt")
        )
        .Where(line => line.Length > 0 && !line.StartsWith('#'))
        .Select(line => line.Split(": "))
        .ToDictionary(parts => parts[0], parts => parts[1]);

    public static TheoryData<string> Stories => [.. Names];

    [Theory]
    [MemberData(nameof(Stories))]
    public void A_story_passes_or_fails_for_just_the_causes_that_are_known(string name)
    {
        Story story = Story.Read(Repo.File($"hil-sim/stories/{name}"), TimeZoneInfo.Utc, _ => { }, DateOrder.Unknown);

        Verdict[] verdicts = story.Run(
            story.NewAdvisor(),
            Timetable.AnyDayS,
            new(null, null),
            TestContext.Current.CancellationToken
        );

        string causes = string.Join(
            ", ",
            verdicts.SelectMany(verdict => verdict.Causes()).Select(cause => cause.Word())
        );
        Assert.True(
            KnownFailures.GetValueOrDefault(name, "") == causes,
            $"[{causes}] {string.Join("; ", verdicts.SelectMany(verdict => verdict.Failures))}"
        );
    }

    [Theory]
    [InlineData(3)]
    [InlineData(8)]
    public void A_coast_into_a_lower_limit_is_not_cut_short_for_other_drivers_either(int seed)
    {
        Scenario calm = ScenarioFile.Read(Repo.File("hil-sim/stories/calm-advice.json"), TimeZoneInfo.Utc);

        Assert.Equal(0, (calm with { Seed = seed }).Drive().Verdict.BriefInstructions);
    }

    [Fact]
    public void Every_known_failure_is_a_story() => Assert.Empty(KnownFailures.Keys.Except(Names));
}
