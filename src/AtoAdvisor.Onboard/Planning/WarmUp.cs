using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Tables;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Messages;

namespace AtoAdvisor.Onboard.Planning;

/// <summary>
/// Advises a made-up train while the service connects, so that the first real plan does not wait for the compiler.
/// </summary>
internal static class WarmUp
{
    public static void Run(AdvisorSetup real)
    {
        Track track = new()
        {
            Stops = [new Stop("A", 0), new Stop("B", 1000)],
            SpeedLimitsMps = new StepProfile([new Step(0, 20)]),
        };
        Timetable timetable = new(
            [
                new TimetableRow("A", 0, IsStop: true) { EarliestDeparture = WrittenTime.FromUnix(1000) },
                new TimetableRow("B", 1000, IsStop: true)
                {
                    EarliestArrival = WrittenTime.FromUnix(1150),
                    LatestArrival = WrittenTime.FromUnix(1150),
                },
            ],
            TimeZoneInfo.Utc
        );
        foreach (string planner in new[] { Planners.Coasting, Planners.Optimal })
        {
            Advisor advisor = new(
                real with
                {
                    Track = track,
                    Timetable = timetable,
                },
                new DirectPlanSource(Planners.Create(planner, new LineTables()))
            );
            for (int second = 0; second < 3; second++)
            {
                Sample sample = new(1020 + second) { PositionM = 100 + 5 * second, SpeedMps = 5 };
                JournalLines.Sample(sample);
                AdviceMessage.Write(advisor.Advise(sample)!);
            }
        }
    }
}
