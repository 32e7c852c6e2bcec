using System.Text;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Logs;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Formats;

/// <summary>Files as people save them read like clean ones, or are refused with the cause.</summary>
public sealed class SavedFormsTests : IDisposable
{
    private const string Clean =
        "stop,arrival,departure,min_dwell_s\nHarbour,,2027-03-01T08:00:00Z,\nMill Lane,2027-03-01T08:02:00Z,2027-03-01T08:02:30Z,12.5\nHigh Moor,2027-03-01T08:05:00Z,,\n";
    private readonly Scratch _scratch = new();

    static SavedFormsTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static TheoryData<string, string> Layouts =>
        new()
        {
            { "semicolons and decimal commas", Clean.Replace(',', ';').Replace("12.5", "12,5") },
            { "tabs", Clean.Replace(',', '\t') },
            {
                "case and spaces",
                Clean
                    .Replace("stop,arrival", " STOP , Arrival ")
                    .Replace("min_dwell_s", "Min Dwell S")
                    .Replace("Mill Lane", " mill  LANE ")
            },
            { "a title and empty rows", "Monday's timetable\n\n" + Clean.Replace("\nMill", "\n,,,\n\nMill") },
            { "Windows line ends", Clean.Replace("\n", "\r\n") },
            { "old Mac line ends, and none at the end", Clean.Replace('\n', '\r').TrimEnd() },
            { "quoted numbers", Clean.Replace("12.5", "\"12.5\"") },
            { "a space for the T", Clean.Replace("01T", "01 ").Replace("Z", "") },
            { "an offset", Clean.Replace("T08", "T09").Replace("Z", "+01:00") },
            { "day first with dots", Clean.Replace("2027-03-01T", "01.03.2027 ").Replace("Z", "") },
            { "slashes and twelve hours", Clean.Replace("2027-03-01T08", "2027/3/1 8").Replace("Z", " AM") },
        };

    public void Dispose() => _scratch.Dispose();

    private IReadOnlyList<Call> Calls(byte[] bytes, Track track = null, string zone = "UTC") =>
        TimetableFile
            .Read(_scratch.Write("t.csv", bytes), track ?? ValleyTrack, TimeZoneInfo.FindSystemTimeZoneById(zone), null)
            .Near(Timetable.AnyDayS)
            .Calls;

    private IReadOnlyList<Call> Calls(string text, string zone = "UTC") =>
        Calls(Encoding.UTF8.GetBytes(text), zone: zone);

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_timetable_reads_alike_in_any_layout(string layout, string text) =>
        Assert.True(Calls(Clean).SequenceEqual(Calls(text)), layout);

