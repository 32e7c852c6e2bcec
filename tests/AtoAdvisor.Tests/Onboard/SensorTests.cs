using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;
using System.Text;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Serial;
using AtoAdvisor.HilSim.Sensors;
using AtoAdvisor.Onboard.Sensors;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Tests.Onboard;

public class SensorTests
{
    private static readonly MeterSettings Meter = new(
        "",
        0,
        0,
        3.3,
        new MeterChannel(0, 600, 0),
        new MeterChannel(1, 2500, -4125)
    );

    private static (List<Sample> Samples, long Dropped) Read(params byte[][] chunks)
    {
        List<Sample> samples = [];
        SentenceReader reader = new((sample, _) => samples.Add(sample), () => 1803945000);
        Array.ForEach(chunks, chunk => reader.Feed(chunk));
        return (samples, reader.Dropped);
    }

    [Fact]
    public void A_sentence_is_read_after_noise_and_in_any_pieces()
    {
        Sample sample = Assert.Single(
            Read([
                .. Encoding
                    .Latin1.GetBytes("\u00ff\0x$PATO,1803945552.400,13301.200,13.361,1452.0,1710.5*08\r\n")
                    .Select(next => new[] { next }),
            ]).Samples
        );
        Assert.Equal(
            (1803945552.4, 13301.2, 13.361, 1452 * 1710.5),
            (sample.TimeS, sample.PositionM.Value, sample.SpeedMps.Value, sample.LinePowerW.Value)
        );
        Assert.Equal(new Sample(5), Assert.Single(Read(Sentences.Line("PATO,5,,,,")).Samples));
    }

    [Theory]
    [InlineData("PATO,,1,1,,")]
    [InlineData("PATO,5,NaN,1,,")]
    [InlineData("PATO,5,1,-1,,")]
    [InlineData("PATO,5,1,1e308,,")]
    [InlineData("PATO,5,1,1")]
    [InlineData("GPRMC,120000,A,4761.0,N,00800.0,E,10,,010327,,,A")]
    [InlineData("GPRMC,120000,A,4700.0,N,00800.0,E,10,,300227,,,A")]
    public void An_impossible_value_is_counted_and_dropped(string body) =>
        Assert.Equal((0, 1), Read(Sentences.Line(body)) is var read ? (read.Samples.Count, read.Dropped) : default);

    [Fact]
    public void A_line_with_a_bad_checksum_or_past_the_longest_is_counted_and_dropped()
    {
        byte[] Padded(int length) => Sentences.Line($"PATO,{"5".PadLeft(length - 13, '0')},,,,");
        (List<Sample> samples, long dropped) = Read(
            "$PATO,5,,,,*00\n$PATO,5,,,,\n"u8.ToArray(),
            Padded(257),
            Padded(256)
        );
        Assert.Equal((1, 3), (samples.Count, dropped));
    }

    [Fact]
    public void Nmea_gives_a_fix_only_where_the_receiver_has_one()
    {
        List<Sample> samples = Read(
            Sentences.Line("GPRMC,235912.40,A,4730.00,S,00815.00,W,10.0,,010327,,,A"),
            Sentences.Line("GPRMC,235913.40,V,4730.00,S,00815.00,W,10.0,,010327,,,N")
        ).Samples;
        Assert.Equal(
            (1803945552.4, -47.5, -8.25),
            (samples[0].TimeS, samples[0].Gnss.Value.LatitudeDeg, samples[0].Gnss.Value.LongitudeDeg)
        );
        Assert.Equal(5.144, samples[0].GnssSpeedMps.Value, 0.001);
        Assert.Equal(new Sample(1803945553.4), samples[1]);
    }

