using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Studies.Analysis.Learning;

/// <summary>
/// Fits each run's mass, the running resistance, the drive's losses and the force on each stretch, all together.
/// Coasting
/// shows the resistance and no mass, and changes of force show the mass, so neither is taken for the other.
/// </summary>
internal sealed class JointFit
{
    private const int Rounds = 10;

    // The unknowns that all runs share. Each run's mass follows them, and then each stretch's own force.
    private const int ConstantN = 0;
    private const int DragNPerMps2 = 1;
    private const int FixedLoss = 2;
    private const int LoadLoss = 3;
    private const int MeanMassKg = 4;
    private const int Shared = 5;

    // What is expected before any log, as standard deviations. Losses are shares of the peak power.
    private const double ConstantSigmaPermil = 5;
    private const double DragSigmaShare = 0.3;
    private const double FixedLossSigma = 0.01;
    private const double LoadLossSigma = 0.03;
    private const double SettledSigma = 1e-6;

    // Most of a line is as its file says, within this. A stretch that stands out is let go as far as it needs.
    private const double PlainSigmaPermil = 0.4;
    private const double SignificantSigmas = 2;

    // A balance that is so many sigmas out counts half. A force beyond this that nothing explains is a brake.
    private const double OutlierSigmas = 3;
    private const double MostUnexplainedMps2 = 0.06;

    // Neighbouring balances share a block of samples, and so tell half as much as their number suggests.
    private const double OverlapFactor = 2;
    private readonly IReadOnlyList<WeighedRun> _runs;
    private readonly Train _train;
    private readonly double _peakW;
    private readonly double _permilN;
    private readonly Dictionary<(Direction Direction, int Index), int> _bins = [];
    private readonly double[] _values;
    private readonly BinEvidence[] _evidence;
    private SparseLeastSquares _system = null!;
    private double _scatter = 1;

    public JointFit(IReadOnlyList<WeighedRun> runs, Train train)
    {
        _runs = runs;
        _train = train;
        _peakW = train.PeakTractionW();
        _permilN = train.MassKg * Units.GravityMps2 / 1000;
        foreach (WeighedRun run in runs)
        {
            foreach ((int index, _) in run.Windows.SelectMany(window => ResistanceMap.SharesOf(window)))
            {
                _bins.TryAdd((run.Direction, index), Shared + runs.Count + _bins.Count);
            }
        }

        _values = [0, 0, 0, 0, train.MassKg, .. runs.Select(run => run.RoughMassKg), .. new double[_bins.Count]];
        _evidence = new BinEvidence[_values.Length];
        Converge(hasLosses: true);

        // Losses that do not show would only blur the mass.
        double lossSigma = Sigma((FixedLoss, 1), (LoadLoss, 1));
        bool showsLosses =
            _values[FixedLoss] > SignificantSigmas * Sigma((FixedLoss, 1))
            || _values[FixedLoss] + _values[LoadLoss] > SignificantSigmas * lossSigma;
        if (!showsLosses)
        {
            Converge(hasLosses: false);
            _values[FixedLoss] = _values[LoadLoss] = 0;
        }
    }

    /// <summary>
    /// Its spread is what the fit leaves open, together with the scatter of the loads from run to run.
    /// </summary>
    public Uncertain MassKg
    {
        get
        {
            double[] weights = [.. _runs.Select((_, run) => RunWeight(run))];
            (int Unknown, double Factor)[] mean =
            [
                .. weights.Select((weight, run) => (Shared + run, weight / weights.Sum())),
            ];
            double meanKg = mean.Sum(term => term.Factor * _values[term.Unknown]);
            double scatterKg2 = mean.Sum(term => term.Factor * Math.Pow(_values[term.Unknown] - meanKg, 2));
            return new Uncertain(meanKg, Math.Sqrt(Math.Pow(Sigma(mean), 2) + scatterKg2));
        }
    }

