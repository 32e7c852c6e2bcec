using System.IO.Compression;
using System.Text;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Storage;
using Microsoft.Extensions.Logging.Abstractions;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Depot;

[Collection("Services")]
public sealed class JournalShelfTests : IDisposable
{
    private const int DiskBytes = 10_000_000;

    private readonly Scratch _scratch = new();
    private readonly QuietLog _log = new(NullLogger.Instance);
    private readonly Random _random = new(1);

    public void Dispose() => _scratch.Dispose();

    private FileInfo[] Files => Directory.CreateDirectory(_scratch["state/journal"]).GetFiles();

    private long Bytes => Files.Where(file => file.Exists).Sum(file => file.Length);

    private Journal Open(long capBytes, Func<string, DiskSpace?> measure = null) =>
        new(_scratch["state/journal"], capBytes, measure ?? (_ => null), _log);

    /// <summary>Of 100 kB each, which hardly compress.</summary>
    private void WriteLines(Journal journal, int count)
    {
        for (int line = 0; line < count; line++)
        {
            if (line == 0 || journal.MustBeginAnew)
            {
                journal.Begin("header"u8.ToArray());
            }

            byte[] noise = new byte[75_000];
            _random.NextBytes(noise);
            journal.Append(Encoding.ASCII.GetBytes(Convert.ToBase64String(noise)));
        }
    }

    [Fact]
    public void The_oldest_files_go_at_the_cap()
    {
        using (Journal journal = Open(capBytes: 2_000_000))
        {
            WriteLines(journal, 100);
        }

        Assert.Empty(_log.Faults);
        Assert.InRange(Bytes, 1_000_000, 2_000_000);
        Assert.DoesNotContain(Files, file => file.Name.StartsWith("journal-000001"));
    }

    [Fact]
    public async Task It_gives_way_on_a_small_disk_also_while_nothing_is_written()
    {
        long othersBytes = 0;
        using Journal journal = Open(capBytes: 16_000_000, _ => new DiskSpace(
            DiskBytes - Bytes - Interlocked.Read(ref othersBytes),
            DiskBytes
        ));
        await Child.Until(() => journal.Use is not null, "a look at the disk");
        WriteLines(journal, 120);
        await Child.Until(
            () => Files.Any(file => file.Name.StartsWith("journal-000010")) && Bytes <= 6_000_000,
            "room"
        );
        Assert.Empty(_log.Faults);
        Assert.True(Bytes > 2_000_000);

        Interlocked.Exchange(ref othersBytes, 7_000_000);

        await Child.Until(() => Files.Length == 0, "the journal to go");
        Assert.Contains("nearly full", _log.Faults.Single().Value);
    }

    [Fact]
    public async Task The_cap_holds_while_only_commands_come()
    {
        await using (ServiceRig rig = await ServiceRig.Start(_scratch, ("JournalMegabytes", "1")))
        {
            for (int number = 0; number < 20; number++)
            {
                string note = Convert.ToHexString(
                    _random.GetItems<byte>([.. Enumerable.Range(0, 256).Select(each => (byte)each)], 50_000)
                );
                await rig.Client.Order($$"""{"id":"{{number}}","type":"adhesion","factor":1,"note":"{{note}}"}""");
            }
        }

        Assert.InRange(Bytes, 200_000, 1_000_000);
    }

    [Fact]
    public async Task A_closed_file_is_compressed_names_its_vehicle_and_is_still_read_under_its_old_name()
    {
        string first = _scratch["state/journal/journal-000001.jsonl"];
        await using (ServiceRig rig = await ServiceRig.Start(_scratch))
        {
            rig.Line.Write([
                .. Enumerable.Range(0, 3000).SelectMany(step => Sentences.Pato(At(-400 + 0.1 * step, 0, 0))),
            ]);
            await rig.Advice(At(-100, 0, 0));
        }

        string text = File.ReadAllText(first);
        await using (await ServiceRig.Start(_scratch))
        {
            await Child.Until(() => !File.Exists(first), "the compression");
        }

        using StreamReader packed = new(
            new GZipStream(File.OpenRead(first + JournalFolder.Compressed), CompressionMode.Decompress)
        );
        Assert.Equal(text, packed.ReadToEnd());
        Assert.Contains("\"vehicle\":\"train\"", text);
        Assert.True(Bytes < text.Length / 10);
        Assert.True(Ran.Ato(["replay", first, .. Repo.Valley, "--json"]).Json.Number("advice_compared") >= 3000);
        Assert.Equal(0, Ran.Ato(["check", first + JournalFolder.Compressed, .. Repo.Valley]).Status);
    }
}
