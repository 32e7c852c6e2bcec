using AtoAdvisor.Core.Ground;

namespace AtoAdvisor.Core.Duties;

/// <summary>
/// A railway's lines and trips. It is too large to hold, so it is read a line at a time. What cannot be read is the
/// network's own to report, and has no trips. Thread-safe.
/// </summary>
public interface INetwork
{
    string Version { get; }

    TimeZoneInfo Zone { get; }

    /// <summary>Its first and last service days. Null if its feed has no calendar.</summary>
    (DateOnly From, DateOnly Until)? Validity { get; }

    /// <summary>The ids of those that may pass a place. It reads nothing.</summary>
    IEnumerable<string> LinesNear(Location place);

    /// <summary>The ids of those that may have a trip, or a block, with an id.</summary>
    IEnumerable<string> LinesNaming(string id);

    IReadOnlyList<NetworkTrip> TripsOn(string line);

    /// <summary>What passengers call the route with this id.</summary>
    string NameOfRoute(string id) => id;
}
