namespace AtoAdvisor.Core.Planning.Coasting;

internal static class Dip
{
    private const int Scans = 5;
    private const double LastScanShort = 0.3;
    private const double Narrowing = 0.55;
    private const double SameCost = 1e-9;

    /// <summary>
    /// Where a cost is least between 0 and <paramref name="reach"/>. It may have several dips, so a scan comes first,
    /// densest near 0.
    /// </summary>
    public static double Find(Func<double, double> cost, double reach, double tolerance)
    {
        double best = 0;
        double least = cost(0);
        double step = 0;
        for (int i = 1; i <= Scans; i++)
        {
            double share = i / (Scans + LastScanShort);
            if (IsBest(reach * share * share) || i == 1)
            {
                step = 2 * reach * share / Scans;
            }
        }

        while (step > tolerance)
        {
            step *= Narrowing;
            if (!IsBest(best + step))
            {
                IsBest(best - step);
            }
        }

        return best;

        bool IsBest(double at)
        {
            double value = at > 0 && at <= reach ? cost(at) : double.PositiveInfinity;
            if (!(value < least - SameCost))
            {
                return false;
            }

            best = at;
            least = value;
            return true;
        }
    }
}
