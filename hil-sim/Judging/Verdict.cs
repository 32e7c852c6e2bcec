using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim;

/// <param name="TimeS">Since the scheduled departure.</param>
public readonly record struct TracePoint(
    double TimeS,
    double TravelledM,
    double SpeedMps,
    double LimitMps,
    double? TargetMps,
    string? Regime,
    double EnergyJ
);

/// <summary>What a run came to, by the simulator's own truth.</summary>
public sealed class Verdict(Scenario scenario)
{
    private readonly Dictionary<string, FailureCause> _causes = [];

    /// <summary>With any commands that were overheard on the way.</summary>
    public Scenario Scenario { get; internal set; } = scenario;

    public List<Arrival> Arrivals { get; } = [];

    public List<Passing> Passings { get; } = [];

    /// <summary>Stops of the journey that the train did not get to.</summary>
    public int StopsNotReached { get; internal set; }

    public List<TracePoint> Trace { get; } = [];

    /// <summary>What went wrong that no expectation allows.</summary>
    public List<string> Breaches { get; } = [];

    /// <summary>While the driver followed the advice, and beyond what a sudden command made unavoidable.</summary>
    public double OverspeedKmh { get; set; }

    public double PositionErrorM { get; set; }

    /// <summary>Pieces of advice that gave a position.</summary>
    public int Positions { get; internal set; }

    /// <summary>Those whose true error lay within three times the uncertainty that they stated.</summary>
    public int PositionsWithinThreeSigma { get; internal set; }

    /// <summary>Of the regime, or of a cruise speed by more than 2 km/h.</summary>
    public int Changes { get; set; }

    /// <summary>Each is "go to this speed and stay there", or "coast".</summary>
    public int Instructions { get; internal set; }

    /// <summary>Instructions that were replaced within 5 s.</summary>
    public int BriefInstructions { get; internal set; }

    /// <summary>Instructions that <c>next</c> did not show for the 3 s before.</summary>
    public int Surprises { get; internal set; }

    /// <summary>Signals that stood at danger for a while.</summary>
    public int Signals { get; internal set; }

    /// <summary>Those that were passed at danger, though there was room to stop.</summary>
    public int SignalsPassed { get; internal set; }

    /// <summary>Those that the scenario had the driver overrun.</summary>
    public int SignalsOverrun { get; internal set; }

    /// <summary>Those that took the train so far from the line that its receiver had to show it.</summary>
    public int Diversions { get; internal set; }

    public double RolledBackM { get; internal set; }

    public bool WasWithdrawn { get; set; }

    public double EnergyJ => Arrivals.Sum(arrival => arrival.EnergyJ);

    /// <summary>Early or late, at any stop or timing point.</summary>
    public double WorstOffS =>
        Arrivals
            .Select(arrival => arrival.LateS ?? 0)
            .Concat(Passings.Select(passing => passing.LateS))
            .DefaultIfEmpty()
            .Max(Math.Abs);

    public double WorstStopErrorM => Arrivals.Select(arrival => arrival.OffMarkM).DefaultIfEmpty().Max();

    public IReadOnlyList<Finding> Findings =>
        [
            .. Breaches.Select(text => new Finding(_causes.GetValueOrDefault(text), text)),
            .. MissedExpectations.Of(this),
        ];

    public IReadOnlyList<string> Failures => [.. Findings.Select(finding => finding.Text)];

    internal IEnumerable<Piece> Pieces => Arrivals.SelectMany(arrival => arrival.Pieces);

    public static string JUnit(IReadOnlyList<Verdict> verdicts) => JUnitReport.Write(verdicts);

    /// <summary>The first breach of each kind is kept, since those after it mostly follow from it.</summary>
    internal void Breach(FailureCause cause, string text)
    {
        if (!_causes.ContainsValue(cause))
        {
            _causes[text] = cause;
            Breaches.Add(text);
        }
    }
}
