using System.Security.Cryptography;
using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using static System.FormattableString;

namespace AtoAdvisor.Core.Commands;

/// <summary>
/// Makes each command apply once: a repeat is answered again, and another command under its id is refused.
/// </summary>
internal static class Receipts
{
    private const char PlainMark = '~';

    /// <returns>Null if the id is free.</returns>
    public static Answer? Find(Command command, Orders orders)
    {
        // A list has its version in place of an id.
        if (command is ListCommand { List: var list })
        {
            return orders.Fleet?.SaysSameAs(list) == true ? new Answer(command.Id, Accepted: true) : null;
        }

        if (orders.Answers.Find(answer => answer.Id == command.Id) is not { } earlier)
        {
            return null;
        }

        bool isRepeat = orders.Digests.TryGetValue(command.Id, out string? digest)
            ? digest == (digest.StartsWith(PlainMark) ? Digest(command) : ShaDigest(command))
            : MayBeRepeat(command, orders);
        return isRepeat
            ? earlier
            : new Answer(
                command.Id,
                Accepted: false,
                "This id has been used for another command, which stays in force. Send this one under a new id."
            );
    }

    public static Orders Add(Orders orders, Command command, Answer answer, Tuning tuning)
    {
        if (command is ListCommand)
        {
            return orders;
        }

        orders = orders with
        {
            Answers = orders.Answers.Add(answer),
            Digests = orders.Digests.SetItem(command.Id, Digest(command)),
        };
        if (orders.Answers.Count <= tuning.RememberedAnswers)
        {
            return orders;
        }

        // A restriction is lifted by its id, so that stays in use.
        Answer oldest = orders.Answers.Find(each =>
            !orders.Restrictions.Exists(restriction => restriction.Id == each.Id)
        )!;
        return orders with { Answers = orders.Answers.Remove(oldest), Digests = orders.Digests.Remove(oldest.Id) };
    }

    /// <summary>
    /// An answer may be stored without a digest. What bears on safety is then a repeat only if it is in force.
    /// </summary>
    private static bool MayBeRepeat(Command command, Orders orders)
    {
        RestrictCommand? underId = orders.Restrictions.Find(restriction => restriction.Id == command.Id);
        return command switch
        {
            RestrictCommand restrict => underId?.Restriction == restrict.Restriction,
            AdhesionCommand adhesion => underId is null && adhesion.Factor == orders.Adhesion,
            AuthorityCommand => false,
            _ => underId is null,
        };
    }

    /// <summary>
    /// FNV-1a. It guards against slips, and not against a sender, who may give any order anyway. A cryptographic hash
    /// would load 6 MB of libraries.
    /// </summary>
    private static string Digest(Command command)
    {
        const ulong Basis = 0xcbf29ce484222325;
        const ulong Prime = 0x100000001b3;
        ulong hash = Encoding
            .UTF8.GetBytes(Text(command) + Qualifiers(command))
            .Aggregate(Basis, (sum, next) => (sum ^ next) * Prime);
        return Invariant($"{PlainMark}{hash:x16}");
    }

    /// <summary>As stored orders may have it.</summary>
    private static string ShaDigest(Command command)
    {
        const int DigestBytes = 8;
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Text(command))), 0, DigestBytes);
    }

    /// <summary>Digests are stored, so the text of a command must stay as it is here.</summary>
    private static string Text(Command command) =>
        command switch
        {
            RetimeCommand retime => Invariant(
                $"retime {Stop(retime, retime.StopPositionM)} {retime.ByS} {Text(retime.Arrival)}"
            ),
            RestrictCommand { Ends: var (from, to) } restrict => Invariant(
                $"restrict {from.LatitudeDeg} {from.LongitudeDeg} {to.LatitudeDeg} {to.LongitudeDeg} "
            ) + Invariant($"{restrict.Restriction.SpeedMps} {Text(restrict.ValidFrom)} {Text(restrict.ValidUntil)}"),
            RestrictCommand { Restriction: var zone } restrict => Invariant(
                $"restrict {zone.FromM} {zone.ToM} {zone.SpeedMps} "
            ) + $"{Text(restrict.ValidFrom)} {Text(restrict.ValidUntil)}",
            SkipCommand skip => Invariant($"skip {Stop(skip, skip.StopPositionM)}"),
            HoldCommand hold => Invariant($"hold {Stop(hold, hold.StopPositionM)} {Text(hold.Until)}"),
            DutyCommand duty => Invariant($"duty {duty.Block}/{duty.Trip}/{duty.Date?.DayNumber} ")
                + Text(duty.Departure),
            LiftCommand lift => $"lift {lift.RestrictionId}",
            AdhesionCommand adhesion => Invariant($"adhesion {adhesion.Factor}"),
            AuthorityCommand { Authority: var given } => Invariant($"authority {given?.EndM} {Text(given?.ClearsAt)}"),
            DriverCommand driver => $"driver {driver.Driver} {driver.Name}",
            ShadowCommand shadow => $"shadow {shadow.IsOn}",
            TimetableCommand replace => $"timetable {string.Join(';', replace.Timetable.Rows.Select(Text))}",
            _ => command.GetType().Name,
        };

    /// <summary>What a <see cref="ShaDigest"/> does not cover.</summary>
    private static string Qualifiers(Command command) =>
        command switch
        {
            RestrictCommand { Restriction.Direction: { } direction } => $" {direction}",
            AdhesionCommand { ValidUntil: { } until } => $" {Text(until)}",
            DutyCommand { Train: { } train } => $" {train}",
            _ => "",
        };

    private static string Stop(Command command, double? positionM) => command.NetworkStop ?? Invariant($"{positionM}");

    private static string Text(TimetableRow row)
    {
        WrittenTime?[] times = [row.EarliestArrival, row.LatestArrival, row.EarliestDeparture, row.LatestDeparture];
        return Invariant($"{row.PositionM} {row.IsStop} {string.Join(' ', times.Select(Text))} ")
            + Invariant($"{row.MinDwellS} {row.MinSpeedMps} {row.MaxSpeedMps}");
    }

    private static string Text(WrittenTime? time) =>
        Invariant($"{time?.Date?.DayNumber}/{time?.ClockS}/{time?.OffsetMinutes}");
}
