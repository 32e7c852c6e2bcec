using System.Device.Gpio;
using AtoAdvisor.Onboard.Settings;
using Iot.Device.RotaryEncoder;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>The wheel tachometer, the doors and the position markers.</summary>
internal sealed class GpioInputs : IDisposable
{
    private readonly GpioController _gpio;
    private readonly SensorSettings _settings;
    private readonly QuadratureRotaryEncoder? _encoder;
    private long _pulses;

    /// <summary>Takes over the controller.</summary>
    /// <param name="atMarker">Called from the driver's thread when the marker input rises.</param>
    public GpioInputs(GpioController gpio, SensorSettings settings, Action atMarker)
    {
        (_gpio, _settings) = (gpio, settings);
        if (settings.Tachometer is { PinB: { } pinB } quadrature)
        {
            // The usual 5 ms of debouncing would lose every pulse above a walking pace.
            _encoder = new QuadratureRotaryEncoder(
                quadrature.PinA,
                pinB,
                PinEventTypes.Rising,
                quadrature.PulsesPerTurn,
                gpio,
                shouldDispose: false
            )
            {
                Debounce = TimeSpan.Zero,
            };
        }
        else if (settings.Tachometer is { } single)
        {
            OnRise(single.PinA, () => Interlocked.Increment(ref _pulses));
        }

        if (settings.DoorsPin is { } doors)
        {
            gpio.OpenPin(doors, PinMode.Input);
        }

        if (settings.MarkerPin is { } marker)
        {
            OnRise(marker, atMarker);
        }
    }

    /// <summary>The distance rolled since the start. With two channels it falls in reverse.</summary>
    public double? ReadWheelM() =>
        _settings.Tachometer is { } wheel
            ? (_encoder?.PulseCount ?? Interlocked.Read(ref _pulses))
                * Math.PI
                * wheel.WheelDiameterM
                / wheel.PulsesPerTurn
            : null;

    public bool? ReadDoorsOpen() =>
        _settings.DoorsPin is { } pin ? _gpio.Read(pin) == PinValue.Low == _settings.DoorsOpenWhenLow : null;

    public void Dispose()
    {
        _encoder?.Dispose();
        _gpio.Dispose();
    }

    private void OnRise(int pin, Action act)
    {
        _gpio.OpenPin(pin, PinMode.Input);
        _gpio.RegisterCallbackForPinValueChangedEvent(pin, PinEventTypes.Rising, (_, _) => act());
    }
}
