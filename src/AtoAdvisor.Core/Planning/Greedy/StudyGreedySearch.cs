using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Greedy;

/// <summary>
/// The greedy method as Liashenko's study has it, for comparisons. Each segment takes the move of least energy + price
/// × time under the braking ceiling. It never looks ahead.
/// </summary>
internal sealed class StudyGreedySearch(Course course) : IStrategySearch, IPricedDriver
{
    // One segment repays little of the time that a push wins, so the price must be far above the true one.
    private const double HighestPrice = 1e6;

    public string Name => Planners.StudyGreedy;

    public string? FindUnsupported(PlanningProblem problem) => TimedPart.FindTimingPoint(problem);

    public void Search(Strategy strategy, Span<double> aimsS, CancellationToken cancellation)
    {
        foreach (TimedPart part in TimedPart.Split(course, aimsS))
        {
            PriceSearch.Fit(this, part, strategy, Math.Pow(course.PaceMps, 3) / 3, cancellation, highest: HighestPrice);
        }
    }

    public double Drive(double price, in TimedPart part, Strategy strategy)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        CellDriver driver = new(course);
        int first = course.Grid.NodeBefore(part.FirstWaypoint),
            last = course.Grid.WaypointNodes[part.LastWaypoint];
        double kinetic = course.KineticLeaving(first),
            timeS = 0,
            held = 0,
            pushFromM = nodes[first].DistanceM;
        strategy.Add(DrivingStep.Coast(pushFromM));
        for (int cell = first; cell < last; cell++)
        {
            ref readonly Node node = ref nodes[cell],
                next = ref nodes[cell + 1];
            double lengthM = next.DistanceM - node.DistanceM;
            double powered = driver.Next(node, next, kinetic, double.PositiveInfinity),
                coasted = driver.Next(node, next, kinetic, 0);

            // A short segment's time is priced like a full one's, or it would never be worth a push.
            double weight = price * Grid.LongestCellM / lengthM;
            bool pushes =
                Cost(node, kinetic, powered, lengthM, weight) <= Cost(node, kinetic, coasted, lengthM, weight);
            double end;
            if (pushes && kinetic >= held)
            {
                (end, held) = (powered, Math.Max(held, powered));
                strategy.Add(DrivingStep.Cruise(pushFromM, Dynamics.Speed(held)));
            }
            else
            {
                // Pushing and coasting in turns would only swing about the speed reached, so that speed is held.
                end = driver.Next(node, next, kinetic, held);
            }

            timeS += CellDriver.TimeS(kinetic, end, lengthM);
            kinetic = end;
            (held, pushFromM) = next.IsStop ? (0, next.DistanceM) : (held, pushFromM);
        }

        return timeS;
    }

    private double Cost(in Node node, double start, double end, double lengthM, double price) =>
        course.Dynamics.LineEnergy(start, end, lengthM, node.Terrain) + price * CellDriver.TimeS(start, end, lengthM);
}
