using AtoAdvisor.Core.Advising;
using static System.FormattableString;

namespace AtoAdvisor.Core.Duties;

/// <summary>Why a vehicle on a network gets no advice, or a duty is refused.</summary>
internal static class DutyReasons
{
    public const string NoFix = "The trip is not known: there is no duty, and no GNSS fix to recognise it by.";
    public const string Reading = "The trips that run here are being looked up.";
    public const string DutyIsOver = "The train has left the end of its last trip.";
    public const string NoLine =
        "The trip is not known, so positions and stops name no place. Send a duty, or give coordinates.";
    private const int NamedTrips = 3;

    public static string NoneFits(INetwork network, double nowS, bool mayBeOnLine) =>
        FindExpiry(network, Roster.DayAt(nowS, network.Zone))
        ?? (
            mayBeOnLine
                ? "No trip fits this place, direction and time."
                : "The train is on no line that has a trip now."
        );

    public static string Several(IReadOnlyList<TripFit> fits)
    {
        string named = string.Join(", ", fits.Select(fit => fit.Trip.Key.Id).Distinct().Take(NamedTrips));
        return $"{fits.Count} trips fit, and they differ from here on: {named}{(fits.Count > NamedTrips ? " and more" : "")}.";
    }

    public static string Unknown(DutyCommand duty) => $"The network has no {Named(duty)}.";

    /// <param name="day">The duty's own, or today.</param>
    public static string DoesNotRun(DutyCommand duty, INetwork network, DateOnly day)
    {
        string when = duty.Departure is null ? "" : " at that time";
        return Invariant($"The {Named(duty)} does not run{when} on {day:yyyy-MM-dd}. {FindExpiry(network, day)}")
            .Trim();
    }

    public static string IsOver(DutyCommand duty) => $"The {Named(duty)} has long been over. Check its 'date'.";

    /// <returns>Null on a day for which the network has a timetable.</returns>
    public static string? FindExpiry(INetwork network, DateOnly day) =>
        network.Validity is var (from, until) && (day < from || day > until)
            ? Invariant($"The network's timetable is valid from {from:yyyy-MM-dd} to {until:yyyy-MM-dd}.")
            : null;

    private static string Named(DutyCommand duty) =>
        duty.Block is { } block ? $"block '{block}'" : $"trip '{duty.Trip}'";
}
