using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Duties;

/// <summary>A trip on one service day. Two are equal if their keys are.</summary>
public sealed class DatedTrip : IEquatable<DatedTrip>
{
    private const double NoonS = 12 * 3600;
    private readonly TimeZoneInfo _zone;

    public DatedTrip(NetworkTrip trip, DateOnly date, TimeZoneInfo zone)
    {
        Trip = trip;
        Key = new TripKey(trip.Pattern.Line.Name, trip.Id, date, trip.StartS);
        _zone = zone;

        // A service day counts from twelve hours before its noon, also when the clocks change.
        DateTime noon = date.ToDateTime(TimeOnly.MinValue).AddSeconds(NoonS);
        DepartureS = new DateTimeOffset(noon, zone.GetUtcOffset(noon)).ToUnixTimeSeconds() - NoonS + trip.StartS;
    }

    public NetworkTrip Trip { get; }

    public TripKey Key { get; }

    public Track Line => Trip.Pattern.Line;

    /// <summary>In Unix seconds.</summary>
    public double DepartureS { get; }

    public double ArrivalS => DepartureS + Trip.Pattern.DurationS;

    public string Destination => Trip.Headsign ?? Trip.Pattern.StopOf(Trip.Pattern.Calls.Count - 1).Name;

    public Timetable ToTimetable() => Trip.Pattern.Timetable(DepartureS, _zone);

    public bool Equals(DatedTrip? other) => Key == other?.Key;

    public override bool Equals(object? obj) => Equals(obj as DatedTrip);

    public override int GetHashCode() => Key.GetHashCode();
}
