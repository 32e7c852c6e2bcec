using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Takes a cue from one journey to another, whose distances and times count from elsewhere.</summary>
internal static class HandedCue
{
    public static ShownInstruction Of(Cue cue, double distanceM, double departureS) =>
        new(
            cue.Regime,
            TargetMps: cue.Instruction.IsCoast ? null : cue.Instruction.TargetMps,
            BrakingEndsInM: cue.Instruction.BrakesAt(distanceM) ? cue.Instruction.ByM - distanceM : null,
            SinceS: departureS + cue.Since.TimeS
        );

    /// <param name="distanceM">Where the train was when it was handed over.</param>
    public static Cue On(SectionAhead section, ShownInstruction shown, double distanceM, TrainState now, Tuning tuning)
    {
        Instruction instruction = (shown.TargetMps, distanceM + shown.BrakingEndsInM) switch
        {
            (null, _) => Instruction.Coast,
            (0, { } byM) when section.Braking.Stop is { } stop && Math.Abs(stop.AtM - byM) < tuning.ShortOfStopM =>
                Instruction.Brake(stop),
            ({ } targetMps, { } byM) => Instruction.Brake(targetMps, byM),
            ({ } targetMps, null) => Instruction.Speed(targetMps),
        };
        TrainState since = now with { TimeS = shown.SinceS - section.Journey.DepartureS };
        return new Cue(instruction, Before: instruction, since, shown.Regime);
    }
}
