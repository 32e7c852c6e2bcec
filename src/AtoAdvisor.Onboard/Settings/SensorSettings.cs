using System.Net;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Measures;

namespace AtoAdvisor.Onboard.Settings;

public sealed record SerialSettings(string Device, int Baud)
{
    /// <summary>Some adapters and receivers draw their power from this line, or send only while it is up.</summary>
    public bool RaisesDtr { get; init; } = true;

    /// <inheritdoc cref="RaisesDtr"/>
    public bool RaisesRts { get; init; } = true;
}

/// <param name="PinB">Null for a single channel.</param>
public sealed record TachometerSettings(int PinA, int? PinB, int PulsesPerTurn, double WheelDiameterM)
{
    internal double PulseM => Math.PI * WheelDiameterM / PulsesPerTurn;
}

/// <summary>The line's value is the volts at the converter's input times the scale, plus the offset.</summary>
public readonly record struct MeterChannel(int Channel, double Scale, double Offset);

/// <param name="Address">On I2C the address, and on SPI the chip select.</param>
/// <param name="ReferenceV">The MCP3008's reference, or the ADS1115's supply. No input is measured above it.</param>
public sealed record MeterSettings(
    string Chip,
    int Bus,
    int Address,
    double ReferenceV,
    MeterChannel Voltage,
    MeterChannel Current
);

public sealed record SensorSettings
{
    public SerialSettings? Serial { get; init; }

    public SerialSettings? GnssSerial { get; init; }

    public DnsEndPoint? Gpsd { get; init; }

    /// <summary>The <c>sample</c> topic is read.</summary>
    public bool TakesMqttSamples { get; init; }

    /// <summary>From a fix to the end of its sentence.</summary>
    public double GnssLatencyS { get; init; }

    public double AntennaBehindFrontM { get; init; }

    /// <summary>A path or a label. Null takes a Raspberry Pi's header, or else the first chip.</summary>
    public string? GpioChip { get; init; }

    public TachometerSettings? Tachometer { get; init; }

    public int? DoorsPin { get; init; }

    public bool DoorsOpenWhenLow { get; init; }

    public int? MarkerPin { get; init; }

    public MeterSettings? Meter { get; init; }

    public bool UsesGpio => Tachometer is not null || (DoorsPin ?? MarkerPin) is not null;

    public static SensorSettings Read(SettingValues values)
    {
        SensorSettings sensors = new()
        {
            Serial = ReadPort(values, "", usualBaud: 115200),
            GnssSerial = ReadPort(values, "Gnss.", usualBaud: 9600),
            Gpsd = ReadGpsd(values),
            TakesMqttSamples = values.Flag("Mqtt.Samples") ?? false,
            GnssLatencyS = values.Number("Gnss.Latency", 0, 2) ?? 0.1,
            AntennaBehindFrontM = values.Measure("Gnss.AntennaBehindFront", UnitTable.Length, 0, 2000) ?? 0,
            GpioChip = values.Text("Gpio.Chip"),
            Tachometer = ReadTachometer(values),
            DoorsPin = ReadPin(values, "Doors.Pin"),
            DoorsOpenWhenLow = values.Flag("Doors.OpenWhenLow") ?? false,
            MarkerPin = ReadPin(values, "Markers.Pin"),
            Meter = ReadMeter(values),
        };
        if (sensors is { Gpsd: not null, GnssSerial: not null })
        {
            throw new InputException(values.Place("Gnss.Gpsd"), "does not go with Gnss.Serial. Keep one receiver.");
        }

        int?[] given = [sensors.Tachometer?.PinA, sensors.Tachometer?.PinB, sensors.DoorsPin, sensors.MarkerPin];
        int[] pins = [.. given.OfType<int>()];
        return pins.Distinct().Count() == pins.Length
            ? sensors
            : throw new InputException("The settings give one GPIO line to two inputs. Give each its own.");
    }

