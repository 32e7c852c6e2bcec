using System.Globalization;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Workbooks;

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
        "speed limits against",
        "gradients",
        "curvatures",
        "tunnels",
        "neutral sections",
        "coordinates",
        "ETCS braking data",
    ];

    private static readonly (string, Quantity) Position = ("position", UnitTable.Length);

    public static Track Read(string path, Action<string>? warn = null)
    {
        if (LineFile.IsOne(path))
        {
            return LineFile.Read(path).Track;
        }

        byte[] bytes = TextFile.ReadBytes(path);
        if (bytes is [(byte)'P', (byte)'K', ..])
        {
            return new TrackWorkbook(path, Sheet.ReadAll(path, bytes), warn ?? (_ => { })).Read();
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
        ReadLimits(file["speed limits"], Direction.Along, track);
        ReadLimits(file.Optional("speed limits against"), Direction.Against, track);
        Each(
            file.Optional("gradients"),
            (place, row) => track.AddSlope(place, row[0], row[1]),
            ("slope", UnitTable.Slope)
        );
        Each(
            file.Optional("tunnels"),
            (place, row) => track.AddTunnel(place, row[0], row[0] + row[1], row[2]),
            ("length", UnitTable.Length),
            ("cross section", UnitTable.Area)
        );
        Each(
            file.Optional("coordinates"),
            (place, row) => track.AddCoordinate(place, row[0], row[1], row[2]),
            ("latitude", UnitTable.Angle),
            ("longitude", UnitTable.Angle)
        );
        if (file.Optional("curvatures") is { } curvatures)
        {
            ReadCurves(curvatures, track);
        }

        if (file.Optional("neutral sections") is { } neutral)
        {
            Unit unit = neutral["unit"].AsUnit(UnitTable.Length);
            foreach (JsonInput row in neutral["values"].Rows())
            {
                double[] endsM = [.. row.Cells("from", "to").Select(end => end.Measure(UnitTable.Length, unit))];
                track.AddNeutralSection(row.Place, endsM[0], endsM[1]);
            }
        }

        double altitudeM = file.Optional("altitude") is { } altitude ? altitude.WithUnit(UnitTable.Length) : 0;
        Track built = track.Build(Metadata.Name(file, path), altitudeM, warn);
        return built with { Provenance = ProvenanceText.Read(file.Optional("metadata")) };
    }

    private static void Each(JsonInput? table, Action<string, double[]> add, params (string, Quantity)[] columns)
    {
        foreach (
            (double[] values, JsonInput source) in table is { } given
                ? given.MeasuredRows(allowUnbounded: false, [Position, .. columns])
                : []
        )
        {
            add(source.Place, values);
        }
    }

    private static void ReadLimits(JsonInput? table, Direction direction, TrackBuilder track) =>
        Each(table, (place, row) => track.AddLimit(place, direction, row[0], row[1]), ("velocity", UnitTable.Speed));

    private static void ReadStops(JsonInput stops, TrackBuilder track)
    {
        Unit unit = stops["unit"].AsUnit(UnitTable.Length);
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
                positions[i].Measure(UnitTable.Length, unit)
            );
        }
    }

    private static void ReadCurves(JsonInput table, TrackBuilder track)
    {
        List<(double[] Values, JsonInput Source)> rows = table.MeasuredRows(
            allowUnbounded: true,
            Position,
            ("radius at start", UnitTable.Length),
            ("radius at end", UnitTable.Length)
        );
        for (int i = 0; i < rows.Count; i++)
        {
            double[] row = rows[i].Values;
            double toM = i + 1 < rows.Count ? rows[i + 1].Values[0] : Math.Max(track.LastStopM, row[0] + 1);
            track.AddCurve(rows[i].Source.Place, row[0], toM, row[1], row[2]);
        }
    }
}
