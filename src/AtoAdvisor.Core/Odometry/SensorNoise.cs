namespace AtoAdvisor.Core.Odometry;

/// <summary>Follows how noisy a sensor is, from the surprises that it gives the filter.</summary>
internal sealed class SensorNoise(double sigma, double leastSigma, double mostSigma, Tuning tuning)
{
    public double Variance { get; private set; } = sigma * sigma;

    public double Sigma => Math.Sqrt(Variance);

    /// <param name="estimateVariance">The part of the surprise that is the filter's own.</param>
    public void Note(double surprise, double estimateVariance)
    {
        // A move of the handle is a surprise too, and must not count as noise.
        double own = surprise * surprise * Variance / (Variance + estimateVariance);
        double bounded = Math.Min(own, tuning.HandleSigmas * tuning.HandleSigmas * Variance);
        Variance = Math.Clamp(
            double.Lerp(Variance, bounded, tuning.NoiseGain),
            leastSigma * leastSigma,
            mostSigma * mostSigma
        );
    }
}
