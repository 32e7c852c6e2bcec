namespace AtoAdvisor.Tests.Importing;

/// <summary>Maps as they are really drawn and served.</summary>
public sealed class MapDoubtTests : MapRig
{
    private static readonly string[] Ends = [Node(1, 0, tags: "name=West"), Node(2, 3000, tags: "name=East")];

    [Theory]
    [InlineData("railway=light_rail", 0, 15, "", 80)]
    [InlineData("", 0, 4, "", 80)]
    [InlineData("", 4, 0, "", 160)]
    [InlineData("", 2.5, -1.5, "", 80)]
    [InlineData("railway:preferred_direction=backward", 1, -3, "railway:preferred_direction=forward", 160)]
    public void Of_two_tracks_the_trains_own_counts_and_in_doubt_the_slower(
        string slowTags,
        double slowM,
        double fastM,
        string fastTags,
        double kmh
    )
    {
        string[] slow = [Node(1, -300, slowM), Node(2, 3300, slowM), Way(11, [1, 2], $"maxspeed=80|{slowTags}")];
        string[] fast = [Node(3, -300, fastM), Node(4, 3300, fastM), Way(12, [3, 4], $"maxspeed=160|{fastTags}")];
        Imported(Feed(), Map([.. fast, .. slow]), "--trip", "t");
        Assert.Equal(kmh, LimitKmh(1500));
    }

    [Theory]
    [InlineData("maxspeed=100|maxspeed:conditional=60 @ (22:00-06:00)", 60, "maxspeed:conditional=60")]
    [InlineData("maxspeed=100|maxspeed:conditional=140 @ dry", 100, "maxspeed:conditional=140")]
    [InlineData("maxspeed=100|maxspeed:freight=60", 100, "maxspeed:freight=60 is for some trains only")]
    [InlineData("maxspeed=sight", 120, "maxspeed=sight is not understood")]
    [InlineData("maxspeed=walk", 5, "maxspeed=walk")]
    public void A_limit_that_is_not_plain_is_named(string tags, double kmh, string said)
    {
        Imported(Map([.. Ends, Way(11, [1, 2], tags), Route([1, 2], [11])]), "--relation", "7").Refuses(0, said);
        Assert.Equal(kmh, LimitKmh(1500));
    }

    [Fact]
    public void A_way_that_is_left_out_for_its_tags_is_named()
    {
        string[] ways = [Node(3, 4000), Way(11, [1, 2]), Way(12, [2, 3], "railway=construction")];
        Imported(Map([.. Ends, .. ways, Route([1, 2], [11, 12])]), "--relation", "7")
            .Refuses(0, "Way 12 of the route is left out, since it has railway=construction");
    }

    [Fact]
    public void A_platform_is_a_stop_where_it_has_no_stop_position()
    {
        string[] platforms =
        [
            Node(3, 40, 4, "name=West 1"),
            Node(4, 1000, 4, "name=Point"),
            Node(5, 1900, 4),
            Node(6, 2100, 4),
            Way(12, [5, 6], "railway=platform|name=Long"),
        ];
        string members = Member("node", 3) + Member("node", 4) + Member("way", 12);
        string route = Route([1, 2], [11])
            .Replace("""<member type="node" ref="2" """, $"""{members}<member type="node" ref="2" """);

        Imported(Map([.. Ends, .. platforms, Way(11, [1, 2]), route]), "--relation", "7").Refuses(0, "2 platforms");

        Assert.Equal(["West", "Point", "Long", "East"], Track.Stops.Select(stop => stop.Name));
        Assert.Equal([0, 1000, 2000, 3000], StopsM);

        static string Member(string type, int id) => $"""<member type="{type}" ref="{id}" role="platform"/>""";
    }

    [Theory]
    [InlineData(11, 12, 12, 13)]
    [InlineData(11, 12, 13)]
    [InlineData(13, 11, 12)]
    public void A_route_goes_into_a_terminus_and_out_again(params int[] ways)
    {
        string[] nodes = [Node(3, 2000), Node(4, 3100), Node(5, 800, 500, "name=North")];
        string[] tracks =
        [
            Way(11, [1, 3]),
            Way(12, [3, 2, 4], "maxspeed:forward=40|maxspeed:backward=60"),
            Way(13, [3, 5]),
        ];
        Imported(Map([.. Ends, .. nodes, .. tracks, Route([1, 2, 5], ways)]), "--relation", "7");
        Assert.Equal([0, 3000, 5300], StopsM);
        Assert.Equal([40, 60], new[] { 2900.0, 3100 }.Select(atM => LimitKmh(atM)));
    }

