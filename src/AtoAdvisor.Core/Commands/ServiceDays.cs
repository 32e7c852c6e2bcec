using System.Collections.Immutable;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Core.Commands;

/// <summary>Picks the orders of the day that the clock shows, and keeps those of other days aside.</summary>
/// <param name="usual">The timetable of the settings.</param>
internal sealed class ServiceDays(Timetable? usual, TimeZoneInfo zone, Tuning tuning)
{
    /// <summary>The orders that hold at a time. Those that have no day yet get this one.</summary>
    public Orders At(Orders orders, double nowS)
    {
        if (orders.JourneyS is null && !IsOver(orders, nowS))
        {
            bool needsDay = !orders.Answers.IsEmpty || !orders.Retimings.IsEmpty || orders.Timetable is not null;
            return needsDay && DepartureS(orders, nowS) is { } departureS
                ? orders with
                {
                    JourneyS = departureS,
                }
                : orders;
        }

        if (HoldAt(orders, nowS))
        {
            return orders;
        }

        Orders? earlier = orders.OtherDays.FindLast(day => HoldAt(day, nowS));
        IEnumerable<RestrictCommand> unended = orders.Restrictions.Where(each => !Validity.HasEnded(each, zone, nowS));
        return Switch(orders, earlier ?? Orders.None with { JourneyS = DepartureS(Orders.None, nowS) }, unended);
    }

    public bool HasDayAside(Orders orders, double nowS) => orders.OtherDays.Exists(day => HoldAt(day, nowS));

    /// <summary>For when the journey is known to be over, and the next has no day yet.</summary>
    public Orders ForNextJourney(Orders orders) => Switch(orders, Orders.None, orders.Restrictions);

    /// <param name="usedIds">The restrictions whose ids stay in use.</param>
    private Orders Switch(Orders present, Orders day, IEnumerable<RestrictCommand> usedIds)
    {
        ImmutableList<Orders> others = present.OtherDays.RemoveAll(other => ReferenceEquals(other, day));
        if (present.JourneyS is not null)
        {
            others = others.Add(present.WithLasting(Orders.None) with { OtherDays = [] });
        }

        if (others.Count > tuning.RememberedDays)
        {
            others = others.RemoveAt(0);
        }

        Orders switched = day.WithLasting(present) with { OtherDays = others };
        return switched.WithAnswersTo(usedIds, present);
    }

    private bool HoldAt(Orders day, double nowS) => day.JourneyS == DepartureS(day, nowS) && !IsOver(day, nowS);

    private double? DepartureS(Orders day, double nowS) => (day.Timetable ?? usual)?.Near(nowS).DepartureS;

    private bool IsOver(Orders day, double nowS)
    {
        if (day.Timetable is null || usual is null)
        {
            return false;
        }

        double lastS = day
            .Timetable.Near(nowS)
            .Calls.Max(call => Math.Max(call.Arrival.EarliestS, call.Departure.EarliestS));
        return nowS > lastS + tuning.TimetableLingersS;
    }
}
