using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

Train train = new()
{
    MassKg = 150e3,
    MaxSpeedMps = Units.FromKmh(120),
    Traction = new ForceEnvelope(maxForceN: 170e3, maxPowerW: 2e6),
    FrictionBrakeN = 140e3,
    Resistance = new Davis(R0: 1900, R1: 30, R2: 5.5),
};
Track track = new()
{
    Stops = [new Stop("A", 0), new Stop("B", 3000)],
    SpeedLimitsMps = new StepProfile([new Step(0, Units.FromKmh(100))]),
};

Waypoint arrival = new Waypoint("B", DistanceM: 3000, IsStop: true).DueAt(timeS: 170);
PlanResult result = Planners
    .CreateOptimal()
    .Plan(new PlanningProblem(new Route(track, train, [0, 3000]), start: default, [arrival]));
if (!result.Succeeded)
{
    Console.Error.WriteLine(result.Refusal.Reason);
    return 1;
}

foreach (Phase phase in result.Plan.Phases)
{
    Console.WriteLine($"{phase.Regime} until {phase.End.DistanceM:F0} m and {Units.ToKmh(phase.End.SpeedMps):F0} km/h");
}

return 0;
