using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Lays the section out, and again only when something that it rests on has changed.</summary>
internal sealed class SectionKeeper(DrivingRules rules, Tuning tuning)
{
    // A little room behind the train, whose position may be corrected backwards.
    private const double BehindM = 1;

    public SectionAhead? Section { get; private set; }

    public SectionAhead Update(WorkingRoute route, Change change, Signal? signal, Handling handling, TrainState now)
    {
        change = Section switch
        {
            null => Change.Section,
            _ when change >= Change.Orders => change,
            _ when signal != Section.Signal => Change.Orders,
            _ when handling != Section.Handling => Change.Model,
            _ => change,
        };
        if (change == Change.None)
        {
            return Section!;
        }

        double ordersS = change switch
        {
            Change.Section => double.NegativeInfinity,
            Change.Orders => now.TimeS,
            _ => Section!.OrdersS,
        };
        DrivingModel model = Lay(route, signal, handling, now.DistanceM);
        Section = new SectionAhead(route.Journey, route.Call, signal, model) { Change = change, OrdersS = ordersS };
        return Section;
    }

    public DrivingModel Lay(WorkingRoute route, Signal? signal, Handling handling, double distanceM)
    {
        int end = route.Journey.SectionEnd(route.Call);
        TrainState from = new(Math.Min(distanceM, route.Journey.DistanceM(end)) - BehindM, 0, 0);
        PlanningProblem rest = new(
            route.Route,
            from,
            route.Journey.Waypoints(route.Call + 1, end, from.DistanceM),
            rules
        );
        double? haltM = signal?.AtM - tuning.SignalMarginM - handling.DoubtM;
        return DrivingModel.Lay(rest, route.Cautious, handling, haltM, tuning);
    }
}
