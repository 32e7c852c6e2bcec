using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

public class SignalTests
{
    private const double SignalM = 2600;
    private const string Red = """{"id":"red","type":"authority","end_m":1200}""";

    [Theory]
    [InlineData(DriverKind.Ato)]
    [InlineData(DriverKind.Person)]
    [InlineData(DriverKind.Experienced)]
    public void A_train_slows_early_for_a_signal_that_clears_when_said_and_does_not_stop(DriverKind driver)
    {
        Verdict verdict = Drive(driver, said: "08:04:10Z", clearsS: 250);

        Assert.Empty(verdict.Failures);
        Assert.All(verdict.Trace.Where(point => point.TravelledM is > 1750 and < SignalM + 100), point =>
            Assert.True(point.SpeedMps > 15 / 3.6, $"{point}")
        );
    }

    [Theory]
    [InlineData(DriverKind.Ato, "08:03:40Z")]
    [InlineData(DriverKind.Person, "08:03:40Z")]
    [InlineData(DriverKind.Person, "")]
    public void A_train_stops_just_short_of_a_signal_that_has_not_cleared_whatever_was_said(
        DriverKind driver,
        string said
    )
    {
        Verdict verdict = Drive(driver, said, clearsS: 280);

        TracePoint waiting = verdict.Trace.First(point => point.TimeS > 275);
        Assert.Empty(verdict.Failures);
        Assert.Equal((0, 0), (waiting.SpeedMps, waiting.TargetMps));
        Assert.InRange(SignalM - waiting.TravelledM, 1, 15);
    }

    [Fact]
    public void Knowing_when_a_signal_clears_saves_both_energy_and_time()
    {
        Arrival running = Story("red-signal.json").Arrivals[1];
        Arrival slowing = Story("signal-ahead.json").Arrivals[1];

        Assert.True(slowing.EnergyJ < 0.9 * running.EnergyJ, $"{slowing.EnergyJ / running.EnergyJ}");
        Assert.True(slowing.LateS < running.LateS - 2);

        static Verdict Story(string name) =>
            ScenarioFile.Read(Repo.File($"hil-sim/stories/{name}"), TimeZoneInfo.Utc).Drive().Verdict;
    }

    [Fact]
    public void The_message_names_a_signal_before_the_next_stop_until_the_next_authority()
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(40, 600, 15));

        Send(advisor, """{"id":"a","type":"authority","end_m":1200,"clears_at":"08:01:20Z"}""");
        JsonElement signal = Message(advisor.Advise(At(41, 615, 15))).At("signal");
        Send(advisor, """{"id":"b","type":"authority","end_m":2000}""");

        Assert.Equal(585, signal.Number("in_m"), 1.0);
        Assert.Equal(39, signal.Number("clears_in_s"));
        Assert.False(Message(advisor.Advise(At(42, 630, 15))).TryGetProperty("signal", out _));
    }

    [Fact]
    public void A_command_that_forgets_its_end_is_refused_and_clears_nothing()
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(40, 600, 15));
        Send(advisor, Red);

        Answer answer = Send(advisor, """{"id":"b","type":"authority"}""");

        Assert.False(answer.Accepted);
        Assert.Contains("end_m", answer.Reason);
        Assert.NotNull(advisor.Advise(At(41, 615, 15)).Guidance.Value.Signal);
    }

    [Fact]
    public void An_authority_that_the_driver_passes_is_dropped_and_stays_so_after_a_restart()
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(70, 1100, 15));
        Send(advisor, Red);

        Advice[] all =
        [
            .. Enumerable.Range(1, 10).Select(second => advisor.Advise(At(70 + second, 1100 + 15 * second, 15))),
        ];
        Advice restarted = Valley.NewAdvisor(advisor.Memory).Advise(At(81, 1265, 15));

        Assert.True(all[0].Guidance is { Regime: Regime.Brake, TargetSpeedMps: 0 });
        Assert.All(new[] { all[^1], restarted }, advice =>
            Assert.True(advice is { PassedAuthorityM: 1200, Guidance.Signal: null }, $"{advice}")
        );
    }

    private static Verdict Drive(DriverKind driver, string said, double clearsS)
    {
        string clears = said == "" ? "null" : $"\"{said}\"";
        string red = $$"""{"id":"red","type":"authority","end_m":2600,"clears_at":{{clears}}}""";
        Scenario scenario = Valley with
        {
            Driver = driver,
            Events =
            [
                new(Happening.Command, AtS: 135, Command: red),
                new(Happening.Command, AtS: clearsS, Command: """{"id":"green","type":"authority","end_m":null}"""),
            ],
        };
        return scenario.Drive().Verdict;
    }

    private static Answer Send(Advisor advisor, string json)
    {
        (Command command, Answer refusal) = CommandMessage.Read(
            Encoding.UTF8.GetBytes(json),
            ValleyTrack,
            TimeZoneInfo.Utc
        );
        return command is null ? refusal : advisor.Order(command);
    }

    private static JsonElement Message(Advice advice) => JsonElement.Parse(AdviceMessage.Write(advice));
}
