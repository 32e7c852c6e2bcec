namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Where the asking for instructions stands. Its times are the samples' own.</summary>
internal abstract record PlanState
{
    private PlanState() { }

    /// <param name="fallsShort">The sequence in use can no longer be fitted to its times.</param>
    public bool Asks(double nowS, bool fallsShort, Tuning tuning) =>
        this switch
        {
            Asked asked => nowS - asked.AtS >= tuning.LostRequestS,
            Valid valid => fallsShort && nowS - valid.AskedS >= tuning.ChooseEveryS,
            Failed failed => nowS - failed.AtS >= failed.WaitS(tuning),
            _ => true,
        };

    public PlanState Ask(double nowS) => new Asked(nowS, (this as Failed)?.Failures ?? 0);

    /// <summary>A request that the best rung does not answer has failed, whatever serves meanwhile.</summary>
    public PlanState Receive(SequenceOffer offer, double nowS) =>
        this switch
        {
            Asked asked when !offer.IsFinal => asked with { Delay = offer.Refusal },
            Asked asked when offer is { IsBest: true, Sequence: not null } => new Valid(asked.AtS),
            Asked asked => new Failed(nowS, asked.Failures + 1),
            _ => this,
        };

    /// <summary>Nothing has been asked for under the present orders.</summary>
    public sealed record None : PlanState;

    /// <param name="Failures">Of the requests just before it.</param>
    /// <param name="Delay">Why the answer will take a while, if the source has said so.</param>
    public sealed record Asked(double AtS, int Failures, string? Delay = null) : PlanState;

    public sealed record Valid(double AskedS) : PlanState;

    /// <param name="AtS">When the failure came, so that a planner that fails slowly gets its rest too.</param>
    public sealed record Failed(double AtS, int Failures) : PlanState
    {
        public double WaitS(Tuning tuning) =>
            Math.Min(tuning.PlanRetryS * Math.Pow(2, Failures - 1), tuning.LongestPlanRetryS);
    }
}
