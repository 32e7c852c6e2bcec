namespace AtoAdvisor.Core.Braking;

/// <summary>How the train answers advice, driver and equipment together. The default is at once, and exactly.</summary>
internal readonly record struct Handling()
{
    public DriverTraits Traits { get; init; } = DriverTraits.Exact;

    /// <summary>How long an instruction usually takes to have effect.</summary>
    public double ReactionS { get; init; }

    /// <summary>The longest that it may take until the brakes bite.</summary>
    public double LeadS { get; init; }

    /// <summary>The same before the end of an authority.</summary>
    public double SignalLeadS { get; init; }

    /// <summary>The most of the train's brakes that the driver cares to use.</summary>
    public double OwnBrakeShare { get; init; } = 1;

    /// <summary>The driver needs no cue to brake for a platform.</summary>
    public bool StopsByEye { get; init; }

    /// <summary>How far the train may be from where it is thought to be.</summary>
    public double DoubtM { get; init; }

    /// <summary>A braking is parted in two where that saves this much time.</summary>
    public double StageSavesS { get; init; } = DriverTraits.Exact.StageSavesS;

    /// <summary>How much later than usual a braking may begin, and must still be in time.</summary>
    public double SlackS => Math.Max(LeadS - ReactionS, 0);
}