    [Theory]
    [InlineData("utf-8", true, "Zürich Süd")]
    [InlineData("utf-16", true, "车站A6")]
    [InlineData("utf-16BE", true, "车站A6")]
    [InlineData("utf-16", false, "Zürich Süd")]
    [InlineData("windows-1252", false, "Zürich Süd")]
    [InlineData("gbk", false, "车站A6")]
    public void Names_survive_any_encoding(string name, bool hasMark, string stop)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        byte[] Saved(string text) =>
            [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.Replace("Mill Lane", stop))];
        Track track = TrackFile.Read(_scratch.Write("track.json", Saved(File.ReadAllText(Repo.ValleyTrack))));
        Assert.Equal(stop, Calls(Saved(Clean), track)[1].Name);
    }

    [Fact]
    public void Json_may_have_comments_trailing_commas_other_case_and_numbers_as_text()
    {
        string text = File.ReadAllText(Repo.ValleyTrain)
            .Replace("\"mass\"", "/* full */ \"Mass\"")
            .Replace("150}", "\"150\",} // tonnes\n");
        Assert.Equal(
            Fingerprint.Of(ValleyTrack, Regional),
            Fingerprint.Of(ValleyTrack, TrainFile.Read(_scratch.Write("t.json", text)))
        );
    }

    [Fact]
    public void Daylight_saving_is_counted_and_a_time_that_it_skips_or_repeats_is_refused()
    {
        IReadOnlyList<Call> spring = Calls(
            "stop,arrival,departure\n1,,2027-03-28 01:58\n2,2027-03-28 03:01,",
            "Europe/Zurich"
        );
        Assert.Equal(180, spring[1].Arrival.LatestS - spring[0].Departure.EarliestS);
        Assert.All(["2027-03-28 02:30", "2027-10-31 02:30"], time =>
            Assert.Contains(
                "daylight saving",
                Assert
                    .Throws<InputException>(() =>
                        Calls($"stop,arrival,departure\n1,,{time}\n2,2027-11-01 03:01,", "Europe/Zurich")
                    )
                    .Message
            )
        );
    }

    [Theory]
    [InlineData("Mill Lane", "Mil Lane", "Did you mean 'Mill Lane'")]
    [InlineData("departure", "departur", "Did you mean 'departure'")]
    [InlineData("2027-03-01T08:02:00Z", "01/03/2027 08:02", "line 3")]
    [InlineData("08:05:00", "07:05:00", "Times must rise")]
    [InlineData("12.5", "12,5", "5 cells")]
    public void An_ambiguous_or_wrong_timetable_is_refused_with_the_cause(string old, string wrong, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Calls(Clean.Replace(old, wrong))).Message);

    [Theory]
    [InlineData("\"gradients\"", "\"gradiants\"", "Did you mean 'gradients'")]
    [InlineData("\"permil\"", "\"permill\"", "Did you mean 'permil'")]
    [InlineData("[300, 8]", "[3000, 8]", "Sort the rows")]
    [InlineData("[[10020, 10110]]", "[[10020, 10110], [10100, 10200]]", "overlaps")]
    [InlineData("[1900, 100]", "[1900, 1000]", "unit")]
    [InlineData("[0, 1650, 4300, 7400, 9100, 11600]", "[0, 0.65, 4.3, 7.4, 9.1, 11.6]", "in km")]
    public void A_wrong_track_is_refused_with_its_file_and_the_cause(string old, string wrong, string cause) =>
        Ran.Ato("check", "--track", _scratch.Write("line.json", File.ReadAllText(Repo.ValleyTrack).Replace(old, wrong)))
            .Refuses(2, "line.json", cause);

    [Fact]
    public void A_point_that_may_group_thousands_is_refused() =>
        Assert.Contains(
            "thousands",
            Assert
                .Throws<InputException>(() =>
                    Calls("stop;arrival;departure;position_m\n1;;08:00\n;08:01;;1.200\n2;08:02")
                )
                .Message
        );

    [Fact]
    public void A_log_names_its_bad_rows_and_reads_the_rest_under_its_own_headers()
    {
        using CsvLog log = new(
            _scratch.Write("l.csv", "Zeit;Tempo;position_m\n1;36,0;0\n2;fast;10\n3;36,0\n4;36,0;30,5\n"),
            ValleyTrack,
            new Dictionary<string, string> { ["time"] = "zeit", ["speed_kmh"] = "tempo" },
            TimeZoneInfo.Utc
        );
        Assert.Equal(
            [(1, 10, 0), (4, 10, 30.5)],
            log.Entries()
                .Select(entry =>
                    (entry.Sample.Value.TimeS, entry.Sample.Value.SpeedMps.Value, entry.Sample.Value.PositionM.Value)
                )
        );
        Assert.Collection(
            log.BadRows.Named,
            fault => Assert.Contains("line 3", fault),
            fault => Assert.Contains("line 4", fault)
        );
    }

    [Fact]
    public void Every_shared_track_and_train_loads_unchanged()
    {
        string[] folders = ["public", "published"];
        string[] paths =
        [
            .. folders
                .SelectMany(folder => Directory.GetFiles(Repo.Shared(folder), "*.json", SearchOption.AllDirectories))
                .Where(path => !path.Contains("journeys")),
        ];
        Assert.True(paths.Length > 30);
        Assert.All(paths, path =>
            Assert.True(
                path.Contains("trains") ? TrainFile.Read(path).MassKg > 0 : TrackFile.Read(path).Stops.Count > 1
            )
        );
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@x,y", "\"'@x,y\"")]
    [InlineData("车站A6", "车站A6")]
    public void A_name_in_csv_cannot_become_a_formula(string name, string cell) =>
        Assert.Equal(cell, CsvOutput.Text(name));
}
