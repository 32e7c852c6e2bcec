using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;
using AtoAdvisor.Core.Planning.Pricing;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Dp;

/// <summary>
/// Rolls a policy out over the course, under the course's own ceilings, and writes it as few steps. A threshold that
/// the train merely slides along would chatter, so a push starts only for a clear need, and held speeds are those of
/// theory.
/// </summary>
internal sealed class PolicyFollower(Course course)
{
    private const double NearHoldShare = 0.03;
    private const double ClearNeedShare = 0.015;

    /// <summary>Where the train coasts whatever the policy says.</summary>
    public List<Extent> Coasts { get; } = [];

    /// <summary>That of the last run, in J/kg.</summary>
    public double Energy { get; private set; }

    /// <returns>The running time between the nodes, the last of which is the table's stop.</returns>
    public double Follow(PolicyTable table, double price, int firstNode, int lastNode, Strategy strategy)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        ReadOnlySpan<float> numbers = table.Numbers.Span;
        (Dynamics dynamics, CellDriver driver) = (course.Dynamics, new CellDriver(course));
        double priceIndex = table.Shape.IndexOf(price),
            kinetic = firstNode == 0 ? course.StartKinetic : 0,
            timeS = 0,
            dragPerM = double.NaN,
            cruise = 0,
            hold = 0;
        bool pushing = true;
        Energy = 0;
        for (int cell = firstNode, row = 0; cell < lastNode; cell++)
        {
            ref readonly Node node = ref nodes[cell],
                next = ref nodes[cell + 1];
            if (!(Math.Abs(node.Terrain.DragPerM - dragPerM) <= 0.1 * dragPerM))
            {
                dragPerM = node.Terrain.DragPerM;
                cruise = Dynamics.Kinetic(
                    PriceSearch.HoldSpeedMps(
                        price,
                        dynamics.Train.TractionEfficiency,
                        dynamics.LinearDragPerS,
                        dragPerM
                    )
                );
                hold = Dynamics.Kinetic(
                    PriceSearch.HoldSpeedMps(
                        price,
                        1 / dynamics.Train.RegenerationEfficiency,
                        dynamics.LinearDragPerS,
                        dragPerM
                    )
                );
            }

            (double powerBelow, double brakeAbove) = table.Thresholds(
                numbers,
                nodes[lastNode].DistanceM - next.DistanceM,
                priceIndex,
                ref row
            );
            foreach (Extent coast in Coasts)
            {
                powerBelow =
                    node.DistanceM >= coast.FromM && node.DistanceM < coast.ToM && kinetic > 0 ? 0 : powerBelow;
            }

            double lengthM = next.DistanceM - node.DistanceM,
                coasted = driver.Next(node, next, kinetic, 0),
                end = coasted;
            bool cruises = Math.Abs(powerBelow - cruise) < NearHoldShare * cruise && (pushing || coasted < cruise);
            bool atLimit = powerBelow >= next.Ceiling && next.Ceiling >= node.Limit;
            pushing =
                cruises
                || atLimit
                || powerBelow - coasted
                    > (
                        pushing || kinetic == 0
                            ? 0
                            : ClearNeedShare * powerBelow
                                + 0.5
                                    * lengthM
                                    * dynamics.Acceleration(Effort.Power, Dynamics.Speed(kinetic), node.Terrain)
                    );
            double powered = pushing ? driver.Next(node, next, kinetic, double.PositiveInfinity) : coasted;

            // A push that ends on a braking curve would be braked away at once.
            pushing &= powered < next.Ceiling || next.Ceiling >= node.Limit || kinetic == 0;
            if (cruises)
            {
                end = driver.Next(node, next, kinetic, cruise);
                strategy.Add(DrivingStep.Cruise(node.DistanceM, Dynamics.Speed(cruise)));
            }
            else if (pushing)
            {
                end = Math.Min(powered, Math.Max(powerBelow, coasted));

                // Power that only climbs to the cruise speed is written as that cruise, so that both move together.
                strategy.Add(
                    Math.Abs(powerBelow - cruise) < 3 * NearHoldShare * cruise && end < cruise
                        ? DrivingStep.Cruise(node.DistanceM, Dynamics.Speed(cruise))
                        : DrivingStep.Power(node.DistanceM)
                );
                if (end < powered && !atLimit)
                {
                    strategy.Add(DrivingStep.Coast(node.DistanceM + lengthM * (end - coasted) / (powered - coasted)));
                    pushing = false;
                }
            }
            else if (Math.Abs(brakeAbove - hold) < NearHoldShare * hold)
            {
                end = driver.Next(node, next, kinetic, 0, hold);
                strategy.Add(DrivingStep.CoastUpTo(node.DistanceM, Dynamics.Speed(hold), Effort.ElectricBrake));
            }
            else
            {
                strategy.Add(DrivingStep.Coast(node.DistanceM));
                if (
                    dynamics.Train.FrictionBrakeN > 0
                    && coasted > brakeAbove
                    && (end = driver.Next(node, next, kinetic, 0, brakeAbove)) < next.Ceiling
                )
                {
                    AddElectric(strategy.ElectricSpans, node.DistanceM, next.DistanceM);
                }
            }

            timeS += CellDriver.TimeS(kinetic, end, lengthM);
            Energy += dynamics.LineEnergy(kinetic, end, lengthM, node.Terrain);
            kinetic = end;
        }

        return timeS;
    }

    private static void AddElectric(List<Extent> spans, double fromM, double toM)
    {
        // Braking may begin a little earlier once the time is fitted.
        const double LeadM = 100;
        if (spans.Count > 0 && spans[^1].ToM > fromM - LeadM)
        {
            spans[^1] = spans[^1] with { ToM = toM };
        }
        else
        {
            spans.Add(new Extent(fromM - LeadM, toM));
        }
    }
}
