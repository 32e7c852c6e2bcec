using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// Least squares for the mass of one run, the running resistance and the extra force in each stretch of the line. A
/// stretch's force enters only its own windows, so it is eliminated there. The run joins the map when it ends.
/// A window's effort comes from speeds, whose noise would drag the mass down. So its metered force, which is far
/// steadier, serves as an instrumental variable.
/// </summary>
internal sealed class ResistanceMap(double nominalKg, LearnedModel known)
{
    public const double BinM = 100;
    private const double FadeS = 30 * 86400;

    // What each pass forgets, so that a changed line is learned anew however often it was run before.
    private const double ForgottenShare = 0.003;

    // The running resistance is known better than any one stretch: at first to 1 N/kN, or half of what a train has.
    private const double OpenRunningShare = 0.5;
    private const double LeastRunningShare = 0.2;
    private readonly Dictionary<(Direction, int), ResistanceBin> _bins = known
        .Resistance.DistinctBy(KeyOf)
        .ToDictionary(KeyOf);
    private readonly Dictionary<(Direction, int), Evidence> _run = [];
    private bool _isNewDirection;

    private double PriorSigmaN => PriorSigmaOfN(nominalKg);

    /// <summary>What is expected of a stretch that has not been measured. Null until a run has measured any.</summary>
    public Uncertain? RunningN { get; private set; } = known.RunningN;

    /// <summary>It is never taken to be settled, and is open again in a direction that has not been run.</summary>
    private double RunningSigmaN =>
        RunningN is { } running && !_isNewDirection
            ? Math.Max(running.Sigma, LeastRunningShare * PriorSigmaN)
            : OpenRunningShare * PriorSigmaN;

    public ResistanceBin[] Bins => [.. _bins.Values.OrderBy(bin => (bin.Direction, bin.FromM))];

    public double ForceAt(Direction direction, double positionM, double nowS) =>
        Faded((direction, Index(positionM)), nowS).Value;

    /// <summary>How far a stretch may be from the running resistance before it is measured: 2 N/kN.</summary>
    public static double PriorSigmaOfN(double massKg) => 0.002 * Units.GravityMps2 * massKg;

    /// <summary>The stretches that a window covers, each with its share of it.</summary>
    public static IEnumerable<(int Index, double Share)> SharesOf(EnergyWindow window)
    {
        for (int bin = Index(window.FromM); bin <= Index(window.ToM); bin++)
        {
            double coveredM = Math.Min(window.ToM, (bin + 1) * BinM) - Math.Max(window.FromM, bin * BinM);
            yield return (bin, coveredM / Math.Max(window.ToM - window.FromM, 1e-6));
        }
    }

    public void Add(in EnergyWindow window, Direction direction, double nowS)
    {
        _isNewDirection = _run.Count > 0 ? _isNewDirection : !_bins.Keys.Any(key => key.Item1 == direction);
        double push = window.ForceN / nominalKg;
        foreach ((int bin, double share) in SharesOf(window))
        {
            Evidence sums = _run.TryGetValue((direction, bin), out Evidence seen)
                ? seen
                : Prior((direction, bin), nowS);
            double weight = share / window.VarianceN2;
            _run[(direction, bin)] = sums with
            {
                Weight = sums.Weight + weight,
                Effort = sums.Effort + weight * window.EffortMps2,
                Force = sums.Force + weight * window.ForceN,
                Push = sums.Push + weight * push,
                PushEffort = sums.PushEffort + weight * push * window.EffortMps2,
                PushForce = sums.PushForce + weight * push * window.ForceN,
            };
        }
    }

    public Uncertain Mass(Uncertain prior) => Solve(prior).MassKg;

