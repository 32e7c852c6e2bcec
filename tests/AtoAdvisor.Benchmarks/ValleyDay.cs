using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Benchmarks;

/// <summary>Up and down the valley line for 24 hours, as one journey.</summary>
internal static class ValleyDay
{
    private const double DwellS = 30;
    private const double StartingAndStoppingS = 65;
    private const double PaceMps = 22;

    public static Scenario Scenario()
    {
        Scenario valley = ScenarioFile.Read("hil-sim/stories/on-time.json", TimeZoneInfo.Utc);
        int last = valley.Track.Stops.Count - 1;
        double timeS = Timetable.AnyDayS;
        List<TimetableRow> rows = [];
        for (int call = 0; timeS < Timetable.AnyDayS + WrittenTime.DayS; call++)
        {
            Stop stop = valley.Track.Stops[last - Math.Abs(call % (2 * last) - last)];
            timeS +=
                call == 0
                    ? 0
                    : Math.Round(StartingAndStoppingS + Math.Abs(stop.PositionM - rows[^1].PositionM) / PaceMps);
            WrittenTime? arrives = call == 0 ? null : WrittenTime.FromUnix(timeS);
            timeS += DwellS;
            rows.Add(
                new TimetableRow(stop.Name, stop.PositionM, IsStop: true)
                {
                    EarliestArrival = arrives,
                    LatestArrival = arrives,
                    EarliestDeparture = WrittenTime.FromUnix(timeS),
                    LatestDeparture = WrittenTime.FromUnix(timeS),
                }
            );
        }

        return valley with
        {
            Timetable = new Timetable(rows, TimeZoneInfo.Utc),
            Load = 1.08,
            Expect = new Expectations(),
        };
    }
}
