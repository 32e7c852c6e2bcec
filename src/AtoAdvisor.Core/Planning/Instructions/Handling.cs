namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>How the train answers advice, driver and equipment together. The default is at once, and exactly.</summary>
internal sealed record Handling
{
    /// <summary>How long an instruction usually takes to have effect.</summary>
    public double ReactionS { get; init; }

    /// <summary>How much sooner or later than usual it may have effect.</summary>
    public double ScatterS { get; init; }

    /// <summary>The longest that it may take until the brakes bite.</summary>
    public double BrakingLeadS { get; init; }

    /// <summary>The most of the train's brakes that the driver cares to use.</summary>
    public double OwnBrakeShare { get; init; } = 1;

    /// <summary>How far the train may be from where it is thought to be.</summary>
    public double DoubtM { get; init; }

    /// <summary>How much later than usual a braking may begin, and must still be in time.</summary>
    public double SlackS => Math.Max(BrakingLeadS - ReactionS, 0);
}
