using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Journeys;

internal static class LeastTimes
{
    /// <summary>Flat out between two calls of one section. It is 0 where the train cannot get through.</summary>
    public static double RunningS(Journey journey, Route route, DrivingRules rules, int fromCall, int toCall)
    {
        int first = fromCall;
        while (first > 0 && !journey.Calls[first].IsStop)
        {
            first--;
        }

        int end = journey.SectionEnd(first);
        TrainState start =
            first == 0 ? OpenEnds.Entry(journey, route, rules) : new TrainState(journey.DistanceM(first), 0, 0);
        Waypoint last = new("", journey.DistanceM(end), journey.Calls[end].IsStop);
        Course course = new();
        return course.Prepare(new PlanningProblem(route, start, [last], rules)) is null
            ? TimeAt(toCall) - TimeAt(fromCall)
            : 0;

        double TimeAt(int call) => course.Trajectory.RunningTimesS[course.Trajectory.RowAt(journey.DistanceM(call))];
    }
}
