using System.Text;
using System.Text.Unicode;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Messages;

/// <summary>Reads commands, and writes their answers.</summary>
public static class CommandMessage
{
    private const string Source = "the command";
    private const double ShortestRestrictionM = 0.1;
    private static readonly string[] Types =
    [
        "retime",
        "restrict",
        "lift",
        "timetable",
        "adhesion",
        "authority",
        "driver",
        "duty",
        "skip",
        "hold",
    ];

    /// <summary>
    /// The command, or else the answer that refuses it. That answer's id is empty where the message has none.
    /// </summary>
    public static (Command? Command, Answer? Refusal) Read(ReadOnlySpan<byte> payload, Track track, TimeZoneInfo zone)
    {
        string id = "";
        try
        {
            JsonInput message =
                payload.Length > Limits.PayloadBytes
                    ? throw new InputException(Source, $"is larger than the limit of {Limits.PayloadBytes >> 10} kB.")
                : Utf8.IsValid(payload) ? JsonInput.Parse(Encoding.UTF8.GetString(payload).TrimStart('\uFEFF'), Source)
                : throw new InputException(Source, "is not UTF-8 text.");
            id = message["id"].Text() is { Length: > 0 and <= Limits.NameChars } given
                ? given
                : throw message.Fault($"its 'id' should have from 1 to {Limits.NameChars} characters.");
            message.Optional("schema")?.Number(1, AdviceMessage.Schema);
            Command command = Read(message, id, track, zone);
            return (command with { NetworkStop = FindNetworkStop(command, message, track) }, null);
        }
        catch (InputException error)
        {
            return (null, new Answer(id, Accepted: false, error.Message));
        }
    }

    public static byte[] Write(Answer answer) =>
        JsonOutput.Bytes(json =>
        {
            json.WriteNumber("schema", AdviceMessage.Schema);
            json.WriteString("id", answer.Id.Length > 0 ? answer.Id : null);
            json.WriteBoolean("accepted", answer.Accepted);
            json.WriteString("reason", answer.Reason);
        });

    /// <summary>A forgotten key must not clear a signal, so "no end" has to be said with a null.</summary>
    private static Authority? ReadAuthority(JsonInput message, WrittenTime? clearsAt)
    {
        if (!message.Has("end_m"))
        {
            throw message.Fault("give 'end_m': a position, or null for an authority without an end.");
        }

        return message.Optional("end_m") is { } end ? new Authority(end.PositionM(), clearsAt) : null;
    }

    private static string? ReadName(JsonInput message, string key) =>
        message.Optional(key)?.Text() switch
        {
            { Length: > Limits.NameChars } => throw message.Fault(
                $"its '{key}' is longer than {Limits.NameChars} characters."
            ),
            var name => name,
        };

    private static Command Read(JsonInput message, string id, Track track, TimeZoneInfo zone)
    {
        switch (message["type"].Choice(Types))
        {
            case "retime":
                Allow("stop", "by_s", "arrival");
                return ReadRetime(message, id, track);
            case "skip":
                Allow("stop");
                return new SkipCommand(id, StopOf(message["stop"], track).PositionM);
            case "hold":
                Allow("until", "stop");
                double? stopM = message.Optional("stop") is { } stop ? StopOf(stop, track).PositionM : null;
                return new HoldCommand(id, Time(message["until"])!.Value, stopM);
            case "restrict":
                Allow("from_m", "to_m", "from", "to", "speed_kmh", "valid_from", "valid_until");
                return ReadRestrict(message, id);
            case "lift":
                Allow("restriction");
                return new LiftCommand(id, message["restriction"].Text());
            case "timetable":
                Allow("rows");
                return new TimetableCommand(id, TimetableFile.ReadRows(message["rows"], track, zone));
            case "authority":
                Allow("end_m", "clears_at");
                return new AuthorityCommand(id, ReadAuthority(message, Time(message.Optional("clears_at"))));
            case "driver":
                Allow("kind", "name");
                return new DriverCommand(id, DriverText.Read(message["kind"]), ReadName(message, "name"));
            case "duty":
                Allow("block", "trip", "date", "departure");
                return ReadDuty(message, id);
            default:
                Allow("factor");
                return new AdhesionCommand(id, message["factor"].Number(0.3, 1));
        }

        // A sender may add keys of its own, but one that is nearly ours is a slip.
        void Allow(params string[] keys) => message.AllowOnly(["id", "type", .. keys], warn: _ => { });
    }

    private static string? FindNetworkStop(Command command, JsonInput message, Track track) =>
        command is RetimeCommand or SkipCommand or HoldCommand
        && message.Optional("stop") is { } name
        && StopOf(name, track) is { FeedIds.Count: > 0 } stop
            ? stop.Name
            : null;

    private static Stop StopOf(JsonInput name, Track track) => track.Stops[track.Find(name.Text(), name.Place)];

    private static WrittenTime? Time(JsonInput? given) =>
        given is { } time ? TimeText.Read(time.Text(), time.Place) : null;

    private static RetimeCommand ReadRetime(JsonInput message, string id, Track track)
    {
        double? byS = message.Optional("by_s")?.Number(-WrittenTime.DayS, WrittenTime.DayS);
        WrittenTime? arrival = Time(message.Optional("arrival"));
        return byS is null == arrival is null
            ? throw message.Fault("give one of 'by_s' and 'arrival'.")
            : new RetimeCommand(id, StopOf(message["stop"], track).PositionM, byS, arrival);
    }

    private static RestrictCommand ReadRestrict(JsonInput message, string id)
    {
        // A sender may have keys of its own by those names, beside the positions.
        bool hasPositions = message.Has("from_m") || message.Has("to_m") || !message.Has("from");
        double fromM = hasPositions ? message["from_m"].PositionM() : 0;
        double toM = hasPositions ? message["to_m"].PositionM() : 0;
        (Location From, Location To)? ends = hasPositions ? null : (ReadEnd(message["from"]), ReadEnd(message["to"]));
        double speedMps = message["speed_kmh"].Measure(UnitTable.Speed, 1, Limits.SpeedKmh);
        if (hasPositions ? Math.Abs(toM - fromM) < ShortestRestrictionM : ends?.From == ends?.To)
        {
            throw message.Fault($"{(hasPositions ? "'from_m' and 'to_m'" : "'from' and 'to'")} are the same place.");
        }

        return new RestrictCommand(
            id,
            new Restriction(Math.Min(fromM, toM), Math.Max(fromM, toM), speedMps),
            Time(message.Optional("valid_from")),
            Time(message.Optional("valid_until"))
        )
        {
            Ends = ends,
        };
    }

    private static Location ReadEnd(JsonInput end) =>
        new(end["latitude"].Number(-90, 90), end["longitude"].Number(-180, 180));

    /// <summary>A forgotten key must not end a duty, so "none" has to be said with a null.</summary>
    private static DutyCommand ReadDuty(JsonInput message, string id)
    {
        DutyCommand duty = new(id)
        {
            Block = ReadName(message, "block"),
            Trip = ReadName(message, "trip"),
            Date = message.Optional("date")?.Day(),
            Departure = Time(message.Optional("departure")),
        };
        if (duty is { Block: not null, Trip: not null } || !(message.Has("block") || message.Has("trip")))
        {
            throw message.Fault("give one of 'block' and 'trip', or null for either to have the trip recognised.");
        }

        return duty is { Departure: not null, Trip: null }
            ? throw message.Fault("'departure' goes with 'trip'.")
            : duty;
    }
}
