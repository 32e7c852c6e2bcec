namespace AtoAdvisor.Studies.Proof.Statistics;

/// <summary>The sums of some runs of one kind, dark or lit.</summary>
public sealed class RunTally
{
    /// <summary>An arrival no later than this is on time.</summary>
    public const double PunctualS = 30;

    private int _timed;
    private int _punctual;
    private double _delayS;
    private double _movingS;
    private double _advisedS;
    private double _followedS;
    private EnergySums _energy;

    public int Runs { get; private set; }

    /// <summary>Those that have an energy.</summary>
    public int ValuedRuns => _energy.Runs;

    public int MeteredRuns { get; private set; }

    public double UsedJ => _energy.UsedJ;

    /// <summary>What the best plans for the same times would have saved.</summary>
    public double LostJ { get; private set; }

    /// <summary>How much more than steady driving they took.</summary>
    public double? ExcessShare => Ratio(_energy.UsedJ - _energy.SteadyJ, _energy.SizeJ);

    /// <summary>Of the arrivals that had a due time.</summary>
    public double? PunctualShare => Ratio(_punctual, _timed);

    /// <summary>Early arrivals count as negative.</summary>
    public double? MeanDelayS => Ratio(_delayS, _timed);

    /// <summary>Of the time in motion.</summary>
    public double? AdvisedShare => Ratio(_advisedS, _movingS);

    /// <summary>Of the time with advice.</summary>
    public double? FollowedShare => Ratio(_followedS, _advisedS);

    internal void Add(FleetRun run)
    {
        Runs++;
        _timed += run.DelayS is null ? 0 : 1;
        _punctual += run.DelayS <= PunctualS ? 1 : 0;
        _delayS += run.DelayS ?? 0;
        _movingS += run.MovingS;
        _advisedS += run.AdvisedS;
        _followedS += run.FollowedS;
        if (run.Energy is { } energy)
        {
            _energy += energy.Sums;
            MeteredRuns += energy.IsMetered ? 1 : 0;
            LostJ += energy.LostJ ?? 0;
        }
    }

    private static double? Ratio(double part, double whole) => whole > 0 ? part / whole : null;
}

/// <summary>The runs of a route, a section, a vehicle, a driver, a day or the whole fleet.</summary>
public sealed class RunGroup
{
    public RunTally Dark { get; } = new();

    public RunTally Lit { get; } = new();

    public int Runs => Dark.Runs + Lit.Runs;

    /// <summary>Against the group's own dark runs. Null unless some section has runs of both kinds.</summary>
    public SavingEstimate? Saving { get; internal set; }

    /// <summary>Runs that have none to be compared with need as many again. Null without any.</summary>
    public int? RunsNeeded => Saving?.RunsNeeded ?? (Runs > 0 ? Runs : null);

    internal void Add(FleetRun run) => (run.IsDark ? Dark : Lit).Add(run);
}
