using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Drivers;

namespace AtoAdvisor.HilSim.Scenarios;

/// <param name="Keepable">The arrivals that were kept or missed.</param>
/// <param name="Kept">Those within 2 s for the ATO, and within 5 s for a person.</param>
public sealed record DriverTally(
    DriverKind Driver,
    int Journeys,
    int Keepable,
    int Kept,
    double WorstOverspeedKmh,
    double WorstStopErrorM,
    double ChangesPerSection
);

/// <summary>What some journeys came to. Each of their arrivals is kept, missed, impossible or untimed.</summary>
public sealed class Tally(IReadOnlyCollection<Verdict> verdicts)
{
    public int Journeys => verdicts.Count;

    public int Failed => verdicts.Count(verdict => verdict.Failures.Count > 0);

    public int Arrivals => verdicts.Sum(verdict => verdict.Arrivals.Count + verdict.StopsNotReached);

    public int Kept => Count(Punctuality.Kept);

    /// <summary>With the stops that a train did not get to at all.</summary>
    public int Missed => Count(Punctuality.Missed) + verdicts.Sum(verdict => verdict.StopsNotReached);

    public int Impossible => Count(Punctuality.Impossible);

    /// <summary>
    /// The share of the timed arrivals that kept their due time or, where that was impossible, the soonest one.
    /// </summary>
    public double? PunctualShare => Arrivals > Untimed ? (double)(Kept + Impossible) / (Arrivals - Untimed) : null;

    public int Untimed => Count(Punctuality.Untimed);

    public int Instructions => verdicts.Sum(verdict => verdict.Instructions);

    public int BriefInstructions => verdicts.Sum(verdict => verdict.BriefInstructions);

    public int Surprises => verdicts.Sum(verdict => verdict.Surprises);

    public double InstructionsPer10Minutes =>
        Instructions * 600 / Math.Max(verdicts.Sum(verdict => verdict.Arrivals.Sum(arrival => arrival.RunningS)), 1);

    public int Signals => verdicts.Sum(verdict => verdict.Signals);

    public int SignalsPassed => verdicts.Sum(verdict => verdict.SignalsPassed);

    /// <summary>Those that the scenario had the driver overrun.</summary>
    public int SignalsOverrun => verdicts.Sum(verdict => verdict.SignalsOverrun);

    public int Diversions => verdicts.Sum(verdict => verdict.Diversions);

    /// <summary>The journeys in which the train rolled or set back at a signal.</summary>
    public int RolledBack => verdicts.Count(verdict => verdict.RolledBackM > 0);

    public int TurnedBack => CountCalls(rows => rows.DistinctBy(row => row.PositionM).Count() < rows.Count);

    /// <summary>The journeys that begin or end at speed.</summary>
    public int OpenEnded => CountCalls(rows => !rows[0].IsStop || !rows[^1].IsStop);

    public int LoadChanges =>
        verdicts.Sum(verdict => verdict.Scenario.Events.Count(each => each.What == Happening.Load));

    public int Stranded => verdicts.Count(verdict => verdict.StopsNotReached > 0);

    public long Positions => verdicts.Sum(verdict => (long)verdict.Positions);

    public long PositionsWithinThreeSigma => verdicts.Sum(verdict => (long)verdict.PositionsWithinThreeSigma);

    public double WorstOverspeedKmh => verdicts.Select(verdict => verdict.OverspeedKmh).DefaultIfEmpty().Max();

    public double WorstStopErrorM => verdicts.Select(verdict => verdict.WorstStopErrorM).DefaultIfEmpty().Max();

    public double ChangesPerSection => (double)verdicts.Sum(verdict => verdict.Changes) / Math.Max(Arrivals, 1);

    private int CountCalls(Func<IReadOnlyList<TimetableRow>, bool> fits) =>
        verdicts.Count(verdict => fits(verdict.Scenario.Timetable.Rows));

    private int Count(Punctuality punctuality) =>
        verdicts.Sum(verdict => verdict.Arrivals.Count(arrival => arrival.Punctuality == punctuality));
}
