using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Journeys;

/// <summary>The speeds at which a journey begins and ends, where it does so at a timing point.</summary>
public static class OpenEnds
{
    // No train brakes more weakly than this, so limits further beyond the end than it would need cannot bind.
    private const double WeakestBrakingMps2 = 0.1;

    // So that rounding cannot put an entry over the braking curve that it was read from.
    private const double EntryMarginMps = 1e-3;

    /// <summary>
    /// The state in which a journey begins: at rest at a stop, and at a timing point at its lowest speed. Where it has
    /// none, the train comes as fast as the point, the limits and the first stop allow.
    /// </summary>
    public static TrainState Entry(Journey journey, Route route, DrivingRules rules)
    {
        Call first = journey.Calls[0];
        if (first.IsStop || first.MinSpeedMps > 0)
        {
            return new TrainState(0, first.IsStop ? 0 : first.MinSpeedMps, 0);
        }

        double mostMps = MostSpeedMps(route, journey.Waypoints(1, journey.SectionEnd(0), beyondM: 0), rules);
        return new TrainState(0, Math.Max(Math.Min(first.MaxSpeedMps, mostMps - EntryMarginMps), 0), 0);
    }

    /// <summary>
    /// A journey that ends at speed, with that speed bounded so that the limits beyond can still be kept.
    /// </summary>
    public static Journey WithSafeExit(Journey journey, Route route, DrivingRules rules)
    {
        Call last = journey.Calls[^1];
        if (last.IsStop)
        {
            return journey;
        }

        Train train = route.Train;
        double runOutM = train.MaxSpeedMps * train.MaxSpeedMps / (2 * WeakestBrakingMps2);
        double farM = last.PositionM + route.Legs[^1].Direction.Sign() * runOutM;
        Route beyond = new(route.Track, train, [last.PositionM, farM], route.Restrictions);
        double mostMps = MostSpeedMps(beyond, [new Waypoint("", beyond.LengthM, IsStop: false)], rules);

        // A planner takes its margin off a timing point's speed, and the curve has it off already.
        double boundMps = Math.Min(last.MaxSpeedMps, mostMps + rules.LimitMarginMps);
        return mostMps > 0
            ? journey.With([.. journey.Calls.SkipLast(1), last with { MaxSpeedMps = boundMps }])
            : journey;
    }

    /// <summary>At the start of a route. It is 0 where the brakes cannot hold the train.</summary>
    private static double MostSpeedMps(Route route, IReadOnlyList<Waypoint> waypoints, DrivingRules rules)
    {
        Grid grid = new();
        Dynamics dynamics = new();
        BrakingCurves curves = new(grid, dynamics);
        dynamics.Reset(route.Train, rules.BrakeShare);
        grid.Lay(new PlanningProblem(route, default, waypoints, rules), dynamics, Grid.LongestCellM);
        return curves.ComputeHard() < 0 ? Dynamics.Speed(curves.AtNode(0)) : 0;
    }
}
