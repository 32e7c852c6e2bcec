using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Core.Commands;

/// <summary>
/// Remembers which dates in the orders came from the present clock, so that they can be put right when it is set.
/// </summary>
/// <param name="inherited">The orders at the start, which an earlier clock has dated.</param>
internal sealed class ClockDates(Orders inherited, TimeZoneInfo zone)
{
    private readonly Dictionary<string, (RestrictCommand AsWritten, double GivenS)> _restrictions = [];
    private (WrittenTime AsWritten, double GivenS)? _adhesionEnd;

    /// <param name="orders">With the command in them.</param>
    public void Note(Command command, Orders orders, double? nowS)
    {
        foreach (string gone in _restrictions.Keys.Except(orders.Restrictions.Select(each => each.Id)).ToArray())
        {
            _restrictions.Remove(gone);
        }

        if (command is RestrictCommand restriction && nowS is { } givenS)
        {
            _restrictions[restriction.Id] = (restriction, givenS);
        }
    }

    /// <summary>Call it once the command is in force.</summary>
    public void NoteAdhesion(WrittenTime? until, double? nowS) =>
        _adhesionEnd = until is { } written && nowS is { } givenS ? (written, givenS) : null;

    public void Step(double stepS)
    {
        _adhesionEnd = _adhesionEnd is var (until, sinceS) ? (until, sinceS + stepS) : null;
        foreach ((string id, (RestrictCommand asWritten, double givenS)) in _restrictions.ToArray())
        {
            _restrictions[id] = (asWritten, givenS + stepS);
        }
    }

    /// <returns>The same object if nothing changes.</returns>
    public Orders Redate(Orders orders)
    {
        var restrictions = orders.Restrictions.ConvertAll(Redate);
        WrittenTime? adhesionUntil = _adhesionEnd is var (until, givenS)
            ? WrittenTime.FromUnix(until.Next(givenS, zone))
            : orders.AdhesionUntil;
        bool isSame = restrictions.SequenceEqual(orders.Restrictions) && adhesionUntil == orders.AdhesionUntil;
        return isSame ? orders : orders with { Restrictions = restrictions, AdhesionUntil = adhesionUntil };
    }

    /// <summary>Whether the day of their journey was chosen by this clock.</summary>
    public bool GaveDayTo(Orders orders) =>
        orders.JourneyS is { } dayS
        && dayS != inherited.JourneyS
        && !inherited.OtherDays.Exists(day => day.JourneyS == dayS);

    private RestrictCommand Redate(RestrictCommand dated) =>
        _restrictions.TryGetValue(dated.Id, out var given) && given.AsWritten.Restriction == dated.Restriction
            ? Validity.Dated(given.AsWritten, zone, given.GivenS)
            : dated;
}
