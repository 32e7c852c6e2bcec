namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>
    /// Plans are asked for no more often than this. After each failure the wait doubles, up to the longest.
    /// </summary>
    public double PlanRetryS { get; init; } = 1;

    public double LongestPlanRetryS { get; init; } = 16;

    /// <summary>No budget is this long, so a request that is still open has been lost.</summary>
    public double LostRequestS { get; init; } = 30;

    /// <summary>
    /// A learned mass is planned with once it is this share, and so many sigmas, from the one in use.
    /// </summary>
    public double MassStepShare { get; init; } = 0.007;

    public double MassStepSigmas { get; init; } = 1.5;

    /// <summary>Learned resistance is planned with where it is so many sigmas from none.</summary>
    public double ResistanceSigmas { get; init; } = 2;

    /// <summary>A force that nothing explains is planned with from this size on.</summary>
    public double SurpriseMps2 { get; init; } = 0.006;

    /// <summary>It is expected to go on for this far, and that reach is moved on after each step.</summary>
    public double SurpriseReachM { get; init; } = 700;

    public double SurpriseStepM { get; init; } = 100;

    /// <summary>Over a longer step between samples, the meter's reading says nothing of the energy used.</summary>
    public double LongestMeteredStepS { get; init; } = 5;
}
