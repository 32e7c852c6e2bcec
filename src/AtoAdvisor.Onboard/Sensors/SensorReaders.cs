using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Sensors.Gpio;
using AtoAdvisor.Onboard.Sensors.Meter;
using AtoAdvisor.Onboard.Sensors.Serial;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>
/// A thread for each device, which opens it, reads it into the hub, and opens it again whenever it fails.
/// </summary>
internal sealed class SensorReaders : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly Thread[] _threads;
    private readonly QuietLog _log;

    public SensorReaders(SensorSettings settings, Devices devices, Action<Sample> deliver, Health health, QuietLog log)
    {
        SensorHub hub = Hub = new SensorHub(settings, devices.Clock, deliver);
        List<ISensorReader> readers = [];
        if (settings.Serial is { } main)
        {
            readers.Add(new SerialReader("serial", main, devices, hub, health, log));
        }

        if (settings.GnssSerial is { } receiver)
        {
            readers.Add(new SerialReader("gnss", receiver, devices, hub, health, log));
        }

        if (settings.Gpsd is { } server)
        {
            readers.Add(new GpsdReader(server, hub, health, log));
        }

        if (settings.UsesGpio)
        {
            readers.Add(new GpioReader(settings, devices, hub, health, log));
        }

        if (settings.Meter is { } meter)
        {
            readers.Add(new MeterReader(meter, devices, hub, log));
        }

        All = readers;
        _log = log;
        _threads = [.. readers.Select(each => new Thread(() => Keep(each)) { IsBackground = true, Name = each.Part })];
        Array.ForEach(_threads, thread => thread.Start());
    }

    public SensorHub Hub { get; }

    public IReadOnlyList<ISensorReader> All { get; }

    public void Dispose()
    {
        _stop.Cancel();
        if (Array.TrueForAll(_threads, thread => thread.Join(TimeSpan.FromSeconds(1))))
        {
            _stop.Dispose();
        }
    }

    private void Keep(ISensorReader reader)
    {
        do
        {
            try
            {
                reader.Read(_stop.Token);
            }
            catch (Exception error)
            {
                // The drivers throw many kinds, and none of them may end the service.
                _log.Fault(reader.Part, reader.Explain(error.GetBaseException().Message.ReplaceLineEndings(" ")));
            }
        } while (!_stop.Token.WaitHandle.WaitOne(reader.RetryAfter));
    }
}
