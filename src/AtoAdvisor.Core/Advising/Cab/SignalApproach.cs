using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Turns a signal whose clearing time is known into a timing point. The train slows early, so as to meet the braking
/// curve just after the signal has cleared: the train that does not stop need not start.
/// </summary>
/// <param name="guarded">The section with the signal at danger.</param>
/// <param name="clearsS">When the signal is expected to clear.</param>
internal sealed class SignalApproach(DrivingModel guarded, double clearsS, Tuning tuning)
{
    private const string Name = "the signal";
    private readonly BrakingTarget _halt = guarded.Profile.Stop!;

    // Runs are timed by when instructions take effect, and the braking would be shown before that.
    private readonly double _freeS = clearsS + guarded.Handling.ReactionS;

    /// <summary>Whether a run would be told to brake for the signal before it has been clear for so long.</summary>
    public bool Hinders(SequenceRun run, double reserveS)
    {
        if (run.StateAt(_freeS + reserveS) is not { } then)
        {
            return true;
        }

        return then.DistanceM + guarded.Profile.ApproachM(_halt, then.SpeedMps) > _halt.AtM;
    }

    /// <summary>Where a train at one steady speed meets the braking curve in time. Null if that is too slow.</summary>
    public Waypoint? MeetingPoint(TrainState start)
    {
        double meetsS = _freeS + tuning.ClearingReserveS;
        double stepMps = Units.FromKmh(1);
        double slowestMps = Math.Max(guarded.Section.Rules.MinSpeedMps, stepMps);
        for (double speedMps = guarded.Profile.Zones.HighestMps; speedMps >= slowestMps; speedMps -= stepMps)
        {
            double reachedM = start.DistanceM + speedMps * (meetsS - start.TimeS);
            if (reachedM > _halt.AtM)
            {
                continue;
            }

            // Whole km/h and a person's hand need some room above the steady speed.
            double mostMps = speedMps + tuning.HeadroomMps;
            double meetsM = _halt.AtM - guarded.Profile.ApproachM(_halt, mostMps);
            if (reachedM <= meetsM)
            {
                return new Waypoint(Name, meetsM, IsStop: false) { EarliestS = meetsS, MaxSpeedMps = mostMps };
            }
        }

        return null;
    }
}
