namespace AtoAdvisor.Tests.Support;

/// <summary>A disk on which every write hangs until it is mended.</summary>
internal sealed class HangingDisk : IDisposable
{
    private readonly ManualResetEventSlim _mended = new();
    private int _writes;

    /// <summary>Those that have begun.</summary>
    public int Writes => _writes;

    public void Write(Action write)
    {
        Interlocked.Increment(ref _writes);
        _mended.Wait(TimeSpan.FromMinutes(1));
        write();
    }

    public void Mend() => _mended.Set();

    public void Dispose() => _mended.Dispose();
}
