using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Commands;

/// <summary>What a command's meaning depends on. Before the first sample only the call is known.</summary>
/// <param name="IsAtCall">The train still stands at the call.</param>
internal readonly record struct Situation(int Call, bool IsAtCall)
{
    public double? NowS { get; init; }

    /// <summary>When the train leaves the call, or left it.</summary>
    public double? LeavesS { get; init; }

    /// <summary>When the plan reaches a call, if it does.</summary>
    public Func<int, double?>? ExpectedS { get; init; }
}

/// <summary>The orders that a command would leave in force, or why it is refused.</summary>
internal readonly record struct Ruling(Orders? Orders, string? Refusal)
{
    public static Ruling Accept(Orders orders) => new(orders, Refusal: null);

    public static Ruling Refuse(string why) => new(Orders: null, why);
}

/// <summary>Works out what each kind of command means. It changes nothing.</summary>
/// <param name="usual">The timetable of the settings.</param>
/// <param name="zone">For times without an offset.</param>
internal sealed class CommandRules(Track track, Train train, Timetable? usual, TimeZoneInfo zone, Tuning tuning)
{
    private const double LeastAdhesion = 0.3;
    private const string HasPassed = "'valid_until' has passed already.";
    private readonly CallRules _calls = new(track, train, usual, tuning);

    public Ruling Consider(Command command, Orders orders, in Situation now) =>
        command switch
        {
            RetimeCommand or SkipCommand or HoldCommand => _calls.Consider(command, orders, now),
            RestrictCommand restrict => Restrict(restrict, orders, now.NowS),
            LiftCommand lift => Lift(lift, orders),
            TimetableCommand replace => Replace(replace.Timetable, orders, now),
            AdhesionCommand adhesion => ChangeAdhesion(adhesion, orders, now.NowS),
            ListCommand list => Replace(list.List, orders),
            AuthorityCommand authority => Authorise(authority, orders, now.NowS),
            DriverCommand driver => Ruling.Accept(orders with { Driver = driver }),
            ShadowCommand shadow => Ruling.Accept(orders with { Shadow = shadow }),
            DutyCommand duty => Ruling.Accept(orders with { Duty = duty }),
            _ => Ruling.Refuse("The command is unknown."),
        };

    private static Ruling Replace(RestrictionList list, Orders orders)
    {
        if (orders.Fleet is not { } stored || stored.Name != list.Name || list.Version > stored.Version)
        {
            return Ruling.Accept(orders with { Fleet = list });
        }

        string fault =
            list.Version < stored.Version
                ? $"is older than version {stored.Version}"
                : "has come before with other entries";
        return Ruling.Refuse($"Version {list.Version} of the fleet's list {fault}. Post it under a higher version.");
    }

    private static Ruling Lift(LiftCommand command, Orders orders)
    {
        bool isStored = orders.OtherTracks.Add(orders).Exists(each => each.Restrictions.Exists(IsLifted));
        if (isStored)
        {
            return Ruling.Accept(Without(orders) with { OtherTracks = orders.OtherTracks.ConvertAll(Without) });
        }

        return orders.Fleet?.Entries.Exists(IsLifted) == true
            ? Ruling.Refuse($"'{command.RestrictionId}' is on the fleet's list, and only a newer list lifts it.")
            : Ruling.Refuse($"No restriction with the id '{command.RestrictionId}' is in force.");

        bool IsLifted(RestrictCommand restriction) => restriction.Id == command.RestrictionId;

        Orders Without(Orders each) => each with { Restrictions = each.Restrictions.RemoveAll(IsLifted) };
    }

    private Ruling ChangeAdhesion(AdhesionCommand command, Orders orders, double? nowS)
    {
        if (command.Factor is not (>= LeastAdhesion and <= 1))
        {
            return Ruling.Refuse("The factor should be from 0.3 to 1.");
        }

        Orders changed = orders with { Adhesion = command.Factor, AdhesionUntil = command.ValidUntil };
        if (command.ValidUntil is not { } until || nowS is not { } givenS)
        {
            return Ruling.Accept(changed);
        }

        double untilS = until.Next(givenS, zone);
        return untilS < givenS
            ? Ruling.Refuse(HasPassed)
            : Ruling.Accept(changed with { AdhesionUntil = WrittenTime.FromUnix(untilS) });
    }

    private Ruling Authorise(AuthorityCommand command, Orders orders, double? nowS)
    {
        orders = orders with { IsAuthorityElsewhere = false };
        if (command.Authority is not { } authority)
        {
            return Ruling.Accept(orders with { Authority = null, AuthorityDirection = null });
        }

        double firstM = track.Stops[0].PositionM;
        double lastM = track.Stops[^1].PositionM;
        double reachM = train.LengthM + tuning.BeyondTrackM;
        if (!(authority.EndM >= firstM - reachM && authority.EndM <= lastM + reachM))
        {
            return Ruling.Refuse($"'end_m' lies outside the track, which runs from {firstM:0.#} to {lastM:0.#} m.");
        }

        // A clock time is tied to its day now, or it would come round again.
        if (authority.ClearsAt is { } written && nowS is { } timeS)
        {
            authority = authority with { ClearsAt = WrittenTime.FromUnix(written.Nearest(timeS, zone)) };
        }

        return Ruling.Accept(
            orders with
            {
                Authority = command with { Authority = authority },
                AuthorityDirection = null,
            }
        );
    }

