using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>Restrictions and the fleet's list of them within stored files, with nothing lost or rounded.</summary>
internal static class StoredRestrictions
{
    public static void WriteMembers(Utf8JsonWriter json, RestrictCommand command)
    {
        json.WriteString("id", command.Id);
        json.Exact("from_m", command.Restriction.FromM);
        json.Exact("to_m", command.Restriction.ToM);
        json.Exact("speed_ms", command.Restriction.SpeedMps);
        json.TextIfAny("direction", command.Restriction.Direction?.Word());
        json.Written("valid_from", command.ValidFrom);
        json.Written("valid_until", command.ValidUntil);
        json.Place(command.Place);
    }

    public static RestrictCommand Read(JsonInput row)
    {
        Restriction zone = new(
            row["from_m"].Number(-1e8, 1e8),
            row["to_m"].Number(-1e8, 1e8),
            row["speed_ms"].Number(0.1, 1e3)
        )
        {
            Direction = row.Optional("direction")?.Word<Direction>(),
        };
        return new RestrictCommand(row["id"].Text(), zone, row.Written("valid_from"), row.Written("valid_until"))
        {
            Place = row.GroundPlace(),
        };
    }

    public static void WriteFleet(Utf8JsonWriter json, RestrictionList? list)
    {
        if (list is null)
        {
            return;
        }

        json.Nested("fleet", () =>
        {
            json.WriteString("name", list.Name);
            json.WriteNumber("version", list.Version);
            json.Objects("restrictions", list.Entries, entry =>
            {
                WriteMembers(json, entry);
                json.TextIfAny("track", entry.ListedTrack);
                RestrictionFields.WriteEnds(json, entry.Ends);
            });
        });
    }

    public static RestrictionList? ReadFleet(JsonInput file) =>
        file.Optional("fleet") is { } list
            ? new RestrictionList(
                list["name"].Text(),
                FleetMessage.ReadVersion(list),
                [.. list["restrictions"].Rows().Select(ReadEntry)]
            )
            : null;

    private static RestrictCommand ReadEntry(JsonInput row)
    {
        (Location, Location)? ends = row.Has("from") ? RestrictionFields.ReadEnds(row) : null;
        return Read(row) with { IsListed = true, ListedTrack = row.Optional("track")?.Text(), Ends = ends };
    }
}
