using AtoAdvisor.Core;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Tests.Support;

/// <summary>Small situations for the cab's stages. The ideal train has 1 m/s², and brakes with 0.9 in a plan.</summary>
internal static class SmallCab
{
    public static Tuning Usual => Tuning.Usual;

    /// <summary>Acts after 2 s, and is allowed 5.</summary>
    public static Handling Person { get; } =
        new()
        {
            Traits = Tuning.Usual.Person,
            ReactionS = 2,
            LeadS = 5,
            SignalLeadS = 5,
            StageSavesS = double.PositiveInfinity,
        };

    public static Handling Prompt { get; } = new() { Traits = Tuning.Usual.Ato, StageSavesS = double.PositiveInfinity };

    /// <summary>2 km, on which 72 km/h, or 20 m/s, is the highest target.</summary>
    public static Track Level { get; } = Railway.Line(2000, 73);

    public static Track WithLimit(double fromM, double kmh) =>
        Level with
        {
            SpeedLimitsMps = Railway.LimitsKmh((0, 73), (fromM, kmh)),
        };

    public static WorkingRoute RouteOf(Track track, Train train = null, double dueS = 150)
    {
        Journey journey = new([
            new Call("A", 0, IsStop: true) { Departure = TimeWindow.At(0) },
            new Call("B", track.Stops[^1].PositionM, IsStop: true) { Arrival = TimeWindow.At(dueS) },
        ]);
        Route route = journey.RouteOn(track, train ?? Railway.Ideal);
        return new WorkingRoute(journey, 0, route, route);
    }

    public static SectionAhead Section(
        Handling handling,
        Track track = null,
        Signal? signal = null,
        Train train = null,
        double dueS = 150
    ) =>
        new SectionKeeper(AdvisorSetup.UsualRules, Usual).Update(
            RouteOf(track ?? Level, train, dueS),
            Change.Section,
            signal,
            handling,
            default
        );

    public static Cue Shown(Instruction instruction, TrainState since, Regime regime) =>
        new(instruction, instruction, since, regime);

    /// <summary>What lies ahead of a train under a cue, with some switch points.</summary>
    public static Outlook Ahead(SectionAhead section, Cue cue, TrainState now, params SwitchPoint[] switches)
    {
        Drive start = Cue.Predict(cue, section, now, Usual) with { IsLive = true };
        SequenceRun run = new(Usual);
        run.Run(section.Model, start, switches);
        Sequence sequence = new("test", switches, PaceMps: 20, Passings: [], FastestArrivalS: 0);
        return new Outlook(start, new DrivenPlan(1, sequence, section.Model, run, run, run.End.TimeS));
    }
}
