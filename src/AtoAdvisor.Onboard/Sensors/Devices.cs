using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;
using AtoAdvisor.Onboard.Sensors.Gpio;
using AtoAdvisor.Onboard.Settings;
using AtoAdvisor.Onboard.Storage;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>How the hardware is opened. The demo and the tests put their own in its place.</summary>
public sealed record Devices
{
    public Func<SerialSettings, IByteSource> Serial { get; init; } = settings => new SerialLine(settings);

    /// <summary>Unless this is set, the lines are read straight from the kernel wherever it allows that.</summary>
    public Func<GpioController> Gpio
    {
        get;
        init
        {
            field = value;
            GpioLines = (_, lines) => new ControllerLines(value(), lines);
        }
    } = () => new GpioController();

    public Func<MeterSettings, I2cDevice> I2c { get; init; } =
        meter => I2cDevice.Create(new I2cConnectionSettings(meter.Bus, meter.Address));

    public Func<MeterSettings, SpiDevice> Spi { get; init; } =
        meter => SpiDevice.Create(new SpiConnectionSettings(meter.Bus, meter.Address) { ClockFrequency = 1_000_000 });

    /// <summary>Opens lines on the chip of the settings.</summary>
    internal Func<string?, IReadOnlyList<WatchedLine>, IGpioLines> GpioLines { get; init; } =
        (chip, lines) =>
            KernelLines.TryOpen(chip, lines) ?? (IGpioLines)new ControllerLines(new GpioController(), lines);

    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Runs each write of a state file.</summary>
    internal Action<Action> Disk { get; init; } = write => write();

    internal Func<string, DiskSpace?> Space { get; init; } = DiskSpace.At;
}
