using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Pricing;

/// <summary>The waypoints from one kept time to the next, and the running time that they share.</summary>
internal readonly record struct TimedPart(int FirstWaypoint, int LastWaypoint, double DurationS)
{
    /// <summary>The first constraint that a planner which keeps times only at stops cannot honour, or null.</summary>
    public static string? FindTimingPoint(PlanningProblem problem) =>
        problem.Waypoints.FirstOrDefault(point => !point.IsStop && point.IsTimed) is { } timed
            ? $"the times of {timed.Name}"
            : null;

    /// <summary>
    /// Cuts a course at its timed stops, and gives each the time in its window that stretches all parts most alike.
    /// </summary>
    public static List<TimedPart> Split(Course course, Span<double> aimsS)
    {
        ReadOnlySpan<Window> windows = course.Schedule.Windows;
        List<TimedPart> parts = [];
        double aimS = 0,
            fastestS = 0;
        for (int k = 0, first = 0; k < windows.Length; k++)
        {
            if (course.Problem.Waypoints[k].IsTimed || k == windows.Length - 1)
            {
                double leastS = windows[k].FastestS - fastestS,
                    stretch = Math.Max((windows[^1].LatestS - aimS) / (windows[^1].FastestS - fastestS), 1);
                aimsS[k] = Math.Min(Math.Max(aimS + stretch * leastS, windows[k].EarliestS), windows[k].LatestS);
                parts.Add(new TimedPart(first, k, aimsS[k] - aimS));
                (first, aimS, fastestS) = (k + 1, aimsS[k], windows[k].FastestS);
            }
        }

        return parts;
    }
}

/// <summary>A way of driving for the least energy + price × time. The price, λ, is in J/kg for each second.</summary>
internal interface IPricedDriver
{
    /// <summary>Adds its steps for a part to the strategy, and returns the running time that it expects.</summary>
    double Drive(double price, in TimedPart part, Strategy strategy);
}

internal static class PriceSearch
{
    public const double Lowest = 0.003;
    public const double Highest = 600;

    /// <summary>
    /// Finds the price at which a part takes its time, and leaves that price's steps in the strategy.
    /// </summary>
    public static double Fit(
        IPricedDriver driver,
        in TimedPart part,
        Strategy strategy,
        double guess,
        CancellationToken cancellation,
        double lowest = Lowest,
        double highest = Highest
    )
    {
        const double ToleranceShare = 5e-4;
        int spans = strategy.ElectricSpans.Count;
        double tried = Math.Log(Math.Clamp(guess, lowest, highest)),
            late = Lateness(tried, part),
            end = Math.Log(late > 0 ? highest : lowest);
        RootSearch search = new(
            tried,
            late,
            Math.Abs(end - tried) > 0.5 ? tried + 0.5 * Math.Sign(late) : end,
            end,
            ToleranceShare,
            mostTries: 14
        );
        while (!search.IsDone)
        {
            search.Report(Lateness(tried = search.Next, part));
        }

        if (tried != search.Best)
        {
            Lateness(search.Best, part);
        }

        return Math.Exp(search.Best);

        double Lateness(double logPrice, in TimedPart part)
        {
            cancellation.ThrowIfCancellationRequested();
            strategy.ElectricSpans.RemoveRange(spans, strategy.ElectricSpans.Count - spans);
            return Math.Log(driver.Drive(Math.Exp(logPrice), part, strategy) / part.DurationS);
        }
    }

    /// <summary>
    /// The speed at which holding it is cheapest: v² r'(v) = price × efficiency, by Pontryagin's principle. For holding
    /// by the regenerative brake, the efficiency is one over that of regeneration.
    /// </summary>
    public static double HoldSpeedMps(double price, double efficiency, double linearDragPerS, double dragPerM)
    {
        const double BeyondAnyTrainMps = 300;
        double wanted = price * efficiency,
            speedMps = Math.Min(
                Math.Min(Math.Sqrt(wanted / linearDragPerS), Math.Cbrt(wanted / (2 * dragPerM))),
                BeyondAnyTrainMps
            );
        for (int i = 0; i < 4 && speedMps < BeyondAnyTrainMps; i++)
        {
            speedMps -=
                (speedMps * speedMps * (linearDragPerS + 2 * dragPerM * speedMps) - wanted)
                / (speedMps * (2 * linearDragPerS + 6 * dragPerM * speedMps));
        }

        return double.IsNaN(speedMps) ? BeyondAnyTrainMps : speedMps;
    }
}
