using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Replaying;

public sealed class RowTests : LogRig
{
    public static TheoryData<string> Orders => ["newest first", "a late block", "swapped pairs"];

    [Theory]
    [MemberData(nameof(Orders))]
    public void Rows_out_of_order_give_the_same_replay(string order)
    {
        IEnumerable<Sample> written = order switch
        {
            "newest first" => Samples.Reverse(),
            "a late block" => [.. Samples[..900], .. Samples[1200..1700], .. Samples[900..1200], .. Samples[1700..]],
            _ => Samples
                .Chunk(7)
                .SelectMany(part => part.Length < 3 ? part : [part[0], part[2], part[1], .. part[3..]]),
        };

        Assert.Equal(Ato("replay", WriteMetered(Samples)).Out, Ato("replay", WriteMetered(written)).Out);
    }

    [Fact]
    public void A_clock_that_is_set_back_does_not_mix_two_parts_of_the_journey()
    {
        IEnumerable<Sample> written = Samples.Select(
            (sample, i) => sample with { TimeS = sample.TimeS - (i > 1650 ? 100.1 : 0) }
        );

        AssertWholeJourney(Ato("replay", WriteMetered(written)).Json);
    }

    [Theory]
    [InlineData("NaN")]
    [InlineData("-1")]
    [InlineData("null")]
    public void A_missing_speed_empties_its_cell_and_keeps_its_row(string missing)
    {
        IEnumerable<string> rows = Samples.Select(sample =>
            sample.SpeedMps < 1 ? $"{Time(sample)},{sample.PositionM:F2},{missing}" : Motion(sample)
        );

        JsonElement replay = Ato("replay", Write("time,position_m,speed_ms", rows)).Json;

        AssertWholeJourney(replay);
        Assert.Equal((0, Samples.Length), (replay.Number("bad_rows"), replay.Number("samples")));
    }

    [Theory]
    [InlineData("time,position_m,speed_ms")]
    [InlineData("time,position_m,other")]
    [InlineData("time,other,speed_ms")]
    public void A_logger_may_write_nothing_while_the_train_stands(string header)
    {
        Sample[] moving =
        [
            Samples[0],
            .. Samples.Where((sample, i) => i % 5 == 0 && sample.SpeedMps > 1.5),
            Samples[^1] with
            {
                TimeS = Samples[^1].TimeS + 20,
            },
        ];

        JsonElement replay = Ato("replay", Write(header, moving.Select(Motion))).Json;

        AssertWholeJourney(replay);
        Assert.Equal(
            Ato("replay", WriteMetered(Samples)).Json.Number("totals.time_s"),
            replay.Number("totals.time_s"),
            15.0
        );
    }

    [Fact]
    public void A_header_in_knots_wins_over_the_name_that_it_is_given()
    {
        string log = Write(
            "time,SOG_knots",
            Samples.Select(sample => $"{Time(sample)},{sample.SpeedMps * 3600 / 1852:F3}")
        );

        Ran ran = Ato("replay", log, "--column", "speed_kmh=SOG_knots");

        ran.Refuses(0, "is read in knots");
        AssertWholeJourney(ran.Json);
    }

    [Theory]
    [InlineData("", 0, "line 2,")]
    [InlineData("", 1, "line 3,")]
    [InlineData("Unit 12\n\n", 0, "line 4,")]
    public void A_bad_row_is_named_by_its_own_line(string title, int bad, string line) =>
        Ato(
                "replay",
                Write(
                    $"{title}time,position_m,speed_ms",
                    Samples[..900].Select((sample, i) => Motion(i == bad ? sample with { SpeedMps = 999 } : sample))
                )
            )
            .Refuses(0, line);

