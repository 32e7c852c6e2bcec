using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>One thing that fitting may move: the place of a switch, or its target.</summary>
/// <param name="SpeedMps">The train's, at the switch.</param>
internal readonly record struct Lever(int Switch, bool IsTarget, double SpeedMps)
{
    private const double NotchS = 0.3;
    private const double LeastGapM = 0.5;

    // A stop is not braked for more gently than this, to spend time.
    private const double GentlestMps2 = 0.25;

    /// <summary>The least move that is worth trying.</summary>
    public double Notch => IsTarget ? Units.FromKmh(1) : Math.Max(NotchS * SpeedMps, LeastGapM);

    /// <returns>The switches, and how far the lever could really be moved.</returns>
    public (SwitchPoint[] Switches, double Amount) Pull(
        SwitchPoint[] from,
        double amount,
        Assignment task,
        Tuning tuning
    )
    {
        SwitchPoint[] switches = [.. from];
        SwitchPoint old = from[Switch];
        if (!IsTarget)
        {
            double fromM = Math.Max(old.AtM, task.Start.DistanceM);
            double latestM = Switch + 1 < from.Length ? from[Switch + 1].AtM : task.Model.Motion.EndM;
            double atM = Math.Min(Math.Max(fromM + amount, EarliestM(from, task)), latestM);
            switches[Switch] = old with { AtM = atM };
            return (switches, atM - fromM);
        }

        double oldMps = old.Instruction.TargetMps;
        double leastMps = Math.Min(Math.Max(task.Model.Section.Rules.MinSpeedMps, tuning.DistinctMps), oldMps);
        double topMps = Math.Max(task.Model.Ceiling.TopAt(old.AtM), oldMps);
        double targetMps = Units.NearestWholeKmh(Math.Clamp(oldMps + amount, leastMps, topMps));
        switches[Switch] = old with { TargetMps = targetMps };
        return (switches, targetMps - oldMps);
    }

    private double EarliestM(SwitchPoint[] switches, Assignment task)
    {
        SwitchPoint point = switches[Switch];
        double afterM = Switch == 0 ? task.Start.DistanceM : switches[Switch - 1].AtM + LeastGapM;
        double gentlestM = task.Model.Motion.EndM - EvenBraking.LengthM(SpeedMps, 0, GentlestMps2);
        return point.Instruction.IsStop ? Math.Max(afterM, Math.Min(gentlestM, point.AtM)) : afterM;
    }
}
