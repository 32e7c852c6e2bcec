using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>Who decides when to brake for a platform.</summary>
public enum StopBraking
{
    Advised,

    /// <summary>The advice shows the distance, and the driver stops by eye.</summary>
    Driver,
}

/// <summary>What an advisor is given at its start, and never changes.</summary>
/// <param name="Timetable">Null until a command brings one.</param>
public sealed record AdvisorSetup(Track Track, Train Train, Timetable? Timetable)
{
    public const double UsualMostSigmaM = 25;
    public const double UsualStopZoneM = 10;

    /// <summary>The reserves and minimums that make a plan fit for a person to follow.</summary>
    public static DrivingRules UsualRules { get; } =
        new()
        {
            BrakeShare = 0.9,
            LimitMarginMps = Units.FromKmh(1),
            MinHoldS = 5,
            MinSpeedMps = Units.FromKmh(10),
            BestEffort = true,
        };

    public DrivingRules Rules { get; init; } = UsualRules;

    /// <summary>Advice is withdrawn while the position is more uncertain than this.</summary>
    public double MostSigmaM { get; init; } = UsualMostSigmaM;

    /// <summary>Until a <see cref="DriverCommand"/> says otherwise.</summary>
    public DriverType Driver { get; init; }

    public StopBraking StopBraking { get; init; }

    /// <summary>How far short of the mark a halt is a call, unless a signal holds the train.</summary>
    public double StopZoneM { get; init; } = UsualStopZoneM;

    /// <summary>
    /// How early each change is shown, and the longest reaction that braking allows for. Null learns it from the
    /// driver.
    /// </summary>
    public double? ReactionS { get; init; }

    public IReadOnlyList<double> MarkersM { get; init; } = [];

    /// <summary>That of the network on which the vehicle works, if it does.</summary>
    public string? NetworkVersion { get; init; }

    /// <summary>On a network, the feed's id of the trip that the timetable is of.</summary>
    public string? Trip { get; init; }

    /// <summary>The name of that trip's route, or the ends of a journey that has come by SFERA.</summary>
    public string? Route { get; init; }

    /// <summary>A ground system sends its journeys, so a duty names a train.</summary>
    public bool IsInSferaSession { get; init; }

    /// <summary>Those that came with the journey. They bind as commanded ones do, and no command lifts them.</summary>
    public IReadOnlyList<RestrictCommand> Restrictions { get; init; } = [];

    public bool Learns { get; init; } = true;

    /// <summary>
    /// For times in commands that have no offset. The default is the timetable's, or UTC without one.
    /// </summary>
    public TimeZoneInfo Zone
    {
        get => field ?? Timetable?.Zone ?? TimeZoneInfo.Utc;
        init;
    }
}

/// <summary>All that an advisor carries over a restart.</summary>
public sealed record AdvisorMemory(Orders Orders, Progress? Progress, LearnedModel Model)
{
    public static AdvisorMemory Empty { get; } = new(Orders.None, null, LearnedModel.None);

    /// <summary>Where the train stands, if it is sure not to have moved since.</summary>
    public Uncertain? RestingM { get; init; }

    /// <summary>The train as the advisor of the last trip left it, a moment ago.</summary>
    public HandedTrain? Handed { get; init; }

    /// <summary>
    /// Set if the orders have been lost. The advisor then gives no advice and takes no command, and says this.
    /// </summary>
    public string? Withheld { get; init; }
}
