using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Commands;

/// <summary>Works out what the commands mean that change one call of the journey. It changes nothing.</summary>
/// <param name="usual">The timetable of the settings.</param>
internal sealed class CallRules(Track track, Train train, Timetable? usual, Tuning tuning)
{
    private const string NoCall = "The journey makes no further call at that stop.";
    private const string DaysAway = "The new time is days away from the journey.";

    public Ruling Consider(Command command, Orders orders, in Situation now) =>
        (command, orders.Timetable ?? usual) switch
        {
            (RetimeCommand retime, { } timetable) => Retime(retime, orders, timetable, now),
            (SkipCommand skip, { } timetable) => Skip(skip, orders, timetable, now),
            (HoldCommand hold, { } timetable) => Hold(hold, orders, timetable, now),
            _ => Ruling.Refuse("There is no timetable yet."),
        };

    private static Ruling Accept(Orders orders, int call, Retiming change) =>
        Ruling.Accept(orders with { Retimings = orders.Retimings.SetItem(call, change) });

    private Ruling Retime(RetimeCommand command, Orders orders, Timetable timetable, in Situation now)
    {
        // At the origin, if the journey does not return to it, it is the departure that moves.
        int? origin = now.Call == 0 ? PresentCallAt(command.StopPositionM, timetable, now) : null;
        if ((NextCallAt(command.StopPositionM, orders, timetable, now) ?? origin) is not { } call)
        {
            return Ruling.Refuse(NoCall);
        }

        Retiming before = orders.Retimings.GetValueOrDefault(call);
        double byS = command.Arrival is null ? before.ByS + (command.ByS ?? 0) : 0;
        Retiming after = before with { Arrival = command.Arrival ?? before.Arrival, ByS = byS };
        bool hasNoTime =
            timetable.Rows[call] is
            { EarliestArrival: null, LatestArrival: null, EarliestDeparture: null, LatestDeparture: null };
        if (hasNoTime && after.Arrival is null)
        {
            if (now.ExpectedS?.Invoke(call) is not { } expectedS)
            {
                return Ruling.Refuse(
                    "That call has no time yet that could be moved. Give 'arrival' in place of 'by_s'."
                );
            }

            after = after with { Arrival = WrittenTime.FromUnix(expectedS) };
        }

        return Math.Abs(after.ByS) > WrittenTime.DayS || IsDaysAway(after.Arrival, timetable, now)
            ? Ruling.Refuse(DaysAway)
            : Accept(orders, call, after);
    }

    private Ruling Skip(SkipCommand command, Orders orders, Timetable timetable, in Situation now)
    {
        if (NextCallAt(command.StopPositionM, orders, timetable, now) is not { } call)
        {
            return Ruling.Refuse(NoCall);
        }

        Journey journey = timetable.Near(Timetable.AnyDayS).For(train);
        if (journey.IsLast(call) || journey.TurnsBackAt(call))
        {
            string why = journey.IsLast(call) ? "The journey ends" : "The train turns back";
            return Ruling.Refuse($"{why} at {journey.Calls[call].Name}, so that stop cannot be passed.");
        }

        return Accept(orders, call, new Retiming { IsSkipped = true });
    }

    private Ruling Hold(HoldCommand command, Orders orders, Timetable timetable, in Situation now)
    {
        double stopM = command.StopPositionM ?? timetable.Rows[now.Call].PositionM;
        int? next = command.StopPositionM is null ? null : NextCallAt(stopM, orders, timetable, now);
        if ((PresentCallAt(stopM, timetable, now) ?? next) is not { } call)
        {
            return Ruling.Refuse(command.StopPositionM is null ? "The train stands at no stop. Give 'stop'." : NoCall);
        }

        if (call == timetable.Rows.Count - 1)
        {
            return Ruling.Refuse($"The journey ends at {timetable.Rows[call].Name}, so it has no departure to hold.");
        }

        // A clock time is tied to its day now, or it would come round again.
        WrittenTime until = now.NowS is { } nowS
            ? WrittenTime.FromUnix(command.Until.Nearest(nowS, timetable.Zone))
            : command.Until;
        return IsDaysAway(until, timetable, now)
            ? Ruling.Refuse(DaysAway)
            : Accept(orders, call, orders.Retimings.GetValueOrDefault(call) with { HeldUntil = until });
    }

    private bool IsDaysAway(WrittenTime? time, Timetable timetable, in Situation now) =>
        now.NowS is { } nowS && Math.Abs(time?.Nearest(nowS, timetable.Zone) - nowS ?? 0) > tuning.FurthestRetimingS;

    private int? PresentCallAt(double positionM, Timetable timetable, in Situation now) =>
        now.IsAtCall && IsStopAt(timetable.Rows[now.Call], positionM) ? now.Call : null;

    private int? NextCallAt(double positionM, Orders orders, Timetable timetable, in Situation now)
    {
        for (int call = now.Call + 1; call < timetable.Rows.Count; call++)
        {
            if (IsStopAt(timetable.Rows[call], positionM) && !orders.Retimings.GetValueOrDefault(call).IsSkipped)
            {
                return call;
            }
        }

        return null;
    }

    /// <summary>A network's line that runs a loop has one stop of its feed at two positions.</summary>
    private bool IsStopAt(TimetableRow row, double positionM) =>
        row.IsStop
        && (
            Math.Abs(row.PositionM - positionM) < tuning.SameStopM
            || FeedIdsAt(positionM).Intersect(FeedIdsAt(row.PositionM)).Any()
        );

    private IEnumerable<string> FeedIdsAt(double positionM) =>
        track
            .Stops.Where(stop => stop.FeedIds.Count > 0 && Math.Abs(stop.PositionM - positionM) < tuning.SameStopM)
            .SelectMany(stop => stop.FeedIds);
}
