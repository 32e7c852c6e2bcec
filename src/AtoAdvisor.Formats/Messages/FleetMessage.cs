using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Messages;

/// <summary>A fleet's list of restrictions. It is taken whole or not at all, since what is missing is lifted.</summary>
public static class FleetMessage
{
    // JSON's numbers are exact up to here, which leaves room for a time in milliseconds as the version.
    internal const double MostVersion = 9e15;

    /// <summary>The command that puts the list in force, or else the answer that refuses it.</summary>
    public static (Command? Command, Answer? Refusal) Read(ReadOnlySpan<byte> payload, string fleet)
    {
        try
        {
            JsonInput message = MessageFields.Parse(payload, "the fleet's list").Message;
            long version = ReadVersion(message);
            RestrictCommand[] entries = ReadEntries(message["restrictions"].Rows(Limits.ListedRestrictions));
            string? remark = entries
                .Where(entry => entry.Remark is not null)
                .Select(entry => $"Entry '{Spelling.Shorten(entry.Id)}': {entry.Remark}")
                .FirstOrDefault();
            return (new ListCommand(new RestrictionList(fleet, version, [.. entries])) { Remark = remark }, null);
        }
        catch (InputException error)
        {
            return (null, new Answer(fleet, Accepted: false, error.Message));
        }
    }

    /// <exception cref="InputException">It is too large for a vehicle.</exception>
    public static byte[] Write(RestrictionList list)
    {
        byte[] message = JsonOutput.Bytes(json =>
        {
            json.WriteNumber("schema", AdviceMessage.Schema);
            json.WriteNumber("version", list.Version);
            json.Objects("restrictions", list.Entries, entry => WriteMembers(json, entry));
        });
        return message.Length <= Limits.PayloadBytes
            ? message
            : throw new InputException(
                $"The list is larger than the limit of {Limits.PayloadBytes >> 10} kB. Shorten its ids."
            );
    }

    public static void WriteMembers(Utf8JsonWriter json, RestrictCommand entry)
    {
        json.WriteString("id", entry.Id);
        if (entry.Ends is null)
        {
            json.WriteString("track", entry.ListedTrack);
            json.Number("from_m", entry.Restriction.FromM, 3);
            json.Number("to_m", entry.Restriction.ToM, 3);
        }

        RestrictionFields.WriteEnds(json, entry.Ends);
        json.Number("speed_kmh", Units.ToKmh(entry.Restriction.SpeedMps), 6);
        json.Exact("direction", entry.Restriction.Direction?.Sign());
        json.TextIfAny("valid_from", entry.ValidFrom is { } from ? TimeText.Write(from) : null);
        json.TextIfAny("valid_until", entry.ValidUntil is { } until ? TimeText.Write(until) : null);
    }

    internal static long ReadVersion(JsonInput list) =>
        list["version"].Number(0, MostVersion) is double version && double.IsInteger(version)
            ? (long)version
            : throw list["version"].Fault("should be a whole number.");

    internal static RestrictCommand[] ReadEntries(IEnumerable<JsonInput> rows)
    {
        HashSet<string> ids = [];
        return [.. rows.Select(ReadNew)];

        RestrictCommand ReadNew(JsonInput row)
        {
            RestrictCommand entry = ReadEntry(row);
            return ids.Add(entry.Id)
                ? entry
                : throw row.Fault($"the id '{Spelling.Shorten(entry.Id)}' is there twice. Give each its own.");
        }
    }

    private static RestrictCommand ReadEntry(JsonInput row)
    {
        MessageFields fields = new(row);
        RestrictCommand entry = RestrictionFields.Read(fields, fields.Id());
        string? track = fields.Name("track")?.Trim();
        if (entry.Ends is null && string.IsNullOrEmpty(track))
        {
            throw row.Fault("give the 'track' that the positions are on.");
        }

        if (
            entry is { ValidFrom: { Date: not null } from, ValidUntil: { Date: not null } until }
            && IsSurelyBefore(until, from)
        )
        {
            throw row.Fault("'valid_until' should be after 'valid_from'.");
        }

        fields.Expect("type");
        return entry with
        {
            IsListed = true,
            ListedTrack = entry.Ends is null ? track : null,
            Remark = fields.FindRemark(),
        };
    }

    /// <summary>The vehicle's zone is not known here, and matters only if one of them has no offset.</summary>
    private static bool IsSurelyBefore(WrittenTime one, WrittenTime other)
    {
        const double WidestOffsetS = 14 * 3600;
        double doubtS = one.OffsetMinutes is null == other.OffsetMinutes is null ? 0 : WidestOffsetS;
        return one.Nearest(0, TimeZoneInfo.Utc) + doubtS <= other.Nearest(0, TimeZoneInfo.Utc);
    }
}
