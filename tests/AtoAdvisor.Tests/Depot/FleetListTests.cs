using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.State;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Judging;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Depot;

/// <summary>What a list and the newer fields of commands mean to an advisor. The valley line allows 80 km/h at 500 m.</summary>
public class FleetListTests
{
    private const string Slip = """ "id":"slip","track":"valley-line","from_m":400,"to_m":900,"speed_kmh":30 """;

    private readonly Advisor _advisor = Valley.NewAdvisor();
    private double _nowS = 40;

    private static Answer Send(Advisor advisor, Mail mail) =>
        mail.Read(advisor.Setup) is var (command, refusal) && command is null ? refusal : advisor.Order(command);

    private Answer Post(string list, string fleet = "north") =>
        Send(_advisor, new Mail(Encoding.UTF8.GetBytes(list), fleet));

    private Answer Post(int version, params string[] entries) =>
        Post(
            $$"""{"version":{{version}},"restrictions":[{{string.Join(',', entries.Select(entry => $"{{{entry}}}"))}}]}"""
        );

    private Answer Order(string members) => Send(_advisor, new Mail(Encoding.UTF8.GetBytes($"{{{members}}}")));

    private double LimitKmh(Advisor advisor = null)
    {
        (advisor ?? _advisor).Advise(At(_nowS++, 500, 0.1));
        return Math.Round(Units.ToKmh((advisor ?? _advisor).Advise(At(_nowS++, 500, 0.1)).LimitMps.Value));
    }

    [Theory]
    [InlineData("""{"version":2,"restrictions":[]}""")]
    [InlineData("""{"version":3,"restrictions":[]}""")]
    [InlineData("""{"version":4}""")]
    [InlineData("""{"version":4,"restrictions":null}""")]
    [InlineData("""{"version":4.5,"restrictions":[]}""")]
    [InlineData("""{"restrictions":[]}""")]
    [InlineData("""{"version":4,"restrictions":[{"id":"a","track":"valley-line","from_m":1,"to_m":2}]}""")]
    [InlineData("""{"version":4,"restrictions":[{"id":"a","from_m":1,"to_m":2,"speed_kmh":30}]}""")]
    [InlineData("""{"version":4,"restrictions":[""")]
    public void Nothing_but_a_good_newer_list_lifts_anything(string other)
    {
        Post(3, Slip);

        Assert.False(Post(other).Accepted);
        Assert.False(Order(""" "id":"l","type":"lift","restriction":"slip" """).Accepted);
        Assert.Equal(30, LimitKmh());
        Assert.True(Post(4).Accepted);
        Assert.Equal(80, LimitKmh());
    }

    [Fact]
    public void A_list_leaves_commanded_restrictions_alone_even_under_the_same_id()
    {
        Order(""" "id":"slip","type":"restrict","from_m":400,"to_m":900,"speed_kmh":50 """);
        Post(1, Slip);
        Assert.Equal(30, LimitKmh());

        Post(2);

        Assert.Equal(50, LimitKmh());
    }

    [Theory]
    [InlineData(""" "id":"a","track":"other-line","from_m":400,"to_m":900,"speed_kmh":30 """, 80)]
    [InlineData(Slip + ""","direction":-1""", 80)]
    [InlineData(Slip + ""","direction":1""", 30)]
    [InlineData(Slip + ""","valid_until":"2001-01-01T00:00:00Z" """, 80)]
    [InlineData(Slip + ""","valid_from":"07:00Z","valid_until":"09:00Z" """, 30)]
    [InlineData(Slip + ""","valid_from":"22:00Z","valid_until":"05:00Z" """, 80)]
    [InlineData(
        """ "id":"a","from":{"latitude":47,"longitude":8.005},"to":{"latitude":47,"longitude":8.011},"speed_kmh":30 """,
        30
    )]
    public void An_entry_binds_only_on_its_track_in_its_direction_and_at_its_time(string entry, double limitKmh)
    {
        Assert.True(Post(1, entry).Accepted);

        Assert.Equal(limitKmh, LimitKmh());
    }

