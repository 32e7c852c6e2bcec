using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising.Guiding;

/// <summary>A phase, or a part of one, as the driver is told it.</summary>
/// <param name="IsForCap">Braking for a limit or a stop, which no rule of steadiness may put off.</param>
internal readonly record struct Cue(Regime Regime, TrainState Start, TrainState End, double TargetMps, bool IsForCap);

internal static class Cues
{
    private const double TouchS = 2;

    /// <summary>The cues up to a plan's first stop.</summary>
    public static List<Cue> Of(Plan plan)
    {
        List<Cue> cues = [];
        foreach (Phase phase in plan.Phases)
        {
            if (phase.Regime == Regime.Brake)
            {
                double limitMps = plan.Problem.Rules.SpeedUnder(
                    plan.Problem.Route.LowestLimit(phase.End.DistanceM - 1, phase.End.DistanceM + 1)
                );
                AddBraking(
                    plan,
                    phase.Start,
                    phase.End,
                    phase.EndsAtStop || phase.End.SpeedMps > limitMps - 0.05,
                    cues,
                    depth: 0
                );
            }
            else if (
                phase.Regime == Regime.Coast
                && cues is [.., { Regime: Regime.Coast } before, { Regime: Regime.Cruise } touch]
                && touch.End.TimeS - touch.Start.TimeS < TouchS
            )
            {
                // A coast that only touches the limit is one coast. The supervisor sees to the limit.
                cues.RemoveAt(cues.Count - 1);
                cues[^1] = before with { End = phase.End, TargetMps = phase.TargetSpeedMps };
            }
            else
            {
                cues.Add(new Cue(phase.Regime, phase.Start, phase.End, phase.TargetSpeedMps, IsForCap: false));
            }

            if (phase.EndsAtStop)
            {
                break;
            }
        }

        return cues;
    }

    /// <summary>
    /// A driver brakes evenly towards the target. Where the plan does not, because the slope or the brakes change on
    /// the way, even braking would miss the time or leave too much for the end. So it gets a target in between.
    /// </summary>
    private static void AddBraking(
        Plan plan,
        TrainState start,
        TrainState end,
        bool isForCap,
        List<Cue> cues,
        int depth
    )
    {
        const int Probes = 8;
        double lengthM = end.DistanceM - start.DistanceM,
            drop = start.SpeedMps * start.SpeedMps - end.SpeedMps * end.SpeedMps,
            worst = 0,
            worstM = 0;
        bool leavesTooMuch = false;
        for (int i = 1; i < Probes; i++)
        {
            double atM = start.DistanceM + lengthM * i / Probes,
                evenSquare = start.SpeedMps * start.SpeedMps - drop * i / Probes,
                excess = evenSquare - Math.Pow(plan.SpeedAt(atM), 2);
            (worst, worstM) = Math.Abs(excess) > worst ? (Math.Abs(excess), atM) : (worst, worstM);
            leavesTooMuch |= excess > 0.04 * Math.Abs(drop) * (Probes - i) / Probes;
        }

        double durationS = end.TimeS - start.TimeS,
            missS = 2 * lengthM / (start.SpeedMps + end.SpeedMps) - durationS;
        if (depth < 3 && durationS > 6 && (leavesTooMuch || Math.Abs(missS) > 0.35))
        {
            TrainState middle = new(worstM, plan.SpeedAt(worstM), plan.TimeAt(worstM));
            AddBraking(plan, start, middle, isForCap, cues, depth + 1);
            AddBraking(plan, middle, end, isForCap, cues, depth + 1);
        }
        else
        {
            cues.Add(new Cue(Regime.Brake, start, end, end.SpeedMps, isForCap));
        }
    }
}
