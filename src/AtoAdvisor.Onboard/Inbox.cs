using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.RateLimiting;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard;

/// <summary>A sample or a command, and when it came.</summary>
internal readonly record struct Arrival(Sample? Sample, byte[]? Command, long At);

/// <summary>The bounded queues into the advice loop. Samples go first, so that a burst of commands cannot starve the advice.</summary>
internal sealed class Inbox(Health health) : IDisposable
{
    private const int MostSamples = 20_000;
    private const int MostCommandBytes = 16 * Limits.PayloadBytes;
    private readonly ConcurrentQueue<Arrival> _samples = new();
    private readonly ConcurrentQueue<Arrival> _commands = new();
    private readonly SemaphoreSlim _waiting = new(0);
    private readonly TokenBucketRateLimiter _rate = new(
        new TokenBucketRateLimiterOptions
        {
            TokenLimit = Limits.CommandBurst,
            TokensPerPeriod = Limits.CommandsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        }
    );

    private double _lastSampleS;
    private int _commandBytes;
    private bool _wasSample;

    public void Add(Sample sample)
    {
        if (
            sample.TimeS - _lastSampleS is > 0 and < 0.99 / Limits.SamplesPerSecond && !sample.AtMarker
            || _samples.Count >= MostSamples
        )
        {
            health.Count("dropped_samples");
            return;
        }

        _lastSampleS = sample.TimeS;
        _samples.Enqueue(new Arrival(sample, null, Stopwatch.GetTimestamp()));
        _waiting.Release();
    }

    /// <returns>False if commands come faster than the limit.</returns>
    public bool TryAdd(byte[] command)
    {
        if (
            _commands.Count >= Limits.CommandBurst
            || _commandBytes + command.Length > MostCommandBytes
            || !_rate.AttemptAcquire().IsAcquired
        )
        {
            return false;
        }

        Interlocked.Add(ref _commandBytes, command.Length);
        _commands.Enqueue(new Arrival(null, command, Stopwatch.GetTimestamp()));
        _waiting.Release();
        return true;
    }

    /// <summary>Null if nothing came in time. While both kinds wait, they take turns.</summary>
    public Arrival? Take(TimeSpan patience)
    {
        if (!_waiting.Wait(patience))
        {
            return null;
        }

        _wasSample = !(_wasSample && !_commands.IsEmpty) && !_samples.IsEmpty;
        (_wasSample ? _samples : _commands).TryDequeue(out Arrival next);
        Interlocked.Add(ref _commandBytes, -next.Command?.Length ?? 0);
        return next;
    }

    public void Dispose() => _rate.Dispose();
}
