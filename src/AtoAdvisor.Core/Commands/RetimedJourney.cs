using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Commands;

/// <summary>
/// Gives a journey its new times. Later ones stay, except as far as minimum dwells and running times force them.
/// </summary>
internal sealed class RetimedJourney(Track track, Train train, DrivingRules rules)
{
    public Journey Apply(Journey scheduled, IReadOnlyDictionary<int, Retiming> retimings, TimeZoneInfo zone)
    {
        if (retimings.Count == 0)
        {
            return scheduled;
        }

        Call[] calls = [.. scheduled.Calls];
        double? forcedS = null;
        for (int call = 0; call < calls.Length; call++)
        {
            TimeWindow due = Due(scheduled, call);
            if (retimings.TryGetValue(call, out Retiming retiming))
            {
                double nearS = double.IsFinite(due.LatestS) ? due.LatestS : scheduled.DepartureS;
                due = (retiming.Arrival is { } written ? TimeWindow.At(written.Nearest(nearS, zone)) : due).Shifted(
                    retiming.ByS
                );
                forcedS = due.EarliestS;
            }
            else if (forcedS is { } soonestS && (soonestS > due.LatestS || !double.IsFinite(due.LatestS)))
            {
                due = due.NotBefore(soonestS);
                forcedS = Math.Max(due.EarliestS, soonestS);
            }
            else
            {
                forcedS = null;
                continue;
            }

            double leavesS = forcedS.Value + (call == 0 ? 0 : calls[call].MinDwellS);
            calls[call] =
                call == 0
                    ? calls[call] with
                    {
                        Departure = due,
                    }
                    : calls[call] with
                    {
                        Arrival = due,
                        Departure = calls[call].Departure.NotBefore(leavesS),
                    };
            forcedS =
                !scheduled.IsLast(call) && double.IsFinite(leavesS) ? leavesS + LeastRunningS(scheduled, call) : null;
        }

        return scheduled.With(calls);
    }

    private static TimeWindow Due(Journey journey, int call)
    {
        Waypoint arrival = journey.Calls[call].ToWaypoint(0, 0);
        return call == 0 ? journey.Calls[0].Departure : new TimeWindow(arrival.EarliestS, arrival.LatestS);
    }

    /// <summary>From one call to the next.</summary>
    private double LeastRunningS(Journey journey, int call) =>
        LeastTimes.RunningS(journey, journey.RouteOn(track, train), rules, call, call + 1);
}
