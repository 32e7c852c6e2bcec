namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>
    /// After a failure, instructions are asked for again this much later. The wait then doubles, up to the longest.
    /// </summary>
    public double PlanRetryS { get; init; } = 1;

    public double LongestPlanRetryS { get; init; } = 16;

    /// <summary>
    /// A request that is still open has been lost. No budget is this long, even by samples that come 200 times too
    /// fast, as on a test bench. Asking again any sooner would cancel each search before it ends.
    /// </summary>
    public double LostRequestS { get; init; } = 600;

    /// <summary>
    /// A learned mass is planned with once it is this share, and so many sigmas, from the one in use.
    /// </summary>
    public double MassStepShare { get; init; } = 0.007;

    public double MassStepSigmas { get; init; } = 1.5;

    /// <summary>
    /// Brakings and climbs must succeed with a mass so many sigmas over the learned one, and this share more for errors
    /// in the meter and the wheel. Until one is learned, it is this multiple of the train file's. It moves in steps.
    /// </summary>
    public double HeaviestSigmas { get; init; } = 2;

    public double CalibrationShare { get; init; } = 0.02;

    public double UnlearnedLoad { get; init; } = 1.12;

    public double HeaviestStepShare { get; init; } = 0.02;

    /// <summary>
    /// A climb must succeed with this share of the traction, since the last of the speed goes quickly.
    /// </summary>
    public double ClimbingShare { get; init; } = 0.95;

    /// <summary>Learned resistance is planned with where it is so many sigmas from none.</summary>
    public double ResistanceSigmas { get; init; } = 2;

    /// <summary>A force that nothing explains is planned with from this size on.</summary>
    public double SurpriseMps2 { get; init; } = 0.006;

    /// <summary>
    /// It is expected to be this long, like a tunnel or a cutting. One that lasts, like a wind, is expected to go on
    /// for this share of the way that it has lasted. The forecast is renewed after each step.
    /// </summary>
    public double SurpriseLengthM { get; init; } = 1400;

    public double SurpriseLastingShare { get; init; } = 0.25;

    public double SurpriseStepM { get; init; } = 100;

    /// <summary>Plans follow the learned receptivity in steps of this, since less moves no instruction.</summary>
    public double ReceptivityStep { get; init; } = 0.1;

    /// <summary>Over a longer step between samples, the meter's reading says nothing of the energy used.</summary>
    public double LongestMeteredStepS { get; init; } = 5;
}
