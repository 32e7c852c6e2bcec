using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>A place by which the train is to be down to a speed.</summary>
internal readonly record struct SpeedDrop(double AtM, double SpeedMps);

/// <summary>
/// Parts a long braking into stages. A driver brakes evenly, and so at the rate of the weakest part: where the brakes
/// are weak at speed or on a descent, one braking from the top would lose many seconds.
/// </summary>
internal sealed class BrakingStages(SpeedProfile profile, Tuning tuning)
{
    // Keeps a stage clear of being made one with the braking that follows it.
    private const double SpareS = 0.3;

    private double HeldS => tuning.BetweenBrakingsS + SpareS;

    /// <summary>
    /// The stage just before a target, for the lowest speed at which any is worth its instruction. So it stays the
    /// same as the train comes nearer.
    /// </summary>
    /// <param name="afterM">No braking for this target begins before here.</param>
    public SpeedDrop? Before(BrakingTarget target, double afterM)
    {
        SpeedDrop end = new(target.AtM, target.SpeedMps);
        List<SpeedDrop> slower = [];
        foreach (SpeedDrop onset in Onsets(target, afterM))
        {
            if (slower.Count > 0)
            {
                SpeedDrop best = slower.MaxBy(stage => SavedS(onset, stage, end));
                if (SavedS(onset, best, end) > tuning.StageSavesS)
                {
                    return best with { AtM = best.AtM - HeldS * best.SpeedMps };
                }
            }

            slower.Add(onset);
        }

        return null;
    }

    private static double EvenS(SpeedDrop from, SpeedDrop to) =>
        2 * (to.AtM - from.AtM) / (from.SpeedMps + to.SpeedMps);

    private double SavedS(SpeedDrop onset, SpeedDrop stage, SpeedDrop end)
    {
        double lostByHoldingS = HeldS * (1 - stage.SpeedMps / onset.SpeedMps);
        return EvenS(onset, end) - EvenS(onset, stage) - EvenS(stage, end) - lostByHoldingS;
    }

    /// <summary>Where the braking is due from each round speed that the limits allow, and from the highest.</summary>
    private IEnumerable<SpeedDrop> Onsets(BrakingTarget target, double afterM)
    {
        double stepMps = Units.FromKmh(tuning.StageStepKmh);
        double approachM = 0;
        for (int step = (int)Math.Round(target.SpeedMps / stepMps) + 1; ; step++)
        {
            double speedMps = Units.FromKmh(step * tuning.StageStepKmh);
            approachM = profile.ApproachM(target, speedMps, approachM);
            double atM = target.AtM - approachM;
            if (atM < afterM || speedMps > profile.Zones.TopAt(atM) + stepMps / 2)
            {
                yield break;
            }

            yield return new SpeedDrop(atM, speedMps);
        }
    }
}
