using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Sfera.Live;

/// <summary>
/// One train's session, as a DAS that calculates on board. It has one request open at a time, and always asks for the
/// first thing that it lacks. It does no I/O, and its times are on any steady clock. Not thread-safe.
/// </summary>
/// <param name="company">Our own code.</param>
/// <param name="route">What is stored for the train.</param>
public sealed class SferaSession(string company, SferaRoute route, ISferaBoard board)
{
    public const double UsualPatienceS = 15;

    private const double UsualReportingS = 30;
    private const double LeastReportingS = 1;

    // So long does it wait after the ground has turned it away, or it has given a journey up.
    private const double PauseS = 60;

    // An event can be lost unnoticed, as when a broker drops it for its size.
    private const double RefreshS = 600;

    private const int MostFruitlessRounds = 3;

    private const string NoHandshake = "50";
    private const string Forgotten = "The ground has forgotten the session, which begins again.";

    // By the fruitless rounds so far. A reply with too many passes the limit of a message, and never comes.
    private static readonly int[] MostProfilesAtOnce = [20, 5, 1];

    private SferaRoute _inUse = route;
    private Holdings _wanted = route.Holdings;
    private bool _isGreeted;
    private bool _isIncomplete;
    private Request? _open;
    private int _fruitlessRounds;
    private double _askAtS;
    private double _journeyDueS;
    private double _reportAtS;
    private double _patienceS = UsualPatienceS;
    private double _reportingS = UsualReportingS;

    private enum Need
    {
        Handshake,
        Journey,
        Segments,
        Train,
    }

    private int Missing => _isIncomplete ? _wanted.MissingSegments.Length + AwaitedTrains.Count() : 0;

    /// <summary>An update does not wait for those that the journey is already driven without.</summary>
    private IEnumerable<XElement> AwaitedTrains =>
        _wanted.MissingTrains.ExceptBy(_inUse.Holdings.MissingTrains.Select(request => request.ToString()), request =>
            request.ToString()
        );

    /// <summary>On each new connection. Events may have been missed, so the journey is asked for again.</summary>
    public void Begin()
    {
        _isGreeted = false;
        _open = null;
        _askAtS = double.NegativeInfinity;
    }

    /// <summary>Call it several times a second while there is a connection.</summary>
    public void Tick(double nowS)
    {
        if (_open is { } late && nowS - late.SentS >= _patienceS)
        {
            Fail($"The ground does not answer the request for {Wording(late.Need)}.", nowS, waitS: 0);
        }

        if (_open is null && nowS >= _askAtS && NextRequest(nowS) is var (need, body))
        {
            var request = SferaMessage.New(SferaKind.Request, body);
            _open = new Request(need, request.Id, nowS);
            board.Send(request);
        }

        if (_isGreeted && nowS >= _reportAtS)
        {
            _reportAtS = nowS + _reportingS;
            board.Send(SferaMessage.New(SferaKind.Event, new XElement("B2G_EventPayload", Status())));
        }
    }

    public void Receive(byte[] payload, double nowS)
    {
        SferaMessage? message = null;
        try
        {
            message = SferaMessage.Read(payload, isFromGround: true);
            Handle(message, nowS);
        }
        catch (InputException error)
        {
            board.Refuse(error.Message);

            // It may have been an issue that the next update builds on.
            _journeyDueS = nowS;
            if (_open is { } open && message?.Answers == open.Id)
            {
                Fail($"The ground's reply with {Wording(open.Need)} cannot be used.", nowS, _patienceS);
            }
        }
    }

    public void SignOff()
    {
        if (_isGreeted)
        {
            _isGreeted = false;
            board.Send(
                SferaMessage.New(SferaKind.Event, new XElement("B2G_EventPayload", new XElement("SessionTermination")))
            );
        }
    }

    private static string Wording(Need need) =>
        need switch
        {
            Need.Handshake => "a handshake",
            Need.Journey => "the journey",
            Need.Segments => "the journey's segments",
            _ => "the train's characteristics",
        };