    [Fact]
    public void A_receiver_without_rmc_is_read_from_gga_and_vtg_across_midnight()
    {
        List<Sample> samples = Read([
            .. new[] { "235958", "235959", "000000" }
                .SelectMany(time =>
                    new[] { $"GNGGA,{time},4700.0,N,00800.0,E,1,09,2.0,,M,,M,,", "GNVTG,90,T,,M,19.4,N,36.0,K,A" }
                )
                .Select(Sentences.Line),
        ]).Samples;
        Assert.Equal([1803945599, 1803945600], samples.Select(sample => sample.TimeS));
        Assert.All(samples, sample => Assert.Equal((10, 6), (sample.GnssSpeedMps.Value, sample.Gnss.Value.SigmaM)));
    }

    [Theory]
    [InlineData(null, 2.0)]
    [InlineData(2, 1.5)]
    public void Fast_wheel_pulses_are_all_counted_and_with_two_channels_by_direction(int? pinB, double turns)
    {
        SimulatedGpio pins = new();
        using GpioInputs inputs = new(
            new GpioController(pins),
            new SensorSettings { Tachometer = new TachometerSettings(1, pinB, 100, 0.9) },
            () => { }
        );
        pins.Pulse(1, 2, 175);
        pins.Pulse(2, 1, 25);
        Assert.Equal(turns * Math.PI * 0.9, Math.Abs(inputs.ReadWheelM().Value), 0.001);
    }

    [Fact]
    public void Doors_markers_wheel_fix_and_meter_join_one_sample()
    {
        (SimulatedGpio pins, List<Sample> samples) = (new(), []);
        SensorSettings settings = new()
        {
            Tachometer = new TachometerSettings(1, null, 100, 1),
            DoorsPin = 3,
            DoorsOpenWhenLow = true,
            MarkerPin = 4,
            GnssLatencyS = 0.2,
        };
        SensorHub hub = new(settings, TimeProvider.System, samples.Add);
        using GpioInputs inputs = hub.Gpio = new GpioInputs(new GpioController(pins), settings, hub.OnMarker);
        hub.OnSentence(new Sample(1000) { Gnss = new GnssFix(47, 8) }, isGnss: true);
        hub.OnMeter(1500, 100);
        pins.Pulse(4, 5, 1);
        Sample sample = Assert.Single(samples);
        Assert.Equal(
            (true, true, 150e3, 0),
            (sample.AtMarker, sample.DoorsOpen.Value, sample.LinePowerW.Value, sample.WheelM.Value)
        );
        Assert.Equal(1000, sample.TimeS - sample.Gnss.Value.AgeS, 0.002);
    }

    [Fact]
    public void Both_converters_give_line_voltage_and_current_and_nothing_when_clipped()
    {
        double[] volts = [2.5, 2.05];
        using AdcMeter i2c = new(Meter, new SimulatedAds1115(volts)),
            spi = new(Meter, new SimulatedMcp3008(volts));
        Assert.All([i2c.Read().Value, spi.Read().Value], read =>
            Assert.True(Math.Abs(read.VoltageV - 1500) < 3 && Math.Abs(read.CurrentA - 1000) < 10, $"{read}")
        );
        volts[1] = 5;
        Assert.All([i2c.Read(), spi.Read()], read => Assert.Null(read));
    }

    [Fact]
    public async Task A_missing_device_is_reported_with_what_to_do_and_the_service_goes_on()
    {
        using Scratch scratch = new();
        Devices none = new()
        {
            Gpio = () => throw new UnauthorizedAccessException("Denied."),
            I2c = _ => throw new IOException("No bus."),
        };
        await using ServiceRig rig = await ServiceRig.Start(
            scratch,
            none,
            ("Serial", scratch["gone"]),
            ("Doors.Pin", "3"),
            ("Meter.Chip", "ads1115"),
            ("Meter.VoltageScale", "1"),
            ("Meter.CurrentScale", "1")
        );
        string faults = (
            await rig.Client.Hear("status", status =>
                status.At("faults").EnumerateArray().Count(fault => fault.Text("part") is "serial" or "gpio" or "meter")
                == 3
            )
        )
            .At("faults")
            .ToString();
        Assert.All(["gone", "group", "/dev/i2c-1"], hint => Assert.Contains(hint, faults));
    }

