using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Savings;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>What a saving rests on, in sentences for someone who did not run the study.</summary>
internal sealed class SavingAssumptions(SavingFindings found, Scale scale)
{
    public IEnumerable<string> All => [.. OfLine(), .. OfTrain(), .. OfDrivers(), .. found.Warnings];

    private SavingStudy Study => found.Study;

    public IEnumerable<string> OfLine()
    {
        Track track = Study.Track;
        foreach (string assumption in track.Provenance.Assumptions)
        {
            yield return assumption;
        }

        double steepest = track.Slopes.Steps.Select(step => Math.Abs(step.Value)).DefaultIfEmpty().Max();
        yield return steepest == 0
            ? "The line is taken to be level, since its file gives no gradient."
            : $"The gradients are those of the line's file, up to {1000 * steepest:0.#}‰.";
        if (track.Curves.Count == 0 || track.Tunnels.Count == 0)
        {
            string[] parts = [track.Curves.Count == 0 ? "curves" : "", track.Tunnels.Count == 0 ? "tunnels" : ""];
            yield return $"It has no {string.Join(" and no ", parts.Where(part => part.Length > 0))}.";
        }

        yield return Study.HaltsPerKm == 0
            ? "No signal, delay or temporary restriction holds the train up."
            : $"Each trip has {found.Total.Halts:0.#} unplanned halts of 10 to 30 s, at random places. All three runs "
                + "meet the same ones, and the steady driver keeps the advised one's time between them.";
        if (found.SupplementPercent is { } percent)
        {
            yield return "The timetable is made up: it calls at every stop, "
                + $"with {percent:0.#}% on the least running times.";
        }

        if (found.Timetable.IsRounded)
        {
            yield return $"The timetable is coarse: {Timetable.RoundingAssumed}";
        }

        if (found.TimingPointCaution is { } caution)
        {
            yield return caution;
        }
    }

    public IEnumerable<string> OfTrain() => OfTrain(Study, scale);

    public IEnumerable<string> OfDrivers() =>
        [
            $"All runs are simulated. Each figure is the mean of {Plural.Of(Study.Seeds, "driver")}.",
            .. OfDriving(Study),
            $"The advised and the steady running times agree within {found.Total.MismatchS:F1} s.",
        ];

    public static IEnumerable<string> OfTrain(SavingStudy study, Scale scale)
    {
        Train train = study.Train;
        yield return $"It weighs {train.MassKg / 1e3:0.#} t on every trip, runs at up to "
            + $"{scale.Speed(train.MaxSpeedMps):F0} {scale.SpeedUnit}, and has the resistance of its "
            + (study.Model is null ? "file." : "model. Its mass and the losses of its drive are the model's too.");
        yield return $"{100 * train.TractionEfficiency:F0}% of the energy that it draws reaches the wheels.";
        bool regenerates = train.ReturnedShare > 0 && train.RegenerativeBrake.NewtonsAt(train.MaxSpeedMps / 2) > 0;
        yield return regenerates
            ? $"{100 * train.ReturnedShare:F0}% of its electric braking is fed back, "
                + (
                    train.Receptivity < 1
                        ? $"since the line takes {100 * train.Receptivity:F0}% of what is offered."
                        : "and the line always takes it."
                )
            : "It feeds nothing back when it brakes.";
        yield return "Energy is net, at the train, and without auxiliaries, which use the same however it is driven.";
    }

    public static IEnumerable<string> OfDriving(SavingStudy study)
    {
        yield return study.Driver == DriverKind.Ato
            ? "The advised train is driven by an ATO, which does at once what it is told."
            : "An advised driver acts on each instruction after 1 to 3 s, holds a speed to about 1 km/h, "
                + "and uses 70 to "
                + "85% of the brakes, up to 0.8 m/s².";
        if (study.ReactionS is { } reactionS)
        {
            yield return $"The advice is set to allow {reactionS:0.#} s for the driver to act.";
        }
        else if (study.Driver != DriverKind.Ato)
        {
            yield return "Braking is advised in time for a driver who takes 5 s, "
                + "until their own brakings have been timed. "
                + "Where time is dear, the advice aims to arrive up to 2 s after the due time.";
        }

        yield return "The steady driver holds one speed in each section, rolls downhill up to the limit, and brakes at "
            + "the same rate but at the last moment. Only where rolling would arrive early is the speed held downhill.";
        yield return "Drivers who already coast before their stops would save less.";
    }
}
