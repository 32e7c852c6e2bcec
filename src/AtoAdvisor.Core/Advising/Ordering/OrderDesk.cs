using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Core.Advising;

/// <summary>What the desk needs to know of the journey. Before the first sample it has only the call.</summary>
/// <param name="LeavesS">When the train leaves the call, or left it.</param>
internal readonly record struct Situation(
    int Call,
    bool IsStanding,
    double? NowS,
    double? LeavesS,
    Func<int, double?> ExpectedS
);

/// <summary>Works out the orders that a command would leave in force, or why it is refused. It changes nothing.</summary>
internal sealed class OrderDesk(AdvisorSetup setup)
{
    public const int MostRestrictions = 200;
    public const int RememberedAnswers = 2000;

    public (Orders Orders, Answer Answer) Consider(Command command, Orders orders, in Situation now)
    {
        Timetable? timetable = orders.Timetable ?? setup.Timetable;
        (Orders? changed, string? refusal) = command switch
        {
            RetimeCommand retime => timetable is null
                ? (null, "There is no timetable yet.")
                : Retime(retime, orders, timetable, now),
            RestrictCommand restrict => Restrict(restrict, orders, timetable?.Zone ?? TimeZoneInfo.Utc, now.NowS),
            LiftCommand lift => orders.Restrictions.Find(restriction => restriction.Id == lift.RestrictionId)
                is { } lifted
                ? (orders with { Restrictions = orders.Restrictions.Remove(lifted) }, null)
                : (null, $"No restriction with the id '{lift.RestrictionId}' is in force."),
            TimetableCommand replace => Replace(replace.Timetable, orders, timetable, now),
            AdhesionCommand adhesion => adhesion.Factor is >= 0.3 and <= 1
                ? (orders with { Adhesion = adhesion.Factor }, null)
                : (null, "The factor should be from 0.3 to 1."),
            _ => ((Orders?)null, (string?)"The command is unknown."),
        };
        return (changed ?? orders, new Answer(command.Id, changed is not null, refusal));
    }

    public static Orders Remember(Orders orders, Answer answer) =>
        orders with
        {
            Answers = (orders.Answers.Count < RememberedAnswers ? orders.Answers : orders.Answers.RemoveAt(0)).Add(
                answer
            ),
        };

    private static (Orders?, string?) Retime(
        RetimeCommand command,
        Orders orders,
        Timetable timetable,
        in Situation now
    )
    {
        bool IsIt(int call) =>
            timetable.Rows[call].IsStop && Math.Abs(timetable.Rows[call].PositionM - command.StopPositionM) < 0.5;
        int call = Enumerable
            .Range(now.Call + 1, timetable.Rows.Count - now.Call - 1)
            .FirstOrDefault(IsIt, now.IsStanding && now.Call == 0 && IsIt(0) ? 0 : -1);
        if (call < 0)
        {
            return (null, "The journey makes no further call at that stop.");
        }

        Retiming before = orders.Retimings.GetValueOrDefault(call),
            after = command.Arrival is not null
                ? new(command.Arrival, 0)
                : before with
                {
                    ByS = before.ByS + command.ByS ?? 0,
                };
        if (
            after.Arrival is null
            && timetable.Rows[call]
                is { EarliestArrival: null, LatestArrival: null, EarliestDeparture: null, LatestDeparture: null }
        )
        {
            if (now.ExpectedS(call) is not { } expectedS)
            {
                return (null, "That call has no time yet that could be moved. Give 'arrival' in place of 'by_s'.");
            }

            after = after with { Arrival = WrittenTime.FromUnix(expectedS) };
        }

        return
            Math.Abs(after.ByS) > WrittenTime.DayS
            || (
                now.NowS is { } nowS
                && Math.Abs(after.Arrival?.Nearest(nowS, timetable.Zone) - nowS ?? 0) > 7 * WrittenTime.DayS
            )
            ? (null, "The new time is days away from the journey.")
            : (orders with { Retimings = orders.Retimings.SetItem(call, after) }, null);
    }

