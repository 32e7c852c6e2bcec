using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Savings;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>Tells a line that runs in the street, which no file says, by its close stops and its low speed.</summary>
internal static class Tramway
{
    /// <summary>A stand-in until the operator has counted them.</summary>
    public const double HaltsPerKm = 1;
    private const double LongestMeanSectionM = 900;
    private const double FastestKmh = 70.5;

    public static bool Is(SavingStudy study, Journey journey)
    {
        int sections = journey.Calls.Skip(1).Count(call => call.IsStop);
        double topMps = Math.Min(study.Train.MaxSpeedMps, study.Track.SpeedLimitsMps.Steps.Max(limit => limit.Value));
        return journey.DistanceM(journey.Calls.Count - 1) < sections * LongestMeanSectionM
            && Units.ToKmh(topMps) < FastestKmh;
    }
}
