using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// Parts a long braking into stages. A driver brakes evenly, so where the brakes are weak at speed or on a descent, one
/// braking from the top would leave their strength at the end unused, and lose seconds.
/// </summary>
internal sealed class BrakingStages(SpeedProfile profile, Tuning tuning)
{
    private double StepMps => Units.FromKmh(tuning.StageStepKmh);

    /// <summary>
    /// The stages before a target, in the order of driving. They are found from the target backwards, so they stay the
    /// same as the train comes nearer.
    /// </summary>
    /// <param name="afterM">No braking for this target begins before here.</param>
    public IEnumerable<BrakingTarget> Before(BrakingTarget target, double afterM)
    {
        Stack<BrakingTarget> stages = [];
        Onset end = new(target.AtM, target.SpeedMps);
        List<Onset> between = [];
        foreach (Onset onset in Onsets(target, afterM))
        {
            Onset? best = between.Count > 0 ? between.MaxBy(stage => SavedS(onset, stage, end)) : null;
            if (best is { } stage && SavedS(onset, stage, end) > tuning.StageSavesS)
            {
                stages.Push(target.Stage(stage.AtM, stage.SpeedMps, onset.SpeedMps - StepMps / 2));
                end = stage;
                between.RemoveAll(slower => slower.SpeedMps <= stage.SpeedMps);
            }

            between.Add(onset);
        }

        return stages;
    }

    private static double SavedS(Onset from, Onset stage, Onset end) =>
        EvenS(from, end) - EvenS(from, stage) - EvenS(stage, end);

    private static double EvenS(Onset from, Onset to) => 2 * (to.AtM - from.AtM) / (from.SpeedMps + to.SpeedMps);

    /// <summary>For each round speed, as long as no lower limit lies on the way.</summary>
    private IEnumerable<Onset> Onsets(BrakingTarget target, double afterM)
    {
        double approachM = 0;
        for (int step = (int)Math.Round(target.SpeedMps / StepMps) + 1; ; step++)
        {
            double speedMps = Units.FromKmh(step * tuning.StageStepKmh);
            double slowerM = target.AtM - approachM;
            approachM = profile.ApproachM(target, speedMps, approachM);
            double atM = target.AtM - approachM;
            double topMps = profile.Zones.LowestTop(atM, slowerM - PlanningProblem.SamePlaceM);
            if (atM < afterM || speedMps > topMps + StepMps / 2)
            {
                yield break;
            }

            yield return new Onset(atM, speedMps);
        }
    }

    /// <summary>Where braking is due for a train that holds a speed.</summary>
    private readonly record struct Onset(double AtM, double SpeedMps);
}
