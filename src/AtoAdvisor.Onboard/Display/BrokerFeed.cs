using System.Text.Json;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Display;

/// <summary>Feeds a display that is apart from its service with the broker's messages. It never publishes.</summary>
internal sealed class BrokerFeed : IAsyncDisposable
{
    private static readonly string[] Kinds = ["advice", "plan", "estimate", "status"];
    private readonly MqttLink _link;

    public BrokerFeed(BrokerSettings broker, Topics topics, QuietLog log)
    {
        _link = new MqttLink(broker, $"ato-display-{Guid.NewGuid():N}", log)
        {
            Subscriptions = [.. Kinds.Select(kind => topics[kind])],
            ConnectionChanged = Messages.ShowLink,
            Received = Receive,
        };
        _link.Start();
    }

    public MessageFeed Messages { get; } = new(isLinked: false);

    public ValueTask DisposeAsync() => _link.DisposeAsync();

    private static bool IsJson(byte[] payload)
    {
        try
        {
            JsonDocument.Parse(payload).Dispose();
            return true;
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private void Receive(string topic, byte[] payload, bool isRetained)
    {
        // Advice that was left retained on the broker, or held up on its way, may be of any age.
        string kind = MessageFeed.KindOf(topic);
        bool mayBeOldAdvice = kind == "advice" && (isRetained || _link.MayHaveBacklog);
        bool clearsPlan = kind == "plan" && payload.Length == 0;
        if (mayBeOldAdvice || !(clearsPlan || IsJson(payload)))
        {
            return;
        }

        // In valid JSON a line break is only white space, but it would end the event.
        payload.AsSpan().Replace((byte)'\n', (byte)' ');
        payload.AsSpan().Replace((byte)'\r', (byte)' ');
        Messages.Pass(kind, payload);
    }
}
