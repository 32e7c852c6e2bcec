namespace AtoAdvisor.Core.Model;

/// <summary>The way a train travels on the track's axis.</summary>
public enum Direction
{
    Along,
    Against,
}

public static class Directions
{
    /// <summary>1 where position rises with distance travelled, otherwise -1.</summary>
    public static int Sign(this Direction direction) => direction == Direction.Along ? 1 : -1;

    public static Direction Between(double fromM, double toM) => toM >= fromM ? Direction.Along : Direction.Against;
}
