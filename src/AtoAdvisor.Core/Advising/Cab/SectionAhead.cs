using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// All that instructions rest on, but for the train's state. Times count from the journey's departure. Immutable.
/// </summary>
/// <param name="Call">Where the section begins.</param>
/// <param name="Signal">The one before the next stop. One beyond it only makes the train stop short.</param>
/// <param name="Model">With the signal at danger, if there is one.</param>
internal sealed record SectionAhead(Journey Journey, int Call, Signal? Signal, DrivingModel Model)
{
    // Closer than this to its end, there is nothing left of a section to plan.
    private const double ShortestM = 0.05;

    /// <summary>How it differs from the one before.</summary>
    public Change Change { get; init; }

    /// <summary>When an order last changed it.</summary>
    public double OrdersS { get; init; } = double.NegativeInfinity;

    public int End => Journey.SectionEnd(Call);

    public double EndM => Model.Motion.EndM;

    public bool EndsShortOfMark => EndM < Journey.DistanceM(End) - ShortestM;

    public double LengthM => EndM - Journey.DistanceM(Call);

    public BrakingModel Braking => Model.Braking;

    public Handling Handling => Model.Handling;

    public DrivingRules Rules => Model.Section.Rules;

    public bool IsBehind(double distanceM) => EndM < distanceM + ShortestM;

    /// <param name="meeting">Where and when the train is to meet the signal's braking curve.</param>
    public DrivingModel AsIfClear(Waypoint? meeting, Tuning tuning)
    {
        if (Signal is null)
        {
            return Model;
        }

        PlanningProblem open = Through(meeting, Model.Section, tuning);
        return DrivingModel.Lay(open, Braking.Way.Cautious, Handling, haltM: null, tuning);
    }

    /// <summary>
    /// For a planner: on to the first stop whose time is fixed. A window some stops ahead has next to no bearing on
    /// this section, so its middle counts as fixed.
    /// </summary>
    public PlanningProblem ToFixedTime(TrainState start, Waypoint? meeting, Tuning tuning)
    {
        int last = End;
        for (int stops = 1; !Journey.IsLast(last) && !EndsOutlook(last, isFar: stops >= tuning.OutlookStops); stops++)
        {
            last = Journey.SectionEnd(last);
        }

        Waypoint[] waypoints =
        [
            .. Journey
                .Waypoints(Call + 1, last, start.DistanceM)
                .Select(point => point.IsStop || Aim.CanBeSteeredFor(point, start, tuning) ? point : Untimed(point)),
        ];
        waypoints[^1] = Journey.IsLast(last) ? waypoints[^1] : AtItsMiddle(waypoints[^1]);
        PlanningProblem problem = new(Model.Section.Route, start, waypoints, Rules with { MinHoldS = 0 });
        bool meetsSignal = meeting is not null && Aim.CanBeSteeredFor(meeting, start, tuning);
        return (meetsSignal ? Through(meeting, problem, tuning) : problem).ForItsTimes();
    }

    /// <summary>The train slows early for a signal, and does not crawl at the last.</summary>
    private static PlanningProblem Through(Waypoint? meeting, PlanningProblem problem, Tuning tuning)
    {
        double endM = problem.Waypoints[^1].DistanceM;
        if (!(meeting?.DistanceM > problem.Start.DistanceM + ShortestM && meeting.DistanceM < endM - ShortestM))
        {
            return problem;
        }

        IEnumerable<Waypoint> points = problem.Waypoints.Append(meeting).OrderBy(point => point.DistanceM);
        double slowestMps = Math.Max(problem.Rules.MinSpeedMps, tuning.ApproachShare * meeting.MaxSpeedMps);
        DrivingRules rules = problem.Rules with { MinSpeedMps = slowestMps };
        return new PlanningProblem(problem.Route, problem.Start, Waypoint.Merge(points), rules);
    }

    private static Waypoint Untimed(Waypoint point) =>
        point with
        {
            EarliestS = double.NegativeInfinity,
            LatestS = double.PositiveInfinity,
        };

    private static Waypoint AtItsMiddle(Waypoint point)
    {
        double middleS = (point.EarliestS + point.LatestS) / 2;
        return point with { EarliestS = middleS, LatestS = middleS };
    }

    private bool EndsOutlook(int call, bool isFar)
    {
        Waypoint stop = Journey.Calls[call].ToWaypoint(0, 0);
        double widthS = stop.LatestS - stop.EarliestS;
        return widthS <= 0 || (isFar && double.IsFinite(widthS));
    }
}
