using System.Text;
using System.Xml.Linq;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Tests.Connections;

/// <summary>A session with no link and its own clock. Its segments are 2 km long, with a stop in the middle.</summary>
internal sealed class SessionRig : ISferaBoard
{
    public const string CitesTrain =
        """<TrainCharacteristicsRef TC_ID="t" TC_VersionMajor="1" location="0"><TC_RU_ID>1080</TC_RU_ID></TrainCharacteristicsRef>""";

    public const string Works = """
        <TemporaryConstraints temporaryConstraintType="ASR" startEndQualifier="StartsEnds" startLocation="200" endLocation="700" startTime="2027-03-01T09:00:00Z">
        <AdditionalSpeedRestriction ASR_Speed="40"/></TemporaryConstraints>
        """;

    public static readonly SferaTrainId Train = new("9001", new DateOnly(2027, 3, 1));

    private double _nowS;

    public SessionRig(SferaRoute stored = null)
    {
        Route = stored ?? SferaRoute.None(Train);
        Session = new SferaSession("1080", Route, this);
        Session.Begin();
        Wait(0);
    }

    public SferaSession Session { get; }

    public SferaRoute Route { get; private set; }

    public AdvisorSetup Setup =>
        Route.SetUp(new AdvisorSetup(DutyKeeper.NoLine, OwnTrain, Timetable: null) { IsInSferaSession = true });

    public Advice Advice { get; set; }

    public List<SferaMessage> Sent { get; } = [];

    public SferaMessage[] Requests => [.. Sent.Where(message => message.Kind == SferaKind.Request)];

    /// <summary>What the last request asks for.</summary>
    public string Asked =>
        string.Join(
            ' ',
            Requests[^1]
                .Body.SelectMany(body => body.Name == "B2G_Request" ? body.Elements() : [body])
                .Select(each => (string)each.Attribute("SP_ID") ?? each.Name.LocalName)
        );

    public string Fault { get; private set; }

    public List<string> Refusals { get; } = [];

    public Train OwnTrain { get; } = TrainFile.Read(Repo.ValleyTrain);

    public (SferaRoute, Advice) InUse => (Route, Advice);

    /// <summary>One that has the journey "abc" in version 1.</summary>
    public static SessionRig Running()
    {
        SessionRig rig = new SessionRig().Greeted();
        rig.Reply(Journey(1, "abc") + Segments("abc"));
        return rig;
    }

    /// <param name="segments">A letter for each. The train calls in each at so many times three minutes past eight.</param>
    public static string Journey(
        int version,
        string segments,
        string status = "Valid",
        string more = "",
        int lateS = 0
    ) =>
        $"""<JourneyProfile JP_Version="{version}" JP_Status="{status}">{Train.ToXml("1080")}"""
        + string.Concat(
            segments.Select(id =>
                $"""
                    <SegmentProfileReference SP_ID="{id}" SP_VersionMajor="1"><SP_Zone><IM_ID>0080</IM_ID></SP_Zone>
                    <TimingPointConstraints TP_StopSkipPass="Stopping_Point" TP_latestArrivalTime="{Time(
                        id,
                        lateS - 30
                    )}">
                    <TimingPointReference><TP_ID_Reference TP_ID="{id}"/></TimingPointReference>
                    <StoppingPointDepartureDetails departureTime="{Time(id, lateS)}"/></TimingPointConstraints>{(
                        id == segments[^1] ? more : ""
                    )}</SegmentProfileReference>
                    """
            )
        )
        + "</JourneyProfile>";

    public static string Segments(string ids) =>
        string.Concat(
            ids.Select(id =>
                $"""
                    <SegmentProfile SP_ID="{id}" SP_VersionMajor="1" SP_Length="2000"><SP_Zone><IM_ID>0080</IM_ID></SP_Zone>
                    <SP_Points><TimingPoint TP_ID="{id}" location="1000"/></SP_Points><SP_Characteristics>
                    <StaticSpeedProfile><StaticSpeedProfileStart SSP_Speed="100"/></StaticSpeedProfile>
                    <Gradient><GradientStart gradientValue="0" gradientDirection="Uphill"/></Gradient></SP_Characteristics></SegmentProfile>
                    """
            )
        );

    public static string Message(string kind, string body, string answers = "") =>
        $"""<SFERA_G2B_{kind}Message><MessageHeader SFERA_version="4.00" message_ID="m" correlation_ID="{answers}"/>{body}</SFERA_G2B_{kind}Message>""";

    public SessionRig Greeted(string attributes = "")
    {
        Receive(Message("Reply", $"<DAS_HandshakeAcknowledgement {attributes}/>", Requests[^1].Id));
        return this;
    }

    public void Reply(string payload) =>
        Receive(Message("Reply", $"<G2B_ReplyPayload>{payload}</G2B_ReplyPayload>", Requests[^1].Id));

    public void Tell(string payload) => Receive(Message("Event", $"<G2B_EventPayload>{payload}</G2B_EventPayload>"));

    public void Receive(string message)
    {
        Session.Receive(Encoding.UTF8.GetBytes(message), _nowS);
        Wait(0);
    }

    public void Wait(int seconds)
    {
        Session.Tick(_nowS);
        for (int second = 0; second < seconds; second++)
        {
            Session.Tick(++_nowS);
        }
    }

    public XElement Last(string name) => Sent.SelectMany(message => message.All(name)).Last();

    void ISferaBoard.Send(SferaMessage message) => Sent.Add(message);

    void ISferaBoard.Use(SferaRoute route) => Route = route;

    void ISferaBoard.Report(string fault) => Fault = fault;

    void ISferaBoard.Refuse(string why) => Refusals.Add(why);

    private static string Time(char segment, int afterS) =>
        $"{new DateTime(2027, 3, 1, 8, 0, 0).AddSeconds(180 * (segment - 'a') + afterS):s}Z";
}