    /// <summary>At the usual speed of the runs. Where it does not stand out from its own spread, it is 0.</summary>
    public Uncertain RunningN
    {
        get
        {
            double speed2 = _runs.SelectMany(run => run.Windows).Average(window => window.SpeedMps * window.SpeedMps);
            double sigmaN = Sigma((ConstantN, 1), (DragNPerMps2, speed2));
            return new Uncertain(WithoutNoise(_values[ConstantN] + speed2 * _values[DragNPerMps2], sigmaN), sigmaN);
        }
    }

    public DriveLosses Losses
    {
        get
        {
            double toLineW = _peakW / (_train.TractionEfficiency * (1 + _values[FixedLoss] + _values[LoadLoss]));
            return new DriveLosses(Math.Max(_values[FixedLoss], 0) * toLineW, Math.Max(_values[LoadLoss], 0) * toLineW);
        }
    }

    /// <summary>The whole force that the files lack on each stretch, at the speeds at which it was run.</summary>
    public ResistanceBin[] Bins(double runningN)
    {
        double priorN = ResistanceMap.PriorSigmaOfN(_train.MassKg);
        return [.. _bins.Where(bin => _evidence[bin.Value].Weight > 0).OrderBy(bin => bin.Key).Select(Bin)];

        ResistanceBin Bin(KeyValuePair<(Direction Direction, int Index), int> bin)
        {
            BinEvidence seen = _evidence[bin.Value];
            double sigmaN = 1 / Math.Sqrt(seen.Weight / _scatter + 1 / (priorN * priorN));
            double forceN = _values[ConstantN] + _values[DragNPerMps2] * seen.Speed2 / seen.Weight + _values[bin.Value];
            double fromM = bin.Key.Index * ResistanceMap.BinM;
            double shownN = runningN + WithoutNoise(forceN - runningN, sigmaN);
            return new ResistanceBin(fromM, fromM + ResistanceMap.BinM, bin.Key.Direction, shownN, sigmaN, seen.SeenS);
        }
    }

    /// <summary>A force that does not stand out from its own uncertainty shrinks to none.</summary>
    private static double WithoutNoise(double forceN, double sigmaN) =>
        forceN == 0 ? 0 : forceN * Math.Max(1 - Math.Pow(1.2 * sigmaN / forceN, 4), 0);

    private double Sigma(params (int Unknown, double Factor)[] sum) =>
        Math.Sqrt(OverlapFactor * _scatter * _system.VarianceOf(sum));

    /// <summary>
    /// A run with few pushes says little of the mean. Beyond some, its own load matters more than its noise.
    /// </summary>
    private double RunWeight(int run)
    {
        const double LoadShare = 0.01;
        double information = _runs[run]
            .Windows.Sum(window => window.EffortMps2 * window.EffortMps2 / window.VarianceN2);
        return 1 / (1 / information + Math.Pow(LoadShare * _train.MassKg, 2));
    }

    private void Converge(bool hasLosses)
    {
        for (int round = 0; round < Rounds; round++)
        {
            bool isSettling = round < Rounds / 3;
            _system = new SparseLeastSquares(_values.Length);
            Array.Clear(_evidence);
            AddBalances(isSettling);
            AddPriors(hasLosses, isSettling);
            foreach ((int unknown, double change) in _system.Solve().Index())
            {
                _values[unknown] += change;
            }
        }
    }

