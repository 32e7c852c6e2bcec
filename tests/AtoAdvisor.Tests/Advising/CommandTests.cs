using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Messages;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

public class CommandTests
{
    private readonly Advisor _advisor = Valley.NewAdvisor();
    private int _samples;

    public CommandTests() => Next();

    private Guidance Next() => _advisor.Advise(At(45 + 0.2 * _samples, 640 + 3.6 * _samples++, 18)).Guidance.Value;

    private Answer Send(string json, Action<Orders> store = null) =>
        CommandMessage.Read(Encoding.UTF8.GetBytes(json), ValleyTrack, TimeZoneInfo.Utc) is var (command, refusal)
        && command is not null
            ? _advisor.Order(command, store)
            : refusal;

    private double DueS(int call) => _advisor.Journey.Calls[call].Arrival.LatestS - ValleyDepartureS;

    [Fact]
    public void A_repeated_id_is_answered_again_and_applied_once()
    {
        Assert.All(Enumerable.Range(0, 3), _ =>
            Assert.True(Send("""{"id":"a","type":"retime","stop":"mill lane","by_s":20}""").Accepted)
        );
        Assert.Equal(136, Next().Stop.DueS - ValleyDepartureS);
    }

    [Fact]
    public void Later_times_move_only_as_far_as_dwells_and_running_times_force_them()
    {
        Send("""{"id":"a","type":"retime","stop":"Mill Lane","by_s":20}""");
        Assert.Equal(308, DueS(2));
        Send("""{"id":"b","type":"retime","stop":"Mill Lane","arrival":"08:03:00Z"}""");
        Assert.InRange(DueS(2), 180 + 20 + 135, 180 + 20 + 142);
        Assert.Equal(846, DueS(5));
    }

    [Fact]
    public void A_restriction_too_close_to_brake_for_gives_braking_at_once_and_the_ack_says_so()
    {
        Assert.Null(Send("""{"id":"far","type":"restrict","from_m":1300,"to_m":1400,"speed_kmh":30}""").Reason);
        Assert.NotEqual(Regime.Brake, Next().Regime);
        Assert.Contains(
            "too close",
            Send("""{"id":"near","type":"restrict","from_m":700,"to_m":900,"speed_kmh":20}""").Reason
        );
        Assert.True(Next() is { Regime: Regime.Brake, TargetSpeedMps: < 20 / 3.6 });
    }

    [Fact]
    public void A_lifted_restriction_no_longer_slows_the_plan()
    {
        Send("""{"id":"r","type":"restrict","from_m":1100,"to_m":1200,"speed_kmh":30}""");
        Next();
        Assert.True(_advisor.Plan.SpeedAt(1150) < 30 / 3.6);
        Assert.True(Send("""{"id":"l","type":"lift","restriction":"r"}""").Accepted);
        Enumerable.Range(0, 7).ToList().ForEach(_ => Next());
        Assert.True(_advisor.Plan.SpeedAt(1150) > 45 / 3.6);
    }

    [Fact]
    public void Low_adhesion_lengthens_the_braking()
    {
        double HardestN() => -_advisor.Plan.ForcesN.ToArray().Min();
        double usualN = HardestN();
        Send("""{"id":"a","type":"adhesion","factor":0.5}""");
        Next();
        Assert.InRange(HardestN() / usualN, 0.4, 0.75);
    }

    [Fact]
    public void A_timetable_may_be_the_rest_of_the_journey()
    {
        Assert.True(
            Send("""{"id":"t","type":"timetable","rows":[{"stop":"High Moor","arrival":"08:04:30Z"}]}""").Accepted
        );
        Assert.Equal(("High Moor", 270), Next().Stop is var stop ? (stop.Name, stop.DueS - ValleyDepartureS) : default);
    }

    [Fact]
    public void A_command_that_cannot_be_stored_is_not_applied()
    {
        Assert.Throws<IOException>(() =>
            Send("""{"id":"a","type":"retime","stop":"Mill Lane","by_s":20}""", _ => throw new IOException())
        );
        Assert.Equal(116, DueS(1));
    }

    [Fact]
    public void Commands_outlast_a_restart_but_not_their_day()
    {
        Send("""{"id":"a","type":"retime","stop":"Mill Lane","by_s":20}""");
        double DueAfter(double laterS) =>
            Valley.NewAdvisor(_advisor.Memory).Advise(At(50 + laterS, 730, 18)).Guidance.Value.Stop.DueS
            - ValleyDepartureS
            - laterS;
        Assert.Equal((136, 116), (DueAfter(0), DueAfter(86400)));
    }

    [Theory]
    [InlineData("""{"id":"a","type":"retime","stop":"Mil Lane","by_s":5}""", "Did you mean 'Mill Lane'")]
    [InlineData("""{"id":"a","type":"retime","stop":"Harbour","by_s":5}""", "no further call")]
    [InlineData("""{"id":"a","type":"retime","stop":"Orchard"}""", "one of 'by_s' and 'arrival'")]
    [InlineData("""{"id":"a","type":"restrict","from_m":1,"to_m":9,"speed_kmh":0}""", "from 1 to 650")]
    [InlineData("""{"id":"a","type":"restrict","from_m":90000,"to_m":91000,"speed_kmh":9}""", "outside the track")]
    [InlineData("""{"id":"a","type":"lift","restriction":"none"}""", "No restriction")]
    [InlineData("""{"id":"a","type":"adhesion","factor":0.1}""", "from 0.3 to 1")]
    [InlineData("""{"id":"a","type":"explode"}""", "unknown")]
    [InlineData("""{"schema":2,"id":"a","type":"adhesion","factor":1}""", "schema")]
    [InlineData("{not json", "not valid JSON")]
    public void A_bad_command_is_refused_with_its_cause(string json, string cause)
    {
        Answer answer = Send(json);
        Assert.False(answer.Accepted);
        Assert.Contains(cause, answer.Reason);
    }

    [Fact]
    public void The_restriction_past_the_limit_is_refused()
    {
        Answer[] answers =
        [
            .. Enumerable
                .Range(0, 201)
                .Select(i => _advisor.Order(new RestrictCommand($"{i}", new Restriction(9000 + i, 9001 + i, 20)))),
        ];
        Assert.Contains("limit", Assert.Single(answers, answer => !answer.Accepted).Reason);
    }
}
