using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Sfera.Live;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;

namespace AtoAdvisor.Formats.Messages;

/// <summary>Reads commands, and writes their answers.</summary>
public static class CommandMessage
{
    private const int MostReasonChars = 1000;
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
        "shadow",
    ];

    /// <summary>
    /// The command, or else the answer that refuses it. That answer's id is empty where the message has none.
    /// </summary>
    public static (Command? Command, Answer? Refusal) Read(ReadOnlySpan<byte> payload, Track track, TimeZoneInfo zone)
    {
        string id = "";
        try
        {
            MessageFields fields = MessageFields.Parse(payload, "the command");
            id = fields.Id();
            fields.Optional("schema")?.Number(1, AdviceMessage.Schema);
            Command command = Read(fields, id, track, zone);
            return (
                command with
                {
                    NetworkStop = FindNetworkStop(command, fields, track),
                    Remark = fields.FindRemark(),
                },
                null
            );
        }
        catch (InputException error)
        {
            return (null, new Answer(id, Accepted: false, Spelling.Shorten(error.Message, MostReasonChars)));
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

    private static Command Read(MessageFields fields, string id, Track track, TimeZoneInfo zone) =>
        fields["type"].Choice(Types) switch
        {
            "retime" => ReadRetime(fields, id, track),
            "skip" => new SkipCommand(id, StopOf(fields["stop"], track).PositionM),
            "hold" => new HoldCommand(
                id,
                MessageFields.ReadTime(fields["until"]),
                fields.Optional("stop") is { } stop ? StopOf(stop, track).PositionM : null
            ),
            "restrict" => RestrictionFields.Read(fields, id),
            "lift" => new LiftCommand(id, fields.Name("restriction") ?? fields["restriction"].Text()),
            "timetable" => new TimetableCommand(id, TimetableFile.ReadRows(fields["rows"], track, zone)),
            "authority" => new AuthorityCommand(id, ReadAuthority(fields)),
            "driver" => new DriverCommand(id, DriverText.Read(fields["kind"]), fields.Name("name")),
            "duty" => ReadDuty(fields, id),
            "shadow" => new ShadowCommand(id, ReadShadow(fields)),
            _ => new AdhesionCommand(id, fields["factor"].Number(0.3, 1))
            {
                ValidUntil = fields.IfUnderstood("valid_until", MessageFields.ReadTime),
            },
        };

    /// <summary>A forgotten key must not clear a signal, so "no end" has to be said with a null.</summary>
    private static Authority? ReadAuthority(MessageFields fields)
    {
        if (!fields.Message.Has("end_m"))
        {
            throw fields.Message.Fault("give 'end_m': a position, or null for an authority without an end.");
        }

        WrittenTime? clearsAt = fields.Time("clears_at");
        return fields.Optional("end_m") is { } end ? new Authority(end.PositionM(), clearsAt) : null;
    }

    private static bool? ReadShadow(MessageFields fields) =>
        fields.Message.Has("on")
            ? fields.Optional("on")?.Flag()
            : throw fields.Message.Fault("give 'on': true, false, or null to go by the setting Shadow.");

    private static string? FindNetworkStop(Command command, MessageFields fields, Track track) =>
        command is RetimeCommand or SkipCommand or HoldCommand
        && fields.Optional("stop") is { } name
        && StopOf(name, track) is { FeedIds.Count: > 0 } stop
            ? stop.Name
            : null;

    private static Stop StopOf(JsonInput name, Track track) => track.Stops[track.Find(name.Text(), name.Place)];

    private static RetimeCommand ReadRetime(MessageFields fields, string id, Track track)
    {
        double? byS = fields.Optional("by_s")?.Number(-WrittenTime.DayS, WrittenTime.DayS);
        WrittenTime? arrival = fields.Time("arrival");
        return byS is null == arrival is null
            ? throw fields.Message.Fault("give one of 'by_s' and 'arrival'.")
            : new RetimeCommand(id, StopOf(fields["stop"], track).PositionM, byS, arrival);
    }

    /// <summary>A forgotten key must not end a duty, so "none" has to be said with a null.</summary>
    private static DutyCommand ReadDuty(MessageFields fields, string id)
    {
        JsonInput message = fields.Message;
        if (message.Has("train") && !message.Has("block") && !message.Has("trip"))
        {
            return ReadTrain(fields, id);
        }

        DutyCommand duty = new(id)
        {
            Block = fields.Name("block"),
            Trip = fields.Name("trip"),
            Date = fields.Optional("date")?.Day(),
            Departure = fields.Time("departure"),
        };
        if (duty is { Block: not null, Trip: not null } || !(message.Has("block") || message.Has("trip")))
        {
            throw message.Fault(
                "give one of 'block' and 'trip', or null for either to have the trip recognised. SFERA takes 'train'."
            );
        }

        return duty is { Departure: not null, Trip: null }
            ? throw message.Fault("'departure' goes with 'trip'.")
            : duty;
    }

    private static DutyCommand ReadTrain(MessageFields fields, string id)
    {
        if (fields.Optional("train") is not { } given)
        {
            return new DutyCommand(id);
        }

        string text =
            fields.Optional("date") is { } date && !given.Text().Contains('_')
                ? $"{given.Text()}_{DayText.Of(date.Day())}"
                : given.Text();
        var train = SferaTrainId.Read(text, given.Place);
        return new DutyCommand(id) { Train = train.Number, Date = train.Date };
    }
}
