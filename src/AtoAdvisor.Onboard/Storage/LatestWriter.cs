using System.Threading.Channels;

namespace AtoAdvisor.Onboard.Storage;

/// <summary>
/// Writes one file in the background. Of the values that wait for a slow disk, only the latest is written.
/// </summary>
internal sealed class LatestWriter<T> : IAsyncDisposable
    where T : class
{
    private readonly Channel<T> _latest = Channel.CreateBounded<T>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest }
    );
    private readonly Task _writing;

    /// <param name="tryWrite">A value that it could not write is tried again when it is next given.</param>
    public LatestWriter(Func<T, bool> tryWrite) => _writing = WriteAllAsync(tryWrite);

    public void WriteSoon(T value) => _latest.Writer.TryWrite(value);

    public async ValueTask DisposeAsync()
    {
        _latest.Writer.TryComplete();
        await _writing;
    }

    private async Task WriteAllAsync(Func<T, bool> tryWrite)
    {
        T? written = null;
        await foreach (T value in _latest.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            written = value.Equals(written) || tryWrite(value) ? value : written;
        }
    }
}
