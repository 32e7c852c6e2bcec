using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Onboard.Settings;

public sealed record SerialSettings(string Device, int Baud);

/// <param name="PinB">Null for a single channel.</param>
public sealed record TachometerSettings(int PinA, int? PinB, int PulsesPerTurn, double WheelDiameterM);

/// <summary>The line's value is the volts at the converter's input times the scale, plus the offset.</summary>
public readonly record struct MeterChannel(int Channel, double Scale, double Offset);

/// <param name="Address">On I2C the address, and on SPI the chip select.</param>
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

    /// <summary>From a fix to the end of its sentence.</summary>
    public double GnssLatencyS { get; init; }

    public double AntennaBehindFrontM { get; init; }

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
            Serial = Port("Serial", "Baud", 115200),
            GnssSerial = Port("Gnss.Serial", "Gnss.Baud", 9600),
            GnssLatencyS = values.Number("Gnss.Latency", 0, 2) ?? 0.1,
            AntennaBehindFrontM = values.Number("Gnss.AntennaBehindFront", 0, 2000) ?? 0,
            Tachometer = (
                Pin("Tachometer.PinA") ?? Pin("Tachometer.PinB") ?? values.Number("Tachometer.WheelDiameter", 0.2, 2.5)
            )
                is null
                ? null
                : new TachometerSettings(
                    Pin("Tachometer.PinA")
                        ?? throw SettingValues.Missing("Tachometer.PinA", "the GPIO line of the first channel."),
                    Pin("Tachometer.PinB"),
                    values.Whole("Tachometer.PulsesPerTurn", 1, 10_000)
                        ?? throw SettingValues.Missing(
                            "Tachometer.PulsesPerTurn",
                            "the pulses on one channel for each turn of the wheel."
                        ),
                    values.Number("Tachometer.WheelDiameter", 0.2, 2.5)
                        ?? throw SettingValues.Missing("Tachometer.WheelDiameter", "the wheel's diameter in m.")
                ),
            DoorsPin = Pin("Doors.Pin"),
            DoorsOpenWhenLow = values.Flag("Doors.OpenWhenLow") ?? false,
            MarkerPin = Pin("Markers.Pin"),
            Meter =
                values.Choice("Meter.Chip", "ads1115", "mcp3008") is { } chip ? ReadMeter(values, chip)
                : values.Text("Meter.VoltageScale") is null ? null
                : throw SettingValues.Missing("Meter.Chip", "ads1115 or mcp3008."),
        };
        int[] pins =
        [
            .. new[]
            {
                sensors.Tachometer?.PinA,
                sensors.Tachometer?.PinB,
                sensors.DoorsPin,
                sensors.MarkerPin,
            }.OfType<int>(),
        ];
        return pins.Distinct().Count() == pins.Length
            ? sensors
            : throw new InputException("The settings give one GPIO line to two inputs. Give each its own.");

        int? Pin(string name) => values.Whole(name, 0, 1023);

        // A name such as COM3 is no path.
        SerialSettings? Port(string name, string baud, int usual) =>
            values.Text(name) is { } device
                ? new SerialSettings(
                    OperatingSystem.IsWindows() ? device : values.FilePath(name)!,
                    values.Whole(baud, 300, 4_000_000) ?? usual
                )
                : null;
    }

    private static MeterSettings ReadMeter(SettingValues values, string chip)
    {
        bool isI2c = chip == "ads1115";
        return new MeterSettings(
            chip,
            values.Whole("Meter.Bus", 0, 255) ?? (isI2c ? 1 : 0),
            values.Whole("Meter.Address", 0, 127) ?? (isI2c ? 0x48 : 0),
            values.Number("Meter.ReferenceVolts", 1, 5.5) ?? 3.3,
            Channel("Voltage", 0),
            Channel("Current", 1)
        );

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
