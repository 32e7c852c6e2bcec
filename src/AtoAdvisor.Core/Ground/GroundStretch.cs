namespace AtoAdvisor.Core.Ground;

/// <summary>A piece of railway by its course on the ground, whichever lines run over it.</summary>
/// <param name="Points">At least two, joined by straight lines.</param>
/// <param name="TrackId">The track that it was cut from, if positions on that track go with it.</param>
public sealed record GroundStretch(IReadOnlyList<Location> Points, string? TrackId = null)
{
    public bool Equals(GroundStretch? other) =>
        ReferenceEquals(this, other)
        || (other is not null && TrackId == other.TrackId && Points.SequenceEqual(other.Points));

    public override int GetHashCode() => HashCode.Combine(Points[0], Points[^1]);

    /// <summary>Its ends and places between them, each with its heading.</summary>
    internal IEnumerable<(Location Place, Offset Heading)> Walk(double longestStepM)
    {
        foreach ((Location from, Location to) in Points.Zip(Points.Skip(1)))
        {
            Offset heading = from.To(to);
            double steps = Math.Max(Math.Ceiling(heading.LengthM / longestStepM), 1);
            for (int step = 0; step <= steps; step++)
            {
                yield return (from.Towards(to, step / steps), heading);
            }
        }
    }
}
