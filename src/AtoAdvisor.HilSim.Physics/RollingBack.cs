namespace AtoAdvisor.HilSim.Physics;

/// <summary>A standing train runs back so far, at no more than a brisk walk.</summary>
internal sealed class RollingBack(SimulatedTrain train, double byM)
{
    private const double GainMps2 = 0.15;
    private const double BrakingMps2 = 0.5;
    private const double TopMps = 1.5;
    private readonly double _untilM = train.RolledBackM + byM;

    /// <returns>Whether it still rolls.</returns>
    public bool Step(double stepS)
    {
        double leftM = Math.Max(_untilM - train.RolledBackM, 0);
        double mostMps = Math.Min(Math.Sqrt(2 * BrakingMps2 * leftM), TopMps);
        train.RollBack(Math.Min(train.SpeedMps + GainMps2 * stepS, mostMps), stepS);
        return train.SpeedMps > 0;
    }
}