    /// <returns>Why the tachometer may miscount at the train's top speed, or null.</returns>
    public string? FindPulseRateWarning(double topSpeedMps)
    {
        const double MostHz = Sensors.Gpio.Tachometer.MostPulseHz;
        return Tachometer is { } wheel && topSpeedMps / wheel.PulseM > MostHz
            ? $"The tachometer passes {MostHz} pulses a second at {Units.ToKmh(MostHz * wheel.PulseM):F0} km/h, "
                + "and may be miscounted from there on. Divide its pulses."
            : null;
    }

    private static DnsEndPoint? ReadGpsd(SettingValues values)
    {
        const int UsualPort = 2947;
        if (values.Text("Gnss.Gpsd") is not { } text)
        {
            return null;
        }

        bool isAddress = Uri.TryCreate($"gpsd://{text}", UriKind.Absolute, out Uri? address);
        return isAddress && address is { UserInfo: "", PathAndQuery: "/", Port: not 0, Host.Length: > 0 }
            ? new DnsEndPoint(address.DnsSafeHost, address.Port > 0 ? address.Port : UsualPort)
            : throw new InputException(
                values.Place("Gnss.Gpsd"),
                $"should be HOST:PORT, such as 127.0.0.1:{UsualPort}."
            );
    }

    private static int? ReadPin(SettingValues values, string name) => values.Whole(name, 0, 1023);

    private static SerialSettings? ReadPort(SettingValues values, string group, int usualBaud)
    {
        if (values.Text($"{group}Serial") is not { } name)
        {
            return null;
        }

        // A name such as COM3 is no path.
        string device = OperatingSystem.IsWindows() ? name : values.FilePath($"{group}Serial")!;
        return new SerialSettings(device, values.Whole($"{group}Baud", 300, 4_000_000) ?? usualBaud)
        {
            RaisesDtr = values.Flag($"{group}Dtr") ?? true,
            RaisesRts = values.Flag($"{group}Rts") ?? true,
        };
    }

    private static TachometerSettings? ReadTachometer(SettingValues values)
    {
        int? pinA = ReadPin(values, "Tachometer.PinA");
        int? pinB = ReadPin(values, "Tachometer.PinB");
        double? diameterM = values.Measure("Tachometer.WheelDiameter", UnitTable.Length, 0.2, 2.5);
        if (pinA is null && pinB is null && diameterM is null)
        {
            return null;
        }

        return new TachometerSettings(
            pinA ?? throw SettingValues.Missing("Tachometer.PinA", "the GPIO line of the first channel."),
            pinB,
            values.Whole("Tachometer.PulsesPerTurn", 1, 10_000)
                ?? throw SettingValues.Missing(
                    "Tachometer.PulsesPerTurn",
                    "the pulses on one channel for each turn of the wheel."
                ),
            diameterM ?? throw SettingValues.Missing("Tachometer.WheelDiameter", "the wheel's diameter in m.")
        );
    }

    private static MeterSettings? ReadMeter(SettingValues values)
    {
        if (values.Choice("Meter.Chip", "ads1115", "mcp3008") is not { } chip)
        {
            return values.Text("Meter.VoltageScale") is null
                ? null
                : throw SettingValues.Missing("Meter.Chip", "ads1115 or mcp3008.");
        }

        bool isI2c = chip == "ads1115";
        MeterSettings meter = new(
            chip,
            values.Whole("Meter.Bus", 0, 255) ?? (isI2c ? 1 : 0),
            values.Whole("Meter.Address", 0, 127) ?? (isI2c ? 0x48 : 0),
            values.Number("Meter.ReferenceVolts", 1, 5.5) ?? 3.3,
            Channel("Voltage", 0),
            Channel("Current", 1)
        );
        return meter.Voltage.Channel != meter.Current.Channel
            ? meter
            : throw new InputException("The settings give one channel of the meter to both voltage and current.");

        MeterChannel Channel(string what, int usual) =>
            new(
                values.Whole($"Meter.{what}Channel", 0, isI2c ? 3 : 7) ?? usual,
                values.Number($"Meter.{what}Scale", -1e6, 1e6)
                    ?? throw SettingValues.Missing(
                        $"Meter.{what}Scale",
                        "what one volt at the converter stands for on the line."
                    ),
                values.Number($"Meter.{what}Offset", -1e6, 1e6) ?? 0
            );
    }
}
