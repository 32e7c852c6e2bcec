namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>A new advisor goes on from the last one's motion only if its first sample comes within this.</summary>
    public double HandoverS { get; init; } = 3;

    /// <summary>The trips are held against the vehicle's place this often.</summary>
    public double MatchEveryS { get; init; } = 1;

    /// <summary>A vehicle has left a trip once it has not fitted it for so long. One wild fix lasts less.</summary>
    public double AstrayS { get; init; } = 4;

    /// <summary>A heading needs so much way, and the fixes' own error besides.</summary>
    public double HeadingM { get; init; } = 10;

    /// <summary>A fix tells where the vehicle is for so long.</summary>
    public double SightingS { get; init; } = 3;

    /// <summary>Without any speed, a vehicle stands once it has shown no heading for so long.</summary>
    public double MotionlessS { get; init; } = 15;

    /// <summary>A trip is recognised only if the vehicle is no earlier than this on the way.</summary>
    public double RecognisedEarlyS { get; init; } = 180;

    /// <summary>Nor later than this. Beyond it, a vehicle that is out of service is as likely.</summary>
    public double RecognisedLateS { get; init; } = 1200;

    /// <summary>
    /// It may stand so long at a trip's first stop. After a short turn it may be this early anywhere.
    /// </summary>
    public double LayoverS { get; init; } = 1800;

    /// <summary>A trip of the vehicle's own duty is taken up even this late.</summary>
    public double DutyLateS { get; init; } = 3 * 3600;

    /// <summary>A train runs unevenly between its stops, so it is on time within this of an even pace.</summary>
    public double UnevenS { get; init; } = 15;

    /// <summary>In telling trips apart, each second early on the way counts as so many late.</summary>
    public double EarlyOnWayWeight { get; init; } = 1.5;

    /// <summary>And each second of waiting at the first stop, which is usual.</summary>
    public double LayoverWeight { get; init; } = 0.25;

    /// <summary>A rival is ruled out once its misfit is so many times the best trip's, and this much more.</summary>
    public double RivalFactor { get; init; } = 2;

    public double RivalMarginS { get; init; } = 100;

    /// <summary>Trips agree while their next stop lies within this on both, and their times within this.</summary>
    public double AgreeingM { get; init; } = 30;

    public double AgreeingS { get; init; } = 2;

    /// <summary>By then the run's learning has been closed, which a new advisor could not take over.</summary>
    public double SettledS { get; init; } = 5;

    /// <summary>An arrival is shown for so long, unless the next trip leaves within the notice.</summary>
    public double ArrivalShownS { get; init; } = 20;

    public double DepartureNoticeS { get; init; } = 30;

    /// <summary>A trip is given up so long after its end, unless the vehicle has moved on it meanwhile.</summary>
    public double OverdueS { get; init; } = 3600;

    /// <summary>The trips of the lines around the vehicle are read again this often.</summary>
    public double NearbyTripsS { get; init; } = 1200;
}
