namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>A section to be driven from a state, with its times and what they are worth.</summary>
internal sealed record Assignment(DrivingModel Model, Drive Start, Aim[] Due, Tariff Tariff)
{
    /// <summary>The due times, with the tariff's grace at the end.</summary>
    public Aim[] Aims => [.. Enumerable.Range(0, Due.Length).Select(AimOf)];

    /// <summary>The first instruction to come has been announced, so only its place may change.</summary>
    public bool IsFirstAnnounced { get; init; }

    /// <summary>A miss within this, and a share of the time to go, counts the less the smaller it is.</summary>
    public double ToleratedS { get; init; }

    /// <summary>The energy and tolls of a run, and the price of what it misses.</summary>
    public double CostOf(SequenceRun run, Tuning tuning)
    {
        double cost = Tariff.Of(run.End);
        for (int leg = 0; leg < Due.Length; leg++)
        {
            Aim aim = AimOf(leg);
            double missS = aim.MissS(run.PassingsS[aim.Waypoint]);
            double softS = ToleratedS + PrecisionS(aim, tuning);
            double offS = aim.OffS(run.PassingsS[aim.Waypoint]);
            double weighedS = offS < softS ? offS * offS / (2 * softS) : offS - softS / 2;
            cost += Tariff.PerSecond * missS + Tariff.PerMissedSecond(isLate: missS > 0) * weighedS;
        }

        return double.IsNaN(cost) ? double.PositiveInfinity : cost;
    }

    /// <summary>What a run misses at all the aims, early or late.</summary>
    public double MissS(SequenceRun run)
    {
        double missS = 0;
        for (int leg = 0; leg < Due.Length; leg++)
        {
            missS += AimOf(leg).OffS(run.PassingsS[Due[leg].Waypoint]);
        }

        return missS;
    }

    /// <summary>An arrival that is far away need not be right to the second yet.</summary>
    public double PrecisionS(Aim aim, Tuning tuning) =>
        tuning.OnTimeS + tuning.OnTimeShare * Math.Max(aim.BestS - Start.TimeS, 0);

    private Aim AimOf(int leg) => Due[leg].IsOnTheWay ? Due[leg] : Due[leg].Later(Tariff.GraceS);
}

/// <summary>Switch points as they keep an assignment's times best.</summary>
internal readonly record struct Fitted(SwitchPoint[] Switches, Tariff Tariff, double Cost, double MissS)
{
    /// <summary>No saving of energy makes up for missing the times by far more than the other does.</summary>
    public bool Beats(Fitted other, double byTolls, Tuning tuning) =>
        Math.Abs(MissS - other.MissS) > tuning.GrossMissS
            ? MissS < other.MissS
            : Cost + byTolls * Tariff.Toll < other.Cost;
}