    [Fact]
    public void The_versions_of_another_fleet_count_anew()
    {
        Post(9, Slip);

        Assert.True(Post("""{"version":1,"restrictions":[]}""", "south").Accepted);
        Assert.Equal(80, LimitKmh());
    }

    [Fact]
    public void A_list_outlasts_a_restart_and_another_timetable()
    {
        using Scratch disk = new();
        Post(3, Slip + ""","direction":1""");
        StateFiles.WriteOrders(disk["orders"], 1, _advisor.Orders);

        Orders stored = StateFiles.ReadOrders(disk["orders"], 1);

        Assert.True(stored.Fleet.SaysSameAs(_advisor.Orders.Fleet));
        Assert.Equal(30, LimitKmh(Valley.NewAdvisor(AdvisorMemory.Empty with { Orders = stored.ForLineAlone() })));
    }

    [Theory]
    [InlineData(1, 30)]
    [InlineData(-1, 75)]
    public void The_judge_and_the_advice_agree_on_whom_a_restriction_binds(int direction, double aboutKmh)
    {
        string restrict =
            $$"""{"id":"r","type":"restrict","from_m":400,"to_m":900,"speed_kmh":30,"direction":{{direction}}}""";

        Verdict verdict = (Valley with { Events = [Railway.Order(0, restrict)] }).Drive().Verdict;

        Assert.DoesNotContain(FailureCause.Overspeed, verdict.Causes());
        Assert.Equal(
            aboutKmh,
            verdict.Trace.Where(point => point.TravelledM is > 400 and < 900).Max(point => Units.ToKmh(point.SpeedMps)),
            12.0
        );
    }

    [Fact]
    public void Wet_rails_are_dry_again_when_their_time_is_up()
    {
        Advisor dry = Valley.NewAdvisor();
        _advisor.Advise(At(-100, 0, 0));
        Assert.True(Order(""" "id":"wet","type":"adhesion","factor":0.3,"valid_until":"07:59:00Z" """).Accepted);

        Assert.True(DelayS(_advisor, -90) > 5);
        Assert.Equal(DelayS(dry, -50), DelayS(_advisor, -50), 0.5);

        static double DelayS(Advisor advisor, double fromS) =>
            Enumerable
                .Range(0, 5)
                .Select(step => advisor.Advise(At(fromS + step, 0, 0)))
                .ToArray()[^1]
                .Guidance.Value.Stop.DelayS;
    }

    [Theory]
    [InlineData(""" "valid_to":"09:00" """, "valid_to")]
    [InlineData(""" "valid_untill":"09:00" """, "'valid_until'")]
    [InlineData(""" "direction":"up" """, "direction")]
    public void A_field_that_is_not_understood_is_named_and_the_restriction_holds(string member, string name)
    {
        Answer answer = Order($""" "id":"r","type":"restrict","from_m":400,"to_m":900,"speed_kmh":30,{member} """);

        Assert.True(answer.Accepted);
        Assert.Contains(name, answer.Reason);
        Assert.Equal(30, LimitKmh());
    }

    [Theory]
    [InlineData(""" "id":"LONG","type":"adhesion","factor":1 """)]
    [InlineData(""" "id":"a","type":"LONG" """)]
    [InlineData(""" "id":"a","type":"lift","restriction":"LONG" """)]
    [InlineData(""" "id":"a","type":"retime","stop":"LONG","by_s":1 """)]
    [InlineData(""" "id":"a","type":"adhesion","factor":1,"LONG":1 """)]
    public void An_answer_is_short_whatever_it_was_sent(string members) =>
        Assert.InRange(CommandMessage.Write(Order(members.Replace("LONG", new string('x', 100_000)))).Length, 20, 1500);
}
