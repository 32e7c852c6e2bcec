using AtoAdvisor.Core.Planning.Coasting;
using AtoAdvisor.Core.Planning.Greedy;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// Holds the plan that was read from a mesh against what the mesh promised. Where there is reason for doubt, slower
/// methods get their chance, and the best plan is kept.
/// </summary>
internal sealed class PlanReview(Course course)
{
    // The slower methods would take many seconds over a longer run.
    private const double LongestReviewedM = 200_000;
    private const double NearFastestShare = 0.01;

    // Shares of a plan's energy scale. A run is usually a little cheaper than the mesh, which blurs its switches.
    private const double DearerShare = 4e-4;
    private const double CheaperShare = 3e-3;

    // At a lower price, in J/kg for each second, time is as good as free.
    private const double FreePrice = 0.01;
    private readonly Lazy<DirectRun> _direct = new();
    private readonly Lazy<IStrategySearch[]> _rivals = new(() =>
        [new CoastingSearch(course), new GreedySearch(course)]
    );
    private readonly Lazy<StrategyRun> _run = new(() => new StrategyRun(course, Planners.Optimal));

    /// <summary>Time is then so dear that the mesh's own error in it hides what a misreading costs.</summary>
    private bool IsNearFastest
    {
        get
        {
            Window end = course.Schedule.Windows[^1];
            return end.LatestS < (1 + NearFastestShare) * end.FastestS;
        }
    }

    /// <param name="read">What came of the solution's strategy. Its run is still the course's trajectory.</param>
    public PlanResult Improve(PlanResult read, MeshProblem solved, CancellationToken cancellation)
    {
        bool isEnough = course.Problem.WantsOnlyTimes && read.Plan is not null;
        if (isEnough || course.Problem.LengthM > LongestReviewedM)
        {
            return read;
        }

        double priceJPerS = solved.Bounds[^1].Price * course.Dynamics.Train.InertiaKg;
        Plan? best = read.Plan;
        bool isDoubted = best is null || IsNearFastest || !IsAsPromised(best, solved, priceJPerS);
        if (isDoubted)
        {
            best = Better(best, _direct.Value.Find(course.Problem, cancellation), priceJPerS);
        }

        // With more time than it can use, the run has many local optima, and the solver finds only one of them.
        bool isTimeFree = solved.LowestPrice() < FreePrice;
        foreach (IStrategySearch rival in isDoubted || isTimeFree ? _rivals.Value : [])
        {
            if (rival.FindUnsupported(course.Problem) is null)
            {
                best = Better(best, _run.Value.Find(rival, cancellation).Plan, priceJPerS);
            }
        }

        return best is null || best == read.Plan ? read : new PlanResult(best);
    }

    /// <summary>The plan in hand stays, unless the other is clearly better.</summary>
    private static Plan? Better(Plan? held, Plan? other, double priceJPerS)
    {
        if (held is null || other is null)
        {
            return held ?? other;
        }

        if (Math.Max(other.MissS, held.MissS) > TimeFit.NearEnoughS)
        {
            return other.MissS < held.MissS - TimeFit.NearEnoughS / 2 ? other : held;
        }

        double savedJ = held.EnergyJ - other.EnergyJ - priceJPerS * (other.ArrivalS - held.ArrivalS);
        return savedJ > DearerShare * held.EnergyScaleJ ? other : held;
    }

    private bool IsAsPromised(Plan plan, MeshProblem solved, double priceJPerS)
    {
        double promisedJ = solved.Energy * course.Dynamics.Train.InertiaKg;
        double laterS = course.Trajectory.EndRunningTimeS - solved.RunningTimeS(plan.Passages.Count - 1);
        double excessShare = (plan.EnergyJ + priceJPerS * laterS - promisedJ) / plan.EnergyScaleJ;
        return plan.MissS <= TimeFit.NearEnoughS && excessShare is < DearerShare and > -CheaperShare;
    }
}
