namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>A section to be driven from a state, with its times and what they are worth.</summary>
internal sealed record Assignment(DrivingModel Model, Drive Start, Aim[] Aims, Tariff Tariff)
{
    /// <summary>The first instruction to come has been announced, so only its place may change.</summary>
    public bool IsFirstAnnounced { get; init; }

    /// <summary>
    /// Nothing of the sequence has been shown, so fitting may bring further instructions if they pay.
    /// </summary>
    public bool IsFresh { get; init; }

    /// <summary>A miss within this, and a share of the time to go, counts the less the smaller it is.</summary>
    public double ToleratedS { get; init; }

    /// <summary>The energy and tolls of a run, and the price of what it misses.</summary>
    public double CostOf(SequenceRun run, Tuning tuning)
    {
        double perMissedS = tuning.MissPrices * Tariff.PerSecond + tuning.MissTolls * Tariff.Toll;
        double cost = Tariff.Of(run.End, tuning);
        foreach (Aim aim in Aims)
        {
            double missS = aim.MissS(run.PassingsS[aim.Waypoint]);
            double softS = ToleratedS + tuning.OnTimeS + tuning.OnTimeShare * ToGoS(aim);
            double offS = aim.OffS(run.PassingsS[aim.Waypoint]);
            double weighedS = offS < softS ? offS * offS / (2 * softS) : offS - softS / 2;
            cost += Tariff.PerSecond * missS + perMissedS * weighedS;
        }

        return double.IsNaN(cost) ? double.PositiveInfinity : cost;
    }

    public double ToGoS(Aim aim) => Math.Max(aim.BestS - Start.TimeS, 0);
}
