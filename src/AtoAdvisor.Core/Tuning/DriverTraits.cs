namespace AtoAdvisor.Core;

/// <summary>What is taken for granted of a kind of driver.</summary>
internal sealed record DriverTraits
{
    /// <summary>At the desk, where nothing is late or uncertain.</summary>
    public static DriverTraits Exact { get; } = new();

    /// <summary>How long an instruction takes to have effect, until that has been measured.</summary>
    public double ReactionS { get; init; }

    /// <summary>It varies by about this much either way.</summary>
    public double ScatterS { get; init; }

    /// <summary>How far above their target they may be running when they begin to coast.</summary>
    public double WanderMps { get; init; }

    /// <summary>The reaction that braking allows for until one has been timed, and always before a signal.</summary>
    public double FirstLeadS { get; init; }

    /// <summary>The least that it allows for afterwards. Null if brakings are not timed.</summary>
    public double? LeastLeadS { get; init; }

    /// <summary>An arrival that is off by up to this is the driver's own scatter, and worth no new plan.</summary>
    public double MissS { get; init; }

    /// <summary>Where time is dear, the arrival is aimed up to this much after its due time.</summary>
    public double GraceS { get; init; }

    /// <summary>
    /// No second is bought for more than this share of the section's energy. The last tenths before flat out cost the
    /// most, and nobody would notice them.
    /// </summary>
    public double DearestSecondShare { get; init; } = double.PositiveInfinity;

    /// <summary>A braking is parted in two where that saves this much time, or this much for a late train.</summary>
    public double StageSavesS { get; init; } = 2;

    public double LateStageSavesS { get; init; } = 2;
}
