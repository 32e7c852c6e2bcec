using System.Text.Json;
using System.Threading.Channels;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Display;

/// <summary>
/// Passes one train's messages from the broker to the browsers, as server-sent events. It never publishes.
/// </summary>
internal sealed class MessageFeed : IAsyncDisposable
{
    private static readonly string[] Kinds = ["advice", "plan", "estimate", "status"];
    private readonly MqttLink _link;
    private readonly Dictionary<string, byte[]> _latest = [];
    private readonly List<Watcher> _watchers = [];

    public MessageFeed(BrokerSettings broker, Topics topics, QuietLog log)
    {
        Pass("link", """{"connected":false}"""u8.ToArray());
        _link = new MqttLink(broker, $"ato-display-{Guid.NewGuid():N}", log)
        {
            Subscriptions = [.. Kinds.Select(kind => topics[kind])],
            ConnectionChanged = isConnected =>
                Pass(
                    "link",
                    isConnected ? """{"connected":true}"""u8.ToArray() : """{"connected":false}"""u8.ToArray()
                ),
            Received = Receive,
        };
        _link.Start();
    }

    /// <summary>Null when there are as many as the limit allows.</summary>
    public Watcher? Watch()
    {
        lock (_watchers)
        {
            if (_watchers.Count >= Limits.DisplayClients)
            {
                return null;
            }

            Watcher watcher = new(this);
            _watchers.Add(watcher);
            _latest.Where(kept => kept.Key != "advice").ToList().ForEach(kept => watcher.Offer(kept.Key, kept.Value));
            return watcher;
        }
    }

    public void Pass(string kind, byte[] payload)
    {
        try
        {
            JsonDocument.Parse(payload).Dispose();
        }
        catch (JsonException)
        {
            return;
        }

        // In valid JSON a line break is only white space, but it would end the event.
        payload.AsSpan().Replace((byte)'\n', (byte)' ');
        payload.AsSpan().Replace((byte)'\r', (byte)' ');
        byte[] frame = [.. System.Text.Encoding.ASCII.GetBytes($"event: {kind}\ndata: "), .. payload, .. "\n\n"u8];
        lock (_watchers)
        {
            _latest[kind] = frame;
            _watchers.ForEach(watcher => watcher.Offer(kind, frame));
        }
    }

    public ValueTask DisposeAsync() => _link.DisposeAsync();

    private void Receive(string topic, byte[] payload, bool isRetained)
    {
        // Advice that was left retained on the broker, or held up on its way, may be of any age.
        string kind = topic[(topic.LastIndexOf('/') + 1)..];
        bool mayBeOld = isRetained || _link.MayHaveBacklog;
        if (kind != "advice" || !mayBeOld)
        {
            Pass(kind, payload);
        }
    }

    /// <summary>
    /// One browser. It holds only the latest event of each kind, so a slow one skips ahead and never lags.
    /// </summary>
    internal sealed class Watcher(MessageFeed feed) : IDisposable
    {
        private readonly OrderedDictionary<string, byte[]> _unsent = [];
        private readonly Channel<bool> _signal = Channel.CreateBounded<bool>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
        );

        public void Offer(string kind, byte[] frame)
        {
            _unsent.Remove(kind);
            _unsent[kind] = frame;
            _signal.Writer.TryWrite(true);
        }

        public async Task<byte[][]> NextAsync(CancellationToken cancellation)
        {
            await _signal.Reader.ReadAsync(cancellation);
            lock (feed._watchers)
            {
                byte[][] frames = [.. _unsent.Values];
                _unsent.Clear();
                return frames;
            }
        }

        public void Dispose()
        {
            lock (feed._watchers)
            {
                feed._watchers.Remove(this);
            }
        }
    }
}
