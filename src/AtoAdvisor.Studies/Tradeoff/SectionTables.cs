using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Dp;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Strategies;
using AtoAdvisor.Formats.Plans;

namespace AtoAdvisor.Studies.Tradeoff;

/// <summary>
/// Stage one: each section's time against energy, auxiliaries included, for a range of weights on time.
/// </summary>
public static class SectionTables
{
    public const int Weights = 30;

    // The dearest price of time is in proportion to the top speed, and the cheapest this many times less.
    private const double PricePerMps = 6;
    private const double PriceRange = 1000;

    /// <summary>Weight 1 is the fastest run, and the last the most frugal.</summary>
    /// <returns>The tables, or why a section cannot be run.</returns>
    public static (SectionTable[] Tables, Refusal? Refusal) Compute(
        Track track,
        Train train,
        Journey journey,
        CancellationToken cancellation
    )
    {
        journey = journey.For(train);
        int[] stops = [.. Enumerable.Range(0, journey.Calls.Count).Where(call => journey.Calls[call].IsStop)];
        var results = new (SectionTable? Table, Refusal? Refusal)[stops.Length - 1];
        Parallel.For(0, results.Length, new ParallelOptions { CancellationToken = cancellation }, i =>
        {
            Call from = journey.Calls[stops[i]] with { PositionM = journey.LeavingPositionM(stops[i]) };
            results[i] = Compute(track, train, from, journey.Calls[stops[i + 1]]);
        });
        return (
            [.. results.Select(result => result.Table).OfType<SectionTable>()],
            results.Select(result => result.Refusal).FirstOrDefault(refusal => refusal is not null)
        );
    }

    private static (SectionTable?, Refusal?) Compute(Track track, Train train, Call from, Call to)
    {
        (Route route, Course course, Grid mesh, Strategy strategy, PlanValidator validator) = (
            new(track, train, [from.PositionM, to.PositionM]),
            new(),
            new(),
            new(),
            new()
        );
        PlanningProblem problem = new(route, default, [new Waypoint(to.Name, route.LengthM, IsStop: true)]);
        if (course.Prepare(problem) is { } refusal)
        {
            return (null, refusal);
        }

        IPlanner optimal = Planners.CreateOptimal();
        List<TradeoffPoint> points = [];
        double dearest = PricePerMps * course.Trajectory.SpeedsMps.ToArray().Max();
        Keep(1);
        mesh.Coarsen(course.Grid, course.MeanSectionS / 250);
        PolicyTable table = BackwardPass.Solve(
            course,
            mesh,
            0,
            mesh.Cells,
            new TableShape(mesh.Cells + 1, 4 * BackwardPass.PricesPerGroup, 0, dearest / PriceRange, dearest),
            160,
            anyState: false,
            default
        );
        PolicyFollower follower = new(course);
        for (int weight = 2; weight <= Weights; weight++)
        {
            strategy.Clear();
            double price = dearest / Math.Pow(PriceRange, (weight - 2.0) / (Weights - 2));
            follower.Begin(price, 0, course.Grid.Cells, strategy);
            follower.Follow(table, 0, course.Grid.Cells, kinetic: 0, strategy);
            course.Curves.ComputeFor(strategy);
            course.Trajectory.Begin(0, 0);
            course.Rollout.Drive(strategy.Steps, 0, course.Grid.Cells);
            Keep(weight);
        }

        return (new SectionTable($"{from.Name} to {to.Name}", points), null);

        void Keep(int weight)
        {
            if (
                validator.Validate(problem, course.Trajectory, Planners.Dp, course.Schedule.FastestArrivalS).Plan is
                { } plan
            )
            {
                // The table finds the time that goes with a weight. Its mesh costs energy that no timetable would.
                PlanningProblem timed = new(route, default, [problem.Waypoints[0].DueAt(plan.ArrivalS)]);
                double energyJ = Math.Min(plan.EnergyJ, optimal.Plan(timed).Plan?.EnergyJ ?? plan.EnergyJ);
                points.Add(new TradeoffPoint(weight, plan.ArrivalS, energyJ + plan.AuxiliaryJ));
            }
        }
    }
}
