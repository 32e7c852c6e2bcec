namespace AtoAdvisor.HilSim.Savings;

/// <summary>What some sections came to, as means over the trials. Energies are net, and without auxiliaries.</summary>
public sealed class Saving
{
    /// <summary>Under this share of the energy flat out, a baseline is too small to take a percentage of.</summary>
    private const double LeastShare = 0.05;
    private readonly IReadOnlyList<SavingTrial> _trials;
    private readonly Range _sections;

    private Saving(IReadOnlyList<SavingTrial> trials, Range sections)
    {
        _trials = trials;
        _sections = sections;
    }

    public double AdvisedJ => _trials.Average(trial => EnergyJ(trial.Advised));

    public double SteadyJ => _trials.Average(trial => EnergyJ(trial.Steady));

    public double FlatOutJ => _trials.Average(trial => EnergyJ(trial.FlatOut));

    /// <summary>Against steady driving.</summary>
    public double SavedJ => SteadyJ - AdvisedJ;

    /// <summary>Null where steady driving needs next to nothing, as downhill.</summary>
    public double? Percent => SteadyJ > LeastShare * FlatOutJ ? PercentOf(AdvisedJ, SteadyJ) : null;

    public double? LeastPercent => Percents.Min();

    public double? MostPercent => Percents.Max();

    public double LeastSavedJ => _trials.Min(SavedInJ);

    public double MostSavedJ => _trials.Max(SavedInJ);

    public double LengthM => MeanOfSums(arrival => arrival.LengthM);

    public double RunningS => MeanOfSums(arrival => arrival.RunningS);

    public double Instructions => MeanOfSums(arrival => arrival.Instructions);

    /// <summary>At the last stop. Null where it has no time.</summary>
    public double? LateS => _trials.Average(trial => Arrivals(trial.Advised)[^1].LateS);

    /// <summary>
    /// The most by which the steady driver's running time differs from the advised one's between two stands.
    /// </summary>
    public double MismatchS =>
        _trials
            .SelectMany(trial => PiecesS(trial.Advised).Zip(PiecesS(trial.Steady)))
            .Max(pair => Math.Abs(pair.First - pair.Second));

    /// <summary>The unplanned ones.</summary>
    public double Halts => MeanOfSums(arrival => arrival.Pieces.Count - 1);

    private IEnumerable<double?> Percents =>
        Percent is null ? [] : _trials.Select(trial => PercentOf(EnergyJ(trial.Advised), EnergyJ(trial.Steady)));

    public static Saving OfJourney(IReadOnlyList<SavingTrial> trials) => new(trials, ..);

    public static Saving OfSection(IReadOnlyList<SavingTrial> trials, int section) =>
        new(trials, section..(section + 1));

    /// <returns>Null where the baseline needs no energy.</returns>
    public static double? PercentOf(double energyJ, double baselineJ) =>
        baselineJ > 0 ? 100 * (1 - energyJ / baselineJ) : null;

    /// <summary>The advised driver's arrivals of one kind, in all trials together.</summary>
    public int Count(Punctuality kind) =>
        _trials.Sum(trial => Arrivals(trial.Advised).Count(arrival => arrival.Punctuality == kind));

    private double SavedInJ(SavingTrial trial) => EnergyJ(trial.Steady) - EnergyJ(trial.Advised);

    private List<Arrival> Arrivals(Verdict run) => run.Arrivals[_sections];

    private IEnumerable<double> PiecesS(Verdict run) =>
        Arrivals(run).SelectMany(arrival => arrival.Pieces).Select(piece => piece.Run.RunningS);

    private double EnergyJ(Verdict run) => Arrivals(run).Sum(arrival => arrival.EnergyJ);

    private double MeanOfSums(Func<Arrival, double> figure) =>
        _trials.Average(trial => Arrivals(trial.Advised).Sum(figure));
}
