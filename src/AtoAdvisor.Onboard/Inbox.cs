using System.Collections.Concurrent;
using System.Diagnostics;
using System.Threading.RateLimiting;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Onboard.Operations;

namespace AtoAdvisor.Onboard;

/// <summary>A sample or an order, and when it came.</summary>
internal readonly record struct Arrival(Sample? Sample, Mail? Mail, long At);

/// <summary>
/// The bounded queues into the advice loop. Samples go first, so that a burst of commands cannot starve the advice.
/// </summary>
internal sealed class Inbox(Health health) : IDisposable
{
    private const int MostSamples = 20_000;
    private const double ShortestStepS = 0.99 / Limits.SamplesPerSecond;
    private const double OldestFixS = 1.5;

    // While instructions are searched for, the samples' time may run this much faster than the clock.
    private const double MostSpeedUp = 10;
    private const double LongestPauseS = 0.02;
    private const int MostCommandBytes = 16 * Limits.PayloadBytes;
    private const int MostLists = 8;
    private readonly ConcurrentQueue<Arrival> _samples = new();
    private readonly ConcurrentQueue<Arrival> _commands = new();
    private readonly ConcurrentQueue<Arrival> _lists = new();
    private readonly ManualResetEventSlim _news = new(initialState: false, spinCount: 0);
    private readonly TokenBucketRateLimiter _rate = new(
        new TokenBucketRateLimiterOptions
        {
            TokenLimit = Limits.CommandBurst,
            TokensPerPeriod = Limits.CommandsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        }
    );

    private double _lastSampleS;
    private double _lastStepS;
    private Sample? _unused;
    private int _commandBytes;
    private bool _wasSample;

    public void Add(Sample sample)
    {
        sample = WithUnusedFix(sample);
        double stepS = sample.TimeS - _lastSampleS;
        bool isTooSoon = stepS is > 0 and < ShortestStepS && sample is { AtMarker: false, ClockStepS: 0 };
        bool isDropped = isTooSoon || _samples.Count >= MostSamples;

        // The advisor passes over a sample that is no later than the last.
        _unused = isDropped || stepS <= 0 ? sample : null;
        if (isDropped)
        {
            health.Count("dropped_samples");
            return;
        }

        _lastSampleS = sample.TimeS;
        _lastStepS = stepS;
        _samples.Enqueue(new Arrival(sample, null, Stopwatch.GetTimestamp()));
        Wake();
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
        _commands.Enqueue(new Arrival(null, new Mail(command), Stopwatch.GetTimestamp()));
        Wake();
        return true;
    }

    /// <summary>Nobody sends a list again, so no flood of commands turns one away. Of too many, the oldest goes.</summary>
    public void AddList(Mail list)
    {
        _lists.Enqueue(new Arrival(null, list, Stopwatch.GetTimestamp()));
        if (_lists.Count > MostLists)
        {
            _lists.TryDequeue(out _);
        }

        Wake();
    }

    /// <summary>Ends the wait in <see cref="Take"/>.</summary>
    public void Wake() => _news.Set();

    /// <summary>Null if nothing came in time, or on a wake. While both kinds wait, they take turns.</summary>
    /// <param name="takesCommands">Otherwise they stay in their queue.</param>
    public Arrival? Take(TimeSpan patience, bool takesCommands)
    {
        bool hasMail = takesCommands && !(_commands.IsEmpty && _lists.IsEmpty);
        if (_samples.IsEmpty && !hasMail)
        {
            _news.Wait(patience);
        }

        _news.Reset();
        bool isCommandsTurn = takesCommands && (_wasSample || _samples.IsEmpty);
        if (isCommandsTurn && TakeMail() is { } mail)
        {
            _wasSample = false;
            return mail;
        }

        _wasSample = _samples.TryDequeue(out Arrival sample);
        return _wasSample ? sample : null;
    }

    /// <summary>
    /// Lets a small share of the last step between samples pass, so that no sensor's next sample waits. A simulator in
    /// lockstep sends sooner, and its train would run for half a minute during one search. One that streams its
    /// samples is not held up.
    /// </summary>
    /// <param name="lastAt">When the last sample came.</param>
    public void HoldBackLockstep(long lastAt)
    {
        const int LockstepSamples = 1;
        double pauseS = Math.Min(_lastStepS / MostSpeedUp, LongestPauseS);
        while (_samples.Count <= LockstepSamples && Stopwatch.GetElapsedTime(lastAt).TotalSeconds < pauseS)
        {
            _news.Wait(millisecondsTimeout: 1);
            _news.Reset();
        }

        // A wake may have been swallowed here.
        Wake();
    }

    public void Dispose() => _rate.Dispose();

    private Arrival? TakeMail()
    {
        if (_lists.TryDequeue(out Arrival list))
        {
            return list;
        }

        if (!_commands.TryDequeue(out Arrival command))
        {
            return null;
        }

        Interlocked.Add(ref _commandBytes, -command.Mail!.Payload.Length);
        return command;
    }

    /// <summary>Other readings come again with each sample, but a fix comes only once.</summary>
    private Sample WithUnusedFix(in Sample sample)
    {
        if (sample.Gnss is not null || _unused is not { Gnss: { } fix } unused)
        {
            return sample;
        }

        double ageS = fix.AgeS + sample.TimeS - unused.TimeS;
        return ageS is >= 0 and < OldestFixS
            ? sample with
            {
                Gnss = fix with { AgeS = ageS },
                GnssSpeedMps = unused.GnssSpeedMps,
            }
            : sample;
    }
}
