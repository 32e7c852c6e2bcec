using System.Text.Json;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>
/// What a vehicle has learned on a network. It rests on the train, and holds for any version of the lines.
/// </summary>
public static class GroundFile
{
    public const string Format = "ato-ground";
    private const int Version = 1;

    // About a centimetre.
    private const int DegreeDecimals = 7;

    public static void Write(string path, GroundModel model, Train train) =>
        OutputFile.Write(
            path,
            JsonOutput.Text(json =>
            {
                json.Format(Format, Version);
                json.WriteString("train", Fingerprint.Text(Fingerprint.OfLearningBasis(train)));
                json.Nested("vehicle", () => ModelFile.WriteMembers(json, model.Vehicle));
                json.Rows("forces", model.Forces, force => Write(json, force));
            }) + "\n"
        );

    /// <returns>Null for what was learned with another train's resistance or efficiencies.</returns>
    public static GroundModel? Read(string path, Train train)
    {
        JsonInput file = JsonInput.Read(path).RequireFormat(Format, Version);
        LearnedModel vehicle = ModelFile.ReadMembers(file["vehicle"]);
        bool isPlausible = vehicle.MassKg?.Value / train.MassKg is null or (>= 0.5 and <= 2);
        return isPlausible && file["train"].Text() == Fingerprint.Text(Fingerprint.OfLearningBasis(train))
            ? new GroundModel(vehicle, [.. file["forces"].Rows().Select(ReadForce)])
            : null;
    }

    private static void Write(Utf8JsonWriter json, PlacedForce force)
    {
        ResistanceBin bin = force.Bin;
        json.WriteStringValue(force.TrackId);
        json.Number(bin.FromM, 3);
        json.Number(bin.ToM, 3);
        json.WriteNumberValue(bin.Direction.Sign());
        json.Number(bin.ForceN, 0);
        json.Number(bin.SigmaN, 0);
        json.Number(bin.SeenS, 0);
        json.Number(1000 * force.Slope, 3);
        json.Row(() =>
        {
            foreach (Location point in force.Place?.Points ?? [])
            {
                json.Number(point.LatitudeDeg, DegreeDecimals);
                json.Number(point.LongitudeDeg, DegreeDecimals);
            }
        });
    }

    private static PlacedForce ReadForce(JsonInput row)
    {
        JsonInput[] cells = row.Cells(
            "line",
            "from_m",
            "to_m",
            "direction",
            "force_n",
            "sigma_n",
            "seen_s",
            "slope_permil",
            "place"
        );
        ResistanceBin bin = new(
            cells[1].PositionM(),
            cells[2].PositionM(),
            Directions.Between(0, cells[3].Number(-1, 1)),
            cells[4].Number(-1e7, 1e7),
            Math.Max(cells[5].Number(0, 1e7), 1),
            cells[6].Number(0, TimeText.LatestUnixS)
        );
        GroundStretch? place = cells[8].Rows().Select(degrees => degrees.Number(-360, 360)).ToArray() switch
        {
            [] => null,
            [var north, var east, var nextNorth, var nextEast] => new([new(north, east), new(nextNorth, nextEast)]),
            _ => throw row.Fault("its place should be two points, or none."),
        };
        return new PlacedForce(string.Intern(cells[0].Text()), bin, cells[7].Number(-1e3, 1e3) / 1000, place);
    }
}
