using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Says where the present phase ends, and what follows it.</summary>
/// <param name="Instruction">
/// The next instruction, if that is what is announced and not the holding of this one.
/// </param>
/// <param name="TargetMps">What the present phase aims at.</param>
internal readonly record struct Announcement(NextChange Next, Instruction? Instruction, double TargetMps)
{
    /// <summary>Until the next instruction is shown. A braking may end sooner than that.</summary>
    public double ChangeInS { get; init; }

    /// <summary>For a braking that ends at a stop or a signal.</summary>
    public static Announcement OfStop(Instruction stop, TrainState now)
    {
        double inM = Math.Max(stop.ByM - now.DistanceM, 0);
        return new Announcement(new NextChange(null, inM, EvenS(inM, now.SpeedMps, 0), 0), null, 0);
    }

    /// <param name="run">From the train as it will be once the driver has acted.</param>
    /// <param name="first">The first of the run's instructions that is still to come.</param>
    public static Announcement Of(
        Instruction shown,
        Regime regime,
        TrainState now,
        SequenceRun run,
        int first,
        Tuning tuning
    )
    {
        // A change is shown as much before it takes effect as the run starts after now.
        TrainState start = run.Rows[0].State;
        ReadOnlySpan<Given> coming = run.Given[first..];
        while (coming is [var like, ..] && like.Instruction.IsLike(shown, tuning.DistinctMps))
        {
            coming = coming[1..];
        }

        TrainState change = coming.IsEmpty ? run.End.State : coming[0].Start;
        double changeInM = Math.Max(change.DistanceM - start.DistanceM, 0);
        double changeInS = change.TimeS - start.TimeS;
        double targetMps = shown.IsCoast ? change.SpeedMps : shown.TargetMps;
        (double inM, double inS) = regime switch
        {
            Regime.Brake => Braking(shown, now),
            Regime.Power => Gaining(shown, now, run, change),
            _ => (changeInM, changeInS),
        };

        bool holdsFirst =
            regime is Regime.Brake or Regime.Power && changeInS > Math.Max(tuning.AnnounceS, inS + tuning.NoticeS);
        if (holdsFirst || coming.IsEmpty)
        {
            return new Announcement(new NextChange(Regime.Cruise, inM, inS, targetMps), null, targetMps);
        }

        Instruction next = coming[0].Instruction;
        double coastEndMps = coming.Length > 1 ? coming[1].Start.SpeedMps : run.End.SpeedMps;
        NextChange announced = new(
            ShownInstruction.RegimeOf(next, change.SpeedMps, tuning),
            regime == Regime.Brake ? inM : changeInM,
            regime == Regime.Brake ? inS : changeInS,
            next.IsCoast ? coastEndMps : next.TargetMps
        );
        return new Announcement(announced, next, targetMps) { ChangeInS = changeInS };
    }

    private static (double InM, double InS) Braking(Instruction shown, TrainState now)
    {
        double inM = Math.Max(shown.ByM - now.DistanceM, 0);
        return (inM, EvenS(inM, now.SpeedMps, shown.TargetMps));
    }

    private static (double InM, double InS) Gaining(
        Instruction shown,
        TrainState now,
        SequenceRun run,
        TrainState change
    )
    {
        TrainState end = change;
        foreach (RunRow row in run.Rows)
        {
            if (row.State.SpeedMps >= shown.TargetMps && row.State.TimeS < end.TimeS)
            {
                end = row.State;
                break;
            }
        }

        return (Math.Max(end.DistanceM - now.DistanceM, 0), Math.Max(end.TimeS - now.TimeS, 0));
    }

    private static double EvenS(double lengthM, double fromMps, double toMps) =>
        fromMps + toMps > 0 ? 2 * lengthM / (fromMps + toMps) : 0;
}
