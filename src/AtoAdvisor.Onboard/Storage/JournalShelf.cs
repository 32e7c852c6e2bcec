using System.IO.Compression;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Planning;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>
/// The journal's folder. It numbers the files, compresses the closed ones on a thread of its own, and deletes the
/// oldest where the cap or the disk leaves no room. One thread writes.
/// </summary>
internal sealed class JournalShelf : IDisposable
{
    private const string Prefix = JournalFolder.Prefix;
    private const string Plain = JournalFolder.Plain;

    /// <summary>While a file is compressed, it is there twice.</summary>
    private const double CompressingShare = 1.0 / 16;

    private readonly string _folder;
    private readonly long _usableBytes;
    private readonly Func<string, DiskSpace?> _measure;
    private readonly QuietLog _log;
    private readonly Lock _gate = new();
    private readonly SemaphoreSlim _closings = new(0);
    private readonly Thread _compressor;
    private long _openNumber;
    private long _lastNumber;
    private long _closedBytes;
    private volatile bool _isStopping;

    public JournalShelf(string folder, long capBytes, Func<string, DiskSpace?> measure, QuietLog log)
    {
        _folder = folder;
        _usableBytes = (long)((1 - CompressingShare) * capBytes);
        _measure = measure;
        _log = log;
        _compressor = new Thread(CompressAll) { IsBackground = true, Name = "compressor" };
        _compressor.Start();
    }

    /// <summary>Any thread may ask.</summary>
    public long ClosedBytes => Interlocked.Read(ref _closedBytes);

    /// <summary>Call it once the last file is closed.</summary>
    public FileStream OpenNext()
    {
        const int BufferBytes = 1 << 16;
        lock (_gate)
        {
            Directory.CreateDirectory(_folder);
            Survey();
            _openNumber = ++_lastNumber;
            string path = Path.Combine(_folder, $"{Prefix}{_openNumber:D6}{Plain}");
            FileStream file = new(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, BufferBytes);
            _closings.Release();
            return file;
        }
    }

    public void Closed()
    {
        lock (_gate)
        {
            _openNumber = 0;
            Survey();
        }
    }

    /// <summary>Deletes the oldest files until so many more bytes may be written, as far as that takes.</summary>
    /// <param name="openBytes">Those of the open file.</param>
    /// <returns>How many may be written now.</returns>
    public long MakeRoom(long wantedBytes, long openBytes)
    {
        lock (_gate)
        {
            if (Room() is long room && room >= wantedBytes)
            {
                return room;
            }

            // Files may have been collected since they were last counted.
            foreach (FileInfo oldest in Survey().TakeWhile(_ => Room() < wantedBytes))
            {
                File.Delete(oldest.FullName);
                Interlocked.Add(ref _closedBytes, -oldest.Length);
            }

            return Room();
        }

        long Room() => Math.Min(_usableBytes - ClosedBytes - openBytes, _measure(_folder)?.SpareBytes ?? long.MaxValue);
    }

    /// <summary>What is not compressed by now waits for the next start.</summary>
    public void Dispose()
    {
        _isStopping = true;
        _closings.Release();
        _compressor.Join(TimeSpan.FromSeconds(1));
    }

    private static long Number(FileInfo file) =>
        JournalFolder.EndsAsJournal(file.Name)
        && long.TryParse(file.Name[Prefix.Length..file.Name.IndexOf('.')], out long number)
            ? number
            : 0;

    /// <returns>The closed files, the oldest first.</returns>
    private FileInfo[] Survey()
    {
        DirectoryInfo folder = new(_folder);
        FileInfo[] all = folder.Exists ? folder.GetFiles($"{Prefix}*") : [];
        FileInfo[] closed =
        [
            .. all.Where(file => Number(file) > 0 && Number(file) != _openNumber && file.Exists).OrderBy(Number),
        ];
        _lastNumber = Math.Max(_lastNumber, closed is [.., var newest] ? Number(newest) : 0);
        Interlocked.Exchange(ref _closedBytes, closed.Sum(file => file.Length));
        return closed;
    }

    private void CompressAll()
    {
        ThreadNiceness.YieldToAdvice();
        for (_closings.Wait(); !_isStopping; _closings.Wait())
        {
            Guard(CompressClosed);
        }
    }

    private void CompressClosed()
    {
        // A power cut may have left one.
        Array.ForEach(Directory.GetFiles(_folder, $"{Prefix}*.partial"), File.Delete);
        FileInfo[] closed;
        lock (_gate)
        {
            closed = Survey();
        }

        foreach (FileInfo file in closed.Where(file => file.Extension == Plain).TakeWhile(_ => !_isStopping))
        {
            Guard(() => Compress(file));
        }
    }

    private void Compress(FileInfo plain)
    {
        string path = plain.FullName + JournalFolder.Compressed;
        if (plain.Length > 0 && File.Exists(plain.FullName))
        {
            OutputFile.Write(path, packed =>
            {
                using FileStream text = plain.OpenRead();
                using GZipStream packer = new(packed, CompressionLevel.Optimal, leaveOpen: true);
                text.CopyTo(packer);
            });
            File.SetLastWriteTimeUtc(path, plain.LastWriteTimeUtc);
        }

        lock (_gate)
        {
            // If it has had to make room meanwhile, its copy goes too.
            File.Delete(File.Exists(plain.FullName) ? plain.FullName : path);
            Survey();
        }
    }

    private void Guard(Action compress)
    {
        try
        {
            compress();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            _log.Event(Journal.Part, $"A file stays uncompressed for now. {error.Message}");
        }
    }
}
