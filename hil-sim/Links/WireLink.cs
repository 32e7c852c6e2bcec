using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard.Mqtt;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.HilSim.Links;

/// <summary>An unmodified service: sentences go out on a serial line, and advice comes back over MQTT.</summary>
public sealed class WireLink : IAdvisorLink, IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan FirstPatience = TimeSpan.FromSeconds(30);
    private readonly BlockingCollection<SeenAdvice> _advice = new(1000);
    private readonly BlockingCollection<Answer> _answers = new(1000);
    private readonly Action<byte[]> _send;
    private readonly SensorKind _sensors;
    private readonly Topics _topics;
    private readonly MqttLink _mqtt;
    private long _answeredAt = Stopwatch.GetTimestamp();

    public WireLink(Action<byte[]> send, SensorKind sensors, BrokerSettings broker, Topics topics, QuietLog log)
    {
        (_send, _sensors, _topics) = (send, sensors, topics);
        _mqtt = new MqttLink(broker, $"ato-sim-{Guid.NewGuid():N}", log)
        {
            Subscriptions = [topics["advice"], topics["ack"]],
            Received = Receive,
        };
        _mqtt.Start();
    }

    /// <summary>The train waits for the answer to each sample.</summary>
    public bool InLockstep { get; init; }

    public CancellationToken Cancellation { get; init; }

    private bool HasAnswered { get; set; }

    public SeenAdvice? Exchange(Sample? sample, bool expectsAnswer)
    {
        if (Stopwatch.GetElapsedTime(_answeredAt) > FirstPatience && expectsAnswer)
        {
            _mqtt.AwaitConnectionAsync(TimeSpan.Zero, Cancellation).GetAwaiter().GetResult();
            throw new InputException(
                $"No advice has come on {_topics["advice"]} for {FirstPatience.TotalSeconds} s. "
                    + "Is 'ato run' reading this line, with the same broker and train id?"
            );
        }

        SeenAdvice? latest = null;
        if (sample is { } given)
        {
            _send(_sensors == SensorKind.Nmea ? Sentences.Nmea(given) : Sentences.Pato(given));
        }

        // Until the service has answered once, it may not even have opened the line.
        TimeSpan patience =
            !expectsAnswer ? TimeSpan.Zero
            : !HasAnswered ? Patience / 8
            : InLockstep ? Patience
            : TimeSpan.Zero;
        for (
            long began = Stopwatch.GetTimestamp();
            _advice.TryTake(
                out SeenAdvice? next,
                (int)Math.Max((patience - Stopwatch.GetElapsedTime(began)).TotalMilliseconds, 0),
                Cancellation
            );

        )
        {
            bool answers = Math.Abs(next.TimeS - sample?.TimeS ?? 1) < 0.002 && next.PositionM is not null;
            (latest, HasAnswered, patience) = (
                next,
                HasAnswered || answers,
                answers || (HasAnswered && Math.Abs(next.TimeS - sample?.TimeS ?? 1) < 0.002) ? TimeSpan.Zero : patience
            );
        }

        _answeredAt = !expectsAnswer || (HasAnswered && latest is not null) ? Stopwatch.GetTimestamp() : _answeredAt;
        return HasAnswered ? latest : null;
    }

    public void SendNoise(byte[] bytes) => _send(bytes);

    public Answer? Order(string command)
    {
        string id = JsonInput.Parse(command, "the command")["id"].Text();
        _mqtt.PublishSure(_topics["command"], Encoding.UTF8.GetBytes(command));
        Answer? answer;
        while (_answers.TryTake(out answer, 2 * Patience) && answer.Id != id) { }

        return answer;
    }

    public async ValueTask DisposeAsync()
    {
        await _mqtt.DisposeAsync();
        _advice.Dispose();
        _answers.Dispose();
    }

    private void Receive(string topic, byte[] payload, bool isRetained)
    {
        try
        {
            _ =
                topic == _topics["advice"]
                    ? SeenAdvice.Read(payload) is { } advice && _advice.TryAdd(advice)
                    : JsonInput.Parse(Encoding.UTF8.GetString(payload), topic) is var ack
                        && _answers.TryAdd(
                            new Answer(ack["id"].Text(), ack["accepted"].Flag(), ack.Optional("reason")?.Text())
                        );
        }
        catch (InputException)
        {
            // An answer without an id is to somebody else's bad command.
        }
    }
}
