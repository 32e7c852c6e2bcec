// The benchmarks compile this file too.
#nullable disable

using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning.Tables;

namespace AtoAdvisor.Tests.Support;

/// <summary>
/// Re-plans from random states on one generated line. Each is feasible beyond doubt, because its times are those of a
/// witness: a run at full effort under further limits, which the validator has passed for the same problem.
/// </summary>
internal sealed class RandomReplans
{
    /// <summary>On board the planner gives only the curve, and the cab makes the instructions.</summary>
    public static readonly DrivingRules OnboardRules = AdvisorSetup.UsualRules with { MinHoldS = 0 };

    private const double SlowestWitnessMps = 4;
    private readonly RandomRailway _random;
    private readonly IPlanner _flatOut = Planners.CreateOptimal();
    private readonly PlanValidator _validator = new();

    public RandomReplans(int seed)
    {
        _random = new RandomRailway(seed);
        Train = _random.Train();
        Track track = _random.Track();
        Track = track with { NeutralSections = [.. NeutralSections(track)] };
    }

    public Track Track { get; }

    public Train Train { get; }

    /// <summary>One case of the campaign, as its report names it.</summary>
    public static PlanningProblem Case(int seed, int draw)
    {
        RandomReplans line = new(seed);
        return Enumerable.Range(0, draw + 1).Select(_ => line.Next()).ToArray()[draw];
    }

    public LineTables BuildTables()
    {
        LineTables tables = new();
        foreach (TableKey key in TableKey.AllOn(Track))
        {
            tables.Build(Track, Train, key);
        }

        return tables;
    }

    /// <summary>Null where the draw cannot be run at all.</summary>
    public PlanningProblem Next()
    {
        DrivingRules rules = _random.Chance(0.5) ? OnboardRules : DrivingRules.None;
        int lastStop = Track.Stops.Count - 1;
        Journey journey = _random.Chance(0.5)
            ? Journey.Between(Track, 0, lastStop)
            : Journey.Between(Track, lastStop, 0);
        Route route = journey.RouteOn(Track, Train, [.. Restrictions()]);
        if (Fastest(route, default, journey.Waypoints(1, lastStop, 0), rules) is not { } whole)
        {
            return null;
        }

        TrainState start = _random.Chance(0.15) ? default : StateUnder(whole);
        IReadOnlyList<Waypoint> stops = journey.Waypoints(1, lastStop, start.DistanceM);
        stops = _random.Chance(0.6) ? [stops[0]] : stops;
        if (Fastest(route, start, stops, rules) is not { } fastest)
        {
            return null;
        }

        Route slower = journey.RouteOn(Track, Train, [.. route.Restrictions, .. WitnessLimits(fastest)]);
        if (Fastest(slower, start, stops, rules with { BestEffort = true }) is not { } witness)
        {
            return null;
        }

        PlanResult judged = _validator.Validate(new PlanningProblem(route, start, stops, rules), witness);
        PlanningProblem problem = judged.Succeeded ? new(route, start, TimesOf(witness), rules) : null;
        return DawdlesWithoutTraction(witness, fastest) ? null : problem;
    }

    /// <summary>A neutral section may take a run under the lowest speed, which the validator does not judge.</summary>
    private static bool DawdlesWithoutTraction(Plan witness, Plan fastest)
    {
        const double RoundingMps = 0.01;
        PlanningProblem problem = fastest.Problem;
        return problem
            .Route.NeutralSections.ToArray()
            .Select(section => section.ToM)
            .Where(endM => endM > problem.Start.DistanceM && endM < problem.Waypoints[^1].DistanceM)
            .Any(endM =>
                witness.SpeedAt(endM) < Math.Min(problem.Rules.MinSpeedMps, fastest.SpeedAt(endM)) - RoundingMps
            );
    }

    private Plan Fastest(Route route, TrainState start, IReadOnlyList<Waypoint> stops, DrivingRules rules) =>
        _flatOut.Plan(new PlanningProblem(route, start, stops, rules)).Plan;

    private IEnumerable<Extent> NeutralSections(Track track)
    {
        for (int i = 1; i < track.Stops.Count; i++)
        {
            if (_random.Chance(0.4))
            {
                double lengthM = _random.Between(20, 250);
                double fromM = _random.Between(track.Stops[i - 1].PositionM + 100, track.Stops[i].PositionM - 350);
                yield return new Extent(fromM, fromM + lengthM);
            }
        }
    }

    private IEnumerable<Restriction> Restrictions()
    {
        while (_random.Chance(0.35))
        {
            double fromM = _random.Between(0, Track.Stops[^1].PositionM);
            yield return new Restriction(fromM, fromM + _random.Between(20, 600), _random.Between(5, 17));
        }
    }

    private TrainState StateUnder(Plan fastest)
    {
        double startM = _random.Between(0, 0.98 * fastest.Problem.Route.LengthM);
        double share = _random.Chance(0.15) ? 1 : _random.Between(0, 1);
        return new TrainState(startM, share * fastest.SpeedAt(startM), 0);
    }

    /// <summary>Most take a little off the top speed, and some take nearly all of it.</summary>
    private IEnumerable<Restriction> WitnessLimits(Plan fastest)
    {
        Route route = fastest.Problem.Route;
        double topMps = fastest.SpeedsMps.ToArray().Max();
        yield return new Restriction(0, Track.Stops[^1].PositionM, Slowed());
        if (_random.Chance(0.3))
        {
            double fromM = route.PositionAt(_random.Between(fastest.Problem.Start.DistanceM, route.LengthM));
            yield return new Restriction(fromM, fromM + _random.Between(50, 1500), Slowed());
        }

        double Slowed() => Math.Max(topMps * (1 - 0.75 * Math.Pow(_random.Between(0.1, 1), 2)), SlowestWitnessMps);
    }

    private IReadOnlyList<Waypoint> TimesOf(Plan witness)
    {
        List<Waypoint> waypoints = [];
        foreach (Passage stop in witness.Passages)
        {
            bool isTimed = stop == witness.Passages[^1] || _random.Chance(0.3);
            waypoints.Add(isTimed ? stop.Waypoint.DueAt(stop.TimeS) : stop.Waypoint);
        }

        while (witness.Problem.LengthM > 1 && _random.Chance(0.25))
        {
            double atM = double.Lerp(
                witness.Problem.Start.DistanceM,
                witness.Passages[^1].Waypoint.DistanceM,
                _random.Between(0.1, 0.9)
            );
            waypoints.Add(TimingPoint(atM, witness.TimeAt(atM)));
        }

        return Waypoint.Merge(waypoints.OrderBy(point => point.DistanceM));
    }

    private Waypoint TimingPoint(double atM, double passedS)
    {
        double widthS = _random.Chance(0.3) ? 0 : _random.Between(0, 10);
        double earliestS = passedS - widthS * _random.Between(0, 1);
        return new Waypoint("the timing point", atM, IsStop: false)
        {
            EarliestS = _random.Chance(0.7) ? earliestS : double.NegativeInfinity,
            LatestS = earliestS + widthS,
        };
    }
}
