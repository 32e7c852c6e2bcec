using System.Buffers.Binary;

namespace AtoAdvisor.Tests.Importing;

/// <summary>A railway of 12 km that runs east over made-up ground.</summary>
public sealed class HeightTests : MapRig
{
    private const double LengthM = 12_000;

    private double SteepestPermil => 1000 * Track.Slopes.Steps.Max(step => Math.Abs(step.Value));

    private double RiseM => Track.Slopes.IntegralTo(LengthM) - Track.Slopes.IntegralTo(0);

    private Ran Lay(string heights, string middleTags = "") =>
        Imported(
            Map(
                Node(1, 0),
                Node(2, 4000),
                Node(3, 8000),
                Node(4, LengthM),
                Way(11, [1, 2]),
                Way(12, [2, 3], middleTags),
                Way(13, [3, 4]),
                Route([1, 4], [11, 12, 13])
            ),
            heights,
            "--relation",
            "7",
            "--json"
        );

    private static byte[] Tile(Func<double, double> groundM)
    {
        const int Side = 1201;
        short[] row =
        [
            .. Enumerable.Range(0, Side).Select(column => (short)Math.Round(groundM((column / 1200.0 - 0.5) * EastM))),
        ];
        byte[] bytes = new byte[2 * Side * Side];
        for (int cell = 0; cell < Side * Side; cell++)
        {
            BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(2 * cell), row[cell % Side]);
        }

        return bytes;
    }

    /// <summary>
    /// Little-endian floats in one strip: 3 rows of 0.01° from 10.4° E, so the pixels' middles are half a cell in.
    /// </summary>
    private static byte[] GeoTiff(
        Func<double, double> groundM,
        ushort model = 2,
        string metadata = "",
        ushort unit = 9001
    )
    {
        const int Columns = 3000;
        const double CellDeg = 0.0001;
        MemoryStream file = new();
        BinaryWriter data = new(file);
        data.Write("II*\0\0\0\0\0"u8);
        for (int cell = 0; cell < 3 * Columns; cell++)
        {
            data.Write((float)groundM((CellDeg * (cell % Columns + 0.5) - 0.1) * EastM));
        }

        int scaleAt = (int)file.Position;
        Array.ForEach([CellDeg, CellDeg, 0, 0, 0, 0, 10.4, 0.5 + 1.5 * CellDeg, 0], data.Write);
        int keysAt = (int)file.Position;
        Array.ForEach<ushort>([1, 1, 0, 2, 1024, 0, 1, model, 4099, 0, 1, unit], data.Write);
        int textAt = (int)file.Position;
        byte[] text = System.Text.Encoding.ASCII.GetBytes($"<GDALMetadata>{metadata}</GDALMetadata>\0");
        data.Write(text);
        int directoryAt = (int)file.Position;
        (ushort Tag, ushort Type, int Count, int Value)[] tags =
        [
            (256, 3, 1, Columns),
            (257, 3, 1, 3),
            (258, 3, 1, 32),
            (262, 3, 1, 1),
            (273, 4, 1, 8),
            (279, 4, 1, 12 * Columns),
            (339, 3, 1, 3),
            (33550, 12, 3, scaleAt),
            (33922, 12, 6, scaleAt + 24),
            (34735, 3, 12, keysAt),
            (42112, 2, text.Length, textAt),
        ];
        data.Write((ushort)tags.Length);
        foreach ((ushort tag, ushort type, int count, int value) in tags)
        {
            data.Write(tag);
            data.Write(type);
            data.Write(count);
            data.Write(value);
        }

        data.Write(0);
        file.Position = 4;
        data.Write(directoryAt);
        return file.ToArray();
    }

    [Fact]
    public void An_even_climb_is_found_under_noise_that_alone_would_be_far_steeper()
    {
        Random woods = new(1);
        Lay(Zip("tile.zip", ("N00E010.hgt", Tile(atM => 900 + 0.008 * atM + 8 * woods.NextDouble()))));
        Assert.Equal(96, RiseM, 5.0);
        Assert.InRange(SteepestPermil, 8, 15);
    }

    [Theory]
    [InlineData("tunnel=yes", 150)]
    [InlineData("bridge=viaduct", -60)]
    public void A_tunnel_or_a_viaduct_runs_straight_and_does_not_count_as_known(string structure, double hillM)
    {
        double Ground(double atM) => 900 + 0.005 * atM + hillM * Math.Max(1 - Math.Abs(atM - 6000) / 1900, 0);
        Ran ran = Lay(Files.Write("N00E010.hgt", Tile(Ground)), structure);
        Assert.InRange(SteepestPermil, 5, 6);
        Assert.Equal(66, ran.Json.Number("gradients_known_percent"), 1.0);
    }

    [Fact]
    public void A_cliff_is_cut_to_the_ruling_gradient_and_its_height_is_kept()
    {
        Ran ran = Lay(Files.Write("N00E010.hgt", Tile(atM => atM < 6000 ? 100 : 180)));
        Assert.Equal(25, SteepestPermil, 0.05);
        Assert.Equal(80, RiseM, 1.0);
        Assert.Contains("cut to 25‰", ran.Error);
    }

    [Fact]
    public void A_geotiff_is_read_at_its_place_and_its_voids_are_bridged()
    {
        Lay(Files.Write("ground.tif", GeoTiff(atM => atM is > 3000 and < 3500 ? -9999 : 200 - 0.01 * atM)));
        Assert.Equal(200, Track.AltitudeM, 0.02);
        Assert.Equal(-120, RiseM, 0.1);
        Assert.Equal(10, SteepestPermil, 0.1);
    }

    [Theory]
    [InlineData("""<Item role="scale">0.1</Item><Item role="offset">-50</Item>""", 9001, 150, 5)]
    [InlineData("""<Item role="unittype">feet</Item>""", 9001, 609.6, 15.24)]
    [InlineData("", 1033, 20, 0.5)]
    public void A_geotiffs_scale_offset_and_unit_count(string metadata, ushort unit, double startM, double permil)
    {
        Lay(Files.Write("ground.tif", GeoTiff(atM => 2000 + 0.05 * atM, metadata: metadata, unit: unit)));
        Assert.Equal(startM, Track.AltitudeM, 0.2);
        Assert.Equal(permil, SteepestPermil, 0.1);
    }

    [Fact]
    public void Heights_in_an_unknown_unit_are_refused()
    {
        byte[] tiff = GeoTiff(_ => 0, metadata: """<Item role="unittype">fathom</Item>""");
        Import(Feed(), Files.Write("ground.tif", tiff), "--trip", "t").Refuses(2, "'fathom'");
    }

    [Fact]
    public void Heights_of_another_place_leave_the_line_level_and_that_is_said()
    {
        Assert.Contains("cover no part of the line", Lay(Files.Write("S01W010.hgt", Tile(atM => atM / 100))).Error);
        Assert.Equal(0, SteepestPermil);
    }

    [Fact]
    public void A_projected_grid_is_refused_with_the_way_to_convert_it() =>
        Import(Feed(), Files.Write("utm.tif", GeoTiff(_ => 0, model: 1)), "--trip", "t").Refuses(2, "gdalwarp");
}
