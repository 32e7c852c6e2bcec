using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>Puts what the stages have found into the terms of the advice: Unix times, and whole km/h.</summary>
internal sealed class Wording
{
    private readonly SteadyKmh _target = new();
    private readonly SteadyKmh _nextTarget = new();

    public static SignalAhead? Ahead(Signal? signal, double distanceM, double nowS) =>
        signal is { } red
            ? new SignalAhead(Math.Max(red.AtM - distanceM, 0), red.ClearsS >= nowS ? red.ClearsS - nowS : null)
            : null;

    public static NextStop StopOf(SectionAhead section, DrivenPlan plan, double distanceM)
    {
        double expectedS = section.Journey.DepartureS + plan.ArrivalS;
        Waypoint call = section.Journey.Calls[section.End].ToWaypoint(0, 0);
        double dueS = Math.Max(Math.Min(expectedS, call.LatestS), call.EarliestS);
        return new NextStop(call.Name, section.Journey.DistanceM(section.End) - distanceM, dueS, expectedS);
    }

    /// <param name="topMps">The highest target that may be shown here.</param>
    public Guidance Guide(
        Cue cue,
        in Announcement announcement,
        Reference reference,
        double topMps,
        NextStop stop,
        DrivenPlan plan
    )
    {
        double targetMps = _target.Round(Math.Min(announcement.TargetMps, topMps));
        NextChange next = announcement.Next with
        {
            TargetSpeedMps = _nextTarget.Round(announcement.Next.TargetSpeedMps),
        };
        return new Guidance(cue.Regime, targetMps, reference.SpeedMps, next, stop, plan.Id, plan.Sequence.Planner)
        {
            ReferenceAccelerationMps2 = reference.AccelerationMps2,
        };
    }
}
