using System.Text.Json;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.Messages;

/// <summary>The fields of a <c>restrict</c> command, which an entry of the fleet's list has too.</summary>
internal static class RestrictionFields
{
    private const double ShortestM = 0.1;

    public static RestrictCommand Read(MessageFields fields, string id)
    {
        // A sender may have keys of its own by those names, beside the positions.
        JsonInput message = fields.Message;
        bool hasPositions =
            (message.Optional("from_m") ?? message.Optional("to_m")) is not null || !message.Has("from");
        fields.Expect(hasPositions ? ["from_m", "to_m"] : ["from", "to"]);
        double fromM = hasPositions ? message["from_m"].PositionM() : 0;
        double toM = hasPositions ? message["to_m"].PositionM() : 0;
        (Location From, Location To)? ends = hasPositions ? null : ReadEnds(message);
        double speedMps = fields["speed_kmh"].Measure(UnitTable.Speed, 1, Limits.SpeedKmh);
        if (hasPositions ? Math.Abs(toM - fromM) < ShortestM : ends?.From == ends?.To)
        {
            throw message.Fault($"{(hasPositions ? "'from_m' and 'to_m'" : "'from' and 'to'")} are the same place.");
        }

        Restriction zone = new(Math.Min(fromM, toM), Math.Max(fromM, toM), speedMps)
        {
            Direction = fields.IfUnderstood("direction", ReadDirection),
        };
        return new RestrictCommand(id, zone, fields.Time("valid_from"), fields.Time("valid_until")) { Ends = ends };
    }

    public static (Location From, Location To) ReadEnds(JsonInput message) =>
        (ReadEnd(message["from"]), ReadEnd(message["to"]));

    public static void WriteEnds(Utf8JsonWriter json, (Location From, Location To)? ends)
    {
        if (ends is var (from, to))
        {
            WriteEnd(json, "from", from);
            WriteEnd(json, "to", to);
        }
    }

    private static Direction ReadDirection(JsonInput given) =>
        given.Number() switch
        {
            1 => Direction.Along,
            -1 => Direction.Against,
            _ => throw given.Fault("should be 1 or -1."),
        };

    private static Location ReadEnd(JsonInput end) =>
        new(end["latitude"].Number(-90, 90), end["longitude"].Number(-180, 180));

    private static void WriteEnd(Utf8JsonWriter json, string key, Location end) => json.Nested(key, () =>
        {
            json.Exact("latitude", end.LatitudeDeg);
            json.Exact("longitude", end.LongitudeDeg);
        });
}
