namespace AtoAdvisor.Core.Planning.Pricing;

internal static class Dip
{
    private const int Scans = 5;

    /// <summary>
    /// Where a cost is least between 0 and <paramref name="reach"/>. It may have several dips, so a scan comes first,
    /// densest near 0.
    /// </summary>
    public static double Find(Func<double, double> cost, double reach, double tolerance)
    {
        double best = 0,
            least = cost(0),
            step = 0;
        for (int i = 1; i <= Scans; i++)
        {
            double share = i / (Scans + 0.3);
            step = Try(reach * share * share) || i == 1 ? 2 * reach * share / Scans : step;
        }

        while (step > tolerance)
        {
            step *= 0.55;
            _ = Try(best + step) || Try(best - step);
        }

        return best;

        bool Try(double at)
        {
            double value = at > 0 && at <= reach ? cost(at) : double.PositiveInfinity;
            (best, least) = value < least ? (at, value) : (best, least);
            return best == at;
        }
    }
}
