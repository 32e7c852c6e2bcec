namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>Two courses that run this near beside each other are one railway. Feeds draw no better.</summary>
    public double SameGroundM { get; init; } = 20;

    /// <summary>Up to here they may be, so what is ordered for one is kept to on the other.</summary>
    public double MaybeSameGroundM { get; init; } = 50;

    /// <summary>Courses that meet at a wider angle, 35°, cross each other.</summary>
    public double ParallelCosine { get; init; } = 0.82;

    /// <summary>A track is taken to run straight on so far beyond its ends, where a train may still stand.</summary>
    public double OverhangM { get; init; } = 200;

    /// <summary>A stretch is held against a track in steps of this length.</summary>
    public double GroundStepM { get; init; } = 10;

    /// <summary>A shorter gap between two overlaps comes from a kink in either course, and is closed.</summary>
    public double GroundGapM { get; init; } = 60;

    /// <summary>A stored stretch strays no further from the course that it was cut from.</summary>
    public double GroundToleranceM { get; init; } = 5;

    /// <summary>So many learned forces are kept for a network, which is 1,000 km in both directions.</summary>
    public int MostPlacedForces { get; init; } = 20_000;
}
