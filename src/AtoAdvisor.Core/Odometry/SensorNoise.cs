namespace AtoAdvisor.Core.Odometry;

/// <summary>Follows how noisy a sensor is, from the surprises that it gives the filter.</summary>
internal sealed class SensorNoise(double sigma, double leastSigma, double mostSigma, Tuning tuning)
{
    private double _lastSurprise;

    public double Variance { get; private set; } = sigma * sigma;

    public double Sigma => Math.Sqrt(Variance);

    /// <param name="estimateVariance">The part of the surprise that is the filter's own.</param>
    public void Note(double surprise, double estimateVariance)
    {
        // An estimate that lags gives the same surprise each time, so only the change counts.
        double change = surprise - _lastSurprise;
        _lastSurprise = surprise;
        double own = change * change / 2 * Variance / (Variance + estimateVariance);

        // A move of the handle is a surprise too, and must not count for much.
        double bounded = Math.Min(own, tuning.HandleSigmas * tuning.HandleSigmas * Variance);
        Variance = Math.Clamp(
            double.Lerp(Variance, bounded, tuning.NoiseGain),
            leastSigma * leastSigma,
            mostSigma * mostSigma
        );
    }
}
