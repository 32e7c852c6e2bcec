using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Advising;

internal static class RetimedJourney
{
    /// <summary>Later times stay, except as far as minimum dwells and running times force them.</summary>
    public static Journey Apply(Journey scheduled, Orders orders, TimeZoneInfo zone, AdvisorSetup setup)
    {
        Call[] calls = [.. scheduled.Calls];
        double notBeforeS = double.NegativeInfinity;
        for (int i = 0; i < calls.Length && !orders.Retimings.IsEmpty; i++)
        {
            Call call = calls[i];
            bool isRetimed = orders.Retimings.TryGetValue(i, out Retiming retiming);
            Waypoint due = call.ToWaypoint(0, 0);
            TimeWindow arrival = i == 0 ? call.Departure : new TimeWindow(due.EarliestS, due.LatestS);
            double nearS = double.IsFinite(arrival.LatestS) ? arrival.LatestS : scheduled.DepartureS;
            arrival = (retiming.Arrival is { } written ? TimeWindow.At(written.Nearest(nearS, zone)) : arrival).Shifted(
                retiming.ByS
            );
            if (
                !isRetimed
                && arrival.LatestS >= notBeforeS
                && (double.IsFinite(arrival.LatestS) || double.IsInfinity(notBeforeS))
            )
            {
                notBeforeS = double.NegativeInfinity;
                continue;
            }

            arrival = isRetimed ? arrival : arrival.NotBefore(notBeforeS);
            double leavesS =
                Math.Max(arrival.EarliestS, isRetimed ? double.NegativeInfinity : notBeforeS)
                + (i == 0 ? 0 : call.MinDwellS);
            calls[i] =
                i == 0
                    ? call with
                    {
                        Departure = arrival,
                    }
                    : call with
                    {
                        Arrival = arrival,
                        Departure = call.Departure.NotBefore(leavesS),
                    };
            notBeforeS =
                i + 1 < calls.Length && double.IsFinite(leavesS)
                    ? leavesS + FastestS(scheduled, i, setup)
                    : double.NegativeInfinity;
        }

        return new Journey(calls);
    }

    /// <summary>The least running time from one call to the next.</summary>
    private static double FastestS(Journey journey, int call, AdvisorSetup setup)
    {
        int from = call;
        while (!journey.Calls[from].IsStop)
        {
            from--;
        }

        Course course = new();
        double fromM = journey.DistanceM(from),
            stopM = journey.DistanceM(journey.StopAfter(from));
        PlanningProblem flatOut = new(
            journey.RouteOn(setup.Track, setup.Train),
            new TrainState(fromM, 0, 0),
            [new Waypoint("", stopM, IsStop: true)],
            setup.Rules
        );
        return course.Prepare(flatOut) is not null ? 0 : TimeAt(call + 1) - TimeAt(call);

        double TimeAt(int other) => course.Trajectory.RunningTimesS[course.Trajectory.RowAt(journey.DistanceM(other))];
    }
}
