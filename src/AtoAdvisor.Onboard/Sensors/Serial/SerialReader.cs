using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Serial;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Sensors.Serial;

/// <summary>Reads a port that sends <c>$PATO</c> or NMEA sentences.</summary>
internal sealed class SerialReader(
    string part,
    SerialSettings port,
    Devices devices,
    SensorHub hub,
    Health health,
    QuietLog log
) : ISensorReader
{
    /// <summary>So many bytes without one sound sentence are more than noise.</summary>
    private const int MostGarbledBytes = 4 * Limits.SentenceBytes;

    // It outlasts the port, so that a receiver which is plugged in again keeps its calendar.
    private SentenceReader? _sentences;
    private long _bytes;
    private long _garbledBytes;
    private int _weeksEarly;
    private LatestSample? _ours;
    private LatestSample? _fix;

    public string Part => part;

    public TimeSpan RetryAfter { get; } = TimeSpan.FromMilliseconds(100);

    public IEnumerable<InputReading> Inputs
    {
        get
        {
            long sound = _sentences?.Sound ?? 0;
            string lines = $"{sound} lines, {_sentences?.Dropped ?? 0} dropped";
            yield return new InputReading($"{part} port", $"{Interlocked.Read(ref _bytes)} bytes", lines, sound);
            if (_ours is { } ours)
            {
                yield return DescribeOurs(ours);
            }

            if (_sentences?.Receiver is { } receiver)
            {
                yield return DescribeFix(receiver, _fix);
            }
        }
    }

    public string Explain(string failure) => failure;

    public void Read(CancellationToken stop)
    {
        using IByteSource line = devices.Serial(port);
        _sentences ??= new SentenceReader(OnSample, () => devices.Clock.GetUtcNow().ToUnixTimeMilliseconds() / 1e3);
        byte[] buffer = new byte[4096];
        while (!stop.IsCancellationRequested)
        {
            Report(_sentences.Receiver);
            long dropped = _sentences.Dropped;
            long sound = _sentences.Sound;
            int count = line.Read(buffer);
            _sentences.Feed(buffer.AsSpan(0, count));
            Interlocked.Add(ref _bytes, count);
            _garbledBytes = _sentences.Sound > sound ? 0 : _garbledBytes + count;
            health.Count("dropped_lines", _sentences.Dropped - dropped);
        }
    }

    private static InputReading DescribeOurs(LatestSample ours)
    {
        Sample sample = ours.Sample;
        string?[] values =
        [
            sample.PositionM is { } positionM ? $"{positionM:F1} m" : null,
            sample.SpeedMps is { } speedMps ? $"{Units.ToKmh(speedMps):F1} km/h" : null,
            sample.LineVoltageV is { } voltageV ? $"{voltageV:F0} V" : null,
            sample.LinePowerW is { } powerW ? $"{powerW / 1e3:F0} kW" : null,
        ];
        string all = string.Join(", ", values.OfType<string>());
        return new InputReading("$PATO", TimeText.Write(sample.TimeS), all, ours.Count);
    }

    private static InputReading DescribeFix(ReceiverState receiver, LatestSample? latest)
    {
        string?[] raw =
        [
            latest is null ? null : TimeText.Write(latest.Sample.TimeS),
            receiver.WeeksEarly > 0 ? $"sent {receiver.WeeksEarly} weeks early" : null,
            receiver.Satellites is { } satellites ? $"{satellites} satellites" : null,
            receiver.Hdop is { } hdop ? $"HDOP {hdop:0.0#}" : null,
        ];
        return new InputReading(
            "GNSS fix",
            string.Join(", ", raw.OfType<string>()),
            LatestSample.DescribeFix(latest),
            latest?.Count ?? 0
        );
    }

    private void OnSample(Sample sample, bool isGnss)
    {
        if (isGnss)
        {
            _fix = LatestSample.OfFix(sample, _fix);
        }
        else
        {
            _ours = new LatestSample(sample, (_ours?.Count ?? 0) + 1);
        }

        hub.OnSentence(sample, isGnss);
    }

    private void Report(ReceiverState? receiver)
    {
        if (receiver?.WeeksEarly is { } weeks && weeks != _weeksEarly)
        {
            _weeksEarly = weeks;
            log.Event(part, $"The receiver's dates are {weeks} weeks early, and are corrected.");
        }

        if (_garbledBytes > MostGarbledBytes)
        {
            log.Fault(
                part,
                $"{port.Device} sends no sentence that can be read. Check that it is set to {port.Baud} baud."
            );
        }
        else if (receiver is { KnowsTime: false })
        {
            log.Fault(part, "The receiver has had no fix yet, so its date is not believed. Check its view of the sky.");
        }
        else
        {
            log.Recovered(part);
        }
    }
}