    private sealed class SimulatedGpio : GpioDriver
    {
        private readonly bool[] _high = new bool[8];
        private readonly List<(int Pin, PinEventTypes Edges, PinChangeEventHandler Handler)> _handlers = [];

        protected override int PinCount => _high.Length;

        public void Pulse(int leading, int trailing, int count)
        {
            foreach (int pin in Enumerable.Repeat(new[] { leading, trailing }, 2 * count).SelectMany(pair => pair))
            {
                PinEventTypes edge = (_high[pin] = !_high[pin]) ? PinEventTypes.Rising : PinEventTypes.Falling;
                _handlers
                    .FindAll(each => each.Pin == pin && each.Edges.HasFlag(edge))
                    .ForEach(each => each.Handler(this, new PinValueChangedEventArgs(edge, pin)));
            }
        }

        protected override PinValue Read(int pinNumber) => _high[pinNumber];

        protected override void AddCallbackForPinValueChangedEvent(
            int pinNumber,
            PinEventTypes eventTypes,
            PinChangeEventHandler callback
        ) => _handlers.Add((pinNumber, eventTypes, callback));

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
            _handlers.RemoveAll(each => each.Handler == callback);

        protected override void OpenPin(int pinNumber) => _high[pinNumber] = false;

        protected override void ClosePin(int pinNumber) => _handlers.RemoveAll(each => each.Pin == pinNumber);

        protected override void SetPinMode(int pinNumber, PinMode mode) => Assert.NotEqual(PinMode.Output, mode);

        protected override PinMode GetPinMode(int pinNumber) => PinMode.Input;

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override void Write(int pinNumber, PinValue value) => Assert.Fail("The service must drive no line.");

        protected override WaitForEventResult WaitForEvent(
            int pinNumber,
            PinEventTypes eventTypes,
            CancellationToken cancellationToken
        ) => throw new NotSupportedException();
    }

    /// <summary>
    /// Register 0 is the result, and register 1 the configuration, whose bits 14 to 12 choose the input.
    /// </summary>
    private sealed class SimulatedAds1115(double[] volts) : I2cDevice
    {
        private int _pointer;
        private int _configuration;

        public override I2cConnectionSettings ConnectionSettings { get; } = new(1, 0x48);

        public override void Write(ReadOnlySpan<byte> buffer) =>
            (_pointer, _configuration) = (
                buffer[0],
                buffer is [1, byte high, byte low] ? high << 8 | low : _configuration
            );

        public override void Read(Span<byte> buffer) =>
            System.Buffers.Binary.BinaryPrimitives.WriteUInt16BigEndian(
                buffer,
                (ushort)(
                    _pointer == 1
                        ? _configuration | 0x8000
                        : Math.Min(volts[(_configuration >> 12 & 7) - 4] / 4.096 * 32768, 32767)
                )
            );

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }
    }

    /// <summary>
    /// After the start bit come the mode and three bits of channel, two clocks of sampling, and ten bits of result.
    /// </summary>
    private sealed class SimulatedMcp3008(double[] volts) : SpiDevice
    {
        public override SpiConnectionSettings ConnectionSettings { get; } = new(0);

        public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            int request = writeBuffer.ToArray().Aggregate(0, (bits, next) => bits << 8 | next),
                start = int.Log2(request);
            int answer = (int)Math.Min(volts[request >> (start - 4) & 7] / 3.3 * 1024, 1023) << (start - 16);
            for (int i = 0; i < readBuffer.Length; i++)
            {
                readBuffer[i] = (byte)(answer >> 8 * (readBuffer.Length - 1 - i));
            }
        }

        public override void Read(Span<byte> buffer) => throw new NotSupportedException();

        public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException();
    }
}
