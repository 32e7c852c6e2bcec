using System.Diagnostics;

namespace AtoAdvisor.Cli.Demo;

/// <summary>Whether anyone has the demo's page open. Thread-safe.</summary>
internal sealed class Audience
{
    // A page that is loaded again, or whose service starts again, is back within this.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(8);
    private readonly TaskCompletionSource _first = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock _gate = new();
    private int _pages;
    private long? _leftAt;

    public bool IsWatching
    {
        get
        {
            lock (_gate)
            {
                return _pages > 0 || (_leftAt is { } leftAt && Stopwatch.GetElapsedTime(leftAt) < Grace);
            }
        }
    }

    public void Note(bool hasCome)
    {
        lock (_gate)
        {
            _pages += hasCome ? 1 : -1;
            _leftAt = hasCome ? null : Stopwatch.GetTimestamp();
        }

        _first.TrySetResult();
    }

    public async Task AwaitAsync(TimeSpan patience, CancellationToken cancellation)
    {
        await _first.Task.WaitAsync(patience, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }
}
