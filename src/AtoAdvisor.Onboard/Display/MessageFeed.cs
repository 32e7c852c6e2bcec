using System.Threading.Channels;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Onboard.Display;

/// <summary>
/// Passes one train's messages to the browsers, as server-sent events. Thread-safe, and it never waits.
/// </summary>
internal sealed class MessageFeed
{
    private readonly Dictionary<string, byte[]> _latest = [];
    private readonly List<Watcher> _watchers = [];

    /// <param name="isLinked">Whether messages can come from the start, as they do within a service.</param>
    public MessageFeed(bool isLinked) => ShowLink(isLinked);

    public static string KindOf(string topic) => topic[(topic.LastIndexOf('/') + 1)..];

    public void ShowLink(bool isLinked) =>
        Pass("link", isLinked ? """{"connected":true}"""u8.ToArray() : """{"connected":false}"""u8.ToArray());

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

    /// <param name="payload">JSON on one line.</param>
    public void Pass(string kind, byte[] payload)
    {
        byte[] frame = [.. System.Text.Encoding.ASCII.GetBytes($"event: {kind}\ndata: "), .. payload, .. "\n\n"u8];
        lock (_watchers)
        {
            _latest[kind] = frame;
            _watchers.ForEach(watcher => watcher.Offer(kind, frame));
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
