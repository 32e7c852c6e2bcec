using System.Text.RegularExpressions;
using System.Xml.Linq;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.HilSim.Links;
using static AtoAdvisor.Tests.Connections.SessionRig;

namespace AtoAdvisor.Tests.Connections;

public sealed class SferaSessionTests
{
    private const string CitesTrain =
        """<TrainCharacteristicsRef TC_ID="t" TC_VersionMajor="1" location="0"><TC_RU_ID>1080</TC_RU_ID></TrainCharacteristicsRef>""";

    private const string Works = """
        <TemporaryConstraints temporaryConstraintType="ASR" startEndQualifier="StartsEnds" startLocation="200" endLocation="700" startTime="2027-03-01T09:00:00Z">
        <AdditionalSpeedRestriction ASR_Speed="40"/></TemporaryConstraints>
        """;

    [Fact]
    public void It_asks_for_the_journey_then_for_the_segments_that_it_still_lacks_and_then_for_the_train()
    {
        SessionRig rig = new();
        List<string> asked = [rig.Asked, rig.Greeted().Asked];
        foreach (string reply in new[] { Journey(1, "abc", more: CitesTrain), Segments("b"), Segments("cax") })
        {
            rig.Reply(reply);
            asked.Add(rig.Asked);
        }

        Assert.False(rig.Route.HasJourney);
        rig.Reply(
            """<TrainCharacteristics TC_ID="t" TC_VersionMajor="1"><TC_Features trainWeight="200" trainMaxSpeed="300"/></TrainCharacteristics>"""
        );

        Assert.Equal(["DAS_HandshakeRequest", "JP_Request", "a b c", "a c", "TC_Request"], asked);
        Assert.Equal([1000, 3000, 5000], rig.Setup.Track.Stops.Select(stop => stop.PositionM));
        Assert.Equal((200e3, rig.OwnTrain.MaxSpeedMps), (rig.Setup.Train.MassKg, rig.Setup.Train.MaxSpeedMps));
        Assert.Equal(rig.OwnTrain.Traction.NewtonsAt(20), rig.Setup.Train.Traction.NewtonsAt(20), tolerance: 0.01);
        Assert.Null(rig.Fault);
    }

    [Fact]
    public void A_silent_ground_is_asked_again_after_15_s_or_as_long_as_it_has_said()
    {
        SessionRig rig = new();
        rig.Wait(14);
        Assert.Single(rig.Requests);
        rig.Wait(1);
        Assert.Equal((2, "DAS_HandshakeRequest"), (rig.Requests.Length, rig.Asked));
        Assert.Contains("does not answer", rig.Fault);

        rig.Greeted("""timeout_ATOTS_Response="PT40S" """);
        rig.Wait(79);
        Assert.Equal((4, "JP_Request"), (rig.Requests.Length, rig.Asked));
        rig.Wait(81);
        Assert.Equal("DAS_HandshakeRequest", rig.Asked);
    }

    [Fact]
    public void A_refused_handshake_is_reported_and_tried_again_after_a_minute()
    {
        SessionRig rig = new();

        rig.Receive(
            Message(
                "Reply",
                "<DAS_HandshakeReject><HandshakeRejectReason>Architecture incompatible</HandshakeRejectReason></DAS_HandshakeReject>",
                rig.Requests[0].Id
            )
        );
        rig.Wait(60);

        Assert.Contains("Architecture incompatible", rig.Fault);
        Assert.Equal(2, rig.Sent.Count);
    }

    [Fact]
    public void A_ground_that_has_forgotten_the_session_is_greeted_again()
    {
        SessionRig rig = new SessionRig().Greeted();

        rig.Reply("""<G2B_MessageResponse result="ERROR"><G2B_Error errorCode="50"/></G2B_MessageResponse>""");

        Assert.Equal(["DAS_HandshakeRequest", "JP_Request"], [rig.Asked, rig.Greeted().Asked]);
    }

    [Fact]
    public void After_three_rounds_without_a_segment_the_last_issue_stays_and_the_journey_is_asked_for_later()
    {
        SessionRig rig = Running();
        rig.Tell(Journey(2, "abcd"));
        int asked = rig.Requests.Length;
        for (int round = 0; round < 3; round++)
        {
            Assert.Equal("d", rig.Asked);
            rig.Reply("");
        }

        Assert.Equal((asked + 2, 1), (rig.Requests.Length, rig.Route.Version));
        Assert.Contains("not used", rig.Fault);
        rig.Wait(60);
        rig.Reply(Journey(2, "abcd"));
        rig.Reply(Segments("d"));
        Assert.Equal((2, null), (rig.Route.Version, rig.Fault));
    }

