using System.Text.Json.Nodes;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Simulating;

/// <summary>Advisors that are wrong on purpose. Each is the real one with one fault, and owns up to nothing.</summary>
internal static class WrongAdvisors
{
    public static IAdvisorLink Silent(Scenario scenario) => new Tampered(scenario) { IsMute = true };

    /// <summary>It takes every arrival to be due a minute sooner, and reports itself on time.</summary>
    public static IAdvisorLink AlwaysFlatOut(Scenario scenario) =>
        new Tampered(Shifted(scenario, arrivalsS: -60, departuresS: 0))
        {
            Advice = advice => advice with { DelayS = 0 },
        };

    public static IAdvisorLink EarlyAtDepartures(Scenario scenario) =>
        new Tampered(Shifted(scenario, arrivalsS: 0, departuresS: -10));

    /// <summary>It accepts every command with an excuse, and does nothing about it.</summary>
    public static IAdvisorLink DeafToCommands(Scenario scenario) => new Tampered(scenario) { IsDeaf = true };

    public static IAdvisorLink OutOfPosition(Scenario scenario, double byM) =>
        new Tampered(scenario) { Sample = sample => sample with { PositionM = sample.PositionM + byM } };

    /// <summary>While it draws power, it says to coast for a moment every few seconds.</summary>
    public static IAdvisorLink Flickering(Scenario scenario) =>
        new Tampered(scenario)
        {
            Advice = advice =>
                advice.Regime == "power" && advice.TimeS % 4 < 0.1 ? advice with { Regime = "coast" } : advice,
        };

    private static Scenario Shifted(Scenario scenario, double arrivalsS, double departuresS)
    {
        IEnumerable<TimetableRow> rows = scenario.Timetable.Rows.Select(row =>
            row with
            {
                EarliestArrival = Shifted(row.EarliestArrival, arrivalsS),
                LatestArrival = Shifted(row.LatestArrival, arrivalsS),
                EarliestDeparture = Shifted(row.EarliestDeparture, departuresS),
                LatestDeparture = Shifted(row.LatestDeparture, departuresS),
            }
        );
        return scenario with { Timetable = scenario.Timetable with { Rows = [.. rows] } };
    }

    private static WrittenTime? Shifted(WrittenTime? time, double byS) =>
        time is { } given ? given with { ClockS = given.ClockS + byS } : null;

    internal sealed class Tampered(Scenario scenario) : IAdvisorLink
    {
        private readonly DirectLink _real = new(scenario.Setup());

        public Func<Sample, Sample> Sample { get; init; } = sample => sample;

        public Func<SeenAdvice, SeenAdvice> Advice { get; init; } = advice => advice;

        public bool IsDeaf { get; init; }

        public bool IsMute { get; init; }

        public SeenAdvice Exchange(Sample? sample, bool expectsAnswer) =>
            !IsMute && sample is { } given && _real.Exchange(Sample(given), expectsAnswer) is { } advice
                ? Advice(advice)
                : null;

        public void SendNoise(byte[] bytes) { }

        public Answer Order(string command) =>
            IsDeaf
                ? new Answer((string)JsonNode.Parse(command)["id"], Accepted: true, "It is too close to brake for.")
                : _real.Order(command);
    }
}
