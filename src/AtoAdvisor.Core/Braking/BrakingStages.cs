using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Braking;

/// <summary>
/// Parts a long braking into stages. A driver brakes evenly, so where the brakes are weak at speed, or the cue has to
/// come early, one braking from the top would leave their strength at the end unused, and lose seconds.
/// </summary>
internal static class BrakingStages
{
    /// <summary>The round speed on the target's curve that it is quickest to brake to first.</summary>
    /// <param name="shortestS">No stage is over sooner than this.</param>
    /// <param name="savesS">Null is returned unless a stage saves this much.</param>
    public static TrainState? FindFirst(
        BrakingTarget target,
        TrainState from,
        double shortestS,
        double savesS,
        Tuning tuning
    )
    {
        TrainState? best = null;
        double bestS = EvenBraking.DurationS(from.SpeedMps, target.SpeedMps, target.AtM - from.DistanceM) - savesS;
        int lowest = (int)Math.Round(Units.ToKmh(target.ThroughMps) / tuning.StageStepKmh) + 1;
        for (int step = lowest; Units.FromKmh(step * tuning.StageStepKmh) < from.SpeedMps - tuning.DistinctMps; step++)
        {
            double speedMps = Units.FromKmh(step * tuning.StageStepKmh);
            double endM = target.LatestPlaceM(speedMps);
            double firstS = EvenBraking.DurationS(from.SpeedMps, speedMps, endM - from.DistanceM);
            double restS = EvenBraking.DurationS(speedMps, target.SpeedMps, target.AtM - endM);
            if (Math.Min(firstS, restS) >= shortestS && firstS + restS < bestS)
            {
                bestS = firstS + restS;
                best = new TrainState(endM, speedMps, from.TimeS + firstS);
            }
        }

        return best;
    }
}
