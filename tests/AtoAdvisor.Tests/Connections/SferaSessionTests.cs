using System.Xml.Linq;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.HilSim.Links;
using static AtoAdvisor.Tests.Connections.SessionRig;

namespace AtoAdvisor.Tests.Connections;

/// <summary>What a session asks of the ground and tells it, and when.</summary>
public sealed class SferaSessionTests
{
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
}
