using System.Xml.Linq;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim;

/// <summary>The true state at the last moment that the section was disturbed, or at its departure. Its time is in Unix seconds.</summary>
public sealed record Upset(TrainState State, Restriction[] Restrictions, double Load, double Adhesion);

/// <param name="Call">Its index in the journey.</param>
/// <param name="LateS">Against the time that was due in the end. Null where there was none.</param>
/// <param name="ErrorM">Positive beyond the mark.</param>
public sealed record Arrival(
    string Stop,
    int Call,
    double TimeS,
    double RunningS,
    double? LateS,
    double ErrorM,
    double EnergyJ,
    Upset LastUpset
);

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
    public Scenario Scenario => scenario;

    public List<Arrival> Arrivals { get; } = [];

    public List<TracePoint> Trace { get; } = [];

    /// <summary>What went wrong that no expectation allows.</summary>
    public List<string> Breaches { get; } = [];

    /// <summary>While the driver followed the advice.</summary>
    public double OverspeedKmh { get; set; }

    public double PositionErrorM { get; set; }

    /// <summary>Of the regime, or of a cruise speed by more than 2 km/h.</summary>
    public int Changes { get; set; }

    public bool WasWithdrawn { get; set; }

    public double EnergyJ => Arrivals.Sum(arrival => arrival.EnergyJ);

    public double WorstOffS =>
        Arrivals.Max(arrival => arrival.LateS is { } lateS ? Math.Abs(lateS) : (double?)null) ?? 0;

    public double WorstStopErrorM => Arrivals.Max(arrival => (double?)Math.Abs(arrival.ErrorM)) ?? 0;

    public IReadOnlyList<string> Failures =>
        [
            .. Breaches,
            .. Over(WorstOffS, scenario.Expect.MostOffS, "an arrival is {0} s off"),
            .. Over(
                Math.Abs(Arrivals.LastOrDefault()?.LateS ?? 0),
                scenario.Expect.MostOffAtEndS,
                "the last arrival is {0} s off"
            ),
            .. Over(WorstStopErrorM, scenario.Expect.MostStopErrorM, "a stop is {0} m off the mark"),
            .. Over(OverspeedKmh, scenario.Expect.MostOverspeedKmh, "the advice leads {0} km/h over a limit"),
            .. Over(PositionErrorM, scenario.Expect.MostPositionErrorM, "the position is {0} m out"),
            .. Over(Changes, scenario.Expect.MostChanges, "the advice changes {0} times"),
            .. scenario.Expect.Withdraws == !WasWithdrawn
                ? [$"the advice is {(WasWithdrawn ? "" : "never ")}withdrawn"]
                : Array.Empty<string>(),
        ];

    public static string JUnit(IReadOnlyList<Verdict> verdicts) =>
        new XDocument(
            new XElement(
                "testsuites",
                new XElement(
                    "testsuite",
                    new XAttribute("name", "ato sim"),
                    new XAttribute("tests", verdicts.Count),
                    new XAttribute("failures", verdicts.Count(verdict => verdict.Failures.Count > 0)),
                    verdicts.Select(verdict => new XElement(
                        "testcase",
                        new XAttribute("classname", "scenario"),
                        new XAttribute("name", ForXml(verdict.Scenario.Name)),
                        verdict.Failures.Count == 0
                            ? null
                            : new XElement(
                                "failure",
                                new XAttribute("message", ForXml(string.Join("; ", verdict.Failures)))
                            )
                    ))
                )
            )
        ) + "\n";

    private static string ForXml(string text) =>
        string.Concat(text.Where(next => System.Xml.XmlConvert.IsXmlChar(next) || char.IsSurrogate(next)));

    private static string[] Over(double value, double? most, string what) =>
        value > most
            ? [$"{what.Replace("{0}", $"{value:0.##}", StringComparison.Ordinal)}; at most {most} is expected"]
            : [];
}
