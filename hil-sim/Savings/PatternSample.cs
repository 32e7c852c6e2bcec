using AtoAdvisor.Formats.Networks;

namespace AtoAdvisor.HilSim.Savings;

/// <summary>A pattern that is simulated, and the yearly distance that it stands for.</summary>
internal sealed record SampledPattern(RouteCount Route, PatternCount Count, double MetresAYear);

/// <summary>Chooses the patterns to simulate, where a network has too many for all.</summary>
internal static class PatternSample
{
    // One for each direction, as a rule.
    private const int FewestOfRoute = 2;

    /// <param name="budgetM">About so far is simulated. Routes share it by their yearly distance.</param>
    public static SampledPattern[] Of(IReadOnlyList<RouteCount> routes, double budgetM)
    {
        double allM = routes.SelectMany(Running).Sum(pattern => pattern.Pattern.LengthM);
        double yearM = routes.Sum(route => route.MetresAYear);
        return
        [
            .. routes.SelectMany(route =>
                Of(route, allM <= budgetM ? double.PositiveInfinity : budgetM * route.MetresAYear / yearM)
            ),
        ];
    }

    private static IEnumerable<PatternCount> Running(RouteCount route) =>
        route.Patterns.Where(pattern => pattern.TripsAYear > 0);

    /// <summary>
    /// The patterns are set out by line and running time, each as wide as its yearly distance, and taken at even steps.
    /// So each has a chance in proportion to that, and tight and easy timings are both met.
    /// </summary>
    private static IEnumerable<SampledPattern> Of(RouteCount route, double budgetM)
    {
        PatternCount[] patterns =
        [
            .. Running(route)
                .OrderBy(each => each.Pattern.Line.Name, StringComparer.Ordinal)
                .ThenBy(each => each.Pattern.DurationS / each.Pattern.LengthM),
        ];
        double draws = Math.Max(Math.Round(budgetM * route.TripsAYear / route.MetresAYear), FewestOfRoute);
        double stepM = route.MetresAYear / draws;
        double beforeM = 0;
        foreach (PatternCount pattern in patterns)
        {
            double hits = Math.Floor((beforeM + pattern.MetresAYear) / stepM + 0.5) - Math.Floor(beforeM / stepM + 0.5);
            double standsForM = draws >= patterns.Length ? pattern.MetresAYear : hits * stepM;
            beforeM += pattern.MetresAYear;
            if (standsForM > 0)
            {
                yield return new SampledPattern(route, pattern, standsForM);
            }
        }
    }
}
