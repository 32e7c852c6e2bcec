using System.Collections.Immutable;
using System.IO.Hashing;
using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>
/// The orders and the progress of a journey. Each file names the timetable that it belongs to, and reads as null for
/// another.
/// </summary>
public static class StateFiles
{
    private const string OrdersFormat = "ato-orders";
    private const string ProgressFormat = "ato-progress";
    private const string ChecksumKey = "checksum";
    private const int Version = 1;

    public static void WriteOrders(string path, ulong timetable, Orders orders) =>
        Write(path, OrdersFormat, timetable, json => WriteMembers(json, orders));

    public static Orders? ReadOrders(string path, ulong timetable) =>
        ReadAnyOrders(path, timetable) is (Orders orders, IsForTimetable: true) ? orders : null;

    /// <summary>Also those of another timetable, whose restrictions, adhesion and authority still hold.</summary>
    public static (Orders Orders, bool IsForTimetable) ReadAnyOrders(string path, ulong timetable)
    {
        JsonInput file = Open(path, OrdersFormat);
        return (ReadOrders(file), IsFor(file, timetable));
    }

    public static void WriteProgress(string path, ulong timetable, Progress progress) =>
        Write(path, ProgressFormat, timetable, json => WriteMembers(json, progress));

    public static Progress? ReadProgress(string path, ulong timetable)
    {
        JsonInput file = Open(path, ProgressFormat);
        return IsFor(file, timetable) ? ReadProgress(file) : null;
    }

    internal static void WriteMembers(Utf8JsonWriter json, Orders orders)
    {
        WriteDay(json, orders);
        ILookup<bool, RestrictCommand> byTrack = orders.Restrictions.ToLookup(command => IsOnOwnTrack(command, orders));
        json.Objects("restrictions", byTrack[true], command => StoredRestrictions.WriteMembers(json, command));
        if (byTrack.Contains(false))
        {
            json.Objects("restrictions_by_place", byTrack[false], command =>
                StoredRestrictions.WriteMembers(json, command)
            );
        }

        StoredRestrictions.WriteFleet(json, orders.Fleet);
        json.Exact("adhesion", orders.Adhesion);
        json.Written("adhesion_until", orders.AdhesionUntil);
        if (orders.Authority is { Authority: { } authority } given)
        {
            json.Nested(orders.IsAuthorityElsewhere ? "authority_elsewhere" : "authority", () =>
            {
                json.WriteString("id", given.Id);
                json.Exact("end_m", authority.EndM);
                json.Written("clears_at", authority.ClearsAt);
                json.TextIfAny("direction", orders.AuthorityDirection?.Word());
                json.Place(given.Place);
            });
        }

        StoredDuty.WriteMembers(json, orders);
        if (orders.Driver is { } driver)
        {
            json.Nested("driver", () =>
            {
                json.WriteString("id", driver.Id);
                json.Word("kind", driver.Driver);
                json.TextIfAny("name", driver.Name);
            });
        }

        if (orders.Shadow is { IsOn: { } isOn } shadow)
        {
            json.Nested("shadow", () =>
            {
                json.WriteString("id", shadow.Id);
                json.WriteBoolean("on", isOn);
            });
        }

        json.Objects("other_days", orders.OtherDays, day => WriteDay(json, day));
        json.TextIfAny("track", orders.TrackId);
        if (!orders.OtherTracks.IsEmpty)
        {
            json.Objects("other_tracks", orders.OtherTracks, other => WriteMembers(json, other));
        }
    }

    internal static Orders ReadOrders(JsonInput file)
    {
        JsonInput[] restrictions =
        [
            .. file["restrictions"].Rows(),
            .. file.Optional("restrictions_by_place")?.Rows() ?? [],
        ];
        JsonInput? authority = file.Optional("authority") ?? file.Optional("authority_elsewhere");
        return ReadDay(file) with
        {
            Restrictions = [.. restrictions.Select(StoredRestrictions.Read)],
            Fleet = StoredRestrictions.ReadFleet(file),
            Adhesion = file["adhesion"].Number(0.3, 1),
            AdhesionUntil = file.Written("adhesion_until"),
            Authority = authority is { } given ? ReadAuthority(given) : null,
            AuthorityDirection = authority?.Optional("direction")?.Word<Direction>(),
            IsAuthorityElsewhere = authority is not null && file.Optional("authority") is null,
            Duty = StoredDuty.ReadDuty(file),
            Trip = StoredDuty.ReadTrip(file),
            Driver = file.Optional("driver") is { } driver ? ReadDriver(driver) : null,
            Shadow = file.Optional("shadow") is { } shadow ? new ShadowCommand(Id(shadow), shadow["on"].Flag()) : null,
            OtherDays = [.. (file.Optional("other_days")?.Rows() ?? []).Select(ReadDay)],
            TrackId = file.Optional("track")?.Text(),
            OtherTracks = [.. (file.Optional("other_tracks")?.Rows() ?? []).Select(ReadOrders)],
        };
    }

    internal static void WriteMembers(Utf8JsonWriter json, Progress progress)
    {
        json.Exact("journey_s", progress.JourneyS);
        json.WriteNumber("call", progress.Call);
        json.Exact("arrived_s", progress.ArrivedS);
        json.Exact("reaction_s", progress.ReactionS);
        json.Exact("wheel_error", progress.WheelError);
        json.WriteBoolean("sensor_at_rear", progress.IsSensorAtRear);
        json.Exact("running_reaction_s", progress.RunningReactionS);
        json.Exact("slowest_braking_s", progress.SlowestBrakingS);
        json.TextIfAny("driver_id", progress.DriverId);
        json.Exact("own_brake_share", progress.OwnBrakeShare);
        json.TextIfAny("passed_authority", progress.PassedAuthority);
    }

