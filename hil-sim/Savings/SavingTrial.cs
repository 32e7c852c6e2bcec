using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Savings;

/// <summary>One journey, driven in three ways by one simulated driver.</summary>
public sealed record SavingTrial(Verdict Advised, Verdict Steady, Verdict FlatOut)
{
    /// <summary>A stop that one of the three runs did not get to.</summary>
    public string? Stranding =>
        new[] { Advised, FlatOut, Steady }
            .SelectMany(run => run.Findings)
            .FirstOrDefault(finding => finding.Cause == FailureCause.StopNotReached)
            ?.Text;

    /// <param name="reactionS">The service's setting of that name.</param>
    /// <param name="advance">Hears each share of the work as it is done.</param>
    public static SavingTrial Of(
        Scenario scenario,
        double? reactionS,
        Action<double> advance,
        CancellationToken cancellation
    )
    {
        Verdict advised = Follow(scenario, reactionS, cancellation);
        advance(0.5);
        Verdict flatOut = SteadyDriving.FlatOut(scenario, cancellation);
        Verdict steady = SteadyDriving.Run(advised, flatOut, cancellation);
        advance(0.5);
        return new SavingTrial(advised, steady, flatOut);
    }

    internal static Verdict Follow(Scenario scenario, double? reactionS, CancellationToken cancellation)
    {
        AdvisorSetup setup = scenario.ToSetup() with { ReactionS = reactionS };
        DirectLink link = new(
            setup,
            planner: null,
            AdvisorMemory.Empty with
            {
                Model = scenario.Model ?? LearnedModel.None,
            }
        );
        BrakingHabit? atChecks = scenario.Checks.Count > 0 ? Driver.AdvisedHabit(scenario) : null;
        return new Simulation(scenario, link) { Habit = atChecks }.Run(cancellation);
    }
}
