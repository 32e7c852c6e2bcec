using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Braking;

/// <summary>A share of one train's brakes on its route.</summary>
internal sealed class Brakes
{
    private readonly Route _route;

    public Brakes(Route route, double share, Tuning tuning)
    {
        _route = route;
        Dynamics.Reset(route.Train, share);
        LeastMps2 = tuning.LeastBrakingMps2;
    }

    public Dynamics Dynamics { get; } = new();

    public double LeastMps2 { get; }

    public Terrain TerrainOver(double fromM, double toM)
    {
        Span<double> forceN = stackalloc double[1];
        Span<double> tunnelR2 = stackalloc double[1];
        _route.MeanForces([fromM, toM], forceN, tunnelR2);
        return Dynamics.TerrainOf(forceN[0], tunnelR2[0], powered: true);
    }

    /// <summary>How far it takes to stop, on the mean terrain of the way that it would take on the level.</summary>
    public double StoppingM(double fromM, double speedMps)
    {
        double levelM = LengthM(speedMps, 0, Dynamics.TerrainOf(0, 0, powered: true));
        return levelM > 0 ? LengthM(speedMps, 0, TerrainOver(fromM, fromM + levelM)) : 0;
    }

    /// <summary>How far it takes to slow down, at the rate that the brakes give to begin with.</summary>
    public double LengthM(double fromMps, double toMps, in Terrain terrain)
    {
        double rateMps2 = -Dynamics.Acceleration(Effort.FullBrake, fromMps, terrain);
        return EvenBraking.LengthM(fromMps, toMps, Math.Max(rateMps2, LeastMps2));
    }
}
