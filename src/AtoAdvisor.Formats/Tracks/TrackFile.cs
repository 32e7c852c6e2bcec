using System.Globalization;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Formats.Tracks;

/// <summary>Reads a TTOBench track, with the added keys, or a workbook.</summary>
public static class TrackFile
{
    private static readonly string[] Keys =
    [
        "metadata",
        "altitude",
        "stops",
        "speed limits",
        "gradients",
        "curvatures",
        "tunnels",
        "neutral sections",
        "coordinates",
        "ETCS braking data",
    ];

    private static readonly (string, Quantity) Position = ("position", Quantity.Length);

    public static Track Read(string path, Action<string>? warn = null)
    {
        byte[] bytes = TextFile.ReadBytes(path);
        if (bytes is [(byte)'P', (byte)'K', ..])
        {
            return new TrackWorkbook(path, Sheet.ReadAll(path, bytes), warn).Read();
        }

        return Read(JsonInput.Parse(TextFile.Decode(path, bytes), path), path, warn);
    }

    /// <param name="path">For messages. It names the track if its metadata does not.</param>
    public static Track Read(JsonInput file, string path, Action<string>? warn = null)
    {
        if (file.Optional("mass") is not null)
        {
            throw file.Fault("is a train, but a track is needed here.");
        }

        file.AllowOnly(Keys, warn ?? (_ => { }));
        TrackBuilder track = new(path);
        ReadStops(file["stops"].AllowOnly(["unit", "values", "names"]), track);
        Each(file["speed limits"], (place, row) => track.AddLimit(place, row[0], row[1]), ("velocity", Quantity.Speed));
        Each(
            file.Optional("gradients"),
            (place, row) => track.AddSlope(place, row[0], row[1]),
            ("slope", Quantity.Slope)
        );
        Each(
            file.Optional("tunnels"),
            (place, row) => track.AddTunnel(place, row[0], row[0] + row[1], row[2]),
            ("length", Quantity.Length),
            ("cross section", Quantity.Area)
        );
        Each(
            file.Optional("coordinates"),
            (place, row) => track.AddCoordinate(place, row[0], row[1], row[2]),
            ("latitude", Quantity.Angle),
            ("longitude", Quantity.Angle)
        );
        if (file.Optional("curvatures") is { } curvatures)
        {
            ReadCurves(curvatures, track);
        }

        if (file.Optional("neutral sections") is { } neutral)
        {
            double factor = Quantity.Length.Factor(neutral["unit"]);
            foreach (JsonInput row in neutral["values"].Rows())
            {
                JsonInput[] ends = row.Cells("from", "to");
                track.AddNeutralSection(row.Place, factor * ends[0].Number(), factor * ends[1].Number());
            }
        }

        return track.Build(
            Metadata.Name(file, path),
            file.Optional("altitude") is { } altitude ? Quantity.Length.Read(altitude) : 0,
            warn
        );
    }

    private static void Each(JsonInput? table, Action<string, double[]> add, params (string, Quantity)[] columns)
    {
        foreach (
            (double[] values, JsonInput source) in table is { } given
                ? Quantity.ReadRows(given, allowUnbounded: false, [Position, .. columns])
                : []
        )
        {
            add(source.Place, values);
        }
    }

    private static void ReadStops(JsonInput stops, TrackBuilder track)
    {
        double factor = Quantity.Length.Factor(stops["unit"]);
        JsonInput[] positions = stops["values"].Rows();
        JsonInput[]? names = stops.Optional("names")?.Rows();
        if (names is not null && names.Length != positions.Length)
        {
            throw stops.Fault($"has {positions.Length} values but {names.Length} names. Give one name for each stop.");
        }

        for (int i = 0; i < positions.Length; i++)
        {
            track.AddStop(
                positions[i].Place,
                names?[i].Text() ?? (i + 1).ToString(CultureInfo.InvariantCulture),
                factor * positions[i].Number()
            );
        }
    }

    private static void ReadCurves(JsonInput table, TrackBuilder track)
    {
        List<(double[] Values, JsonInput Source)> rows = Quantity.ReadRows(
            table,
            allowUnbounded: true,
            Position,
            ("radius at start", Quantity.Length),
            ("radius at end", Quantity.Length)
        );
        for (int i = 0; i < rows.Count; i++)
        {
            double[] row = rows[i].Values;
            double toM = i + 1 < rows.Count ? rows[i + 1].Values[0] : Math.Max(track.LastStopM, row[0] + 1);
            track.AddCurve(rows[i].Source.Place, row[0], toM, row[1], row[2]);
        }
    }
}
