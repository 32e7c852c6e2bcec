using System.Text.RegularExpressions;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.HilSim.Links;
using static AtoAdvisor.Tests.Connections.SessionRig;

namespace AtoAdvisor.Tests.Connections;

/// <summary>What each issue of a journey changes on board.</summary>
public sealed class SferaIssueTests
{
    public static TheoryData<string, string> Useless =>
        new()
        {
            { Message("Event", Journey(0, "ab")), "older than version 1" },
            { Message("Event", Journey(2, "ab").Replace("9001", "9002")), "another train" },
            { Message("Event", Journey(2, "ab")).Replace("4.00", "3.01"), "'3.01'" },
            { Message("Event", Journey(2, "ab"))[..^30], "not valid XML" },
            { "<!DOCTYPE a [<!ENTITY b 'c'>]>" + Message("Event", Journey(2, "ab")), "DOCTYPE" },
            {
                Message(
                    "Event",
                    string.Concat(Enumerable.Repeat("<a>", 40)) + string.Concat(Enumerable.Repeat("</a>", 40))
                ),
                "nested deeper"
            },
            { Message("Event", Journey(2, "xy", "Update")), "does not begin on the known journey" },
            { Message("Event", Journey(2, "ab").Replace("08:02:30Z", "soon")), "is not a time" },
            { Message("Event", Journey(2, "")), "cites no segment" },
        };

    [Theory]
    [MemberData(nameof(Useless))]
    public void An_older_or_broken_message_changes_nothing_and_is_reported(string message, string mention)
    {
        SessionRig rig = Running();
        SferaRoute before = rig.Route;

        rig.Receive(message);

        Assert.Same(before, rig.Route);
        Assert.Contains(mention, rig.Refusals.SingleOrDefault() ?? rig.Fault);
        rig.Tell(Journey(2, "abc", lateS: 60));
        Assert.Equal(2, rig.Route.Version);
    }

    [Fact]
    public void A_message_beyond_the_limit_is_not_even_parsed()
    {
        SessionRig rig = Running();

        rig.Tell(Journey(2, "ab") + new string(' ', Limits.SferaBytes));

        Assert.Contains("limit of 1000 kB", rig.Refusals.Single());
    }

    [Fact]
    public void No_change_to_one_value_of_an_issue_upsets_the_session()
    {
        string issue =
            Journey(2, "bd", more: Works + CitesTrain)
            + Segments("d")
            + """<TrainCharacteristics TC_ID="t" TC_VersionMajor="1"><TC_Features trainWeight="200" comfortableBraking="0.6"/></TrainCharacteristics>""";
        foreach (Match value in Regex.Matches(issue, "\"[^\"]*\""))
        {
            foreach (string other in new[] { "", "0", "-1", "1e308", "9999-12-31T23:59:59Z", "0001-01-01T00:00:00Z" })
            {
                SessionRig rig = Running();

                rig.Tell($"{issue[..value.Index]}\"{other}\"{issue[(value.Index + value.Length)..]}");

                Assert.DoesNotMatch("Parameter|Object reference|Sequence contains|Index was", rig.Fault ?? "");
                Assert.NotNull(
                    new DirectLink(rig.Setup).Advisor.Advise(new Sample(1803888000) { PositionM = 1000, SpeedMps = 0 })
                );
            }
        }
    }

    [Theory]
    [InlineData("Update", "b", "a=1000 b=3000 c=5000")]
    [InlineData("Overwrite", "b", "a=1000 b=3000")]
    [InlineData("Overwrite", "bd", "a=1000 b=3000 d=5000")]
    [InlineData("Valid", "_abc", "_=-1000 a=1000 b=3000 c=5000")]
    public void A_new_issue_leaves_each_known_segment_at_its_position(string status, string segments, string stops)
    {
        SessionRig rig = Running();
        string axis = rig.Route.Axis;

        rig.Tell(Journey(2, segments, status, lateS: 20) + Segments("_d"));

        Assert.Equal(stops, string.Join(' ', rig.Setup.Track.Stops.Select(stop => $"{stop.Name}={stop.PositionM}")));
        Assert.Equal(axis, rig.Route.Axis);
    }

    [Fact]
    public void An_issue_without_a_version_lets_no_older_one_in()
    {
        SessionRig rig = Running();
        rig.Tell(Journey(7, "b", "Update", lateS: 20).Replace("JP_Version=\"7\"", ""));

        rig.Tell(Journey(0, "ab"));

        Assert.Contains("older than version 1", rig.Refusals.Single());
    }

