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

        Journey passing = scheduled.With([
            .. scheduled.Calls.Select(
                (call, index) => retimings.GetValueOrDefault(index).IsSkipped ? Passed(call) : call
            ),
        ]);
        Call[] calls = [.. passing.Calls];
        double? soonestS = null;
        for (int call = 0; call < calls.Length; call++)
        {
            Retiming retiming = retimings.GetValueOrDefault(call);
            double? leavesS = null;
            if (NewTime(passing, call, retiming, soonestS, zone) is (TimeWindow due, double arrivesS))
            {
                leavesS = arrivesS + (call == 0 ? 0 : calls[call].MinDwellS);
                calls[call] = Moved(calls[call], due, leavesS.Value, isOrigin: call == 0);
            }

            if (retiming.HeldUntil?.Nearest(NearS(passing, call), zone) is { } heldS)
            {
                leavesS = Math.Max(leavesS ?? heldS, heldS);
                calls[call] = Held(calls[call], heldS);
            }

            bool forcesNext = !passing.IsLast(call) && double.IsFinite(leavesS ?? double.NaN);
            soonestS = forcesNext ? leavesS + LeastRunningS(passing, call) : null;
        }

        return passing.With(calls);
    }

    private static Call Passed(Call call) => new(call.Name, call.PositionM, IsStop: false);

    private static Call Moved(Call call, TimeWindow due, double leavesS, bool isOrigin) =>
        isOrigin
            ? call with
            {
                Departure = due,
            }
            : call with
            {
                Arrival = due,
                Departure = call.Departure.NotBefore(leavesS),
            };

    private static Call Held(Call call, double untilS) =>
        call with
        {
            Departure = new TimeWindow(
                Math.Max(call.Departure.EarliestS, untilS),
                Math.Max(call.Departure.LatestS, untilS)
            ),
        };

    /// <param name="soonestS">When an earlier change lets the train be there, if there has been one.</param>
    /// <returns>Null if the call keeps its time.</returns>
    private static (TimeWindow Due, double ArrivesS)? NewTime(
        Journey journey,
        int call,
        Retiming retiming,
        double? soonestS,
        TimeZoneInfo zone
    )
    {
        TimeWindow due = Due(journey, call);
        if (retiming.Arrival is not null || retiming.ByS != 0)
        {
            double? givenS = retiming.Arrival?.Nearest(NearS(journey, call), zone);
            TimeWindow ordered = (givenS is { } timeS ? TimeWindow.At(timeS) : due).Shifted(retiming.ByS);
            return (ordered, ordered.EarliestS);
        }

        if (soonestS is not { } forcedS || (forcedS <= due.LatestS && double.IsFinite(due.LatestS)))
        {
            return null;
        }

        TimeWindow forced = due.NotBefore(forcedS);
        return (forced, Math.Max(forced.EarliestS, forcedS));
    }

    /// <summary>Tells the day of a clock time at a call.</summary>
    private static double NearS(Journey journey, int call) =>
        Due(journey, call).LatestS is var dueS && double.IsFinite(dueS) ? dueS : journey.DepartureS;

    private static TimeWindow Due(Journey journey, int call)
    {
        Waypoint arrival = journey.Calls[call].ToWaypoint(0, 0);
        return call == 0 ? journey.Calls[0].Departure : new TimeWindow(arrival.EarliestS, arrival.LatestS);
    }

    /// <summary>From one call to the next.</summary>
    private double LeastRunningS(Journey journey, int call) =>
        LeastTimes.RunningS(journey, journey.RouteOn(track, train), rules, call, call + 1);
}