    private static XElement Handshake() =>
        new(
            "DAS_HandshakeRequest",
            new XAttribute("statusReportsEnabled", true),
            new XElement(
                "DAS_OperatingModesSupported",
                new XAttribute("DAS_drivingMode", "DAS not connected to ATP"),
                new XAttribute("DAS_architecture", "BoardAdviceCalculation"),
                new XAttribute("DAS_connectivity", "Connected")
            )
        );

    private static string[] Errors(SferaMessage reply) =>
        [.. reply.All("G2B_Error").Select(error => Spelling.Shorten(error.Text("errorCode")))];

    private XElement Asking(IEnumerable<XElement> requests) =>
        new("B2G_Request", requests.Take(MostProfilesAtOnce[_fruitlessRounds]));

    private (Need Need, XElement Body)? NextRequest(double nowS) =>
        this switch
        {
            { _isGreeted: false } => (Need.Handshake, Handshake()),
            _ when nowS >= _journeyDueS => (
                Need.Journey,
                Asking([new XElement("JP_Request", _wanted.Train.ToXml(company))])
            ),
            { _isIncomplete: false } => null,
            { _wanted.MissingSegments: [_, ..] segments } => (Need.Segments, Asking(segments)),
            _ => (Need.Train, Asking(AwaitedTrains)),
        };

    private XElement Status() => StatusReport.Of(_wanted.Train.ToXml(company), board.InUse.Route, board.InUse.Advice);

    private void Handle(SferaMessage message, double nowS)
    {
        if (message.Kind == SferaKind.Request)
        {
            Answer(message, nowS);
            return;
        }

        // What a late reply brings has its own version, and so counts like an event.
        int missing = Missing;
        bool hasJourney = Take(message, nowS);
        if (_open is { } open && message.Answers == open.Id)
        {
            Conclude(open.Need, message, hasNews: open.Need == Need.Journey ? hasJourney : Missing < missing, nowS);
        }
        else if (_isGreeted && Errors(message) is [_, ..] errors)
        {
            HeedUnasked(errors, nowS);
        }

        Complete(nowS);
    }

    /// <summary>Errors that answer no open request are those of our status reports.</summary>
    private void HeedUnasked(string[] errors, double nowS)
    {
        if (!errors.Contains(NoHandshake))
        {
            board.Refuse($"It reports the error {string.Join(", ", errors)}.");
            return;
        }

        Begin();
        _askAtS = nowS + _patienceS;
        board.Report(Forgotten);
    }

    /// <summary>A message is taken whole or not at all.</summary>
    /// <returns>Whether it says how the journey stands.</returns>
    private bool Take(SferaMessage message, double nowS)
    {
        XElement[] issues = [.. message.All("JourneyProfile")];
        XElement[] profiles = [.. message.All("SegmentProfile"), .. message.All("TrainCharacteristics")];
        Holdings next = issues.Aggregate(_wanted, (holdings, issue) => holdings.WithJourney(issue));
        bool isNewIssue = !ReferenceEquals(next, _wanted);
        bool leavesGap = issues.Any(_wanted.LeavesGap);
        if (isNewIssue || (_isIncomplete && profiles.Length > 0))
        {
            _wanted = next.WithProfiles(profiles);
            _isIncomplete = true;
        }

        if (isNewIssue)
        {
            _fruitlessRounds = 0;
            _askAtS = _isGreeted ? double.NegativeInfinity : _askAtS;
        }

        // Some grounds answer a request with their latest issue, whatever its status.
        bool isTold = issues.Any(issue =>
            Holdings.IsWhole(issue) || (message.Kind == SferaKind.Reply && issue.Text("JP_Status") != Holdings.NotReady)
        );
        if (isTold)
        {
            _journeyDueS = nowS + RefreshS;
        }
        else if (leavesGap)
        {
            _journeyDueS = nowS;
        }

        return isTold;
    }