    [Theory]
    [InlineData("time,position_m,speed_ms", "12,0", "never moves")]
    [InlineData("time,latitude,longitude", "8,47", "none of its positions lies on the track")]
    public void A_log_without_a_run_is_refused_with_its_cause(string header, string cells, string cause) =>
        Ato("replay", Write(header, Samples[..300].Select(sample => $"{Time(sample)},{cells}"))).Refuses(2, cause);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_train_that_turns_back_loses_no_row_and_no_stop(bool logsOldEnd)
    {
        Scenario story = ScenarioFile.Read(Repo.File("hil-sim/stories/there-and-back.json"), TimeZoneInfo.Utc);
        Sample[] samples = Record(story with { Sensors = SensorKind.Pato }).Samples;
        double lengthM = story.Train.LengthM;
        int turn = Enumerable
            .Range(1, samples.Length)
            .First(i => samples[i - 1].PositionM - samples[i].PositionM > lengthM / 2);

        JsonElement replay = Ato(
            "replay",
            WriteMetered(
                samples.Select(
                    (sample, i) =>
                        logsOldEnd && i >= turn ? sample with { PositionM = sample.PositionM + lengthM } : sample
                )
            )
        ).Json;

        Assert.Equal(0, replay.Number("bad_rows"));
        Assert.Equal(
            ["Harbour", "High Moor", "Mill Lane"],
            replay.At("sections").EnumerateArray().Select(each => each.Text("from"))
        );
        Assert.Equal(4300 - lengthM, replay.Number("sections.1.start_m"), 1.0);
    }

    [Theory]
    [InlineData("", "</trkseg></trk></gpx>", 0)]
    [InlineData("<extensions><x:speed>{0:F2}</x:speed></extensions>", "<trkpt lat=\"47", 1)]
    public void A_phone_s_GPX_is_read_with_or_without_speeds_and_as_far_as_it_goes(string speed, string end, int bad)
    {
        IEnumerable<string> points = Samples
            .Where((sample, i) => i % 5 == 0 && sample.TimeS < Railway.ValleyDepartureS + 140)
            .Select(sample =>
                $"""<trkpt lat="47" lon="{Railway.FixAt(sample.PositionM.Value).LongitudeDeg:F7}"><ele>3</ele><time>{Time(sample)}</time>"""
                + $"{string.Format(null, speed, sample.SpeedMps)}</trkpt>"
            );
        const string Head =
            """<?xml version="1.0"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1" xmlns:x="urn:x"><trk><trkseg>""";

        JsonElement replay = Ato("replay", Write(Head, points.Append(end), "ride.gpx")).Json;

        Assert.Equal(
            ("Harbour", "Mill Lane", bad),
            (replay.Text("sections.0.from"), replay.Text("sections.0.to"), (int)replay.Number("bad_rows"))
        );
        Assert.Equal(116, replay.Number("sections.0.time_s"), 5.0);
    }

    [Theory]
    [InlineData("<kml/>", "no GPX file")]
    [InlineData("<gpx><trkpt lat=\"47\" lon=\"8\"/></gpx>", "has no time")]
    [InlineData("<!DOCTYPE gpx [<!ENTITY a \"b\">]><gpx/>", "XML is broken")]
    public void Other_XML_is_refused(string text, string cause) =>
        Ato("replay", Files.Write("x.gpx", text)).Refuses(2, cause);

    [Fact]
    public void What_a_driver_can_save_is_what_the_savings_say_and_less_than_the_optimum_saves()
    {
        string log = WriteMetered(
            Record(Railway.Valley with { Driver = HilSim.Drivers.DriverKind.Ignores, SteadyMps = [20] }).Samples
        );

        JsonElement totals = Ato("replay", log).Json.At("totals");

        JsonElement recorded = Ato("savings", "--timetable", Repo.ValleyTimetable, "--log", log).Json.At("recorded");
        Assert.Equal(
            recorded.Number("recorded_kwh") - recorded.Number("advised_kwh"),
            totals.Number("driver_could_save_kwh"),
            0.1
        );
        Assert.InRange(totals.Number("driver_could_save_kwh"), 0.5, totals.Number("could_save_kwh") - 0.5);
    }
}