    [Fact]
    public void Without_the_trains_characteristics_its_own_file_stands_in_and_no_update_waits_for_them()
    {
        SessionRig rig = new SessionRig().Greeted();
        rig.Reply(Journey(1, "abc", more: CitesTrain) + Segments("abc"));
        rig.Wait(45);
        Assert.Equal((1, rig.OwnTrain.MassKg), (rig.Route.Version, rig.Setup.Train.MassKg));

        rig.Tell(Journey(2, "abc", more: CitesTrain + Works));

        Assert.Single(rig.Setup.Restrictions);
    }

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
    public void A_restriction_of_an_issue_that_was_missed_comes_with_the_whole_journey()
    {
        SessionRig rig = Running();

        rig.Tell(Journey(3, "b", "Update", lateS: 20));
        Assert.Equal((3, "JP_Request", 3), (rig.Route.Version, rig.Asked, rig.Requests.Length));
        rig.Reply(Journey(3, "abc", more: Works));

        Assert.Single(rig.Setup.Restrictions);
    }

    [Fact]
    public void An_update_does_not_hide_that_the_one_before_was_given_up()
    {
        SessionRig rig = Running();
        rig.Tell(Journey(2, "c", "Update", more: Works.Replace("\"40\"", "\"slow\"")));

        rig.Tell(Journey(2, "b", "Update", lateS: 20));

        Assert.Equal(("JP_Request", 3), (rig.Asked, rig.Requests.Length));
    }

    [Fact]
    public void The_journey_is_asked_for_every_ten_minutes_and_stays_in_use_if_it_is_the_same()
    {
        SessionRig rig = Running();
        SferaRoute before = rig.Route;

        rig.Wait(599);
        Assert.Equal(2, rig.Requests.Length);
        rig.Wait(1);
        rig.Reply(Journey(1, "bc"));

        Assert.Equal((3, null), (rig.Requests.Length, rig.Fault));
        Assert.Same(before, rig.Route);
    }

    [Fact]
    public void Fewer_segments_are_asked_for_at_once_while_no_reply_comes()
    {
        SessionRig rig = new SessionRig().Greeted();
        rig.Reply(Journey(1, "abcdefg"));

        rig.Wait(15);
        Assert.Equal("a b c d e", rig.Asked);
        rig.Wait(15);
        Assert.Equal("a", rig.Asked);
    }

    [Fact]
    public void A_ground_that_refuses_a_status_report_for_want_of_a_session_is_greeted_again()
    {
        SessionRig rig = Running();

        rig.Receive(Message("Reply", """<G2B_Error errorCode="50"/>""", answers: "a status report"));
        rig.Wait(15);

        Assert.Contains("forgotten", rig.Fault);
        Assert.Equal(("DAS_HandshakeRequest", 3), (rig.Asked, rig.Requests.Length));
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

    [Fact]
    public void It_reports_its_place_on_its_segment_as_often_as_it_was_told_and_when_asked_and_signs_off()
    {
        SessionRig rig = new SessionRig().Greeted("""reportingTime="PT10S" """);
        rig.Reply(Journey(7, "abc").Replace("SP_ID=\"b\"", "SP_ID=\"b\" SP_Direction=\"Reverse\"") + Segments("abc"));
        rig.Advice = new DirectLink(rig.Setup).Advisor.Advise(
            new Sample(1803888090) { PositionM = 2300, SpeedMps = 15 }
        );

        rig.Wait(30);
        Assert.Equal(4, rig.Sent.Count(message => message.Kind == SferaKind.Event));
        rig.Receive(Message("Request", "<G2B_Request><StatusReportRequest/></G2B_Request>"));

        XElement place = rig.Last("PositionSpeed");
        Assert.Equal(
            ("m", "b", 1700, 54),
            (
                rig.Sent[^1].Answers,
                (string)place.Attribute("SP_ID"),
                (int)place.Attribute("location"),
                (int)place.Attribute("speed")
            )
        );
        Assert.Equal(
            ("b", 7),
            (
                (string)rig.Last("TimingPointEstimation").Attribute("TP_ID"),
                (int)rig.Last("JP_InUse").Attribute("JP_Version")
            )
        );
        rig.Session.SignOff();
        Assert.Single(rig.Sent[^1].All("SessionTermination"));
    }

    [Fact]
    public void What_is_stored_comes_back_whole_with_its_version_or_not_at_all()
    {
        using Scratch scratch = new();
        SessionRig first = Running();
        first.Tell(Journey(5, "abc", more: Works));
        first.Route.Write(scratch["sfera.xml.gz"]);

        SessionRig rig = new SessionRig(SferaRoute.Read(scratch["sfera.xml.gz"])).Greeted();
        rig.Reply(Journey(4, "abc"));

        Assert.Equal(first.Setup.Restrictions, rig.Setup.Restrictions);
        byte[] bytes = File.ReadAllBytes(scratch["sfera.xml.gz"]);
        bytes[^20] ^= 1;
        Assert.Throws<InputException>(() => SferaRoute.Read(scratch.Write("damaged", bytes)));
    }

    [Fact]
    public void The_first_version_of_a_stored_journey_still_opens()
    {
        SessionRig rig = new(SferaRoute.Read(Repo.File("tests/fixtures/v1/sfera.xml.gz")));

        Assert.Equal(
            ("Lakeside", new Restriction(7800, 8000, Units.FromKmh(50))),
            (rig.Setup.Track.Stops[^1].Name, rig.Setup.Restrictions[0].Restriction)
        );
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
