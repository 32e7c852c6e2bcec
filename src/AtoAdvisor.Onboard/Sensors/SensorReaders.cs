using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Serial;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>
/// A thread for each device, which opens it, reads it into the hub, and opens it again whenever it fails.
/// </summary>
internal sealed class SensorReaders : IDisposable
{
    private static readonly TimeSpan TickEvery = TimeSpan.FromSeconds(0.1);
    private readonly CancellationTokenSource _stop = new();
    private readonly List<Thread> _threads = [];
    private readonly SensorHub _hub;
    private readonly Devices _devices;
    private readonly Health _health;
    private readonly QuietLog _log;

    public SensorReaders(SensorSettings settings, Devices devices, Action<Sample> deliver, Health health, QuietLog log)
    {
        (_hub, _devices, _health, _log) = (new SensorHub(settings, TimeProvider.System, deliver), devices, health, log);
        foreach (
            (string part, SerialSettings? port) in new[] { ("serial", settings.Serial), ("gnss", settings.GnssSerial) }
        )
        {
            Keep(part, port is not null, () => ReadSerial(part, port!), "");
        }

        Keep(
            "gpio",
            settings.UsesGpio,
            () => ReadGpio(settings),
            " Check the line numbers, that libgpiod is installed, and that the user is in the group 'gpio'."
        );
        Keep(
            "meter",
            settings.Meter is not null,
            () => ReadMeter(settings.Meter!),
            settings.Meter?.Chip == "ads1115"
                ? $" Check that /dev/i2c-{settings.Meter.Bus} exists, that the user is in the group 'i2c', and that 'i2cdetect' shows the address."
                : $" Check that /dev/spidev{settings.Meter?.Bus}.{settings.Meter?.Address} exists, and that the user is in the group 'spi'."
        );
    }

    public void Dispose()
    {
        _stop.Cancel();
        if (_threads.TrueForAll(thread => thread.Join(TimeSpan.FromSeconds(1))))
        {
            _stop.Dispose();
        }
    }

    private void Keep(string part, bool isWanted, Action read, string remedy)
    {
        if (!isWanted)
        {
            return;
        }

        _threads.Add(
            new Thread(() =>
            {
                do
                {
                    try
                    {
                        read();
                    }
                    catch (Exception error)
                    {
                        // The drivers throw many kinds, and none of them may end the service.
                        _log.Fault(part, error.GetBaseException().Message.ReplaceLineEndings(" ") + remedy);
                    }
                } while (!_stop.Token.WaitHandle.WaitOne(remedy.Length == 0 ? 100 : 1000));
            })
            {
                IsBackground = true,
                Name = part,
            }
        );
        _threads[^1].Start();
    }

    private void ReadSerial(string part, SerialSettings port)
    {
        using IByteSource line = _devices.Serial(port);
        _log.Recovered(part);
        SentenceReader sentences = new(_hub.OnSentence, () => DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        byte[] buffer = new byte[4096];
        while (!_stop.IsCancellationRequested)
        {
            long dropped = sentences.Dropped;
            sentences.Feed(buffer.AsSpan(0, line.Read(buffer)));
            _health.Count("dropped_lines", sentences.Dropped - dropped);
        }
    }

    private void ReadGpio(SensorSettings settings)
    {
        using System.Device.Gpio.GpioController controller = _devices.Gpio();
        using GpioInputs inputs = new(controller, settings, _hub.OnMarker);
        try
        {
            _hub.Gpio = inputs;
            _log.Recovered("gpio");
            while (!_stop.Token.WaitHandle.WaitOne(TickEvery))
            {
                _hub.Tick();
            }
        }
        finally
        {
            _hub.Gpio = null;
        }
    }

    private void ReadMeter(MeterSettings settings)
    {
        using IDisposable bus = settings.Chip == "ads1115" ? _devices.I2c(settings) : _devices.Spi(settings);
        using AdcMeter meter = bus is System.Device.I2c.I2cDevice i2c
            ? new AdcMeter(settings, i2c)
            : new AdcMeter(settings, (System.Device.Spi.SpiDevice)bus);
        while (!_stop.Token.WaitHandle.WaitOne(TickEvery / 2))
        {
            if (meter.Read() is (double voltageV, double currentA))
            {
                _hub.OnMeter(voltageV, currentA);
                _log.Recovered("meter");
            }
            else
            {
                _log.Fault(
                    "meter",
                    "An input is at the top of the converter's range. Check the transducer and its divider."
                );
            }
        }
    }
}
