using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Onboard.Operations;

/// <summary>What an advisor has been given, as <c>status</c> tells it. Immutable.</summary>
internal sealed class VehicleView(Advisor advisor)
{
    private readonly AdvisorSetup _setup = advisor.Setup;
    private readonly Orders _orders = advisor.Orders;
    private readonly LaidRestriction[] _restrictions = [.. advisor.Restrictions];

    /// <summary>Null if every restriction is surely where it is kept to.</summary>
    public string? Doubt =>
        _restrictions.Where(each => each.IsInDoubt).Select(each => $"'{each.Command.Id}'").ToArray() is [_, ..] ids
            ? $"These may not be meant for this line, and are kept to all the same: {string.Join(", ", ids)}."
            : null;

    public bool IsOf(Advisor other) => ReferenceEquals(other.Setup, _setup) && ReferenceEquals(other.Orders, _orders);

    public void WriteMembers(Utf8JsonWriter json)
    {
        json.TextIfAny("track", _setup.Track == DutyKeeper.NoLine ? null : _setup.Track.Name);
        json.WriteBoolean("studies_only", _setup.Track.Provenance.AssumedLimitShare > 0);
        json.TextIfAny("network_version", _setup.NetworkVersion);
        json.TextIfAny("trip", _setup.Trip);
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
        json.Number("speed_kmh", Units.ToKmh(restriction.Command.Restriction.SpeedMps), 2);
        json.Objects("on_track", restriction.Zones, zone =>
        {
            json.Number("from_m", zone.FromM, 1);
            json.Number("to_m", zone.ToM, 1);
        });
        json.WriteBoolean("in_doubt", restriction.IsInDoubt);
    }
}
