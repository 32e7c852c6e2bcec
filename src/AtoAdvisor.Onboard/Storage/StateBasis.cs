using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>The files that stored state rests on.</summary>
internal sealed class StateBasis
{
    // On a network the orders name their trip themselves, so this stands for every timetable of any network.
    private const ulong AnyTrip = 0;

    public StateBasis(ServiceSettings settings)
    {
        Settings = settings;
        Line = Fingerprint.Of(Track, Train);
        ulong ownTimes = settings.Setup.Timetable is { } timetable ? Fingerprint.Of(timetable) : Line;
        Times = IsOnNetwork ? AnyTrip : ownTimes;
    }

    public ServiceSettings Settings { get; }

    /// <summary>The fingerprint of the track and the train. On a network it is the train's alone.</summary>
    public ulong Line { get; }

    /// <summary>The fingerprint of the timetable.</summary>
    public ulong Times { get; }

    public Track Track => Settings.Setup.Track;

    public Train Train => Settings.Setup.Train;

    public bool IsOnNetwork => Settings.Network is not null;

    /// <summary>Vehicles with the same physics and times have the same.</summary>
    public string Digest => Fingerprint.Text(Line == Times ? Line : Line ^ Times)[..8];

    /// <summary>Whether the times that orders have changed are times of this track.</summary>
    public bool Fits(Orders orders) =>
        IsOnNetwork
        || (
            (orders.TrackId ?? Track.Name) == Track.Name
            && orders.OtherDays.Add(orders).TrueForAll(day => day.Timetable?.FindFault(Track) is null)
        );
}
