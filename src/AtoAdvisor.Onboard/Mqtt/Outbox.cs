using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace AtoAdvisor.Onboard.Mqtt;

internal sealed record Outgoing(string Topic, byte[] Payload)
{
    /// <summary>The fixed header, two lengths, the packet's id and its properties.</summary>
    private const int MostHeaderBytes = 15;

    public int PacketBytes => MostHeaderBytes + System.Text.Encoding.UTF8.GetByteCount(Topic) + Payload.Length;
}

/// <summary>What waits for the broker. It outlasts connections, and is bounded. Any thread may add.</summary>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "Late answers may still wake it, and its semaphore holds no handle."
)]
internal sealed class Outbox
{
    private const int MostQueued = 1000;
    private static readonly TimeSpan Freshness = TimeSpan.FromSeconds(0.5);
    private readonly ConcurrentQueue<(Outgoing Message, long At)> _fresh = new();
    private readonly ConcurrentQueue<Outgoing> _sure = new();
    private readonly ConcurrentDictionary<string, Outgoing> _retained = new();
    private readonly SemaphoreSlim _news = new(0);

    /// <summary>The latest of each topic.</summary>
    public IEnumerable<Outgoing> Retained => _retained.Select(latest => latest.Value);

    /// <summary>The oldest that the broker has not confirmed.</summary>
    public Outgoing? NextSure => _sure.TryPeek(out Outgoing? oldest) ? oldest : null;

    public void AddFresh(Outgoing message)
    {
        _fresh.Enqueue((message, Stopwatch.GetTimestamp()));
        DropOldest(_fresh);
        Wake();
    }

    public void AddSure(Outgoing message)
    {
        _sure.Enqueue(message);
        DropOldest(_sure);
        Wake();
    }

    public void AddRetained(Outgoing message)
    {
        _retained[message.Topic] = message;
        Wake();
    }

    /// <summary>Those that have waited too long are dropped.</summary>
    public Outgoing? TakeFresh()
    {
        while (_fresh.TryDequeue(out (Outgoing Message, long At) next))
        {
            if (Stopwatch.GetElapsedTime(next.At) < Freshness)
            {
                return next.Message;
            }
        }

        return null;
    }

    public void RemoveSure(Outgoing message)
    {
        if (ReferenceEquals(NextSure, message))
        {
            _sure.TryDequeue(out _);
        }
    }

    public void Wake()
    {
        if (_news.CurrentCount == 0)
        {
            _news.Release();
        }
    }

    public Task WaitAsync(CancellationToken stop) => _news.WaitAsync(stop);

    private static void DropOldest<T>(ConcurrentQueue<T> queue)
    {
        if (queue.Count > MostQueued)
        {
            queue.TryDequeue(out _);
        }
    }
}
