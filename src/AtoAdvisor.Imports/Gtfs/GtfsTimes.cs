using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Lines;

namespace AtoAdvisor.Imports.Gtfs;

/// <summary>Turns a trip's times into a timetable's, on the agency's own clock.</summary>
internal sealed class GtfsTimes(GtfsTrip trip, Action<string> note)
{
    private const int DayS = 86400;
    private readonly TimeZoneInfo? _zone = TimeZoneInfo.TryFindSystemTimeZoneById(trip.Zone, out TimeZoneInfo? zone)
        ? zone
        : null;

    /// <summary>Null if the times carry their offset, or the zone is not known.</summary>
    public string? Zone => trip.Date is null ? _zone?.Id : null;

    /// <summary>The times that are kept, in the seconds of the service day. The first call has a departure.</summary>
    public static CallTimes[] Rising(IReadOnlyList<GtfsCall> calls, Action<string> note)
    {
        CallTimes[] given = PastMidnight([.. calls.Select((call, index) => TimesOf(call, index, calls.Count))]);
        return given[0].DepartureS is null
            ? throw new InputException("The trip has no time at its first stop.")
            : RisingTimes.Of(given, note);
    }

    /// <summary>A call whose times are left to the planner keeps its dwell.</summary>
    public static int? OwnDwellS(GtfsCall call, CallTimes times) =>
        times is { ArrivalS: null, DepartureS: null } && call.DwellS > 0 ? call.DwellS : null;

    public List<TimetableRow> Rows(IReadOnlyList<(GtfsCall Call, double PositionM)> calls)
    {
        CallTimes[] rising = Rising([.. calls.Select(each => each.Call)], note);
        List<TimetableRow> rows = [.. calls.Zip(rising, (each, times) => Row(each.Call, each.PositionM, times))];
        NoteLooseTimes([.. calls.Select(each => each.Call)]);
        NoteCoarseTimes(rows);
        return rows;
    }

    /// <summary>An approximate time is left to the planner, but for those that begin and end the trip.</summary>
    private static CallTimes TimesOf(GtfsCall call, int index, int count)
    {
        bool isFirst = index == 0;
        bool isLast = index == count - 1;
        bool isKept = !call.IsApproximate || isFirst || isLast;
        return new CallTimes(
            call.Stop.Name,
            ArrivalS: isKept && !isFirst ? call.ArrivalS ?? call.DepartureS : null,
            DepartureS: isKept && !isLast ? call.DepartureS ?? call.ArrivalS : null
        );
    }

    /// <summary>Some feeds start again at 00:00 where they should count on.</summary>
    private static CallTimes[] PastMidnight(CallTimes[] calls)
    {
        double reachedS = 0;
        return [.. calls.Select(call => new CallTimes(call.Name, Counted(call.ArrivalS), Counted(call.DepartureS)))];

        double? Counted(double? timeS)
        {
            timeS += reachedS - timeS > DayS / 2 ? DayS : 0;
            reachedS = timeS ?? reachedS;
            return timeS;
        }
    }

    private TimetableRow Row(GtfsCall call, double positionM, CallTimes times) =>
        new(call.Stop.Name, positionM, IsStop: true)
        {
            EarliestArrival = Written(times.ArrivalS),
            LatestArrival = Written(times.ArrivalS),
            EarliestDeparture = Written(times.DepartureS),
            LatestDeparture = Written(times.DepartureS),
            MinDwellS = OwnDwellS(call, times),
        };

    private void NoteLooseTimes(GtfsCall[] calls)
    {
        if (calls[1..^1].Count(call => call.IsBlank || call.IsApproximate) is > 0 and int loose)
        {
            note(
                $"The feed has no time, or only an approximate one, at {loose} of the {calls.Length} stops. "
                    + "The planner chooses those."
            );
        }

        foreach (GtfsCall end in new[] { calls[0], calls[^1] }.Where(call => call.IsApproximate && !call.IsBlank))
        {
            note(
                $"The time at {Spelling.Shorten(end.Stop.Name)} is approximate, but is kept, since it bounds the trip."
            );
        }

        if (calls[^1].IsBlank)
        {
            note("The trip has no time at its last stop, so stop_times.txt may be cut short.");
        }
    }

    private void NoteCoarseTimes(List<TimetableRow> rows)
    {
        if (new Timetable(rows, TimeZoneInfo.Utc).IsRounded)
        {
            note($"The trip shows no dwells, so {Timetable.RoundingAssumed}");
        }
        else if (rows.Any(row => row.LatestArrival is not null && row.LatestArrival == row.LatestDeparture))
        {
            note(
                "Where the feed's arrival equals its departure, the train has no dwell. "
                    + "Edit the timetable to give it one."
            );
        }
    }

    /// <summary>GTFS counts from twelve hours before the noon of the service day.</summary>
    private WrittenTime? Written(double? timeS)
    {
        if (timeS is not { } sinceS)
        {
            return null;
        }

        if (trip.Date is not { } date || _zone is null)
        {
            return new WrittenTime(trip.Date, sinceS, OffsetMinutes: null);
        }

        DateTime noon = date.ToDateTime(new TimeOnly(12, 0));
        DateTimeOffset moment = new DateTimeOffset(noon, _zone.GetUtcOffset(noon)).AddSeconds(sinceS - DayS / 2);
        DateTimeOffset local = TimeZoneInfo.ConvertTime(moment, _zone);
        return new WrittenTime(
            DateOnly.FromDateTime(local.DateTime),
            local.TimeOfDay.TotalSeconds,
            (int)local.Offset.TotalMinutes
        );
    }
}