    /// <returns>Whether the run measured anything.</returns>
    public bool Commit(Uncertain massPriorKg, double nowS)
    {
        (Uncertain massKg, Uncertain shiftN) = Solve(massPriorKg);
        foreach (((Direction direction, int index), Evidence bin) in _run)
        {
            double forceN = Math.Clamp(
                (bin.Force - massKg.Value * bin.Effort - shiftN.Value * bin.Shift) / bin.Weight,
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
        RunningN = measured ? shiftN with { Value = (RunningN?.Value ?? 0) + shiftN.Value } : RunningN;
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

    /// <summary>It fades as the newest bin does.</summary>
    public Uncertain? FadedRunningN(double nowS)
    {
        if (RunningN is not { } running || _bins.Count == 0)
        {
            return RunningN;
        }

        ResistanceBin newest = _bins.Values.MaxBy(bin => bin.SeenS);
        ResistanceBin faded = Faded(newest with { ForceN = running.Value, SigmaN = running.Sigma }, nowS);
        return new Uncertain(faded.ForceN, faded.SigmaN);
    }

    private static int Index(double positionM) => (int)Math.Floor(positionM / BinM);

    private static (Direction, int) KeyOf(ResistanceBin bin) => (bin.Direction, Index((bin.FromM + bin.ToM) / 2));

    private Uncertain Faded((Direction, int) key, double nowS) =>
        _bins.TryGetValue(key, out ResistanceBin bin) && Faded(bin, nowS) is var faded
            ? new Uncertain(faded.ForceN, faded.SigmaN)
            : new Uncertain(RunningN?.Value ?? 0, PriorSigmaN);

    /// <summary>
    /// A shift of the running resistance moves a stretch's prior by as much as that stretch is unknown.
    /// </summary>
    private Evidence Prior((Direction, int) key, double nowS)
    {
        Uncertain prior = Faded(key, nowS);
        double weight = 1 / (prior.Sigma * prior.Sigma);
        double shift = -Math.Pow(prior.Sigma / PriorSigmaN, 2);
        return new Evidence
        {
            Weight = weight,
            Force = weight * prior.Value,
            Shift = weight * shift,
            ShiftShift = weight * shift * shift,
            ShiftForce = weight * shift * prior.Value,
        };
    }

    /// <returns>The mass, and by how much the running resistance differs from what was known.</returns>
    private (Uncertain MassKg, Uncertain ShiftN) Solve(Uncertain priorKg)
    {
        double priorInformation = 1 / (priorKg.Sigma * priorKg.Sigma);
        (double Mass, double Shift, double Sum) byPush = (priorInformation, 0, priorKg.Value * priorInformation);
        (double Mass, double Shift, double Sum) byShift = (0, 1 / (RunningSigmaN * RunningSigmaN), 0);
        foreach (Evidence bin in _run.Values)
        {
            byPush.Mass += bin.PushEffort - bin.Push * bin.Effort / bin.Weight;
            byPush.Shift -= bin.Push * bin.Shift / bin.Weight;
            byPush.Sum += bin.PushForce - bin.Push * bin.Force / bin.Weight;
            byShift.Mass -= bin.Shift * bin.Effort / bin.Weight;
            byShift.Shift += bin.ShiftShift - bin.Shift * bin.Shift / bin.Weight;
            byShift.Sum += bin.ShiftForce - bin.Shift * bin.Force / bin.Weight;
        }

        double information = byPush.Mass - byPush.Shift * byShift.Mass / byShift.Shift;
        double sum = byPush.Sum - byPush.Shift * byShift.Sum / byShift.Shift;
        Uncertain massKg =
            information > priorInformation ? new Uncertain(sum / information, 1 / Math.Sqrt(information)) : priorKg;
        double perKg = byShift.Mass / byShift.Shift;
        double shiftSigmaN = Math.Sqrt(1 / byShift.Shift + Math.Pow(perKg * massKg.Sigma, 2));
        return (massKg, new Uncertain(byShift.Sum / byShift.Shift - perKg * massKg.Value, shiftSigmaN));
    }

    /// <summary>Weighted sums over a bin's windows, with its prior counted as one of no effort.</summary>
    private readonly record struct Evidence(
        double Weight,
        double Effort,
        double Force,
        double Push,
        double PushEffort,
        double PushForce,
        double Shift,
        double ShiftShift,
        double ShiftForce
    );
}
