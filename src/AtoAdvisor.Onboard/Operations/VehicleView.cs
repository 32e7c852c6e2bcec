using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Operations;

/// <summary>What a vehicle has been given, as <c>status</c> tells it. Immutable.</summary>
internal sealed class VehicleView
{
    private const int MostNamed = 10;

    private readonly StateBasis _basis;
    private readonly AdvisorSetup _setup;
    private readonly Orders _orders;
    private readonly Advisor? _advisor;
    private readonly LaidRestriction[] _restrictions = [];

    /// <summary>Before there is an advisor.</summary>
    public VehicleView(StateBasis basis, Orders stored)
    {
        _basis = basis;
        _setup = basis.Settings.Setup;
        _orders = stored;
    }

    public VehicleView(StateBasis basis, Advisor advisor)
        : this(basis, advisor.Orders)
    {
        _advisor = advisor;
        _setup = advisor.Setup;
        _restrictions = [.. advisor.Restrictions];
    }

    /// <summary>The timetable's, in which displays show their times.</summary>
    public TimeZoneInfo Zone => _basis.Settings.Zone;

    public SferaRoute? Route => _basis.Settings.Route;

    private string? Fleet => _basis.Settings.Topics.Fleet;

    private bool HasLine => _setup.Track != DutyKeeper.NoLine;

    private bool HasAssumedLimits => _setup.Track.Provenance.AssumedLimitShare > 0;

    public bool IsOf(Advisor advisor) => advisor == _advisor && ReferenceEquals(advisor.Orders, _orders);

    /// <summary>Raises and clears the faults that follow from it.</summary>
    public void Report(QuietLog log)
    {
        string assumed = $"Some speed limits of '{_setup.Track.Name}' are assumed, so it is fit for studies only.";
        log.Note("track", HasAssumedLimits ? assumed : null);
        log.Note("journey", Route is { HasJourney: false } ? "The ground has marked the journey as invalid." : null);
        string?[] doubts =
        [
            Naming("These may not be meant for this line, and are kept to all the same", each => each.IsInDoubt),
            Naming("These are given by coordinates, which the track lacks, so they are not kept to", each =>
                each.HasNoPlace && HasLine
            ),
            Naming("These name a line that the network does not have, so they are not kept to", NamesUnknownLine),
            FindForeignList(),
            .. Route?.Faults ?? [],
        ];
        log.Note(
            "restrictions",
            doubts.Any(doubt => doubt is not null) ? string.Join(' ', doubts.OfType<string>()) : null
        );
    }

    /// <summary>What a depot still needs to know of a vehicle that is off.</summary>
    public void WriteSummary(Utf8JsonWriter json)
    {
        json.TextIfAny("track", HasLine ? _setup.Track.Name : null);
        json.TextIfAny("network_version", _setup.NetworkVersion);
        json.WriteString("files", _basis.Digest);
        json.WriteString("fleet", Fleet);
        json.Number("fleet_version", _orders.Fleet is { } list && list.Name == Fleet ? list.Version : null, 0);
    }

    public void WriteMembers(Utf8JsonWriter json)
    {
        WriteSummary(json);
        json.WriteBoolean("studies_only", HasAssumedLimits);
        json.TextIfAny("trip", _setup.Trip);
        json.TextIfAny("sfera_train", _basis.Settings.Sfera?.TrainUnder(_orders)?.ToString());
        json.Exact("sfera_version", Route?.Version);
        json.TextIfAny("duty", _orders.Duty?.Id);
        json.Objects("restrictions", _restrictions, restriction => Write(json, restriction));
        json.Objects("restrictions_aside", _orders.OtherTracks.Where(other => !other.Restrictions.IsEmpty), other =>
        {
            json.WriteString("track", other.TrackId);
            json.Texts("ids", other.Restrictions.Select(restriction => restriction.Id));
        });
    }

    private static void Write(Utf8JsonWriter json, LaidRestriction restriction)
    {
        json.WriteString("id", restriction.Command.Id);
        json.WriteBoolean("listed", restriction.Command.IsListed);
        json.Number("speed_kmh", Units.ToKmh(restriction.Command.Restriction.SpeedMps), 2);
        json.Objects("on_track", restriction.Zones, zone =>
        {
            json.Number("from_m", zone.FromM, 1);
            json.Number("to_m", zone.ToM, 1);
            json.Exact("direction", zone.Direction?.Sign());
        });
        json.WriteBoolean("in_doubt", restriction.IsInDoubt);
    }

    private string? Naming(string what, Func<LaidRestriction, bool> holds)
    {
        string[] ids = [.. _restrictions.Where(holds).Select(each => $"'{Spelling.Shorten(each.Command.Id)}'")];
        string more = ids.Length > MostNamed ? $" and {ids.Length - MostNamed} more" : "";
        return ids.Length > 0 ? $"{what}: {string.Join(", ", ids.Take(MostNamed))}{more}." : null;
    }

    private bool NamesUnknownLine(LaidRestriction restriction) =>
        restriction.Command is { ListedTrack: { } id, Place: null }
        && _basis.Settings.Network is { } network
        && !network.Index.Lines.Any(line => line.Id.Equals(id, StringComparison.OrdinalIgnoreCase));

    private string? FindForeignList() =>
        _orders.Fleet is { Entries.IsEmpty: false } list && list.Name != Fleet
            ? $"The list of the fleet '{list.Name}' is still kept to. Only a list of the fleet in the setting Fleet replaces it."
            : null;
}