    private (Orders?, string?) Restrict(RestrictCommand command, Orders orders, TimeZoneInfo zone, double? nowS)
    {
        (double firstM, double lastM) = (setup.Track.Stops[0].PositionM, setup.Track.Stops[^1].PositionM);
        double nearS = nowS ?? Timetable.AnyDayS;
        (double fromS, double untilS) = Validity(command, zone, nearS);
        Orders kept = orders with
        {
            Restrictions = orders.Restrictions.RemoveAll(old => Validity(old, zone, nearS).LatestS < nowS),
        };

        // Clock times are tied to their day now, or they would come round again.
        WrittenTime? Dated(WrittenTime? written, double timeS) =>
            written is not null && nowS is not null ? WrittenTime.FromUnix(timeS) : written;
        return command.Restriction.ToM < firstM - setup.Train.LengthM
            || command.Restriction.FromM > lastM + setup.Train.LengthM
                ? (null, $"The restriction lies outside the track, which runs from {firstM:0.#} to {lastM:0.#} m.")
            : untilS <= fromS ? (null, "'valid_until' should be after 'valid_from'.")
            : untilS < nowS ? (null, "'valid_until' has passed already.")
            : kept.Restrictions.Count >= MostRestrictions
                ? (null, $"{MostRestrictions} restrictions are in force, which is the limit. Lift one first.")
            : (
                kept with
                {
                    Restrictions = kept.Restrictions.Add(
                        command with
                        {
                            ValidFrom = Dated(command.ValidFrom, fromS),
                            ValidUntil = Dated(command.ValidUntil, untilS),
                        }
                    ),
                },
                null
            );
    }

    /// <summary>Clock times without a date mean the first such window that has not ended yet.</summary>
    public static TimeWindow Validity(RestrictCommand command, TimeZoneInfo zone, double nowS)
    {
        double? untilS = command.ValidUntil?.Next(
            command.ValidFrom is { Date: not null } dated ? dated.Nearest(nowS, zone) : nowS,
            zone
        );
        double? fromS =
            untilS is { } endS && command.ValidUntil?.Date is null
                ? command.ValidFrom?.Next(endS - WrittenTime.DayS, zone)
                : command.ValidFrom?.Nearest(nowS, zone);
        return new TimeWindow(fromS ?? double.NegativeInfinity, untilS ?? double.PositiveInfinity);
    }

    private (Orders?, string?) Replace(Timetable given, Orders orders, Timetable? present, in Situation now)
    {
        TimetableRow first = given.Rows[0];
        TimetableRow? left = present?.Rows[now.Call];
        bool isHere = left is not null && first.IsStop && Math.Abs(first.PositionM - left.PositionM) < 0.5;
        bool isUnderWay =
            now.NowS is not null && now.Call + 1 < present?.Rows.Count && (now.Call > 0 || !now.IsStanding);
        bool isWhole =
            first is { IsStop: true, EarliestDeparture: { } begins }
            && (
                isHere
                || left is null
                || (
                    (first.EarliestArrival ?? first.LatestArrival) is null
                    && (!isUnderWay || begins.Nearest(now.NowS!.Value, given.Zone) < now.NowS)
                )
            );
        if (!isWhole && left is not null)
        {
            // The rest of a journey begins at the stop that the train left last.
            WrittenTime? departure = now.LeavesS is { } timeS
                ? WrittenTime.FromUnix(timeS)
                : left.EarliestDeparture ?? present!.Rows[0].EarliestDeparture;
            given = given with
            {
                Rows =
                [
                    new TimetableRow(left.Name, left.PositionM, IsStop: true)
                    {
                        EarliestDeparture = departure,
                        LatestDeparture = departure,
                    },
                    .. given.Rows.Skip(isHere ? 1 : 0),
                ],
            };
        }

        return given.Rows is not [{ IsStop: true, EarliestDeparture: not null }, _, ..]
                ? (null, "A timetable begins with a stop that has a departure time, and ends with another stop.")
            : given.FindFault(setup.Track) is (_, string cause) ? (null, $"The rows do not fit the journey: {cause}")
            : (orders with { Timetable = given, Retimings = Orders.None.Retimings }, null);
    }
}