    internal static Progress ReadProgress(JsonInput file) =>
        new(
            file["journey_s"].Number(),
            Call(file),
            file.Optional("arrived_s")?.Number(0, TimeText.LatestUnixS),
            file.Optional("reaction_s")?.Number(0, 10),
            file["wheel_error"].Number(-0.1, 0.1)
        )
        {
            IsSensorAtRear = file.Optional("sensor_at_rear")?.Flag() ?? false,
            RunningReactionS = file.Optional("running_reaction_s")?.Number(0, 10),
            SlowestBrakingS = file.Optional("slowest_braking_s")?.Number(0, 10),
            DriverId = file.Optional("driver_id")?.Text(),
            OwnBrakeShare = file.Optional("own_brake_share")?.Number(0.1, 1),
            PassedAuthority = file.Optional("passed_authority")?.Text(),
        };

    /// <summary>The part of the orders that belongs to one day's journey.</summary>
    private static void WriteDay(Utf8JsonWriter json, Orders orders)
    {
        json.Exact("journey_s", orders.JourneyS);
        json.Timetable("timetable", orders.Timetable);
        json.Objects("retimings", orders.Retimings, retiming =>
        {
            json.WriteNumber("call", retiming.Key);
            json.Written("arrival", retiming.Value.Arrival);
            json.Exact("by_s", retiming.Value.ByS);
            json.Written("held_until", retiming.Value.HeldUntil);
            json.TrueIf("skipped", retiming.Value.IsSkipped);
        });
        json.Objects("answers", orders.Answers, answer =>
        {
            json.WriteString("id", answer.Id);
            json.TextIfAny("reason", answer.Reason);
            json.TextIfAny("digest", orders.Digests.GetValueOrDefault(answer.Id));
        });
    }

    private static Orders ReadDay(JsonInput day)
    {
        JsonInput[] answers = [.. day["answers"].Rows().DistinctBy(Id)];
        return new Orders
        {
            JourneyS = day.Optional("journey_s")?.Number(),
            Timetable = day.Timetable("timetable"),
            Retimings = day["retimings"].Rows().DistinctBy(Call).ToImmutableSortedDictionary(Call, ReadRetiming),
            Answers = [.. answers.Select(row => new Answer(Id(row), Accepted: true, row.Optional("reason")?.Text()))],
            Digests = answers
                .Where(row => row.Optional("digest") is not null)
                .ToImmutableDictionary(Id, row => row["digest"].Text()),
        };
    }

    private static Retiming ReadRetiming(JsonInput row) =>
        new(row.Written("arrival"), row["by_s"].Number(-1e6, 1e6))
        {
            HeldUntil = row.Written("held_until"),
            IsSkipped = row.Optional("skipped")?.Flag() ?? false,
        };

    /// <summary>The others are stored under keys of their own, lest an older release take their positions.</summary>
    private static bool IsOnOwnTrack(RestrictCommand command, Orders orders) =>
        command.Place is not { } place || (place.TrackId is { } id && id == (orders.TrackId ?? id));

    private static AuthorityCommand ReadAuthority(JsonInput row) =>
        new(Id(row), new Authority(row["end_m"].Number(-1e8, 1e8), row.Written("clears_at")))
        {
            Place = row.GroundPlace(),
        };

    private static DriverCommand ReadDriver(JsonInput row) =>
        new(Id(row), DriverText.Read(row["kind"]), row.Optional("name")?.Text());

    private static string Id(JsonInput row) => row["id"].Text();

    private static int Call(JsonInput row) => (int)row["call"].Number(0, Limits.TimetableRows);

    private static void Write(string path, string format, ulong timetable, Action<Utf8JsonWriter> writeMembers)
    {
        string checksum = Checksum(JsonElement.Parse(JsonOutput.Bytes(WriteContent)));
        string text = JsonOutput.Text(json =>
        {
            WriteContent(json);
            json.WriteString(ChecksumKey, checksum);
        });
        OutputFile.Write(path, text + "\n");

        void WriteContent(Utf8JsonWriter json)
        {
            json.Format(format, Version);
            json.WriteString("for_timetable", Fingerprint.Text(timetable));
            writeMembers(json);
        }
    }

    /// <summary>
    /// One changed digit leaves a file valid JSON, and only its checksum shows it. A file need not have one.
    /// </summary>
    private static JsonInput Open(string path, string format)
    {
        JsonInput file = JsonInput.Read(path).RequireFormat(format, Version);
        bool isDamaged = file.Optional(ChecksumKey) is { } stored && !Fits(file.Element, stored.Text());
        return isDamaged ? throw file.Fault("is damaged: it does not fit its checksum.") : file;
    }

    private static bool Fits(JsonElement file, string checksum)
    {
        try
        {
            return Checksum(file) == checksum;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // Text that is no Unicode cannot be written out again, and was never written by us.
            return false;
        }
    }

    /// <summary>Of the content, however it is laid out.</summary>
    private static string Checksum(JsonElement file)
    {
        byte[] content = JsonOutput.Bytes(json =>
        {
            foreach (JsonProperty member in file.EnumerateObject().Where(member => !member.NameEquals(ChecksumKey)))
            {
                member.WriteTo(json);
            }
        });
        return Fingerprint.Text(XxHash3.HashToUInt64(content));
    }

    private static bool IsFor(JsonInput file, ulong timetable) =>
        file["for_timetable"].Text() == Fingerprint.Text(timetable);
}
