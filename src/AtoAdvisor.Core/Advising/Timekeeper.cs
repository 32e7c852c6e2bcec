using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

/// <summary>
/// Says how late the train leaves its stop, and where it will be on time again. No instruction rests on it.
/// </summary>
internal sealed class Timekeeper(Tuning tuning)
{
    // Flat out on the sections ahead, by the call at which each begins.
    private readonly Dictionary<int, double> _leastRunningS = [];
    private Departure? _departure;

    /// <param name="now">For a train that dwells, its departure.</param>
    public (Departure? Departure, Recovery? Recovery) Update(
        SectionAhead section,
        Change change,
        TrainState now,
        bool isDwelling,
        NextStop stop
    )
    {
        if (change >= Change.Orders)
        {
            _leastRunningS.Clear();
        }

        _departure = FollowDeparture(change == Change.Section ? null : _departure, section, now, isDwelling);
        bool isLate = _departure?.LateS > tuning.PunctualS || stop.DelayS > tuning.PunctualS;
        return (_departure, isLate ? FindRecovery(section, stop) : null);
    }

    private Departure? FollowDeparture(Departure? before, SectionAhead section, TrainState now, bool isDwelling)
    {
        Call call = section.Journey.Calls[section.Call];
        bool isNear = call.IsStop && now.DistanceM - section.Journey.DistanceM(section.Call) < tuning.NearStopM;
        bool standsOverdue = isNear && now.SpeedMps == 0 && before?.HasLeft != true;
        if (!isDwelling && !standsOverdue)
        {
            bool leaves = before is { HasLeft: false } && now.SpeedMps > tuning.UnderWayMps;
            return leaves ? before! with { HasLeft = true } : before;
        }

        // A departure that the timetable leaves open is due when the dwell ends.
        double leavesS = section.Journey.DepartureS + now.TimeS;
        double wantedS = isDwelling ? leavesS : before?.DueS ?? leavesS;
        double dueS = Math.Clamp(wantedS, call.Departure.EarliestS, call.Departure.LatestS);
        return new Departure(call.Name, dueS, LateS: Math.Max(leavesS - dueS, 0), HasLeft: false);
    }

    /// <summary>
    /// With the shortest dwells. One more section is timed for each sample, so that no sample is slow.
    /// </summary>
    private Recovery? FindRecovery(SectionAhead section, NextStop stop)
    {
        Journey journey = section.Journey;
        int knownSections = _leastRunningS.Count;
        int call = section.End;
        double arrivesS = stop.ExpectedS;
        while (arrivesS > journey.Calls[call].ToWaypoint(0, 0).LatestS + tuning.PunctualS || IsUntimed(journey, call))
        {
            if (journey.IsLast(call))
            {
                return new Recovery(Stop: null);
            }

            if (_leastRunningS.Count > knownSections && !_leastRunningS.ContainsKey(call))
            {
                return null;
            }

            Call at = journey.Calls[call];
            double leavesS = Math.Max(arrivesS + at.MinDwellS, at.Departure.EarliestS);
            arrivesS = leavesS + LeastRunningS(section, call) + section.Handling.LeadS;
            call = journey.SectionEnd(call);
        }

        return new Recovery(journey.Calls[call].Name);
    }

    private static bool IsUntimed(Journey journey, int call) =>
        double.IsInfinity(journey.Calls[call].ToWaypoint(0, 0).LatestS) && !journey.IsLast(call);

    private double LeastRunningS(SectionAhead section, int call)
    {
        if (!_leastRunningS.TryGetValue(call, out double runningS))
        {
            Journey journey = section.Journey;
            runningS = LeastTimes.RunningS(
                journey,
                section.Model.Section.Route,
                section.Rules,
                call,
                journey.SectionEnd(call)
            );
            _leastRunningS[call] = runningS;
        }

        return runningS;
    }
}
