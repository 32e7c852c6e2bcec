using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Journeys;

/// <summary>Whole journeys on which a long train changes ends, or that begin and end at speed.</summary>
public class TurnBackTests
{
    // After the turn at 3000 m the front is at 2600 m, so 30 km/h binds after 100 m.
    private static readonly Track Shuttle = GeneratedLines.WithCoordinates(
        Line(3000, 100) with
        {
            SpeedLimitsMps = LimitsKmh((0, 100), (2300, 30), (2500, 100)),
        }
    );

    private static readonly Scenario Long = new(
        "Shuttle",
        Shuttle,
        Regional with
        {
            LengthM = 400,
        },
        Read(Shuttle, "stop,arrival,departure\nA,,08:00Z\nB,08:04Z,08:06Z\nA,08:10Z,08:12Z\nB,08:16Z,")
    )
    {
        Expect = new()
        {
            MostOffS = 5,
            MostStopErrorM = 6,
            Withdraws = false,
        },
    };

    [Theory]
    [InlineData(SensorKind.Pato)]
    [InlineData(SensorKind.Nmea)]
    [InlineData(SensorKind.Fused)]
    public void A_long_train_keeps_its_limits_and_marks_whether_its_sensor_changes_ends_or_not(SensorKind sensors)
    {
        Verdict verdict = (Long with { Sensors = sensors }).Drive().Verdict;

        Assert.Empty(verdict.Failures);
        Assert.Equal(3000 + 2600 + 2600, verdict.Trace[^1].TravelledM, 10.0);
    }

    [Theory]
    [InlineData(SensorKind.Pato, 300)]
    [InlineData(SensorKind.Nmea, 300)]
    [InlineData(SensorKind.Pato, 480)]
    [InlineData(SensorKind.Nmea, 480)]
    [InlineData(SensorKind.Pato, 660)]
    [InlineData(SensorKind.Nmea, 660)]
    public void A_restart_at_the_turn_or_on_the_way_back_keeps_the_ends_right(SensorKind sensors, double restartS)
    {
        Scenario scenario = Long with { Sensors = sensors, Expect = Long.Expect with { Withdraws = null } };

        Verdict verdict = new Simulation(
            scenario,
            new Restarting(scenario, scenario.Timetable.Near(Timetable.AnyDayS).DepartureS + restartS)
        ).Run();

        Assert.Empty(verdict.Failures);
    }

    [Theory]
    [InlineData(DriverKind.Ato)]
    [InlineData(DriverKind.Experienced)]
    public void A_journey_from_one_timing_point_to_another_is_advised_between_them(DriverKind driver)
    {
        const string Rows =
            "stop,arrival,departure,position_m,min_speed_kmh\n,08:00Z,,2000,60\nHigh Moor,08:02:10Z,08:02:40Z,,\n,08:04:45Z,,6800,50";
        Scenario scenario = Valley with
        {
            Timetable = Read(ValleyTrack, Rows),
            Driver = driver,
            Expect = new() { KeepsTimes = true },
        };

        Verdict verdict = scenario.Drive().Verdict;

        Assert.Empty(verdict.Failures);
        Assert.Equal(2, verdict.Arrivals.Count);
        Assert.True(verdict.Trace[0] is { SpeedMps: > 16, Regime: null });
        Assert.True(verdict.Trace[^1] is { SpeedMps: > 13, Regime: null });
    }

    private static Timetable Read(Track track, string csv)
    {
        using Scratch scratch = new();
        return TimetableFile.Read(scratch.Write("t.csv", csv), track, TimeZoneInfo.Utc, null);
    }

    /// <summary>A new advisor takes over at one moment, with what the old one had stored.</summary>
    private sealed class Restarting(Scenario scenario, double restartS) : IAdvisorLink
    {
        private Advisor _advisor = scenario.NewAdvisor();

        public SeenAdvice Exchange(Sample? sample, bool expectsAnswer)
        {
            if (sample.Value.TimeS == restartS)
            {
                _advisor = scenario.NewAdvisor(_advisor.Memory with { RestingM = null });
            }

            return _advisor.Advise(sample.Value) is { } advice
                ? SeenAdvice.Read(AtoAdvisor.Formats.Messages.AdviceMessage.Write(advice))
                : null;
        }

        public void SendNoise(byte[] bytes) { }

        public Answer Order(string command) => null;
    }
}
