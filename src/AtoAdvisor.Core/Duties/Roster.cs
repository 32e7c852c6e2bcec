using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Core.Duties;

/// <summary>The trips that a duty names, on whichever day.</summary>
public sealed class Roster
{
    // A departure is named to the minute.
    private const double SameDepartureS = 60;

    // In choosing the day, one that is over counts as so many times further away than one that is still to come.
    private const double OverWeight = 3;
    private readonly DutyCommand _duty;
    private readonly TimeZoneInfo _zone;
    private readonly NetworkTrip[] _trips;

    /// <summary>It reads the lines that have them.</summary>
    public Roster(INetwork network, DutyCommand duty)
    {
        _duty = duty;
        _zone = network.Zone;
        IEnumerable<string> lines = (duty.Block ?? duty.Trip) is { } id ? network.LinesNaming(id) : [];
        _trips = [.. lines.SelectMany(network.TripsOn).Where(IsNamed).OrderBy(trip => trip.StartS)];
    }

    /// <summary>The network has none of that name.</summary>
    public bool IsEmpty => _trips.Length == 0;

    /// <summary>The service days that a trip may have which runs at a time, or begins within a day of it.</summary>
    internal static IEnumerable<DateOnly> DaysAround(double nowS, TimeZoneInfo zone, int latestEndS)
    {
        DateOnly today = DayAt(nowS, zone);
        int daysBack = latestEndS / (int)WrittenTime.DayS + 1;
        return Enumerable.Range(-daysBack, daysBack + 2).Select(today.AddDays);
    }

    internal static DateOnly DayAt(double nowS, TimeZoneInfo zone) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(DateTimeOffset.UnixEpoch.AddSeconds(nowS), zone).DateTime);

    /// <summary>In the order of their departures.</summary>
    public DatedTrip[] On(DateOnly date) =>
        [
            .. _trips
                .Where(trip => trip.Service.RunsOn(date))
                .Select(trip => new DatedTrip(trip, date, _zone))
                .Where(LeavesAsNamed),
        ];

    /// <summary>Those of the duty's date, or else of the day whose work is nearest to a time.</summary>
    public DatedTrip[] Near(double nowS)
    {
        int latestEndS = _trips.Select(trip => trip.StartS + (int)trip.Pattern.DurationS).DefaultIfEmpty().Max();
        IEnumerable<DateOnly> days = _duty.Date is { } date ? [date] : DaysAround(nowS, _zone, latestEndS);
        return days.Select(On).Where(trips => trips.Length > 0).MinBy(AwayS) ?? [];

        double AwayS(DatedTrip[] trips) =>
            Math.Max(trips[0].DepartureS - nowS, OverWeight * (nowS - trips.Max(trip => trip.ArrivalS)));
    }

    private bool IsNamed(NetworkTrip trip) => _duty.Block is { } block ? trip.Block == block : trip.Id == _duty.Trip;

    private bool LeavesAsNamed(DatedTrip trip) =>
        _duty.Departure is not { } named
        || trip.DepartureS - named.Nearest(trip.DepartureS, _zone) is >= 0 and < SameDepartureS;
}
