using AtoAdvisor.Formats.Trains;

namespace AtoAdvisor.Tests.Importing;

public sealed class RailtoolkitTests : ImportRig
{
    private const string Vehicles = """
        schema: https://railtoolkit.org/schema/rolling-stock.json
        vehicles:
          - {id: loco, vehicle_type: traction unit, length: 20, mass: 80, mass_traction: 60, speed_limit: 140,
             base_resistance: 2.5, rolling_resistance: 1.5, air_resistance: 6, tractive_effort: [[0, 2e5], [140, 6e4]]}
          - {id: coach, vehicle_type: passenger, length: 25, mass: 40, load_limit: 10, speed_limit: 160,
             base_resistance: 2, rolling_resistance: 0.7, air_resistance: 3}
          - {id: wagon, vehicle_type: freight, length: 15, mass: 20, load_limit: 60, speed_limit: 100,
             base_resistance: 1.4, air_resistance: 4}
        """;

    private Train Formed(string formation)
    {
        Imported(
            Files.Write("v.yaml", Vehicles),
            Files.Write("t.yaml", $"trains:\n  - id: t\n    formation: [{formation}]")
        );
        return TrainFile.Read(Files["out/train.json"]);
    }

    /// <summary>At 85 km/h, which is 100 with the head wind. Tonnes times per mille times g are newtons.</summary>
    [Theory]
    [InlineData("loco, coach, coach", 180, 0.375, 60 * 2.5 + 20 * 1.5 + 80 * 6 + 100 * (2 + 0.7 * 0.85 + 3))]
    [InlineData("loco, wagon, wagon", 240, 0.225, 60 * 2.5 + 20 * 1.5 + 80 * 6 + 160 * (1.4 + 4 * 0.85 * 0.85))]
    public void A_train_has_the_resistance_of_wende_sauthoff_and_strahl(
        string formation,
        double tonnes,
        double brakingMps2,
        double kgf
    )
    {
        Train train = Formed(formation);
        Assert.Equal((1e3 * tonnes, brakingMps2), (train.MassKg, train.MaxDecelerationMps2));
        Assert.Equal(9.81 * kgf, train.Resistance.NewtonsAt(85 / 3.6), 1.0);
    }

    [Fact]
    public void Two_locomotives_pull_together_at_the_speed_of_the_slowest_vehicle()
    {
        Train train = Formed("loco, loco, wagon");
        Assert.Equal(2 * 130e3, train.Traction.NewtonsAt(70 / 3.6), 1.0);
        Assert.Equal((100, 55), (Math.Round(3.6 * train.MaxSpeedMps), train.LengthM));
    }

    [Theory]
    [InlineData("[[500, 80, 0], [1500, 80, -4.5], [2000, 120, -4.5], [4000, 120, 0]]")]
    [InlineData(
        "[{position: 500, speed: 80, resistance: 0}, {position: 1500, resistance: -4.5}, {position: 2000, speed: 120}, {position: 4000}]"
    )]
    public void A_path_of_either_schema_becomes_a_track(string sections)
    {
        Imported(Files.Write("p.yaml", $"paths:\n  - id: p\n    characteristic_sections: {sections}"));
        Assert.Equal([500, 4000], StopsM);
        Assert.Equal((80, 120, -0.0045), (LimitKmh(1999), LimitKmh(2001), Math.Round(Track.Slopes.At(3000), 9)));
        Assert.Equal(0, Track.Provenance.AssumedLimitShare);
    }

    [Fact]
    public void A_path_whose_positions_fall_counts_from_its_start()
    {
        const string Path =
            "paths: [{id: down, characteristic_sections: [[9000, 80, 5], [7500, 60, -2], [6000, 60, 0]]}]";
        Imported(Files.Write("path.yaml", Path)).Refuses(0, "at 9000 m there");
        Assert.Equal([0, 3000], StopsM);
        Assert.Equal((80, 0.005), (LimitKmh(1400), Math.Round(Track.Slopes.At(1400), 6)));
        Assert.Equal((60, -0.002), (LimitKmh(1600), Track.Slopes.At(1600)));
    }

    [Fact]
    public void Too_many_rows_are_refused_before_the_rest_is_read()
    {
        string rows = string.Concat(Enumerable.Repeat("- 0\n", 200_100));
        Import(Files.Write("path.yaml", $"characteristic_sections:\n{rows}}}broken")).Refuses(2, "limit of 200000");
    }

    [Fact]
    public void A_vehicle_that_no_file_has_is_named() =>
        Import(Files.Write("t.yaml", "trains:\n  - id: t\n    formation: [ghost]")).Refuses(2, "line 3", "'ghost'");
}
