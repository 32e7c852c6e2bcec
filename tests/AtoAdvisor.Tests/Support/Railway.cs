using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Support;

/// <summary>Builders that make a case a few lines.</summary>
internal static class Railway
{
    /// <summary>1 m/s² both ways and no resistance, for closed forms.</summary>
    public static Train Ideal { get; } =
        new()
        {
            MassKg = 1e5,
            MaxSpeedMps = 50,
            Traction = new ForceEnvelope(1e5),
            FrictionBrakeN = 1e5,
            Resistance = default,
        };

    public static Train Regional { get; } = TrainFile.Read(Repo.ValleyTrain);

    public static Track ValleyTrack { get; } = TrackFile.Read(Repo.ValleyTrack);

    public static Scenario Valley { get; } =
        new(
            "Valley",
            ValleyTrack,
            Regional,
            TimetableFile.Read(Repo.ValleyTimetable, ValleyTrack, TimeZoneInfo.Utc, null)
        );

    public static double ValleyDepartureS => Valley.Timetable.Near(Timetable.AnyDayS).DepartureS;

    public static Track Line(double lengthM, double limitKmh, params (double FromM, double Permil)[] slopes) =>
        new()
        {
            Stops = [new Stop("A", 0), new Stop("B", lengthM)],
            SpeedLimitsMps = LimitsKmh((0, limitKmh)),
            Slopes = new StepProfile(slopes.Select(slope => new Step(slope.FromM, slope.Permil / 1000))),
        };

    public static StepProfile LimitsKmh(params (double FromM, double Kmh)[] limits) =>
        new(limits.Select(limit => new Step(limit.FromM, limit.Kmh / 3.6)));

    public static PlanningProblem Problem(
        Track track,
        Train train,
        double? timeS = null,
        TrainState start = default,
        Waypoint[] passes = null,
        DrivingRules rules = null
    )
    {
        Journey journey = Journey.Between(track, 0, track.Stops.Count - 1);
        List<Waypoint> stops = [.. journey.Waypoints(1, journey.Calls.Count - 1, start.DistanceM)];
        stops[^1] = timeS is { } dueS ? stops[^1].DueAt(dueS) : stops[^1];
        return new PlanningProblem(
            journey.RouteOn(track, train),
            start,
            Waypoint.Merge(stops.Concat(passes ?? []).OrderBy(point => point.DistanceM)),
            rules
        );
    }

    public static Plan Solve(this PlanningProblem problem, IPlanner planner = null)
    {
        PlanResult result = (planner ?? Planners.CreateOptimal()).Plan(problem);
        Assert.True(result.Succeeded, result.Refusal?.Reason);
        return result.Plan;
    }

    public static string Refusal(this PlanningProblem problem) =>
        Assert.IsType<Refusal>(Planners.CreateOptimal().Plan(problem).Refusal).Reason;

    public static AdvisorSetup Setup(this Scenario scenario) => scenario.ToSetup();

    public static Advisor NewAdvisor(this Scenario scenario, AdvisorMemory memory = null) =>
        new(scenario.Setup(), new DirectPlanSource(Planners.CreateOptimal()), memory);

    public static (Verdict Verdict, Advisor Advisor) Drive(this Scenario scenario, Action<Sample> sampled = null)
    {
        DirectLink link = new(scenario.Setup());
        return (new Simulation(scenario, link) { Sampled = sampled }.Run(), link.Advisor);
    }

    /// <summary>Why a run fails, in the order of the enum.</summary>
    public static FailureCause[] Causes(this Verdict verdict) =>
        [.. verdict.Findings.Select(finding => finding.Cause).Distinct().Order()];

    public static ScenarioEvent Order(double atM, string json) => new(Happening.Command, atM, Command: json);

    /// <summary>On the valley line's first 3500 m, which run due east.</summary>
    public static GnssFix FixAt(double positionM) => new(47, 8 + 0.046153 * positionM / 3500);

    /// <summary>A sample on the valley line, so many seconds after its departure.</summary>
    public static Sample At(double seconds, double positionM, double speedMps) =>
        new(ValleyDepartureS + seconds) { PositionM = positionM, SpeedMps = speedMps };
}
