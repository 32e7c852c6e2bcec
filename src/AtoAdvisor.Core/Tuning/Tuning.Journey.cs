namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>A train that stands this near a mark is at it. One that runs this far past it has left.</summary>
    public double AtStopM { get; init; } = 10;

    /// <summary>A train that stands this far short of the mark has arrived. It is a setting.</summary>
    public double StopZoneM { get; init; } = 10;

    /// <summary>Up to here a train that overran, or that opens its doors, is still at the stop.</summary>
    public double NearStopM { get; init; } = 150;

    /// <summary>These distances grow by so many sigmas of the position.</summary>
    public double PlatformSigmas { get; init; } = 2;

    /// <summary>
    /// A train that stands for so long within this of the mark, and then runs on past it, has made its call.
    /// </summary>
    public double ShortOfStopM { get; init; } = 50;

    public double ShortCallS { get; init; } = 8;

    /// <summary>A slower train may only be drawing up, and its direction may be noise.</summary>
    public double UnderWayMps { get; init; } = 1;

    /// <summary>A train that slows down this fast as it passes the mark is overrunning, and not leaving.</summary>
    public double StoppingMps2 { get; init; } = 0.2;

    /// <summary>A train is seldom early, so in finding its place each second early counts as so many late.</summary>
    public double EarlinessWeight { get; init; } = 3;

    /// <summary>But it may well stand at a platform this long before it leaves.</summary>
    public double EarlyAtPlatformS { get; init; } = 600;

    /// <summary>
    /// Where a journey ends as it begins, a train there is taken to be this late to start before it is done.
    /// </summary>
    public double LateStartS { get; init; } = 3600;

    /// <summary>For a section that has no time, a pace to guess one from.</summary>
    public double UsualPaceMps { get; init; } = 10;

    /// <summary>Between journeys, the nearest day is chosen again this often.</summary>
    public double DayChoiceS { get; init; } = 60;
}
