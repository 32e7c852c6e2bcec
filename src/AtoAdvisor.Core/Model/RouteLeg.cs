namespace AtoAdvisor.Core.Model;

/// <summary>
/// A part of a route that is run in one direction, from the distance <paramref name="StartM"/> to
/// <paramref name="EndM"/>.
/// </summary>
public readonly record struct RouteLeg(double StartM, double EndM, double StartPositionM, Direction Direction)
{
    public double PositionAt(double distanceM) => StartPositionM + Direction.Sign() * (distanceM - StartM);

    public double DistanceAt(double positionM) => StartM + Direction.Sign() * (positionM - StartPositionM);

    /// <summary>The distances between which the front is within two positions.</summary>
    internal Extent Unfold(double fromPositionM, double toPositionM) =>
        Direction == Direction.Along
            ? new Extent(DistanceAt(fromPositionM), DistanceAt(toPositionM))
            : new Extent(DistanceAt(toPositionM), DistanceAt(fromPositionM));
}
