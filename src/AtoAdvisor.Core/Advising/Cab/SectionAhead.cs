using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// All that instructions rest on, but for the train's state. Times count from the journey's departure.
/// </summary>
/// <param name="Call">Where the section begins.</param>
/// <param name="Cautious">The route for the heaviest train that this may be.</param>
internal sealed record SectionAhead(
    Journey Journey,
    int Call,
    Route Route,
    Route Cautious,
    DrivingRules Rules,
    Handling Handling,
    Signal? Signal
)
{
    // Closer than this to its end, there is nothing left of a section to plan.
    private const double ShortestM = 0.05;

    public int End => Journey.SectionEnd(Call);

    public double EndM => Journey.DistanceM(End);

    public bool IsBehind(double distanceM) => EndM < distanceM + ShortestM;

    /// <summary>Where the train stands if the signal does not clear.</summary>
    public double? HaltM(Tuning tuning) => Signal?.AtM - tuning.SignalMarginM - Handling.DoubtM;

    public PlanningProblem ToEnd(Route route, TrainState start) =>
        new(route, start, Journey.Waypoints(Call + 1, End, start.DistanceM), Rules);

    /// <summary>
    /// For a planner: on to the first stop whose time is fixed. Null if the section is behind the train.
    /// </summary>
    public PlanningProblem? ToFixedTime(TrainState start, Tuning tuning)
    {
        if (IsBehind(start.DistanceM))
        {
            return null;
        }

        int last = End;
        while (!Journey.IsLast(last) && HasOpenTime(last))
        {
            last = Journey.SectionEnd(last);
        }

        double steerableM = start.DistanceM + tuning.CommittedToPointS * start.SpeedMps;
        IEnumerable<Waypoint> waypoints = Journey
            .Waypoints(Call + 1, last, start.DistanceM)
            .Select(point => point.IsStop || point.DistanceM >= steerableM ? point : Untimed(point));
        return new PlanningProblem(Route, start, [.. waypoints], Rules with { MinHoldS = 0 });
    }

    private static Waypoint Untimed(Waypoint point) =>
        point with
        {
            EarliestS = double.NegativeInfinity,
            LatestS = double.PositiveInfinity,
        };

    private bool HasOpenTime(int call)
    {
        Waypoint stop = Journey.Calls[call].ToWaypoint(0, 0);
        return stop.EarliestS < stop.LatestS;
    }
}
