using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>A share of one train's brakes on its route.</summary>
internal sealed class Brakes
{
    private readonly Route _route;

    public Brakes(Route route, double share, Tuning tuning)
    {
        _route = route;
        Dynamics.Reset(route.Train, share);
        Share = share;
        LeastMps2 = tuning.LeastBrakingMps2;
    }

    public Dynamics Dynamics { get; } = new();

    public double Share { get; }

    public double LeastMps2 { get; }

    public Terrain TerrainOver(double fromM, double toM)
    {
        Span<double> forceN = stackalloc double[1];
        Span<double> tunnelR2 = stackalloc double[1];
        _route.MeanForces([fromM, toM], forceN, tunnelR2);
        return Dynamics.TerrainOf(forceN[0], tunnelR2[0], powered: true);
    }

    public double RateMps2(double speedMps, in Terrain terrain) =>
        Math.Max(-Dynamics.Acceleration(Effort.FullBrake, speedMps, terrain), LeastMps2);
}
