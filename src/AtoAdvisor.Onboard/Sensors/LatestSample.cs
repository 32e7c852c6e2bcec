using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>What a reader has last had, and how many it has had in all.</summary>
internal sealed record LatestSample(Sample Sample, long Count)
{
    /// <summary>Only those with a fix count.</summary>
    public static LatestSample OfFix(Sample sample, LatestSample? before) =>
        new(sample, (before?.Count ?? 0) + (sample.Gnss is null ? 0 : 1));

    public static string DescribeFix(LatestSample? latest)
    {
        string speed = latest?.Sample.GnssSpeedMps is { } speedMps ? $"{Units.ToKmh(speedMps):F1} km/h" : "no speed";
        return latest?.Sample.Gnss is { } fix ? $"{fix.LatitudeDeg:F5}, {fix.LongitudeDeg:F5}, {speed}" : "no fix";
    }
}
