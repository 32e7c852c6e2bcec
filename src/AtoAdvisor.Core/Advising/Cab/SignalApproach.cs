using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Turns a signal whose clearing time is known into a timing point. The train slows early, so as to meet the braking
/// curve just after the signal has cleared: the train that does not stop need not start.
/// </summary>
/// <param name="clearsS">When the signal is expected to clear.</param>
internal readonly struct SignalApproach(SectionAhead section, double clearsS, Tuning tuning)
{
    public const string Name = "the signal";

    // Runs are timed by when instructions take effect, and the braking would be shown before that.
    private double FreeS => clearsS + section.Handling.ReactionS;

    /// <returns>Null unless a signal ahead is still to clear, at a time that is known.</returns>
    public static SignalApproach? For(SectionAhead section, double nowS, Tuning tuning) =>
        section.Signal?.ClearsS is { } clearsS && nowS < clearsS ? new SignalApproach(section, clearsS, tuning) : null;

    /// <summary>Whether a run would be told to brake for the signal before it has been clear for so long.</summary>
    public bool Hinders(SequenceRun run, double reserveS)
    {
        TrainState then = run.StateAt(FreeS + reserveS);
        return then.DistanceM > BrakesFromM(then.SpeedMps);
    }

    /// <summary>
    /// Where a train at one steady speed meets the braking curve in time. If even the slowest is too soon, it runs up
    /// at that, and waits.
    /// </summary>
    public Waypoint MeetingPoint(TrainState start)
    {
        double meetsS = FreeS + tuning.ClearingReserveS;
        double stepMps = Units.FromKmh(1);
        double slowestMps = Math.Max(section.Rules.MinSpeedMps, stepMps);
        for (double speedMps = section.Model.Ceiling.HighestMps; ; speedMps -= stepMps)
        {
            // Whole km/h and a person's hand need some room above the steady speed.
            double mostMps = speedMps + tuning.HeadroomMps;
            double meetsM = BrakesFromM(mostMps);
            bool isInTime = start.DistanceM + speedMps * (meetsS - start.TimeS) <= meetsM;
            if (isInTime || speedMps < slowestMps + stepMps)
            {
                return new Waypoint(Name, meetsM, IsStop: false) { EarliestS = meetsS, MaxSpeedMps = mostMps };
            }
        }
    }

    private double BrakesFromM(double speedMps) =>
        section.Braking.PlacesOf(section.Braking.Stop!, speedMps).CueM + section.Handling.ReactionS * speedMps;
}
