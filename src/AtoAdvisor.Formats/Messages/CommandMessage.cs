using System.Text;
using System.Text.Unicode;
using AtoAdvisor.Core.Advising;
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
            return (Read(message, id, track, zone), null);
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

    private static string? ReadPseudonym(JsonInput message) =>
        message.Optional("name")?.Text() switch
        {
            { Length: > Limits.NameChars } => throw message.Fault(
                $"its 'name' is longer than {Limits.NameChars} characters."
            ),
            var name => name,
        };

    private static Command Read(JsonInput message, string id, Track track, TimeZoneInfo zone)
    {
        switch (message["type"].Choice("retime", "restrict", "lift", "timetable", "adhesion", "authority", "driver"))
        {
            case "retime":
                Allow("stop", "by_s", "arrival");
                (double? byS, WrittenTime? arrival) = (
                    message.Optional("by_s")?.Number(-WrittenTime.DayS, WrittenTime.DayS),
                    Time("arrival")
                );
                return byS is null == arrival is null
                    ? throw message.Fault("give one of 'by_s' and 'arrival'.")
                    : new RetimeCommand(
                        id,
                        track.Stops[track.Find(message["stop"].Text(), message["stop"].Place)].PositionM,
                        byS,
                        arrival
                    );
            case "restrict":
                Allow("from_m", "to_m", "speed_kmh", "valid_from", "valid_until");
                double fromM = message["from_m"].PositionM();
                double toM = message["to_m"].PositionM();
                Restriction zoneOfIt = new(
                    Math.Min(fromM, toM),
                    Math.Max(fromM, toM),
                    message["speed_kmh"].Measure(UnitTable.Speed, 1, Limits.SpeedKmh)
                );
                return Math.Abs(toM - fromM) < 0.1
                    ? throw message.Fault("'from_m' and 'to_m' are the same place.")
                    : new RestrictCommand(id, zoneOfIt, Time("valid_from"), Time("valid_until"));
            case "lift":
                Allow("restriction");
                return new LiftCommand(id, message["restriction"].Text());
            case "timetable":
                Allow("rows");
                return new TimetableCommand(id, TimetableFile.ReadRows(message["rows"], track, zone));
            case "authority":
                Allow("end_m", "clears_at");
                return new AuthorityCommand(id, ReadAuthority(message, Time("clears_at")));
            case "driver":
                Allow("kind", "name");
                return new DriverCommand(id, DriverText.Read(message["kind"]), ReadPseudonym(message));
            default:
                Allow("factor");
                return new AdhesionCommand(id, message["factor"].Number(0.3, 1));
        }

        // A sender may add keys of its own, but one that is nearly ours is a slip.
        void Allow(params string[] keys) => message.AllowOnly(["id", "type", .. keys], warn: _ => { });

        WrittenTime? Time(string key) =>
            message.Optional(key) is { } time ? TimeText.Read(time.Text(), time.Place) : null;
    }
}
