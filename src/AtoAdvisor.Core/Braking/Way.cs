using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Braking;

/// <summary>A part of a route, and all that bounds the speed on it.</summary>
/// <param name="Cautious">The same route, for the heaviest train that this may be.</param>
internal sealed record Way(Route Route, Route Cautious, DrivingRules Rules, Handling Handling, double FromM, double ToM)
{
    public bool EndsAtStop { get; init; }

    /// <summary>Where the train must stand if a signal does not clear.</summary>
    public double? HaltM { get; init; }

    /// <summary>Highest speeds besides the route's limits, by distance.</summary>
    public IReadOnlyList<Restriction> Bounds { get; init; } = [];
}
