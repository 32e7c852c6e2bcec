using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Journeys;

/// <summary>The end of the authority, as a distance along the journey.</summary>
/// <param name="ClearsS">When it is expected to be extended, counted from the journey's departure.</param>
internal readonly record struct Signal(double AtM, double? ClearsS);

/// <summary>A place on the track's axis that a train must not pass in one direction.</summary>
internal readonly record struct AuthorityEnd(double PositionM, Direction Direction, WrittenTime? ClearsAt = null)
{
    /// <summary>Its distance along the journey, on the way from a call. Null if it faces the other way.</summary>
    public double? DistanceM(Journey journey, int call) =>
        Direction == journey.DirectionFrom(call) ? journey.DistanceAt(call, PositionM) : null;

    /// <param name="zone">For a clearing time without an offset.</param>
    public Signal? SignalOn(Journey journey, int call, double nowS, TimeZoneInfo zone) =>
        DistanceM(journey, call) is { } atM
            ? new Signal(atM, ClearsAt?.Nearest(nowS, zone) - journey.DepartureS)
            : null;

    /// <summary>Whether it keeps a train on its way from a call from reaching the next mark.</summary>
    public bool IsBeforeMark(Journey journey, int call) =>
        DistanceM(journey, call) < journey.DistanceM(journey.SectionEnd(call));
}
