using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Journeys;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Advising.Cab;

public class SectionAheadTests
{
    [Theory]
    [InlineData(0, 1, 100)]
    [InlineData(20, 4, 410)]
    public void Time_is_shared_out_up_to_a_fixed_arrival_or_the_middle_of_the_fourth_window(
        double windowS,
        int stops,
        double dueS
    )
    {
        Journey journey = new([
            new Call("0", 0, IsStop: true) { Departure = TimeWindow.At(0) },
            .. Enumerable
                .Range(1, 8)
                .Select(stop => new Call($"{stop}", 250 * stop, IsStop: true)
                {
                    Arrival = new TimeWindow(100 * stop, 100 * stop + windowS),
                }),
        ]);
        SectionAhead section = Section(Person) with { Journey = journey };

        PlanningProblem problem = section.ToFixedTime(new TrainState(0, 0, 0), meeting: null, Usual);

        Assert.Equal(stops, problem.Waypoints.Count);
        Assert.Equal((dueS, dueS), (problem.Waypoints[^1].EarliestS, problem.Waypoints[^1].LatestS));
    }
}