    [Theory]
    [InlineData("SP_ID=\"b\"")]
    [InlineData("SP_ID=\"b\" SP_Direction=\"Reverse\"")]
    public void An_update_of_the_second_pass_over_a_segment_leaves_the_first_alone(string secondPass)
    {
        SessionRig rig = new SessionRig().Greeted();
        rig.Reply(OverB(Journey(1, "abcde")) + Segments("abce"));

        rig.Tell(OverB(Journey(2, "d", "Update", more: Works, lateS: 20)));

        Assert.Equal([1000, 3000, 5000, 7000, 9000], rig.Setup.Track.Stops.Select(stop => stop.PositionM));
        Assert.InRange(rig.Setup.Restrictions.Single().Restriction.FromM, 6000, 8000);

        string OverB(string journey) =>
            journey.Replace("SP_ID=\"d\"", secondPass).Replace("TP_ID=\"d\"", "TP_ID=\"b\"");
    }

    [Theory]
    [InlineData(1500, 1000, 5600)]
    [InlineData(4100, 400, 5000)]
    public void A_longer_way_round_moves_no_segment_under_the_train(double trainM, double firstStopM, double lastStopM)
    {
        SessionRig rig = Running();
        rig.Advice = new DirectLink(rig.Setup).Advisor.Advise(
            new Sample(1803888090) { PositionM = trainM, SpeedMps = 15 }
        );

        rig.Tell(
            Journey(2, "abc").Replace("SP_ID=\"b\"", "SP_ID=\"x\"")
                + Segments("b").Replace("SP_ID=\"b\"", "SP_ID=\"x\"").Replace("2000", "2600")
        );

        Assert.Equal(
            (firstStopM, lastStopM),
            (rig.Setup.Track.Stops[0].PositionM, rig.Setup.Track.Stops[^1].PositionM)
        );
        Assert.Contains(rig.Route.Notes, note => note.Contains("moves some known segments"));
    }

    [Fact]
    public void Without_a_journey_no_position_is_taken_and_low_adhesion_waits_for_it()
    {
        AdvisorSetup waiting = new SessionRig().Setup;
        Advisor advisor = new DirectLink(waiting).Advisor;

        Answer refusal = advisor.Order(new RestrictCommand("r", new Restriction(500, 900, 10)));
        Assert.True(advisor.Order(new AdhesionCommand("wet", 0.5)).Accepted);

        Assert.Contains("no valid journey", refusal.Reason);
        Assert.Equal(
            0.5,
            new Advisor(Running().Setup, new DirectPlanSource(Planners.CreateOptimal()), advisor.Memory).Orders.Adhesion
        );
    }

    [Fact]
    public void A_journey_that_is_taken_back_under_its_own_version_stays_so()
    {
        SessionRig rig = Running();

        rig.Tell(Journey(1, "", "Invalid"));
        rig.Tell(Journey(1, "abc"));

        Assert.Null(rig.Setup.Timetable);
    }

    [Fact]
    public void A_journey_that_is_taken_back_ends_the_advice_and_one_that_is_not_ready_does_not()
    {
        SessionRig rig = Running();
        rig.Tell(Journey(2, "", "Unavailable"));
        Assert.Equal(1, rig.Route.Version);

        rig.Tell(Journey(3, "", "Invalid"));
        rig.Tell(Journey(2, "abc"));
        Assert.Null(rig.Setup.Timetable);

        rig.Tell(Journey(4, "bc"));
        Assert.Equal(5000, rig.Setup.Track.Stops[^1].PositionM);
    }

    [Theory]
    [InlineData(0, 100)]
    [InlineData(3600, 40)]
    public void A_restriction_holds_by_its_own_times_however_late_the_train_is_and_no_command_lifts_it(
        int lateS,
        double limitKmh
    )
    {
        SessionRig rig = Running();
        rig.Tell(Journey(2, "abc", more: Works));
        Advisor advisor = new DirectLink(rig.Setup).Advisor;

        Assert.False(advisor.Order(new LiftCommand("lift", rig.Setup.Restrictions[0].Id)).Accepted);
        Advice advice = advisor.Advise(new Sample(1803888250 + lateS) { PositionM = 4400, SpeedMps = 10 });

        Assert.Equal(limitKmh, Units.ToKmh(advice.LimitMps.Value), 1e-6);
    }

    [Theory]
    [InlineData("9232", 94.535)]
    [InlineData("9310", 177.198)]
    public void Infrabels_own_reply_makes_a_journey(string number, double lengthKm)
    {
        string reply = File.ReadAllText(Repo.Shared($"public/sfera/{number}.xml"));
        string day = Regex.Match(reply, "StartDate>([^<]+)").Groups[1].Value;
        SessionRig rig = new SessionRig(SferaRoute.None(SferaTrainId.Read($"{number}_{day}", "the train"))).Greeted();

        rig.Receive(reply);

        Assert.Equal(lengthKm, rig.Setup.Track.Stops[^1].PositionM / 1000, 0.01);
    }
}
