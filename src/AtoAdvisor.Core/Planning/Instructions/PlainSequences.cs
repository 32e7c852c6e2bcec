using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>Switch points that need no search.</summary>
internal static class PlainSequences
{
    /// <summary>A planner's phases, merged until each lasts for the minimum hold.</summary>
    public static SwitchPoint[] OfPhases(Plan curve, DrivingModel model)
    {
        List<Phase> kept = [];
        foreach (Phase phase in curve.Phases.TakeWhile(phase => phase.Start.DistanceM < model.Motion.EndM))
        {
            if (kept is [.., var last] && phase.DurationS < model.HoldS)
            {
                kept[^1] = last with { End = phase.End };
            }
            else
            {
                kept.Add(phase);
            }
        }

        return [.. kept.SelectMany(phase => SwitchesFor(phase, model))];
    }

    /// <summary>One speed wherever the limits allow it: the lowest that is in time at the next aim.</summary>
    public static SwitchPoint[] Steady(Assignment task, SequenceRun run, Tuning tuning)
    {
        Aim aim = task.Aims[0];
        int slowKmh = (int)Units.ToKmh(Math.Max(task.Model.Section.Rules.MinSpeedMps, tuning.DistinctMps));
        int fastKmh = (int)Math.Round(Units.ToKmh(task.Model.Ceiling.HighestMps));
        while (slowKmh < fastKmh)
        {
            int kmh = (slowKmh + fastKmh) / 2;
            run.Run(task.Model, task.Start, AtSpeed(Units.FromKmh(kmh), task));
            if (run.PassingsS[aim.Waypoint] <= aim.BestS)
            {
                fastKmh = kmh;
            }
            else
            {
                slowKmh = kmh + 1;
            }
        }

        return AtSpeed(Units.FromKmh(fastKmh), task);
    }

    private static SwitchPoint[] AtSpeed(double speedMps, Assignment task) =>
        [.. UnderCeiling(speedMps, task.Start.DistanceM, task.Model.Motion.EndM, task.Model)];

    /// <summary>A braking needs none, since each run finds it anew.</summary>
    private static IEnumerable<SwitchPoint> SwitchesFor(Phase phase, DrivingModel model) =>
        phase.Regime switch
        {
            Regime.Coast => [new SwitchPoint(phase.Start.DistanceM, Instruction.Coast)],
            Regime.Brake => [],
            _ => UnderCeiling(
                Units.NearestWholeKmh(phase.TargetSpeedMps),
                phase.Start.DistanceM,
                phase.End.DistanceM,
                model
            ),
        };

    private static IEnumerable<SwitchPoint> UnderCeiling(double speedMps, double fromM, double toM, DrivingModel model)
    {
        for (double atM = fromM; atM < toM; atM = model.Ceiling.NextChangeM(atM))
        {
            yield return new SwitchPoint(atM, Math.Min(speedMps, model.Ceiling.TopAt(atM)));
        }
    }
}
