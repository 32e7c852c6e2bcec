using System.Collections.Concurrent;
using System.Diagnostics;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>
/// Appends lines to numbered files on a thread of its own, so that a slow or full disk never holds up the advice. The
/// oldest files go when all together pass the cap. One thread appends.
/// </summary>
internal sealed class Journal : IDisposable
{
    private const string Part = "journal";
    private const int Files = 16;
    private const int BatchLines = 500;
    private static readonly TimeSpan BatchEvery = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan SyncEvery = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(5);
    private readonly BlockingCollection<(byte[] Line, bool BeginsFile)> _queue = new(20_000);
    private readonly ManualResetEventSlim _hasBatch = new(initialState: false, spinCount: 0);
    private readonly string _folder;
    private readonly long _capBytes;
    private readonly QuietLog _log;
    private readonly Thread _writer;
    private FileStream? _file;
    private long _bytes;
    private long _brokenAt;

    public Journal(string folder, long capBytes, QuietLog log)
    {
        (_folder, _capBytes, _log) = (folder, capBytes, log);
        (_writer = new Thread(Write) { IsBackground = true, Name = "journal" }).Start();
    }

    /// <summary>The file is long enough to end at the next stop.</summary>
    public bool IsFull => _bytes > _capBytes / Files && _capBytes > 0;

    /// <summary>The file must end now: it is far too long, or lines have been lost.</summary>
    public bool MustBeginAnew =>
        _capBytes > 0
        && (
            _bytes > 3 * _capBytes / Files
            || (Interlocked.Read(ref _brokenAt) is > 0 and long at && Stopwatch.GetElapsedTime(at) > RetryEvery)
        );

    public void Begin(byte[] header)
    {
        Interlocked.Exchange(ref _brokenAt, 0);
        _bytes = 0;
        Add(header, beginsFile: true);
    }

    public void Append(byte[] line) => Add(line, beginsFile: false);

    public void Dispose()
    {
        _queue.CompleteAdding();
        _hasBatch.Set();
        if (_writer.Join(TimeSpan.FromSeconds(3)))
        {
            _queue.Dispose();
        }
    }

    private void Add(byte[] line, bool beginsFile)
    {
        // After a loss nothing more goes into the same file, so no file has a hole.
        if (_capBytes > 0 && Interlocked.Read(ref _brokenAt) == 0 && !_queue.TryAdd((line, beginsFile)))
        {
            Break("The disk cannot keep up.");
        }

        if (_queue.Count >= BatchLines)
        {
            _hasBatch.Set();
        }

        _bytes += beginsFile ? 0 : line.Length + 1;
    }

    private void Break(string why)
    {
        Interlocked.Exchange(ref _brokenAt, Stopwatch.GetTimestamp());
        _log.Fault(Part, $"{why} Advice goes on, but is not recorded.");
    }

    private void Write()
    {
        long syncedAt = Stopwatch.GetTimestamp();
        bool isDirty = false;
        while (!_queue.IsCompleted || isDirty)
        {
            try
            {
                // Lines are taken in batches, which wakes the thread a few times a second and not for each.
                _hasBatch.Wait(_queue.Count == 0 && !_queue.IsAddingCompleted ? BatchEvery : TimeSpan.Zero);
                _hasBatch.Reset();
                for (
                    int taken = 0;
                    taken < 2000 && _queue.TryTake(out (byte[] Line, bool BeginsFile) next);
                    taken++, isDirty = true
                )
                {
                    _file = next.BeginsFile ? OpenNext() : _file;
                    _file?.Write(next.Line);
                    _file?.WriteByte((byte)'\n');
                }

                _file?.Flush();
                if (isDirty && (_queue.IsCompleted || Stopwatch.GetElapsedTime(syncedAt) > SyncEvery))
                {
                    (isDirty, syncedAt) = (false, Stopwatch.GetTimestamp());
                    _file?.Flush(flushToDisk: true);
                }
            }
            catch (Exception error)
                when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
            {
                isDirty = false;
                Close();
                Break(error.Message);
            }
        }

        Close();
    }

    private FileStream OpenNext()
    {
        _file?.Flush(flushToDisk: true);
        Close();
        FileInfo[] old =
        [
            .. Directory
                .CreateDirectory(_folder)
                .GetFiles("journal-*.jsonl")
                .Where(file => Number(file) > 0)
                .OrderByDescending(Number),
        ];
        long keptBytes = 3 * _capBytes / Files;
        foreach (FileInfo file in old.Where(file => (keptBytes += file.Length) > _capBytes || file.Length == 0))
        {
            file.Delete();
        }

        FileStream opened = new(
            Path.Combine(_folder, $"journal-{(old.Length > 0 ? Number(old[0]) : 0) + 1:D6}.jsonl"),
            FileMode.CreateNew,
            FileAccess.Write,
            FileShare.Read,
            1 << 16
        );
        _log.Recovered(Part);
        return opened;

        static long Number(FileInfo file) =>
            long.TryParse(file.Name["journal-".Length..^".jsonl".Length], out long number) ? number : 0;
    }

    private void Close()
    {
        try
        {
            _file?.Dispose();
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // What was still buffered cannot be written either; the fault has been logged.
        }

        _file = null;
    }
}
