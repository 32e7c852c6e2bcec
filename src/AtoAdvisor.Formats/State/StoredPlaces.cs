using System.Text.Json;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>Stretches of ground within stored files, with nothing lost or rounded.</summary>
internal static class StoredPlaces
{
    private const string Key = "place";

    public static void Place(this Utf8JsonWriter json, GroundStretch? place)
    {
        if (place is null)
        {
            return;
        }

        json.Nested(Key, () =>
        {
            json.TextIfAny("track", place.TrackId);
            json.Rows("points", place.Points, point =>
            {
                json.WriteNumberValue(point.LatitudeDeg);
                json.WriteNumberValue(point.LongitudeDeg);
            });
        });
    }

    public static GroundStretch? GroundPlace(this JsonInput parent)
    {
        if (parent.Optional(Key) is not { } place)
        {
            return null;
        }

        Location[] points = [.. place["points"].Rows().Select(ReadPoint)];
        return points.Length > 1
            ? new GroundStretch(points, place.Optional("track")?.Text())
            : throw place.Fault("should have two points or more.");
    }

    /// <summary>A stretch that runs on straight may pass the date line.</summary>
    private static Location ReadPoint(JsonInput row)
    {
        JsonInput[] cells = row.Cells("latitude", "longitude");
        return new Location(cells[0].Number(-91, 91), cells[1].Number(-360, 360));
    }
}
