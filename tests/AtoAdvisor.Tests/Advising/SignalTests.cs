using System.Text;
using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Campaigns;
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
    public void Past_a_red_signal_there_is_no_advice_for_300_m_even_after_a_restart()
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(70, 1100, 15));
        Send(advisor, Red);

        Advice[] all = Roll(advisor, fromS: 70, 1100, speedMps: 15, seconds: 10);
        advisor = Valley.NewAdvisor(advisor.Memory);
        Advice[] after = Roll(advisor, fromS: 80, 1250, speedMps: 15, seconds: 18);

        Assert.True(all[0].Guidance is { Regime: Regime.Brake, TargetSpeedMps: 0 });
        Assert.All([all[^1], .. after[..16]], advice => Assert.Contains("signal", advice.Reason));
        Assert.True(after[^1] is { State: AdviceState.Running, PassedAuthorityM: 1200, Guidance.Signal: null });
        Assert.Null(advisor.Orders.Authority);
    }

    [Fact]
    public void An_authority_that_the_last_release_had_dropped_stays_dropped()
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(70, 1100, 15));
        Orders orders = Orders.None with { Authority = new AuthorityCommand("red", new Authority(1200)) };
        AdvisorMemory memory = advisor.Memory with
        {
            Orders = orders,
            Progress = advisor.Progress with { PassedAuthority = "red at 1200" },
        };

        Assert.Null(Valley.NewAdvisor(memory).Advise(At(71, 1115, 15)).Guidance.Value.Signal);
    }

    [Fact]
    public void An_end_behind_the_train_is_for_the_way_back_and_the_answer_says_so()
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(80, 1300, 15));

        Answer answer = Send(advisor, Red);

        Assert.Contains("behind the train", answer.Reason);
        Assert.Equal(AdviceState.Running, advisor.Advise(At(81, 1315, 15)).State);
        Assert.Equal(Direction.Against, advisor.Orders.AuthorityDirection);
    }

    [Theory]
    [InlineData(30, true)]
    [InlineData(200, false)]
    public void A_standing_train_is_held_by_a_signal_at_the_end_of_its_platform(double endM, bool isHeld)
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Order(new AuthorityCommand("red", new Authority(endM)));

        Advice[] all = Roll(advisor, fromS: -5, 0, speedMps: 0, seconds: 8);

        Assert.All(all, advice => Assert.Equal(isHeld, Message(advice).TryGetProperty("held_by", out _)));
        Assert.Equal(isHeld, all[^1].Guidance.Value.TargetSpeedMps == 0);
    }

    [Fact]
    public void A_signal_abreast_of_a_train_that_is_not_located_yet_faces_the_way_that_it_will_leave()
    {
        Timetable back = Timetabling.AllStops(ValleyTrack, Regional, 0.1, Direction.Against);
        Advisor advisor = (Valley with { Timetable = back }).NewAdvisor();
        advisor.Order(new AuthorityCommand("red", new Authority(11596)));

        Advice advice = advisor.Advise(new(Timetable.AnyDayS - 20) { PositionM = 11600, SpeedMps = 0 });

        Assert.True(advice.Guidance?.IsHeldBySignal, $"{advice}");
    }

    [Fact]
    public void A_wait_at_a_signal_just_before_the_mark_is_no_call_after_a_restart_either()
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Advise(At(100, 1500, 10));
        advisor.Order(new AuthorityCommand("red", new Authority(1649)));
        advisor.Advise(At(101, 1510, 10));

        Advice advice = Valley.NewAdvisor(advisor.Memory).Advise(At(130, 1644, 0));

        Assert.True(
            advice is { State: AdviceState.Running, Guidance: { Stop.Name: "Mill Lane", IsHeldBySignal: true } }
        );
    }

    [Theory]
    [InlineData(DriverKind.Tracker)]
    [InlineData(DriverKind.Person)]
    public void A_signal_just_beyond_the_mark_has_the_train_call_a_little_short(DriverKind driver)
    {
        Scenario scenario = Valley with { Driver = driver, Events = RedUntil(1651, clearsS: 130) };

        Verdict verdict = scenario.Drive().Verdict;

        Assert.Empty(verdict.Failures);
        Assert.InRange(verdict.Arrivals[0].ErrorM, -6, -3);
        Assert.Equal(Punctuality.Kept, verdict.Arrivals[0].Punctuality);
    }

    [Fact]
    public void The_target_before_a_near_signal_is_one_that_the_train_reaches()
    {
        Scenario scenario = Valley with { Driver = DriverKind.Person, Events = RedUntil(150, clearsS: 60) };

        TracePoint[] before = [.. scenario.Drive().Verdict.Trace.Where(point => point.TimeS < 55)];

        Assert.InRange(before.Max(point => point.TargetMps ?? 0) - before.Max(point => point.SpeedMps), 0, 4 / 3.6);
    }

    [Theory]
    [InlineData(DriverKind.Ato)]
    [InlineData(DriverKind.Person)]
    public void A_train_waits_for_a_signal_on_a_climb_where_it_can_start_again(DriverKind driver)
    {
        // The ideal train has 1 m/s², so it cannot start on 120‰.
        Track track = Line(3000, 80, (0, 0), (1500, 120), (1700, 0));
        Scenario scenario = new("Ramp", track, Ideal, Timetabling.AllStops(track, Ideal, 0.1, Direction.Along))
        {
            Driver = driver,
            Events = RedUntil(1650, clearsS: 150),
        };

        Verdict verdict = scenario.Drive().Verdict;

        Assert.Empty(verdict.Failures);
        Assert.InRange(verdict.Trace.First(point => point.TimeS > 145).TravelledM, 1350, 1500);
    }

    [Theory]
    [InlineData("""{"id":"x","type":"authority","end_m":950}""", true)]
    [InlineData("""{"id":"x","type":"authority","end_m":1400}""", false)]
    [InlineData("""{"id":"x","type":"restrict","from_m":950,"to_m":1000,"speed_kmh":20}""", true)]
    [InlineData("""{"id":"x","type":"adhesion","factor":0.3}""", false)]
    public void Any_command_that_brings_a_target_too_near_is_answered_so(string command, bool isTooClose)
    {
        Advisor advisor = (Valley with { Driver = DriverKind.Person }).NewAdvisor();
        Roll(advisor, fromS: 45, 700, speedMps: 18, seconds: 4);

        Answer answer = Send(advisor, command);

        Assert.True(answer.Accepted && isTooClose == (answer.Reason?.Contains("too close") == true), $"{answer}");
    }

    [Theory]
    [InlineData(1450, true)]
    [InlineData(900, false)]
    public void So_is_a_timetable_that_adds_a_stop(double atM, bool isTooClose)
    {
        Timetable through = Valley.Timetable with { Rows = [.. Valley.Timetable.Rows.Where((_, call) => call != 1)] };
        Advisor advisor = (Valley with { Timetable = through }).NewAdvisor();
        Roll(advisor, fromS: 80, atM - 80, speedMps: 20, seconds: 4);

        Answer answer = advisor.Order(new TimetableCommand("calls", Valley.Timetable));

        Assert.True(answer.Accepted);
        Assert.Equal(isTooClose, answer.Reason?.Contains("too close") == true);
    }

    [Theory]
    [InlineData(600)]
    [InlineData(1050)]
    public void The_plan_ends_its_phases_before_a_red_signal(double atM)
    {
        Advisor advisor = Valley.NewAdvisor();
        advisor.Order(new AuthorityCommand("red", new Authority(1200)));
        Roll(advisor, fromS: 60, atM - 28, speedMps: 14, seconds: 2);

        JsonElement plan = JsonElement.Parse(PlanMessage.Write(advisor.Plan, advisor.PlanId, 0, advisor.Halt));
        JsonElement last = plan.At("phases").EnumerateArray().Last();
        var profile = plan.At("profile.position_m").EnumerateArray().Zip(plan.At("profile.speed_kmh").EnumerateArray());

        Assert.InRange(plan.Number("halt_m"), 1190, 1195);
        Assert.Equal(("brake", plan.Number("halt_m")), (last.Text("regime"), last.Number("to_m")));
        Assert.All(profile, row =>
            Assert.Equal(row.First.GetDouble() >= plan.Number("halt_m"), row.Second.GetDouble() == 0)
        );
        Assert.Equal(1650, profile.Last().First.GetDouble());
    }

    private static Advice[] Roll(Advisor advisor, double fromS, double fromM, double speedMps, int seconds) =>
        [
            .. Enumerable
                .Range(1, seconds)
                .Select(second => advisor.Advise(At(fromS + second, fromM + speedMps * second, speedMps))),
        ];

    private static ScenarioEvent[] RedUntil(double endM, double clearsS) =>
        [
            new(Happening.Command, Command: $$"""{"id":"red","type":"authority","end_m":{{endM}}}"""),
            new(Happening.Command, AtS: clearsS, Command: """{"id":"green","type":"authority","end_m":null}"""),
        ];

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