    private void AddPriors(bool hasLosses, bool isSettling)
    {
        Expect(ConstantN, 0, ConstantSigmaPermil * _permilN);
        Expect(DragNPerMps2, 0, DragSigmaShare * _train.Resistance.R2 + SettledSigma);
        Expect(FixedLoss, 0, hasLosses ? FixedLossSigma : SettledSigma);
        Expect(LoadLoss, 0, hasLosses ? LoadLossSigma : SettledSigma);
        Expect(MeanMassKg, _train.MassKg, _train.MassKg);
        double loadVariance = Math.Pow(TrainLearner.LoadSigmaShare * _train.MassKg, 2);
        for (int run = Shared; run < Shared + _runs.Count; run++)
        {
            _system.Add([(run, 1), (MeanMassKg, -1)], _values[MeanMassKg] - _values[run], loadVariance);
        }

        double plainN = isSettling ? ResistanceMap.PriorSigmaOfN(_train.MassKg) : PlainSigmaPermil * _permilN;
        foreach (int bin in _bins.Values)
        {
            Expect(bin, 0, double.Hypot(plainN, _values[bin]));
        }

        void Expect(int unknown, double value, double sigma) =>
            _system.Add([(unknown, 1)], value - _values[unknown], sigma * sigma);
    }

    private void AddBalances(bool isSettling)
    {
        List<double> misfits = [];
        foreach ((int index, WeighedRun run) in _runs.Index())
        {
            Balance[] balances = [.. run.Windows.Select(window => BalanceOf(window, run.Direction, Shared + index))];
            foreach ((int at, Balance balance) in balances.Index())
            {
                // A braking may have begun within the balance before it.
                if (!balance.Fits || (at + 1 < balances.Length && !balances[at + 1].Fits))
                {
                    continue;
                }

                EnergyWindow window = run.Windows[at];
                double misfit = balance.UnexplainedN * balance.UnexplainedN / window.VarianceN2;
                double variance =
                    window.VarianceN2 * (isSettling ? 1 : 1 + misfit / (_scatter * OutlierSigmas * OutlierSigmas));
                misfits.Add(misfit);
                _system.Add(balance.Terms, balance.UnexplainedN, variance);
                foreach ((int bin, double share) in balance.Terms.Skip(Shared))
                {
                    _evidence[bin] = _evidence[bin].With(share / variance, window.SpeedMps, run.EndS);
                }
            }
        }

        // The median of a squared normal error.
        const double UsualMisfit = 0.455;
        misfits.Sort();
        _scatter = Math.Max(misfits.ElementAtOrDefault(misfits.Count / 2) / UsualMisfit, 1);
    }

    private Balance BalanceOf(in EnergyWindow window, Direction direction, int mass)
    {
        // The drive has the file's efficiency at its peak, so each kind of loss is counted from there.
        double fixedLossN = _peakW * window.PullingSPerM - window.TractionN;
        double loadLossN = _peakW * window.LoadedSPerM - window.TractionN;
        (int Unknown, double Factor)[] forces =
        [
            (ConstantN, 1),
            (DragNPerMps2, window.SpeedMps * window.SpeedMps),
            (FixedLoss, fixedLossN),
            (LoadLoss, loadLossN),
        ];
        (int Unknown, double Factor)[] stretches =
        [
            .. ResistanceMap.SharesOf(window).Select(each => (_bins[(direction, each.Index)], each.Share)),
        ];
        double leftN = window.ForceN - forces.Concat(stretches).Sum(term => term.Factor * _values[term.Unknown]);
        double unexplainedN = leftN - _values[mass] * window.EffortMps2;

        // The effort comes from speeds, whose noise would drag the mass down. The meter's own figure for it is
        // steadier.
        (int, double) byMeter = (mass, leftN / _values[mass]);
        bool fits =
            Math.Abs(unexplainedN)
            < MostUnexplainedMps2 * _train.MassKg + TrainLearner.LoadSigmaShare * Math.Abs(leftN);
        return new Balance([.. forces, byMeter, .. stretches], unexplainedN, fits);
    }

    /// <param name="Terms">The stretches come last, after as many others as there are shared unknowns.</param>
    private readonly record struct Balance((int Unknown, double Factor)[] Terms, double UnexplainedN, bool Fits);

    private readonly record struct BinEvidence(double Weight, double Speed2, double SeenS)
    {
        public BinEvidence With(double weight, double speedMps, double timeS) =>
            new(Weight + weight, Speed2 + weight * speedMps * speedMps, Math.Max(SeenS, timeS));
    }
}
