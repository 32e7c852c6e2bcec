namespace AtoAdvisor.Core.Advising;

/// <summary>Where the asking for plans stands. Its times are the samples' own.</summary>
internal abstract record PlanState
{
    private PlanState() { }

    /// <summary>Whether a plan that is needed may be asked for now.</summary>
    public bool MayAsk(double nowS, Tuning tuning) =>
        this switch
        {
            Asked asked => nowS - asked.AtS >= tuning.LostRequestS,
            Valid valid => nowS - valid.AskedS >= tuning.PlanRetryS,
            Failed failed => nowS - failed.AtS >= failed.WaitS(tuning),
            _ => true,
        };

    public PlanState Ask(double nowS) => new Asked(nowS, (this as Failed)?.Failures ?? 0, HasPlan: false);

    /// <summary>A request has failed only if it ends without having given any plan.</summary>
    public PlanState Receive(PlanOffer offer, double nowS) =>
        this switch
        {
            Asked asked when !offer.IsFinal => asked with { HasPlan = asked.HasPlan || offer.Result.Succeeded },
            Asked asked when asked.HasPlan || offer.Result.Succeeded => new Valid(asked.AtS),
            Asked asked => new Failed(nowS, asked.Failures + 1),
            _ => this,
        };

    /// <summary>Nothing has been asked for under the present orders.</summary>
    public sealed record None : PlanState;

    /// <param name="Failures">Of the requests just before it.</param>
    public sealed record Asked(double AtS, int Failures, bool HasPlan) : PlanState;

    public sealed record Valid(double AskedS) : PlanState;

    /// <param name="AtS">When the failure came, so that a planner that fails slowly gets its rest too.</param>
    public sealed record Failed(double AtS, int Failures) : PlanState
    {
        public double WaitS(Tuning tuning) =>
            Math.Min(tuning.PlanRetryS * Math.Pow(2, Failures - 1), tuning.LongestPlanRetryS);
    }
}
