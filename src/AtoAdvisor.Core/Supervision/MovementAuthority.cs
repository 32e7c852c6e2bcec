using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using static System.FormattableString;

namespace AtoAdvisor.Core.Supervision;

/// <summary>The end of the authority, as a distance along the journey.</summary>
/// <param name="ClearsS">When it is expected to be extended, counted from the journey's departure.</param>
internal readonly record struct Signal(double AtM, double? ClearsS);

/// <summary>Places the authority in force on the train's way, and drops it once it lies behind.</summary>
/// <param name="passed">What <see cref="Passed"/> was before a restart.</param>
internal sealed class MovementAuthority(TimeZoneInfo zone, string? passed, Tuning tuning)
{
    /// <summary>Names the authority that has been dropped, for as long as no other has come.</summary>
    public string? Passed { get; private set; } = passed;

    public void Renew() => Passed = null;

    public bool IsDropped(AuthorityCommand? command) => command is not null && Passed == Name(command);

    /// <summary>On the track's axis. Null if the train may run on.</summary>
    public double? EndM(AuthorityCommand? command) => IsDropped(command) ? null : command?.Authority?.EndM;

    /// <returns>Null unless the authority ends before the section does.</returns>
    public Signal? Locate(AuthorityCommand? command, Journey journey, int call, in Motion motion)
    {
        if (command is not { Authority: { } authority } || IsDropped(command))
        {
            return null;
        }

        double atM = journey.DistanceAt(call, authority.EndM);
        double beyondM = journey.DistanceAt(call, motion.PositionM) - atM;
        if (beyondM > tuning.SignalMarginM + tuning.PassedSigmas * motion.PositionSigmaM)
        {
            Passed = Name(command);
            return null;
        }

        double? clearsS = authority.ClearsAt?.Nearest(motion.TimeS, zone) - journey.DepartureS;
        return atM < journey.DistanceM(journey.SectionEnd(call)) ? new Signal(atM, clearsS) : null;
    }

    private static string Name(AuthorityCommand command) => Invariant($"{command.Id} at {command.Authority?.EndM}");
}
