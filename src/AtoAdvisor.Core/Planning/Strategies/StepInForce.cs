using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>The step that is being driven, with its speeds as kinetic energies.</summary>
/// <param name="Low">The train powers below it.</param>
/// <param name="High">It brakes above it.</param>
internal readonly record struct StepInForce(double EndM, double Low, double High, Effort Brake)
{
    public const double SameKinetic = 1e-3;

    public static StepInForce Of(in DrivingStep step, double endM, DrivingRules rules)
    {
        double slowestMps = Math.Max(rules.MinSpeedMps, Rollout.CrawlMps);
        double low = Dynamics.Kinetic(Math.Max(step.PowerBelowMps, slowestMps));
        return new StepInForce(endM, low, Math.Max(Dynamics.Kinetic(step.BrakeAboveMps), low), step.Brake);
    }

    /// <summary>The step's own brake, unless the limit needs more.</summary>
    public Effort BrakeUnder(in Node node, double kinetic, double speedMps, Dynamics dynamics)
    {
        if (kinetic <= node.Limit - SameKinetic)
        {
            return Brake;
        }

        bool wantsSlower = High < node.Limit && kinetic <= node.Limit + SameKinetic;
        bool slowsDown = wantsSlower && dynamics.Acceleration(Brake, speedMps, node.Terrain) < 0;
        return slowsDown ? Brake : Effort.FullBrake;
    }
}

internal static class Regimes
{
    public static Regime RegimeOf(in this Terrain terrain, Effort effort) =>
        effort switch
        {
            _ when terrain.Coasts(effort) => Regime.Coast,
            Effort.Power => Regime.Power,
            _ => Regime.Brake,
        };
}
