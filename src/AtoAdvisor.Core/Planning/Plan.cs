using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning;

public enum Regime : byte
{
    Power,
    Cruise,
    Coast,
    Brake,
}

/// <summary>A stretch driven in one regime.</summary>
/// <param name="TargetSpeedMps">
/// The highest speed under power, the speed held in a cruise, otherwise the speed at the end.
/// </param>
public sealed record Phase(Regime Regime, TrainState Start, TrainState End, double TargetSpeedMps, double EnergyJ)
{
    public double DurationS => End.TimeS - Start.TimeS;

    public bool EndsAtStop => End.SpeedMps == 0;
}

/// <summary>When and how fast the plan reaches a waypoint, and the net energy used up to there.</summary>
public sealed record Passage(Waypoint Waypoint, double TimeS, double SpeedMps, double EnergyJ);

/// <summary>
/// The part of a plan up to one stop or its end, from the stop before or, where <paramref name="From"/> is null, from
/// the start.
/// </summary>
public sealed record Section(Waypoint? From, Waypoint To, TrainState Start, double ArrivalS, double EnergyJ)
{
    public double DurationS => ArrivalS - Start.TimeS;
}

/// <summary>
/// A run that has passed the validator, which alone makes plans. It is a table of rows at most 10 m apart, with
/// constant acceleration between them. Times at stops are arrivals. Immutable.
/// </summary>
public sealed class Plan
{
    /// <summary>That of a climb of 2‰.</summary>
    internal const double SlightResistanceMps2 = 0.002 * Units.GravityMps2;

    internal Plan() { }

    public required PlanningProblem Problem { get; init; }

    public required string Planner { get; init; }

    public required ReadOnlyMemory<double> DistancesM { get; init; }

    public required ReadOnlyMemory<double> SpeedsMps { get; init; }

    public required ReadOnlyMemory<double> TimesS { get; init; }

    /// <summary>Net energy from the start up to each row.</summary>
    public required ReadOnlyMemory<double> EnergiesJ { get; init; }

    /// <summary>The force at the wheel on the stretch that starts at each row.</summary>
    public required ReadOnlyMemory<double> ForcesN { get; init; }

    public required ReadOnlyMemory<Regime> Regimes { get; init; }

    public required IReadOnlyList<Phase> Phases { get; init; }

    /// <summary>One for each of the problem's waypoints.</summary>
    public required IReadOnlyList<Passage> Passages { get; init; }

    public required double TractionJ { get; init; }

    public required double RegeneratedJ { get; init; }

    /// <summary>The arrival at the last stop when running flat out.</summary>
    public required double FastestArrivalS { get; init; }

    /// <summary>
    /// What one more second up to the first waypoint would save, in J for each kg of inertia. Only a planner that knows
    /// it sets it, before it hands the plan out.
    /// </summary>
    internal double? PricePerS { get; set; }

    /// <summary>Net energy without auxiliaries.</summary>
    public double EnergyJ => TractionJ - RegeneratedJ;

    public double AuxiliaryJ => Problem.Route.Train.AuxiliaryPowerW * (ArrivalS - Problem.Start.TimeS);

    public double ArrivalS => Passages[^1].TimeS;

    /// <summary>
    /// What a difference in energy is measured against: the traction energy, or the work of a slight resistance where a
    /// run needs next to no traction.
    /// </summary>
    internal double EnergyScaleJ =>
        Math.Max(TractionJ, SlightResistanceMps2 * Problem.Route.Train.MassKg * Problem.LengthM);

    /// <summary>How far the plan is from keeping the time that it misses most.</summary>
    internal double MissS
    {
        get
        {
            double missS = 0;
            for (int k = 0; k < Passages.Count; k++)
            {
                Passage passage = Passages[k];
                missS = Math.Max(missS, passage.TimeS - passage.Waypoint.LatestS);
                missS = Math.Max(missS, passage.Waypoint.EarliestS - passage.TimeS);
            }

            return missS;
        }
    }

    public IEnumerable<Section> Sections()
    {
        Passage? before = null;
        foreach (Passage stop in Passages.Where(EndsSection))
        {
            TrainState start = before is null
                ? Problem.Start
                : new TrainState(before.Waypoint.DistanceM, 0, before.TimeS + before.Waypoint.DwellS);
            yield return new Section(
                before?.Waypoint,
                stop.Waypoint,
                start,
                stop.TimeS,
                stop.EnergyJ - (before?.EnergyJ ?? 0)
            );
            before = stop;
        }
    }

    public double SpeedAt(double distanceM)
    {
        (int row, double share) = Locate(distanceM);
        ReadOnlySpan<double> speeds = SpeedsMps.Span;
        return Math.Sqrt(double.Lerp(speeds[row] * speeds[row], speeds[row + 1] * speeds[row + 1], share));
    }

    /// <summary>When the front reaches a distance.</summary>
    public double TimeAt(double distanceM)
    {
        (int row, double share) = Locate(distanceM);
        double leftM = (1 - share) * (DistancesM.Span[row + 1] - DistancesM.Span[row]);
        return TimesS.Span[row + 1] - (leftM > 0 ? 2 * leftM / (SpeedAt(distanceM) + SpeedsMps.Span[row + 1]) : 0);
    }

    public double EnergyAt(double distanceM) => Sorted.Interpolate(DistancesM.Span, EnergiesJ.Span, distanceM);

    private bool EndsSection(Passage passage) => passage.Waypoint.IsStop || passage == Passages[^1];

    private (int Row, double Share) Locate(double distanceM)
    {
        ReadOnlySpan<double> distances = DistancesM.Span;
        int row = Sorted.IndexAtOrBefore(distances[..^1], distanceM - 1e-9);
        return (row, Math.Clamp((distanceM - distances[row]) / (distances[row + 1] - distances[row]), 0, 1));
    }
}
