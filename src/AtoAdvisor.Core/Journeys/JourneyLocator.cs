using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using static AtoAdvisor.Core.Journeys.JourneyState;

namespace AtoAdvisor.Core.Journeys;

/// <summary>Finds the part of a journey that fits a train's position, its direction and the time best.</summary>
/// <param name="knowsDirection">The motion's direction is known, and no mere default.</param>
internal readonly struct JourneyLocator(
    Journey journey,
    Motion motion,
    bool knowsDirection,
    Tuning tuning,
    AuthorityEnd? authority = null
)
{
    private double AtStopM => tuning.AtStopM + tuning.PlatformSigmas * motion.PositionSigmaM;

    private double StopZoneM => tuning.StopZoneM + tuning.PlatformSigmas * motion.PositionSigmaM;

    private bool Stands => motion.SpeedMps < tuning.UnderWayMps;

    /// <param name="before">Where the journey was last known to be, which outweighs the timetable.</param>
    public JourneyState Locate(Progress? before)
    {
        List<(JourneyState State, int Call, double MisfitS)> candidates = [];
        double leavesS = journey.DepartureS;
        for (int call = 0; ; call = journey.SectionEnd(call))
        {
            leavesS = Math.Max(leavesS, journey.Calls[call].Departure.EarliestS);
            if (StateAt(call, leavesS, before) is { } state)
            {
                candidates.Add((state, call, MisfitS(state, call, leavesS)));
            }

            if (journey.IsLast(call))
            {
                break;
            }
        }

        int onward = candidates.FindIndex(candidate => candidate.Call >= before?.Call);
        if (onward >= 0)
        {
            return candidates[onward].State;
        }

        // Where both fit, a train that stands is at a platform and not halted on the way.
        var byFit = candidates.OrderBy(candidate => candidate.MisfitS).ThenBy(candidate => candidate.State is Running);
        return byFit.Select(candidate => candidate.State).FirstOrDefault(new Unlocated());
    }

    private JourneyState? StateAt(int call, double leavesS, Progress? before)
    {
        double distanceM = journey.DistanceAt(call, motion.PositionM);
        double beyondM = distanceM - journey.DistanceM(call);
        if (call > 0 && before?.Call != call && IsHeldShortOf(call))
        {
            return null;
        }

        if (journey.IsLast(call))
        {
            bool isDone = journey.Calls[call].IsStop
                ? motion.IsAtRest && beyondM >= -StopZoneM && beyondM <= tuning.NearStopM
                : beyondM >= 0 && before?.Call == call;
            return isDone ? new Completed(call, ArrivedS(call, before)) : null;
        }

        if (IsAtPlatform(call, beyondM, leavesS, before))
        {
            return new Dwelling(call, ArrivedS(call, before), Math.Max(distanceM, journey.DistanceM(call)));
        }

        if (knowsDirection && !Stands && motion.Direction != journey.DirectionFrom(call))
        {
            return null;
        }

        if (call == 0 && IsBeforeOrigin(beyondM))
        {
            return new ApproachingOrigin();
        }

        return IsInSection(call, beyondM) ? new Running(call) : null;
    }

    private bool IsAtPlatform(int call, double beyondM, double leavesS, Progress? before)
    {
        if (!journey.Calls[call].IsStop || !Stands)
        {
            return false;
        }

        // At a turn-back the position may still be that of the end that arrived.
        double otherEndM = journey.DistanceAt(call, journey.Calls[call].PositionM) - journey.DistanceM(call);
        double overrunM = journey.TurnsBackAt(call) ? tuning.NearStopM : 0;
        double leastM = call == 0 ? -tuning.NearStopM : otherEndM - overrunM - StopZoneM;

        bool mayStillDwell = motion.TimeS < leavesS || (before?.Call == call && before.ArrivedS is not null);
        double platformM = Math.Min(tuning.NearStopM + (call == 0 ? journey.TrainLengthM : 0), SectionM(call) / 2);
        return beyondM >= leastM && beyondM <= (mayStillDwell ? Math.Max(platformM, AtStopM) : AtStopM);
    }

    private bool IsBeforeOrigin(double beyondM)
    {
        bool hasReachedIt = beyondM > (journey.Calls[0].IsStop ? AtStopM : 0);
        return !hasReachedIt && beyondM >= -tuning.NearStopM;
    }

    private bool IsInSection(int call, double beyondM)
    {
        int end = journey.SectionEnd(call);
        bool isStop = journey.Calls[end].IsStop;
        double overrunM = isStop && (journey.IsLast(end) || journey.TurnsBackAt(end)) ? tuning.NearStopM : 0;
        bool hasArrived = isStop && motion.IsAtRest && beyondM >= SectionM(call) - StopZoneM && !IsHeldShortOf(end);
        return beyondM >= 0 && beyondM <= SectionM(call) + overrunM && !hasArrived;
    }

    /// <summary>A signal stands between the train and the mark of a call, so a halt there is no call.</summary>
    private bool IsHeldShortOf(int call)
    {
        double markM = journey.DistanceM(call);
        double shortM = markM - journey.DistanceAt(call - 1, motion.PositionM);
        return shortM > 0 && shortM < tuning.NearStopM && authority?.DistanceM(journey, call - 1) < markM;
    }

    private double SectionM(int call) => journey.DistanceM(journey.SectionEnd(call)) - journey.DistanceM(call);

    /// <summary>A train that was last known elsewhere has only just arrived.</summary>
    private double? ArrivedS(int call, Progress? before)
    {
        if (call == 0 || before is null)
        {
            return null;
        }

        return before.Call != call ? motion.TimeS
            : before.ArrivedS is { } arrivedS ? Math.Min(arrivedS, motion.TimeS)
            : null;
    }

    /// <summary>How far the time is from those at which the timetable has the train there.</summary>
    private double MisfitS(JourneyState state, int call, double leavesS)
    {
        double fromS = state is Running ? leavesS : leavesS - tuning.EarlyAtPlatformS;
        double earlyS = tuning.EarlinessWeight * Math.Max(fromS - motion.TimeS, 0);
        if (state is Completed)
        {
            return earlyS + tuning.LateStartS;
        }

        double dueS = journey.Calls[journey.SectionEnd(call)].ToWaypoint(0, 0).LatestS;
        double reachesS = double.IsFinite(dueS) ? dueS : leavesS + SectionM(call) / tuning.UsualPaceMps;
        return earlyS + Math.Max(motion.TimeS - (state is Running ? reachesS : leavesS), 0);
    }
}
