using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Ground;

namespace AtoAdvisor.Core.Duties;

/// <summary>
/// Holds the few trips of a network that matter to one vehicle now. What it has not read yet is null, and on its way.
/// </summary>
/// <param name="reader">Runs the reading. Without one it is done at once, on the caller's thread.</param>
internal sealed class TripLibrary(INetwork network, TaskFactory? reader, Tuning tuning)
{
    // A duty, the block that is being worked, and a duty that is being judged.
    private const int MostRosters = 3;
    private readonly OrderedDictionary<DutyCommand, Task<Roster>> _rosters = [];
    private Dictionary<string, (double ForS, Task<DatedTrip[]> Trips)> _nearby = [];

    public INetwork Network => network;

    public bool IsReading =>
        _rosters.Values.Any(roster => !roster.IsCompleted) || _nearby.Values.Any(line => !line.Trips.IsCompleted);

    public Task<T> Read<T>(Func<T> read) => reader?.StartNew(read) ?? Task.FromResult(read());

    public Task<Roster> ReadRoster(DutyCommand duty)
    {
        DutyCommand named = duty with { Id = "" };
        if (!_rosters.Remove(named, out Task<Roster>? roster))
        {
            roster = Read(() => new Roster(network, named));
        }

        _rosters[named] = roster;
        if (_rosters.Count > MostRosters)
        {
            _rosters.RemoveAt(0);
        }

        return roster;
    }

    public Roster? RosterOf(DutyCommand duty) => ReadRoster(duty) is { IsCompleted: true } read ? read.Result : null;

    /// <summary>A trip, and those of its block that follow it.</summary>
    public DatedTrip[]? From(DatedTrip trip)
    {
        if (trip.Trip.Block is not { } block)
        {
            return [trip];
        }

        return RosterOf(new DutyCommand("") { Block = block })?.On(trip.Key.Date) is { } all
            ? [trip, .. all.SkipWhile(each => !each.Equals(trip)).Skip(1)]
            : null;
    }

    /// <summary>Those that run around a time, on the lines that may pass a place.</summary>
    public DatedTrip[]? Near(Location place, double nowS)
    {
        _nearby = network.LinesNear(place).ToDictionary(line => line, line => Fresh(line, nowS));
        return _nearby.Values.All(line => line.Trips.IsCompleted)
            ? [.. _nearby.Values.SelectMany(line => line.Trips.Result)]
            : null;
    }

    /// <summary>They are not needed while the trip is known, and at a busy place they are many.</summary>
    public void ForgetNearby() => _nearby.Clear();

    private (double ForS, Task<DatedTrip[]> Trips) Fresh(string line, double nowS) =>
        _nearby.TryGetValue(line, out var known) && nowS >= known.ForS && nowS < known.ForS + tuning.NearbyTripsS
            ? known
            : (nowS, Read(() => Around(network.TripsOn(line), nowS)));

    private DatedTrip[] Around(IReadOnlyList<NetworkTrip> trips, double nowS)
    {
        int latestEndS = trips.Select(trip => trip.StartS + (int)trip.Pattern.DurationS).DefaultIfEmpty().Max();
        return
        [
            .. from date in Roster.DaysAround(nowS, network.Zone, latestEndS)
            from trip in trips
            where trip.Service.RunsOn(date)
            let dated = new DatedTrip(trip, date, network.Zone)
            where dated.DepartureS - tuning.LayoverS < nowS + tuning.NearbyTripsS
            where dated.ArrivalS + tuning.RecognisedLateS > nowS
            select dated,
        ];
    }
}
