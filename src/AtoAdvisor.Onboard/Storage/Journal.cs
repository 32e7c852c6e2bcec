using System.Collections.Concurrent;
using System.Diagnostics;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>
/// Appends lines to numbered files on a thread of its own, so that a slow or full disk never holds up the advice. One
/// thread appends.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const string Part = "journal";

    /// <summary>The room is shared among at least so many files, so that little goes with the oldest.</summary>
    private const int LeastFiles = 16;

    /// <summary>About an hour. A depot gets a file in its final form only once that is closed.</summary>
    private const long MostFullBytes = 12_000_000;

    /// <summary>On a disk with no room, smaller files would be all header.</summary>
    private const long LeastRoomBytes = 1_000_000;

    /// <summary>How many times over a file may be full while it waits for a stop.</summary>
    private const int MostFillings = 3;
    private const int BatchLines = 500;
    private const int MostLinesBetweenSyncs = 2000;
    private const int MostQueuedBytes = 16_000_000;
    private static readonly TimeSpan BatchEvery = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan SyncEvery = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(5);

    private readonly BlockingCollection<Entry> _queue = [];
    private readonly ManualResetEventSlim _hasBatch = new(initialState: false, spinCount: 0);
    private readonly string _folder;
    private readonly long _capBytes;
    private readonly Func<string, DiskSpace?> _measure;
    private readonly QuietLog _log;
    private readonly JournalShelf _shelf;
    private readonly Thread _writer;
    private FileStream? _file;
    private long _appendedBytes;
    private long _queuedBytes;
    private long _openBytes;
    private long _roomBytes;
    private long _brokenAt;

    /// <param name="capBytes">For all files together. 0 keeps none.</param>
    public Journal(string folder, long capBytes, Func<string, DiskSpace?> measure, QuietLog log)
    {
        _folder = folder;
        _capBytes = capBytes;
        _measure = measure;
        _log = log;
        _shelf = new JournalShelf(folder, capBytes, measure, log);
        _writer = new Thread(Write) { IsBackground = true, Name = "journal" };
        _writer.Start();
    }

    /// <summary>The file is long enough to end at the next stop.</summary>
    public bool IsFull => IsKept && _appendedBytes > FullBytes;

    /// <summary>The file must end now: it is far too long, or lines have been lost.</summary>
    public bool MustBeginAnew => IsKept && (_appendedBytes > MostFillings * FullBytes || IsRetryDue);

    /// <summary>As the writer has last seen it. Any thread may ask.</summary>
    public DiskUse? Use
    {
        get => Volatile.Read(ref field);
        private set => Volatile.Write(ref field, value);
    }

    private bool IsKept => _capBytes > 0;

    private long FullBytes
    {
        get
        {
            long diskBytes = Use is { Disk: { } disk } use
                ? Math.Max(use.JournalBytes + disk.SpareBytes, LeastRoomBytes)
                : long.MaxValue;
            return Math.Min(Math.Min(_capBytes, diskBytes) / LeastFiles, MostFullBytes);
        }
    }

    private bool IsRetryDue =>
        Interlocked.Read(ref _brokenAt) is > 0 and long at && Stopwatch.GetElapsedTime(at) > RetryEvery;

    /// <param name="setup">That of the header. Its track and train are put beside the file.</param>
    public void Begin(byte[] header, AdvisorSetup? setup = null)
    {
        Interlocked.Exchange(ref _brokenAt, 0);
        Add(new Entry(header, BeginsFile: true, setup));
        _appendedBytes = 0;
    }

    public void Append(byte[] line) => Add(new Entry(line, BeginsFile: false));

    public void Dispose()
    {
        _queue.CompleteAdding();
        _hasBatch.Set();
        if (_writer.Join(TimeSpan.FromSeconds(3)))
        {
            _queue.Dispose();
        }

        _shelf.Dispose();
    }

    private static bool IsDiskFault(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException or InputException;

    private void Add(Entry entry)
    {
        // After a loss nothing more goes into the same file, so no file has a hole.
        if (!IsKept || Interlocked.Read(ref _brokenAt) != 0)
        {
            return;
        }

        if (Interlocked.Read(ref _queuedBytes) + entry.Bytes > MostQueuedBytes)
        {
            Break("The disk cannot keep up.");
            return;
        }

        Interlocked.Add(ref _queuedBytes, entry.Bytes);
        _appendedBytes += entry.Bytes;
        _queue.Add(entry);
        if (_queue.Count >= BatchLines)
        {
            _hasBatch.Set();
        }
    }

    private void Break(string why)
    {
        Interlocked.Exchange(ref _brokenAt, Stopwatch.GetTimestamp());
        _log.Fault(Part, $"{why} Advice goes on, but is not recorded.");
    }

    private void Write()
    {
        long syncedAt = Stopwatch.GetTimestamp();
        long lookedAt = syncedAt;
        bool isDirty = false;

        // What an earlier run has left is counted before the first status.
        Close();
        Use = new DiskUse(_shelf.ClosedBytes, _measure(_folder));
        while (!_queue.IsCompleted)
        {
            // Lines are taken in batches, which wakes the thread a few times a second and not for each.
            _hasBatch.Wait(_queue.Count == 0 && !_queue.IsAddingCompleted ? BatchEvery : TimeSpan.Zero);
            _hasBatch.Reset();
            try
            {
                isDirty |= WriteBatch();
                if (Stopwatch.GetElapsedTime(lookedAt) > LookEvery)
                {
                    lookedAt = Stopwatch.GetTimestamp();
                    LookAtDisk();
                }

                if (isDirty && Stopwatch.GetElapsedTime(syncedAt) > SyncEvery)
                {
                    isDirty = false;
                    syncedAt = Stopwatch.GetTimestamp();
                    _file?.Flush(flushToDisk: true);
                }
            }
            catch (Exception error) when (IsDiskFault(error))
            {
                Close();
                Break(error.Message);
            }
        }

        Close();
    }

    /// <returns>Whether there was anything to write.</returns>
    private bool WriteBatch()
    {
        int taken = 0;
        for (; taken < MostLinesBetweenSyncs && _queue.TryTake(out Entry next); taken++)
        {
            Interlocked.Add(ref _queuedBytes, -next.Bytes);
            if (next.BeginsFile)
            {
                Close();
            }

            if (next.BeginsFile || _file is not null)
            {
                Write(next);
            }
        }

        _file?.Flush();
        return taken > 0;
    }

    private void Write(Entry entry)
    {
        if (_roomBytes < entry.Bytes)
        {
            RequireRoom(entry.Bytes);
        }

        if (entry.Setup is { } setup)
        {
            LineFile.Provide(_folder, setup);
        }

        if (_file is null)
        {
            _file = _shelf.OpenNext();
            _log.Recovered(Part);
        }

        _file.Write(entry.Line);
        _file.WriteByte((byte)'\n');
        _openBytes += entry.Bytes;
        _roomBytes -= entry.Bytes;
    }

    /// <summary>Others may fill it, also while there is nothing to write.</summary>
    private void LookAtDisk()
    {
        Use = new DiskUse(_shelf.ClosedBytes + _openBytes, _measure(_folder));
        if (IsKept)
        {
            RequireRoom(bytes: 0);
        }
    }

    private void RequireRoom(long bytes)
    {
        _roomBytes = _shelf.MakeRoom(bytes, _openBytes);
        if (_roomBytes < bytes)
        {
            throw new IOException("The disk is nearly full, or JournalMegabytes is too small.");
        }
    }

    private void Close()
    {
        FileStream? file = _file;
        _file = null;
        _openBytes = 0;
        try
        {
            using (file)
            {
                file?.Flush(flushToDisk: true);
            }
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            // What was still buffered cannot be written, and the next write will report why.
        }

        try
        {
            _shelf.Closed();
        }
        catch (Exception error) when (IsDiskFault(error))
        {
            _log.Fault(Part, error.Message);
        }
    }

    private readonly record struct Entry(byte[] Line, bool BeginsFile, AdvisorSetup? Setup = null)
    {
        public int Bytes => Line.Length + 1;
    }
}

/// <param name="Disk">Null if the system does not tell.</param>
internal sealed record DiskUse(long JournalBytes, DiskSpace? Disk);
