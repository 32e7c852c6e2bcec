using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// Least squares for the mass of one run and the extra force in each stretch of the line. A stretch's force enters only
/// its own windows, so it is eliminated there and the mass is found alone. The run joins the map when it ends.
/// A window's effort comes from speeds, whose noise would drag the mass down. So its metered force, which is far
/// steadier, serves as an instrumental variable.
/// </summary>
internal sealed class ResistanceMap(double nominalKg, IEnumerable<ResistanceBin> known)
{
    public const double BinM = 100;
    private const double FadeS = 30 * 86400;

    // What each pass forgets, so that a changed line is learned anew however often it was run before.
    private const double ForgottenShare = 0.003;
    private readonly Dictionary<(Direction, int), ResistanceBin> _bins = known.DistinctBy(KeyOf).ToDictionary(KeyOf);
    private readonly Dictionary<(Direction, int), Evidence> _run = [];

    /// <summary>What is expected of a stretch that has not been measured: 0, give or take 2 N/kN.</summary>
    public double PriorSigmaN { get; } = 0.002 * Units.GravityMps2 * nominalKg;

    public ResistanceBin[] Bins => [.. _bins.Values.OrderBy(bin => (bin.Direction, bin.FromM))];

    public double ForceAt(Direction direction, double positionM, double nowS) =>
        Faded((direction, Index(positionM)), nowS).Value;

    public void Add(in EnergyWindow window, Direction direction, double nowS)
    {
        double push = window.ForceN / nominalKg;
        for (int bin = Index(window.FromM); bin <= Index(window.ToM); bin++)
        {
            double share =
                (Math.Min(window.ToM, (bin + 1) * BinM) - Math.Max(window.FromM, bin * BinM))
                / Math.Max(window.ToM - window.FromM, 1e-6);
            if (!_run.TryGetValue((direction, bin), out Evidence sums))
            {
                Uncertain prior = Faded((direction, bin), nowS);
                sums = new Evidence(
                    1 / (prior.Sigma * prior.Sigma),
                    0,
                    prior.Value / (prior.Sigma * prior.Sigma),
                    0,
                    0,
                    0
                );
            }

            double weight = share / window.VarianceN2,
                effort = window.EffortMps2;
            _run[(direction, bin)] = new Evidence(
                sums.Weight + weight,
                sums.Effort + weight * effort,
                sums.Force + weight * window.ForceN,
                sums.Push + weight * push,
                sums.PushEffort + weight * push * effort,
                sums.PushForce + weight * push * window.ForceN
            );
        }
    }

    public Uncertain Mass(Uncertain prior)
    {
        double information = 1 / (prior.Sigma * prior.Sigma),
            sum = prior.Value * information;
        foreach (Evidence bin in _run.Values)
        {
            information += bin.PushEffort - bin.Push * bin.Effort / bin.Weight;
            sum += bin.PushForce - bin.Push * bin.Force / bin.Weight;
        }

        bool hasLearned = information > 1 / (prior.Sigma * prior.Sigma);
        return hasLearned ? new Uncertain(sum / information, 1 / Math.Sqrt(information)) : prior;
    }

    /// <returns>Whether the run measured anything.</returns>
    public bool Commit(Uncertain massKg, double nowS)
    {
        foreach (((Direction direction, int index), Evidence bin) in _run)
        {
            double forceN = Math.Clamp(
                (bin.Force - massKg.Value * bin.Effort) / bin.Weight,
                -4 * PriorSigmaN,
                4 * PriorSigmaN
            );
            double sigmaN = Math.Min(
                Math.Sqrt(1 / bin.Weight + Math.Pow(massKg.Sigma * bin.Effort / bin.Weight, 2)),
                PriorSigmaN
            );
            _bins[(direction, index)] = new ResistanceBin(
                index * BinM,
                (index + 1) * BinM,
                direction,
                forceN,
                sigmaN,
                nowS
            );
        }

        bool measured = _run.Count > 0;
        _run.Clear();
        return measured;
    }

    /// <summary>A bin as it counts today: the older it is, the nearer to knowing nothing.</summary>
    public ResistanceBin Faded(ResistanceBin bin, double nowS)
    {
        double kept = Math.Exp(-Math.Max(nowS - bin.SeenS, 0) / FadeS) * (1 - ForgottenShare);
        return bin with
        {
            ForceN = kept * bin.ForceN,
            SigmaN = Math.Sqrt(double.Lerp(PriorSigmaN * PriorSigmaN, bin.SigmaN * bin.SigmaN, kept)),
        };
    }

    private static int Index(double positionM) => (int)Math.Floor(positionM / BinM);

    private static (Direction, int) KeyOf(ResistanceBin bin) => (bin.Direction, Index((bin.FromM + bin.ToM) / 2));

    private Uncertain Faded((Direction, int) key, double nowS) =>
        _bins.TryGetValue(key, out ResistanceBin bin) && Faded(bin, nowS) is var faded
            ? new Uncertain(faded.ForceN, faded.SigmaN)
            : new Uncertain(0, PriorSigmaN);

    /// <summary>Weighted sums over a bin's windows, with its prior counted as one of no effort.</summary>
    private readonly record struct Evidence(
        double Weight,
        double Effort,
        double Force,
        double Push,
        double PushEffort,
        double PushForce
    );
}
