using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Lays the section out, and again only when something that it rests on has changed.</summary>
internal sealed class SectionKeeper(DrivingRules rules, Tuning tuning)
{
    // A little room behind the train, whose position may be corrected backwards.
    private const double BehindM = 1;
    private Signal? _signal;

    public SectionAhead? Section { get; private set; }

    /// <param name="signal">Wherever it stands on the train's way.</param>
    public SectionAhead Update(WorkingRoute route, Change change, Signal? signal, Handling handling, TrainState now)
    {
        signal = signal?.AtM < route.StopM + tuning.BeyondStopS * route.Route.Train.MaxSpeedMps ? signal : null;
        change = Section switch
        {
            null => Change.Section,
            _ when change >= Change.Orders => change,
            _ when signal != _signal => Change.Orders,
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
        Signal? onTheWay = signal?.AtM < route.StopM ? signal : null;
        double? haltM = signal is { } red ? FindHaltM(route, red, handling, now) : null;
        DrivingModel model = Lay(route, haltM, isBeforeStop: onTheWay is not null, handling, now.DistanceM);
        _signal = signal;
        Section = new SectionAhead(route.Journey, route.Call, onTheWay, model) { Change = change, OrdersS = ordersS };
        return Section;
    }

    private double FindHaltM(WorkingRoute route, Signal signal, Handling handling, TrainState now)
    {
        double furthestM = signal.AtM - tuning.SignalMarginM - handling.DoubtM;
        if (signal.AtM >= route.StopM)
        {
            return furthestM;
        }

        // A halt that the train has been led to already stays within its reach, though no new one would be.
        double actsAtM = now.DistanceM + handling.SignalLeadS * now.SpeedMps;
        double reachedM =
            actsAtM + new Brakes(route.Cautious, rules.BrakeShare, tuning).StoppingM(actsAtM, now.SpeedMps);
        double? ledToM = signal.AtM == _signal?.AtM ? Section?.Braking.Way.HaltM : null;
        double nearestM = Math.Min(reachedM, ledToM ?? reachedM);
        WaitingPlace waiting = new(route.Cautious, rules, tuning);
        return waiting.FindM(nearestM, furthestM, route.StopM, handling.DoubtM + tuning.AtStopM);
    }

    /// <param name="isBeforeStop">
    /// Otherwise the train makes its call at the halt, if that comes before the mark.
    /// </param>
    private DrivingModel Lay(WorkingRoute route, double? haltM, bool isBeforeStop, Handling handling, double distanceM)
    {
        int end = route.Journey.SectionEnd(route.Call);
        double markM = route.Journey.DistanceM(end);
        double endM = haltM < route.StopM && !isBeforeStop ? haltM.Value : markM;
        TrainState from = new(Math.Min(distanceM, endM) - BehindM, 0, 0);
        IReadOnlyList<Waypoint> points = route.Journey.Waypoints(route.Call + 1, end, from.DistanceM);
        IEnumerable<Waypoint> before = points
            .SkipLast(1)
            .Where(point => point.DistanceM <= endM - PlanningProblem.SamePlaceM);
        PlanningProblem rest = new(route.Route, from, [.. before, points[^1] with { DistanceM = endM }], rules);
        return DrivingModel.Lay(rest, route.Cautious, handling, haltM, tuning);
    }
}
