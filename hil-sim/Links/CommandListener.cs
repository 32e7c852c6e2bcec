using System.Collections.Concurrent;
using System.Text;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.HilSim.Links;

/// <summary>
/// Overhears the commands that others send and the service accepts, so that they hold for the simulated train too.
/// </summary>
public sealed class CommandListener : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, string> _unanswered = new();
    private readonly ConcurrentQueue<string> _accepted = new();
    private readonly Topics _topics;
    private readonly MqttLink _mqtt;

    public CommandListener(BrokerSettings broker, Topics topics, QuietLog log)
    {
        _topics = topics;
        _mqtt = new MqttLink(broker, $"ato-sim-{Guid.NewGuid():N}", log)
        {
            Subscriptions = [topics["command"], topics["ack"]],
            Received = Receive,
        };
        _mqtt.Start();
    }

    /// <returns>Null while there is no other.</returns>
    public string? Take() => _accepted.TryDequeue(out string? command) ? command : null;

    public ValueTask DisposeAsync() => _mqtt.DisposeAsync();

    private void Receive(string topic, byte[] payload, bool isRetained)
    {
        try
        {
            string text = Encoding.UTF8.GetString(payload);
            JsonInput message = JsonInput.Parse(text, topic);
            string id = message["id"].Text();
            if (topic == _topics["command"])
            {
                _unanswered[id] = text;
            }
            else if (_unanswered.TryRemove(id, out string? command) && message["accepted"].Flag())
            {
                _accepted.Enqueue(command);
            }
        }
        catch (InputException)
        {
            // The service refuses a command without an id.
        }
    }
}
