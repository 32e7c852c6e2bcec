namespace AtoAdvisor.Studies.Proof.Statistics;

public enum Evidence
{
    /// <summary>More runs are needed before anything is claimed.</summary>
    Thin,

    Saving,

    Loss,

    /// <summary>There are runs enough, and whatever difference there is, is too small to show.</summary>
    NoDifference,
}

/// <summary>The share of their energy that the advice saved the lit runs, with its 95% interval.</summary>
/// <param name="Sigma">The standard error. It is infinite without two vehicle days of each kind.</param>
/// <param name="Sigmas">How many of those the interval reaches to each side.</param>
public sealed record SavingEstimate(double Share, double Sigma, double Sigmas)
{
    /// <summary>A trial should be able to show a saving this small.</summary>
    public const double SmallestShare = 0.02;

    /// <summary>With fewer vehicle days of a kind, even their scatter is a guess.</summary>
    public const int WantedDays = 5;

    // A saving of this many standard errors is shown in four trials of five.
    private const double TellingSigmas = 2.8;

    /// <summary>What the lit runs would have used in the dark.</summary>
    public double UnadvisedJ { get; init; }

    /// <summary>What the dark runs used.</summary>
    public double DarkJ { get; init; }

    /// <summary>By the energies alone, with no allowance for loads and times.</summary>
    public double? PlainShare { get; init; }

    public int DarkRuns { get; init; }

    public int LitRuns { get; init; }

    /// <summary>A vehicle's day is of the kind that most of it is.</summary>
    public int DarkDays { get; init; }

    public int LitDays { get; init; }

    public bool LacksDays => Math.Min(DarkDays, LitDays) < WantedDays;

    public bool HasInterval => double.IsFinite(Sigma);

    /// <summary>Without an interval it is -1, and <see cref="HighShare"/> is 1.</summary>
    public double LowShare => Math.Max(Share - Sigmas * Sigma, Math.Min(Share, -1));

    public double HighShare => Math.Min(Share + Sigmas * Sigma, Math.Max(Share, 1));

    public Evidence Evidence =>
        this switch
        {
            { LacksDays: true } => Evidence.Thin,
            { LowShare: > 0 } => Evidence.Saving,
            { HighShare: < 0 } => Evidence.Loss,
            { RunsLacking: > 0 } => Evidence.Thin,
            _ => Evidence.NoDifference,
        };

    /// <summary>About how many more it takes to show a saving of the size that is seen. 0 unless the evidence is thin.</summary>
    public int RunsNeeded => Evidence == Evidence.Thin ? (int)Math.Min(Math.Ceiling(RunsLacking), int.MaxValue) : 0;

    private double RunsLacking
    {
        get
        {
            double runs = DarkRuns + LitRuns;
            int daysLacking = Math.Max(WantedDays - DarkDays, 0) + Math.Max(WantedDays - LitDays, 0);
            double forDays = daysLacking * runs / (DarkDays + LitDays);
            double tooWide = TellingSigmas * Sigma / Math.Max(Math.Abs(Share), SmallestShare);
            return Math.Max(forDays, HasInterval ? runs * (tooWide * tooWide - 1) : runs);
        }
    }
}