    private void Conclude(Need need, SferaMessage reply, bool hasNews, double nowS)
    {
        string[] errors = Errors(reply);
        if (need == Need.Handshake && reply.All("DAS_HandshakeAcknowledgement").FirstOrDefault() is { } welcome)
        {
            Greeted(welcome);
        }
        else if (need == Need.Handshake)
        {
            IEnumerable<string> reasons = reply
                .All("HandshakeRejectReason")
                .Select(reason => Spelling.Shorten(reason.Value + reason.FirstAttribute?.Value));
            Fail($"The ground has refused the handshake ({string.Join(", ", [.. reasons, .. errors])}).", nowS, PauseS);
        }
        else if (hasNews || (need != Need.Journey && Missing == 0))
        {
            _open = null;
            _fruitlessRounds = 0;
            board.Report(null);
        }
        else if (errors.Contains(NoHandshake))
        {
            Fail(Forgotten, nowS, waitS: _fruitlessRounds == 0 ? 0 : _patienceS);
            _isGreeted = false;
        }
        else
        {
            string cause = errors.Length > 0 ? $" Its error is {string.Join(", ", errors)}." : "";
            bool mayAskAtOnce = errors.Length == 0 && need != Need.Journey;
            Fail($"The ground has not sent {Wording(need)}.{cause}", nowS, mayAskAtOnce ? 0 : _patienceS);
        }
    }

    private void Greeted(XElement welcome)
    {
        _reportingS = Math.Max(welcome.DurationS("reportingTime") ?? UsualReportingS, LeastReportingS);
        _patienceS = Math.Max(welcome.DurationS("timeout_ATOTS_Response") ?? 0, UsualPatienceS);
        _reportAtS = double.NegativeInfinity;
        _isGreeted = true;
        _journeyDueS = double.NegativeInfinity;
        _open = null;
        board.Report(null);
    }

    private void Fail(string fault, double nowS, double waitS)
    {
        Need need = _open!.Need;
        _open = null;
        _askAtS = nowS + waitS;
        board.Report(fault);
        if (need == Need.Handshake || ++_fruitlessRounds < MostFruitlessRounds)
        {
            return;
        }

        _fruitlessRounds = 0;
        switch (need)
        {
            case Need.Journey:
                // A ground that has restarted may pass over a train that it does not know.
                _isGreeted = false;
                _askAtS = nowS + _patienceS;
                break;
            case Need.Segments:
                GiveUp($"{fault} The journey's new issue is not used.", nowS);
                break;
            default:
                Finish(nowS);
                board.Report($"{fault} The vehicle's own file stands in.");
                break;
        }
    }

    private void Complete(double nowS)
    {
        if (_isIncomplete && Missing == 0)
        {
            Finish(nowS);
        }
    }

    private void Finish(double nowS)
    {
        try
        {
            bool isSame = XNode.DeepEquals(_wanted.Journey, _inUse.Holdings.Journey);
            SferaRoute next = isSame
                ? _inUse
                : _inUse.Next(_wanted, board.OwnTrain, board.InUse.Advice?.Motion?.PositionM);
            _wanted = next.Holdings;
            _isIncomplete = false;
            _inUse = next;
            if (!isSame)
            {
                board.Use(next);
            }

            board.Report(null);
        }
        catch (Exception error)
        {
            // Whatever is wrong with it, it must not stand in the way of the next.
            GiveUp($"The journey's new issue is not used. {error.Message}", nowS);
        }
    }

    /// <summary>The last good issue stays, and the ground is asked again later.</summary>
    private void GiveUp(string fault, double nowS)
    {
        _wanted = _inUse.Holdings;
        _isIncomplete = false;
        _journeyDueS = nowS;
        _askAtS = nowS + PauseS;
        board.Report(fault);
    }

    private void Answer(SferaMessage request, double nowS)
    {
        XElement answer = new("B2G_MessageResponse", new XAttribute("result", "ERROR"));
        if (request.All("StatusReportRequest").Any())
        {
            answer = Status();
        }
        else if (request.All("SessionTerminationRequest").Any())
        {
            answer = new XElement("SessionTermination");
            Begin();
            _askAtS = nowS + PauseS;
            board.Report("The ground has ended the session. The last journey stays in use.");
        }
        else
        {
            board.Refuse(
                $"The ground's request '{Spelling.Shorten(request.Body.Elements().FirstOrDefault()?.Name.LocalName)}' is not supported."
            );
        }

        board.Send(request.Reply(new XElement("B2G_ReplyPayload", answer)));
    }

    private sealed record Request(Need Need, string Id, double SentS);
}
