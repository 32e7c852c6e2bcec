using System.IO.Compression;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;

namespace AtoAdvisor.Tests.Formats;

/// <summary>One step past each limit of a file or a message.</summary>
public sealed class LimitTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private Ran Track(string old, string replacement) =>
        Ran.Ato(
            "check",
            "--track",
            _scratch.Write("t.json", File.ReadAllText(Repo.ValleyTrack).Replace(old, replacement))
        );

    private Ran Timetable(string text) =>
        Ran.Ato("check", "--track", Repo.ValleyTrack, "--timetable", _scratch.Write("t.csv", text));

    [Fact]
    public void File_size() =>
        Ran.Ato("check", "--train", _scratch.Write("t.json", new byte[Limits.FileBytes + 1]))
            .Refuses(2, "limit of 32 MB");

    [Fact]
    public void Nesting() =>
        Track("\"TTOBench v1.5\"", new string('[', Limits.JsonDepth - 1) + new string(']', Limits.JsonDepth - 1))
            .Refuses(2, "limit of 32 levels");

    [Fact]
    public void Rows_of_a_table() =>
        Track("[[5300, 1000, 46]]", $"[{string.Join(',', Enumerable.Repeat("[1,1,1]", Limits.TableRows + 1))}]")
            .Refuses(2, "the limit is 200000");

    [Fact]
    public void Length_of_a_name() =>
        Track("Orchard", new string('x', Limits.NameChars + 1)).Refuses(2, "1 to 200 characters");

    [Fact]
    public void Length_of_the_line() =>
        Track("9100, 11600]", $"9100, {Limits.LineLengthM + 1}]").Refuses(2, "the limit is 10000 km");

    [Fact]
    public void Rows_of_a_timetable() =>
        Timetable(
                "stop,arrival,departure\n1,,08:00\n"
                    + string.Concat(Enumerable.Range(1, Limits.TimetableRows).Select(row => $"{1 + row % 2},,\n"))
            )
            .Refuses(2, "limit of 2000");

    [Fact]
    public void Length_of_a_line_of_text() =>
        Timetable($"stop,arrival,departure\n{new string('x', Limits.LineChars + 1)}\n").Refuses(2, "limit of 65536");

    [Fact]
    public void Size_of_an_unzipped_workbook()
    {
        using (ZipArchive zip = ZipFile.Open(_scratch["t.xlsx"], ZipArchiveMode.Create))
        {
            using Stream entry = zip.CreateEntry("xl/workbook.xml", CompressionLevel.Fastest).Open();
            entry.Write(new byte[Limits.UnzippedWorkbookBytes + 1]);
        }

        Ran.Ato("check", "--track", _scratch["t.xlsx"]).Refuses(2, "limit of 128 MB");
    }

    [Fact]
    public void Size_of_a_command()
    {
        string Refusal(int bytes) =>
            CommandMessage
                .Read(
                    System.Text.Encoding.UTF8.GetBytes("""{"id":"a","type":"adhesion","factor":1}""".PadRight(bytes)),
                    Railway.ValleyTrack,
                    TimeZoneInfo.Utc
                )
                .Refusal?.Reason;
        Assert.Null(Refusal(Limits.PayloadBytes));
        Assert.Contains("limit of 512 kB", Refusal(Limits.PayloadBytes + 1));
    }
}
