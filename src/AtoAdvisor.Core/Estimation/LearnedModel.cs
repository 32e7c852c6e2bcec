using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

public readonly record struct Uncertain(double Value, double Sigma);

/// <summary>
/// The force that the train's file does not explain on one stretch, in one direction. Positive resists.
/// </summary>
/// <param name="SeenS">When it was last measured, in Unix seconds.</param>
public readonly record struct ResistanceBin(
    double FromM,
    double ToM,
    Direction Direction,
    double ForceN,
    double SigmaN,
    double SeenS
);

/// <summary>
/// What measured power has taught about a train on a line. What is null has not been measured. Immutable.
/// </summary>
public sealed record LearnedModel(Uncertain? MassKg, Uncertain? AuxiliaryW, IReadOnlyList<ResistanceBin> Resistance)
{
    public static LearnedModel None { get; } = new(null, null, []);

    /// <summary>
    /// The force that the file lacks all along the line. A bin's force includes it, and it holds between the bins.
    /// </summary>
    public Uncertain? RunningN { get; init; }

    /// <summary>The share that comes back, of what the train's file says that it regenerates.</summary>
    public Uncertain? Receptivity { get; init; }

    public DriveLosses Losses { get; init; }

    /// <summary>
    /// The load changes the mass and the inertia alike; the running resistance stays that of the file.
    /// </summary>
    public Train Apply(Train nominal) =>
        nominal with
        {
            MassKg = MassKg?.Value ?? nominal.MassKg,
            AuxiliaryPowerW = AuxiliaryW?.Value ?? nominal.AuxiliaryPowerW,
            Receptivity = Receptivity?.Value ?? nominal.Receptivity,
        };

    /// <param name="sigmas">Forces within this many of their own sigma of zero are taken for noise.</param>
    public ExtraResistance Extra(double sigmas = 0) =>
        new(Profile(Direction.Along, sigmas), Profile(Direction.Against, sigmas));

    private StepProfile Profile(Direction direction, double sigmas)
    {
        // A wind, or a gradient that the file lacks, would act the other way on the way back.
        bool wasRun = Resistance.Any(bin => bin.Direction == direction);
        bool standsOut = Math.Abs(RunningN?.Value ?? 0) > sigmas * RunningN?.Sigma;
        double everywhereN = wasRun && standsOut ? RunningN!.Value.Value : 0;
        List<Step> steps = [];
        foreach (
            ResistanceBin bin in Resistance
                .Where(bin => bin.Direction == direction && Math.Abs(bin.ForceN - everywhereN) > sigmas * bin.SigmaN)
                .OrderBy(bin => bin.FromM)
        )
        {
            if (steps.Count == 0)
            {
                steps.Add(new Step(bin.FromM - 1, everywhereN));
            }
            else if (steps[^1].FromM >= bin.FromM)
            {
                steps.RemoveAt(steps.Count - 1);
            }

            steps.AddRange([new Step(bin.FromM, bin.ForceN), new Step(bin.ToM, everywhereN)]);
        }

        return new StepProfile(steps.Count == 0 && everywhereN != 0 ? [new Step(0, everywhereN)] : steps);
    }
}
