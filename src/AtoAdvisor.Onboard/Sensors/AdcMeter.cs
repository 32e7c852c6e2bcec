using System.Device.I2c;
using System.Device.Spi;
using AtoAdvisor.Onboard.Settings;
using Iot.Device.Adc;
using Iot.Device.Ads1115;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>Line voltage and current from two channels of an analogue-to-digital converter.</summary>
internal sealed class AdcMeter : IDisposable
{
    private readonly MeterSettings _settings;
    private readonly IDisposable _chip;

    // The volts at a channel, or null at the top of the range, where the true value is unknown.
    private readonly Func<int, double?> _readV;

    public AdcMeter(MeterSettings settings, I2cDevice bus)
    {
        Ads1115 chip = new(bus, InputMultiplexer.AIN0, MeasuringRange.FS4096, DataRate.SPS860, DeviceMode.PowerDown);
        (_settings, _chip) = (settings, chip);
        _readV = channel =>
            chip.ReadRaw(InputMultiplexer.AIN0 + channel) is < short.MaxValue and short raw
                ? chip.RawToVoltage(raw).Volts
                : null;
    }

    public AdcMeter(MeterSettings settings, SpiDevice bus)
    {
        const int Steps = 1024;
        Mcp3008 chip = new(bus);
        (_settings, _chip) = (settings, chip);
        _readV = channel => chip.Read(channel) is < Steps - 1 and int raw ? raw * settings.ReferenceV / Steps : null;
    }

    public (double VoltageV, double CurrentA)? Read() =>
        Read(_settings.Voltage) is { } voltageV && Read(_settings.Current) is { } currentA
            ? (voltageV, currentA)
            : null;

    public void Dispose() => _chip.Dispose();

    private double? Read(MeterChannel channel) => _readV(channel.Channel) * channel.Scale + channel.Offset;
}
