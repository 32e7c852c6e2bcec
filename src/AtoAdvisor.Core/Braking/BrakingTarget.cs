using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Braking;

/// <summary>For a train that holds its speed, in the order in which it meets them.</summary>
/// <param name="IndicationM">From here the braking is announced.</param>
/// <param name="CueM">Here it is shown.</param>
/// <param name="GuidanceM">From here the driver's own rate just meets the target.</param>
/// <param name="WarningM">The last place from which the full service brake does.</param>
internal readonly record struct BrakingPlaces(double IndicationM, double CueM, double GuidanceM, double WarningM);

/// <summary>A place by which the train must be down to a speed: a lower limit, a stop or a signal.</summary>
/// <param name="Guidance">At the driver's own rate.</param>
/// <param name="Warning">With all the brakes, and the heaviest train that this may be.</param>
internal sealed record BrakingTarget(double AtM, double SpeedMps, BrakingCurve Guidance, BrakingCurve Warning)
{
    // Curves are drawn in steps, and again whenever the train has been learned better.
    private const double StageLeewayM = 5;

    /// <summary>The cue comes at least this long before the warning curve.</summary>
    public double LeadS { get; init; }

    /// <summary>And this much sooner still. Limits have been moved by the doubt, but a stop is where it is.</summary>
    public double MarginM { get; init; }

    /// <summary>The highest limit on the way that its curves also meet, or its own speed. No stage ends lower.</summary>
    public double ThroughMps { get; init; } = SpeedMps;

    /// <summary>It is a platform, for which the driver brakes unprompted.</summary>
    public bool IsByEye { get; init; }

    /// <summary>A train that is no faster than this needs no braking for it.</summary>
    public double MetMps { get; init; }

    public double NeededMps2(in TrainState state) =>
        EvenBraking.RateMps2(state.SpeedMps, SpeedMps, AtM - state.DistanceM);

    public bool IsOverGuidance(in TrainState state) => state.SpeedMps > MetMps && Guidance.IsExceededBy(state);

    /// <summary>Whether a driver who is told now, and takes their whole lead, begins past the warning curve.</summary>
    /// <param name="toldAgoS">So much of the lead has gone already.</param>
    public bool IsOverdue(in Prospect prospect, double toldAgoS)
    {
        TrainState late = prospect.After(Math.Max(LeadS - toldAgoS, 0));
        return late.SpeedMps > MetMps && Warning.IsExceededBy(late, MarginM);
    }

    /// <summary>The last place at which a train that is braking already may have a speed.</summary>
    public double LatestPlaceM(double speedMps) =>
        Math.Min(Guidance.PlaceOfM(speedMps), Warning.PlaceOfM(speedMps) - MarginM);

    /// <summary>
    /// Whether a braking is a stage of this one that may go on: it ends on the curves or under them, and the driver
    /// would still have their lead to take up the rest.
    /// </summary>
    public bool HasStage(double endM, double endMps, in Prospect prospect, double toldAgoS) =>
        endMps > SpeedMps
        && endM <= LatestPlaceM(endMps) + StageLeewayM
        && prospect.After(Math.Max(LeadS - toldAgoS, 0)).DistanceM < endM;

    public BrakingPlaces PlacesAt(double speedMps, double reactionS, Tuning tuning)
    {
        double guidanceM = Guidance.PlaceOfM(speedMps);
        double warningM = Warning.PlaceOfM(speedMps);
        double cueM = Math.Min(guidanceM - reactionS * speedMps, warningM - MarginM - LeadS * speedMps);
        return new BrakingPlaces(cueM - tuning.AnnounceS * speedMps, cueM, guidanceM, warningM);
    }
}
