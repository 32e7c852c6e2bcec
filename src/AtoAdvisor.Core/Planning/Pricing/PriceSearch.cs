using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Pricing;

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
    private const double ToleranceShare = 5e-4;
    private const double FirstLogStep = 0.5;
    private const int MostTries = 14;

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
        int spans = strategy.ElectricSpans.Count;
        double tried = Math.Log(Math.Clamp(guess, lowest, highest));
        double late = Lateness(tried, part);
        double end = Math.Log(late > 0 ? highest : lowest);
        double firstTry = tried + Math.Clamp(end - tried, -FirstLogStep, FirstLogStep);
        RootSearch search = new(tried, late, firstTry, end, ToleranceShare, MostTries);
        while (!search.IsDone)
        {
            tried = search.Next;
            search.Report(Lateness(tried, part));
        }

        // Where no price keeps the time, many may give the same run. The most extreme is the best to fit from.
        double chosen = search.IsBracketed ? search.Best : tried;
        if (chosen != tried)
        {
            Lateness(chosen, part);
        }

        return Math.Exp(chosen);

        double Lateness(double logPrice, in TimedPart part)
        {
            cancellation.ThrowIfCancellationRequested();
            strategy.ElectricSpans.RemoveRange(spans, strategy.ElectricSpans.Count - spans);
            return Math.Log(driver.Drive(Math.Exp(logPrice), part, strategy) / part.DurationS);
        }
    }
}
