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
    /// The load changes the mass and the inertia alike; the running resistance stays that of the file.
    /// </summary>
    public Train Apply(Train nominal) =>
        nominal with
        {
            MassKg = MassKg?.Value ?? nominal.MassKg,
            AuxiliaryPowerW = AuxiliaryW?.Value ?? nominal.AuxiliaryPowerW,
        };

    /// <param name="sigmas">Forces within this many of their own sigma of zero are taken for noise.</param>
    public ExtraResistance Extra(double sigmas = 0) =>
        new(Profile(Direction.Along, sigmas), Profile(Direction.Against, sigmas));

    private StepProfile Profile(Direction direction, double sigmas)
    {
        List<Step> steps = [];
        foreach (
            ResistanceBin bin in Resistance
                .Where(bin => bin.Direction == direction && Math.Abs(bin.ForceN) > sigmas * bin.SigmaN)
                .OrderBy(bin => bin.FromM)
        )
        {
            if (steps.Count == 0)
            {
                steps.Add(new Step(bin.FromM - 1, 0));
            }
            else if (steps[^1].FromM >= bin.FromM)
            {
                steps.RemoveAt(steps.Count - 1);
            }

            steps.AddRange([new Step(bin.FromM, bin.ForceN), new Step(bin.ToM, 0)]);
        }

        return new StepProfile(steps);
    }
}
