using System.Diagnostics;
using System.Xml.Linq;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.HilSim.Sfera;

/// <summary>
/// The ground's side of a SFERA session, for whichever train asks. It sends a scenario's journey, and a new issue of
/// that in place of each command that changes its times or restrictions. All else goes the usual way.
/// </summary>
public sealed class SimulatedGround : IAdvisorLink, IAsyncDisposable
{
    // A service that has found no ground asks again after 15 s.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(40);
    private static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(0.1);

    private readonly Lock _gate = new();
    private readonly IAdvisorLink _wire;
    private readonly ProfileWriter _profiles;
    private readonly string _root;
    private readonly MqttLink _mqtt;
    private (IReadOnlyList<Call> Calls, ImposedRestriction[] Restrictions)? _times;
    private Board? _board;
    private int _version;
    private volatile int _versionInUse;

    /// <param name="wire">Carries the sensors and the advice.</param>
    /// <param name="root">What the session's topics begin with.</param>
    public SimulatedGround(Scenario scenario, IAdvisorLink wire, BrokerSettings broker, string root, QuietLog log)
    {
        _wire = wire;
        _profiles = new ProfileWriter(scenario);
        _root = root;
        _mqtt = new MqttLink(broker, $"ato-ground-{Guid.NewGuid():N}", log)
        {
            Subscriptions = [$"{root}B2G/+/+/+"],
            Received = (topic, payload, _) => Receive(topic, payload),
        };
        _mqtt.Start();
    }

    public CancellationToken Cancellation { get; init; }

    public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer) => _wire.Exchange(sample, expectsAnswer);

    public void SendNoise(byte[] bytes) => _wire.SendNoise(bytes);

    public Answer? Order(string command) => _wire.Order(command);

    public ValueTask DisposeAsync() => _mqtt.DisposeAsync();

    internal static bool Carries(Command command) =>
        command is RetimeCommand or HoldCommand or SkipCommand or RestrictCommand or LiftCommand;

    /// <summary>Sends the journey as it truly stands, and waits until the train reports that it is using that issue.</summary>
    /// <exception cref="InputException">It does not.</exception>
    internal void Issue(Truth truth)
    {
        lock (_gate)
        {
            // A service that is tried again has stored the last run's issues, and would refuse lower versions.
            _version = Math.Max(_version + 1, (int)(DateTimeOffset.UtcNow.ToUnixTimeSeconds() % int.MaxValue));
            _times = (truth.Timetable.Calls, truth.Restrictions.All);
        }

        bool isTold = false;
        for (var clock = Stopwatch.StartNew(); _versionInUse != _version; Task.Delay(AskEvery).Wait(Cancellation))
        {
            if (clock.Elapsed > Patience)
            {
                throw new InputException(
                    $"No train has taken the journey on {_root}B2G for {Patience.TotalSeconds} s. Does 'ato run' have the Sfera settings, and the same broker? Its log may say more."
                );
            }

            lock (_gate)
            {
                if (_board is not { } board)
                {
                    continue;
                }

                if (!isTold)
                {
                    isTold = true;
                    Send(
                        board,
                        "event",
                        SferaMessage.New(SferaKind.Event, new XElement("G2B_EventPayload", JourneyFor(board)))
                    );
                }

                Send(
                    board,
                    "G2B",
                    SferaMessage.New(
                        SferaKind.Request,
                        new XElement("G2B_Request", new XElement("StatusReportRequest"))
                    )
                );
            }
        }
    }

    private static XElement Welcome() =>
        new(
            "DAS_HandshakeAcknowledgement",
            new XAttribute("reportingTime", "PT5S"),
            new XElement(
                "DAS_OperatingModeSelected",
                new XAttribute("DAS_architecture", "BoardAdviceCalculation"),
                new XAttribute("DAS_connectivity", "Connected")
            )
        );

    private void Receive(string topic, byte[] payload)
    {
        try
        {
            var message = SferaMessage.Read(payload, isFromGround: false);
            string[] levels = topic.Split('/');
            SferaParty party = new(message.Parties.Recipient ?? "", levels[^3], "ato-sim", IsGround: true);
            Board board = new(party, SferaTrainId.Read(levels[^2], topic), levels[^1]);
            lock (_gate)
            {
                Answer(board, message);
            }
        }
        catch (InputException)
        {
            // It is from no client that this ground could serve.
        }
    }

    /// <summary>A train that has greeted an earlier run's ground is taken on as it is.</summary>
    private void Answer(Board board, SferaMessage message)
    {
        _board = message.All("SessionTermination").Any() ? null : board;
        _versionInUse = (int?)message.All("JP_InUse").FirstOrDefault()?.Attribute("JP_Version") ?? _versionInUse;
        if (message.Kind != SferaKind.Request)
        {
            return;
        }

        XElement?[] profiles =
        [
            .. message.All("JP_Request").Select(_ => JourneyFor(board)),
            .. message.All("SP_Request").Select(request => _profiles.Segment((string?)request.Attribute("SP_ID"))),
            .. message.All("TC_Request").Select(_ => _profiles.Train),
        ];

        Send(
            board,
            "G2B",
            message.Reply(
                message.All("DAS_HandshakeRequest").Any() ? Welcome() : new XElement("G2B_ReplyPayload", [.. profiles])
            )
        );
    }

    private XElement? JourneyFor(Board board) =>
        _times is var (calls, restrictions)
            ? _profiles.Journey(board.Train.ToXml(board.Party.Other), _version, calls, restrictions)
            : null;

    private void Send(Board board, string level, SferaMessage message) =>
        _mqtt.PublishSure(
            $"{_root}{level}/{board.Party.Other}/{board.Train}/{board.Device}",
            message.Write(board.Party, DateTimeOffset.UtcNow)
        );

    /// <param name="Party">Our end of its session.</param>
    private sealed record Board(SferaParty Party, SferaTrainId Train, string Device);
}
