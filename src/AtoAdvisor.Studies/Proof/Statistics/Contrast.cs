using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;

namespace AtoAdvisor.Studies.Proof.Statistics;

/// <summary>The sums of some runs' <see cref="RunEnergy"/>.</summary>
internal readonly record struct EnergySums(int Runs, double UsedJ, double SteadyJ, double SizeJ)
{
    public static EnergySums operator +(EnergySums a, EnergySums b) =>
        new(a.Runs + b.Runs, a.UsedJ + b.UsedJ, a.SteadyJ + b.SteadyJ, a.SizeJ + b.SizeJ);

    public static EnergySums operator -(EnergySums a, EnergySums b) =>
        new(a.Runs - b.Runs, a.UsedJ - b.UsedJ, a.SteadyJ - b.SteadyJ, a.SizeJ - b.SizeJ);
}

/// <summary>Runs that may be compared, and that were made by one vehicle on one day.</summary>
/// <param name="Stratum">Numbers a section with a kind of train and of measurement.</param>
internal readonly record struct Cell(int Stratum, int VehicleDay, bool IsDark, EnergySums Sums);

/// <summary>
/// Compares lit runs with the dark ones of the same stratum. The interval comes from leaving out one vehicle's day at
/// a time, with Welch's degrees of freedom for the dark and the lit days.
/// </summary>
internal sealed class Contrast
{
    private const double UpperQuantile = 0.975;

    private readonly Dictionary<int, Sides> _strata = [];
    private readonly Balance _whole;

    private Contrast(IEnumerable<Cell> cells)
    {
        foreach (Cell cell in cells)
        {
            Add(_strata, cell);
        }

        _whole = _strata.Values.Aggregate(default(Balance), (sum, stratum) => sum + stratum.Balance);
    }

    /// <param name="cells">Those of one vehicle's day come together. They are gone through twice.</param>
    /// <returns>Null unless some stratum has runs of both kinds, and they need energy.</returns>
    public static SavingEstimate? Of(IEnumerable<Cell> cells)
    {
        Contrast contrast = new(cells);
        return contrast._whole.Share is { } share ? contrast.Estimate(share, cells) : null;
    }

    private static void Add(Dictionary<int, Sides> strata, Cell cell)
    {
        ref Sides sides = ref CollectionsMarshal.GetValueRefOrAddDefault(strata, cell.Stratum, out _);
        sides = cell.IsDark ? sides with { Dark = sides.Dark + cell.Sums } : sides with { Lit = sides.Lit + cell.Sums };
    }

    private static IEnumerable<Dictionary<int, Sides>> ByVehicleDay(IEnumerable<Cell> cells)
    {
        Dictionary<int, Sides> day = [];
        int? number = null;
        foreach (Cell cell in cells)
        {
            if (number is not null && cell.VehicleDay != number)
            {
                yield return day;
                day = [];
            }

            number = cell.VehicleDay;
            Add(day, cell);
        }

        yield return day;
    }

    private SavingEstimate Estimate(double share, IEnumerable<Cell> cells)
    {
        Omission[] days = [.. ByVehicleDay(cells.Where(cell => _strata[cell.Stratum].HasBoth)).Select(Omit)];
        Scatter dark = Scatter.Of([.. days.Where(day => day.IsDark)]);
        Scatter lit = Scatter.Of([.. days.Where(day => !day.IsDark)]);
        double variance = dark.Variance + lit.Variance;
        double freedom = variance * variance / (dark.Doubt + lit.Doubt);
        double sigmas = double.IsFinite(freedom) ? StudentT.InvCDF(0, 1, freedom, UpperQuantile) : 1;
        Sides[] compared = [.. _strata.Values.Where(stratum => stratum.HasBoth)];
        double plainJ = compared.Sum(stratum => stratum.Lit.Runs * stratum.Dark.UsedJ / stratum.Dark.Runs);
        return new SavingEstimate(share, Math.Sqrt(variance), sigmas)
        {
            UnadvisedJ = _whole.UnadvisedJ,
            DarkJ = compared.Sum(stratum => stratum.Dark.UsedJ),
            PlainShare = plainJ > 0 ? 1 - _whole.UsedJ / plainJ : null,
            DarkRuns = compared.Sum(stratum => stratum.Dark.Runs),
            LitRuns = compared.Sum(stratum => stratum.Lit.Runs),
            DarkDays = dark.Days,
            LitDays = lit.Days,
        };
    }

    private Omission Omit(Dictionary<int, Sides> day)
    {
        Balance rest = _whole;
        foreach ((int stratum, Sides own) in day)
        {
            Sides all = _strata[stratum];
            rest = rest - all.Balance + new Sides(all.Dark - own.Dark, all.Lit - own.Lit).Balance;
        }

        double darkJ = day.Values.Sum(sides => sides.Dark.SizeJ);
        double litJ = day.Values.Sum(sides => sides.Lit.SizeJ);
        return new Omission(IsDark: darkJ > litJ, darkJ + litJ, rest.Share);
    }

    /// <summary>What the lit runs used, and what they would have used in the dark.</summary>
    private readonly record struct Balance(int Strata, double UsedJ, double UnadvisedJ)
    {
        public double? Share => Strata > 0 && UnadvisedJ > 0 ? 1 - UsedJ / UnadvisedJ : null;

        public static Balance operator +(Balance a, Balance b) =>
            new(a.Strata + b.Strata, a.UsedJ + b.UsedJ, a.UnadvisedJ + b.UnadvisedJ);

        public static Balance operator -(Balance a, Balance b) =>
            new(a.Strata - b.Strata, a.UsedJ - b.UsedJ, a.UnadvisedJ - b.UnadvisedJ);
    }

    private readonly record struct Sides(EnergySums Dark, EnergySums Lit)
    {
        public bool HasBoth => Dark.Runs > 0 && Lit.Runs > 0;

        public Balance Balance => HasBoth ? new Balance(1, Lit.UsedJ, Lit.SteadyJ + DarkExcess * Lit.SizeJ) : default;

        /// <summary>How much more than steady driving the dark runs took, as a share.</summary>
        private double DarkExcess => (Dark.UsedJ - Dark.SteadyJ) / Dark.SizeJ;
    }

    /// <param name="Share">The saving without this vehicle's day. Null if nothing is left to compare.</param>
    private readonly record struct Omission(bool IsDark, double SizeJ, double? Share);

    /// <summary>What the days of one kind add to the variance of the saving.</summary>
    /// <param name="Doubt">Their term in Welch's formula.</param>
    private readonly record struct Scatter(int Days, double Variance, double Doubt)
    {
        public static Scatter Of(Omission[] days)
        {
            if (days.Length < 2 || days.Any(day => day.Share is null))
            {
                return new Scatter(days.Length, double.PositiveInfinity, double.PositiveInfinity);
            }

            double mean = days.Average(day => day.Share!.Value);
            double variance = (days.Length - 1) * days.Average(day => Math.Pow(day.Share!.Value - mean, 2));

            // A few long days among many short ones count as few.
            double equalDays = Math.Pow(days.Sum(day => day.SizeJ), 2) / days.Sum(day => day.SizeJ * day.SizeJ);
            return new Scatter(days.Length, variance, variance * variance / Math.Max(equalDays - 1, 1));
        }
    }
}