    private Ruling Restrict(RestrictCommand command, Orders orders, double? nowS)
    {
        double firstM = track.Stops[0].PositionM;
        double lastM = track.Stops[^1].PositionM;
        bool isOutside =
            command.Restriction.ToM < firstM - train.LengthM || command.Restriction.FromM > lastM + train.LengthM;
        if (command is { Ends: not null, Place: null })
        {
            return Ruling.Refuse($"No line with coordinates runs within {tuning.MaybeSameGroundM} m of both ends.");
        }

        if (command.Ends is null && isOutside)
        {
            return Ruling.Refuse(
                $"The restriction lies outside the track, which runs from {firstM:0.#} to {lastM:0.#} m."
            );
        }

        TimeWindow valid = Validity.Of(command, zone, nowS ?? Timetable.AnyDayS);
        if (valid.LatestS <= valid.EarliestS)
        {
            return Ruling.Refuse("'valid_until' should be after 'valid_from'.");
        }

        if (valid.LatestS < nowS)
        {
            return Ruling.Refuse(HasPassed);
        }

        var kept = orders.Restrictions;
        if (kept.Count >= tuning.MostRestrictions && LongestEnded(orders, nowS) is { } ended)
        {
            kept = kept.Remove(ended);
        }

        if (kept.Count >= tuning.MostRestrictions)
        {
            return Ruling.Refuse(
                $"{tuning.MostRestrictions} restrictions are in force, which is the limit. Lift one first."
            );
        }

        // Clock times are tied to their day now, or they would come round again.
        RestrictCommand dated = nowS is { } givenS ? Validity.Dated(command, zone, givenS) : command;
        return Ruling.Accept(orders with { Restrictions = kept.Add(dated) });
    }

    private RestrictCommand? LongestEnded(Orders orders, double? nowS) =>
        nowS is { } timeS
            ? orders
                .Restrictions.Where(each => Validity.HasEnded(each, zone, timeS))
                .MinBy(each => Validity.Of(each, zone, timeS).LatestS)
            : null;

    private bool IsStopAt(TimetableRow row, double positionM) =>
        row.IsStop && Math.Abs(row.PositionM - positionM) < tuning.SameStopM;

    private Ruling Replace(Timetable given, Orders orders, in Situation now)
    {
        if ((orders.Timetable ?? usual) is { } present && !IsWholeJourney(given, present, now))
        {
            // The rest of a journey begins at the call that the train left last.
            TimetableRow left = present.Rows[now.Call];
            int repeated = IsStopAt(given.Rows[0], left.PositionM) ? 1 : 0;
            given = given with { Rows = [Leaving(left, present, now.LeavesS), .. given.Rows.Skip(repeated)] };
        }

        if (given.Rows is not [{ CanBeginJourney: true }, _, ..])
        {
            return Ruling.Refuse($"The rows make no journey: {Timetable.NeedsStartAndEnd}");
        }

        return given.FindFault(track) is (_, string cause)
            ? Ruling.Refuse($"The rows do not fit the journey: {cause}")
            : Ruling.Accept(orders with { Timetable = given, Retimings = Orders.None.Retimings });
    }

    private bool IsWholeJourney(Timetable given, Timetable present, in Situation now)
    {
        TimetableRow first = given.Rows[0];
        bool hasCallsLeft = now.Call + 1 < present.Rows.Count;
        bool isUnderWay = now.NowS is not null && hasCallsLeft && (now.Call > 0 || !now.IsAtCall);
        if (!first.IsStop)
        {
            // A timing point is the next one of this journey, unless that is over or itself begins at one.
            bool mayBeNext = isUnderWay || (hasCallsLeft && present.Rows[now.Call].IsStop);
            return first.CanBeginJourney && !mayBeNext;
        }

        if (first.EarliestDeparture is not { } departure)
        {
            return false;
        }

        bool beginsHere = IsStopAt(first, present.Rows[now.Call].PositionM);
        bool hasNoArrival = (first.EarliestArrival ?? first.LatestArrival) is null;
        bool hasBegun = now.NowS is { } nowS && departure.Nearest(nowS, given.Zone) < nowS;
        return beginsHere || (hasNoArrival && (!isUnderWay || hasBegun));
    }

    private static TimetableRow Leaving(TimetableRow left, Timetable present, double? leavesS)
    {
        if (!left.IsStop)
        {
            return left;
        }

        WrittenTime? departure = leavesS is { } timeS
            ? WrittenTime.FromUnix(timeS)
            : left.EarliestDeparture ?? present.Rows[0].EarliestDeparture;
        return new TimetableRow(left.Name, left.PositionM, IsStop: true)
        {
            EarliestDeparture = departure,
            LatestDeparture = departure,
        };
    }
}
