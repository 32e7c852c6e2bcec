using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Core.Duties;

/// <summary>The train's next stop, where it calls only on request.</summary>
public sealed record RequestStop(TripKey Trip, int Call, string Name);

// What a network adds to the judging of a command.
public sealed partial class DutyKeeper
{
    /// <summary>Reads what it takes to judge a command.</summary>
    /// <returns>The command for <see cref="Consider"/>.</returns>
    public Task<Command> Prepare(Command command, Orders stored)
    {
        if (command is DutyCommand duty)
        {
            // The reader works in order, so the roster is there by then.
            _library.ReadRoster(duty);
            return _library.Read(() => command);
        }

        NetworkPlaces places = new(_library.Network, Trip?.Line, _tuning);
        return command switch
        {
            RestrictCommand { Ends: not null } restrict => _library.Read<Command>(() =>
                restrict with
                {
                    Place = places.Find(restrict),
                }
            ),
            ListCommand given => _library.Read<Command>(() =>
                given with
                {
                    List = places.Placed(given.List, stored.Fleet),
                }
            ),
            _ => Task.FromResult(command),
        };
    }

    /// <summary>In place of <see cref="Advisor.Consider"/>.</summary>
    public Decision Consider(Command command, Advisor advisor)
    {
        // A vehicle that is switched on for a new day does not know so yet, and may be sent yesterday's duty again.
        if (_nowS is null && command is DutyCommand && command.Id == advisor.Orders.Duty?.Id)
        {
            _takenUp = null;
            advisor.Amend(orders => WithoutAnswer(orders, command.Id));
        }

        bool isRepeat = advisor.Orders.Answers.Exists(answer => answer.Id == command.Id);
        return !isRepeat && FindRefusal(command) is { } refusal
            ? new Decision(command, new Answer(command.Id, Accepted: false, refusal))
            : advisor.Consider(command);
    }

    /// <returns>Null unless the next stop is one, and can be passed.</returns>
    public RequestStop? FindRequestStop(Advisor advisor)
    {
        // A timetable from a command has other calls than the trip's.
        if (Doubt is not null || Trip is null || advisor is not { Place: { } place, Orders.Timetable: null })
        {
            return null;
        }

        int next = advisor.Journey!.SectionEnd(place.Call);
        return Trip.Trip.Pattern.Calls[next].IsOnRequest && !advisor.Journey.IsLast(next)
            ? new RequestStop(Trip.Key, next, advisor.Journey.Calls[next].Name)
            : null;
    }

    private static Orders WithoutAnswer(Orders orders, string id) =>
        orders with
        {
            Answers = orders.Answers.RemoveAll(answer => answer.Id == id),
            Digests = orders.Digests.Remove(id),
        };

    /// <summary>A new day frees the ids of the last, but for those of what is still in force.</summary>
    private static Orders WithoutAnswers(Orders orders)
    {
        HashSet<string?> kept = [orders.Duty?.Id, .. orders.Restrictions.Select(restriction => restriction.Id)];
        return orders
            .Answers.Where(answer => !kept.Contains(answer.Id))
            .Select(answer => answer.Id)
            .Aggregate(orders, WithoutAnswer);
    }

    private string? FindRefusal(Command command) =>
        command switch
        {
            DutyCommand duty when (duty.Block ?? duty.Trip) is not null => FindRefusal(duty),
            _ when command.NeedsLine && Doubt is not null => DutyReasons.NoLine,
            _ => null,
        };

    private string? FindRefusal(DutyCommand duty)
    {
        Roster roster = _library.ReadRoster(duty).Result;
        if (roster.IsEmpty)
        {
            return DutyReasons.Unknown(duty);
        }

        if (_nowS is not { } nowS)
        {
            return duty.Date is { } date && roster.On(date).Length == 0
                ? DutyReasons.DoesNotRun(duty, _library.Network, date)
                : null;
        }

        DatedTrip[] trips = roster.Near(nowS);
        DateOnly day = duty.Date ?? Roster.DayAt(nowS, _library.Network.Zone);
        bool isOver = trips.All(trip => trip.ArrivalS + _tuning.DutyLateS < nowS);
        return trips.Length == 0 || (isOver && duty.Date is null) ? DutyReasons.DoesNotRun(duty, _library.Network, day)
            : isOver ? DutyReasons.IsOver(duty)
            : null;
    }
}