    [Theory]
    [InlineData(
        """
            <osm><relation id="7"><member type="node" ref="1" role="stop" WEST/><member type="node" ref="2" role="stop" EAST/>
            <member type="way" ref="3" role=""><nd WEST/><nd MIDDLE/></member>
            <member type="way" ref="4" role=""><nd MIDDLE/><nd EAST/><nd/></member><tag k="route" v="tram"/></relation></osm>
            """
    )]
    [InlineData(
        """
            <osm><relation id="7"><member type="node" ref="1" role="stop"/><member type="node" ref="2" role="stop"/>
            <member type="way" ref="3" role=""/><tag k="route" v="tram"/></relation>
            <way id="3"><nd ref="1"/><nd ref="2"/></way><node id="1" WEST/><node id="2" EAST/></osm>
            """
    )]
    [InlineData(
        """
            {"elements": [{"type": "relation", "id": 7, "tags": {"route": "tram"}, "members": [
            {"type": "node", "ref": 1, "role": "stop", WEST}, {"type": "node", "ref": 2, "role": "stop", EAST},
            {"type": "way", "ref": 3, "role": "", "geometry": [null, {WEST}, {EAST}]}]}]}
            """
    )]
    public void What_overpass_writes_is_read(string text)
    {
        foreach ((string name, int eastM) in new[] { ("WEST", 0), ("MIDDLE", 1000), ("EAST", 3000) })
        {
            string place = text.StartsWith('<')
                ? $"lat=\"0.5\" lon=\"{Longitude(eastM)}\""
                : $"\"lat\": 0.5, \"lon\": {Longitude(eastM)}";
            text = text.Replace(name, place);
        }

        string map = Files.Write("export", text);
        Import(map).Refuses(2, "--relation 7");
        Imported(map, "--relation", "7");
        Assert.Equal([0, 3000], StopsM);
    }

    [Fact]
    public void An_answer_that_overpass_broke_off_is_refused()
    {
        string map = Map([
            .. Ends,
            Way(11, [1, 2]),
            Route([1, 2], [11]),
            "<remark> runtime error: Query timed out </remark>",
        ]);
        Import(map, "--relation", "7").Refuses(2, "is incomplete", "timed out");
    }

    [Fact]
    public void A_pbf_needs_no_more_metadata_than_it_has()
    {
        string[] words = ["", "railway", "rail", "route", "train", "stop"];
        byte[] versionsOnly = Field(5, Packed(1, 1, 1));
        byte[] nodes = Field(
            2,
            [.. Packed(1, 2, 2), .. versionsOnly, .. Packed(8, 10_000_000, 0), .. Packed(9, 210_000_000, 539_010)]
        );
        byte[] way = Field(3, [8, 3, .. Packed(2, 1), .. Packed(3, 2), .. Packed(8, 2, 2)]);
        byte[] route = Field(
            4,
            [
                8,
                7,
                .. Packed(2, 3),
                .. Packed(3, 4),
                .. Packed(8, 5, 5, 0),
                .. Packed(9, 2, 2, 2),
                .. Packed(10, 0, 0, 1),
            ]
        );
        byte[] table = Field(1, [.. words.SelectMany(word => Field(1, Ascii(word)))]);
        byte[] block = [.. table, .. Field(2, nodes), .. Field(2, way), .. Field(2, route)];

        Imported(Files.Write("map.pbf", [.. Blob("OSMHeader", []), .. Blob("OSMData", block)]), "--relation", "7");

        Assert.Equal([0, 3000], StopsM);
    }

    private static byte[] Ascii(string text) => System.Text.Encoding.ASCII.GetBytes(text);

    private static byte[] Varint(long value) =>
        value < 0x80 ? [(byte)value] : [(byte)(value | 0x80), .. Varint(value >> 7)];

    private static byte[] Field(int number, byte[] bytes) =>
        [(byte)(number << 3 | 2), .. Varint(bytes.Length), .. bytes];

    /// <summary>A signed number is written doubled.</summary>
    private static byte[] Packed(int number, params long[] values) => Field(number, [.. values.SelectMany(Varint)]);

    private static byte[] Blob(string type, byte[] content)
    {
        byte[] blob = Field(1, content);
        byte[] header = [.. Field(1, Ascii(type)), 3 << 3, .. Varint(blob.Length)];
        return [0, 0, 0, (byte)header.Length, .. header, .. blob];
    }
}
