using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>
/// Puts all sensors on one time base. <c>$PATO</c> sentences set the pace where they come, otherwise the tachometer's
/// ticks, otherwise the GNSS fixes; every other reading joins the next sample. Any thread may call.
/// </summary>
internal sealed class SensorHub(SensorSettings settings, TimeProvider clock, Action<Sample> deliver)
{
    private const double LeadS = 1.5;
    private const double MeterFreshS = 0.5;
    private readonly Lock _gate = new();
    private readonly long _start = clock.GetTimestamp();

    // The sensors' time at our start. Until a sentence gives it, the system clock does.
    private double _zeroS = clock.GetUtcNow().ToUnixTimeMilliseconds() / 1e3;
    private double _oursAtS = double.NegativeInfinity;
    private (Sample Sample, double AtS)? _fix;
    private (double VoltageV, double CurrentA, double AtS)? _meter;
    private bool _passedMarker;

    /// <summary>Null while the GPIO lines cannot be read.</summary>
    public GpioInputs? Gpio { get; set; }

    private double ElapsedS => clock.GetElapsedTime(_start).TotalSeconds;

    public void OnSentence(Sample sample, bool isGnss)
    {
        lock (_gate)
        {
            double nowS = ElapsedS;
            if (!isGnss)
            {
                (_oursAtS, _zeroS) = (nowS, sample.TimeS - nowS);
                Deliver(sample, nowS);
                return;
            }

            bool leads = nowS - _oursAtS > LeadS;
            if (leads && (settings.Tachometer is null || Gpio is null))
            {
                _fix = (sample, nowS);
                Deliver(new Sample(sample.TimeS), nowS);
                return;
            }

            // The clock is steered gently, because every step in it would look like a change of the wheel's speed.
            double errorS = sample.TimeS + settings.GnssLatencyS - nowS - _zeroS;
            _zeroS +=
                !leads ? 0
                : Math.Abs(errorS) > 1 ? errorS
                : Math.Clamp(errorS, -0.001, 0.001);
            _fix = (sample, nowS - settings.GnssLatencyS);
        }
    }

    public void OnMeter(double voltageV, double currentA)
    {
        lock (_gate)
        {
            _meter = (voltageV, currentA, ElapsedS);
        }
    }

    /// <summary>A marker gets a sample at once, since at speed a tick later is metres further.</summary>
    public void OnMarker()
    {
        lock (_gate)
        {
            _passedMarker = true;
            Tick();
        }
    }

    public void Tick()
    {
        lock (_gate)
        {
            double nowS = ElapsedS;
            if (settings.Tachometer is not null && Gpio is not null && nowS - _oursAtS > LeadS)
            {
                Deliver(new Sample(Math.Round(_zeroS + nowS, 3)), nowS);
            }
        }
    }

    private void Deliver(Sample sample, double nowS)
    {
        if (_fix is ({ } fix, double atS) && nowS - atS < LeadS)
        {
            sample = sample with
            {
                Gnss = fix.Gnss is { } place
                    ? place with
                    {
                        AgeS = nowS - atS,
                        BehindFrontM = settings.AntennaBehindFrontM,
                    }
                    : null,
                GnssSpeedMps = fix.GnssSpeedMps,
            };
        }

        if (sample.LinePowerW is null && _meter is { } meter && nowS - meter.AtS < MeterFreshS)
        {
            sample = sample with { LineVoltageV = meter.VoltageV, LinePowerW = meter.VoltageV * meter.CurrentA };
        }

        sample = sample with
        {
            WheelM = Gpio?.ReadWheelM(),
            DoorsOpen = Gpio?.ReadDoorsOpen(),
            AtMarker = _passedMarker,
        };
        (_fix, _passedMarker) = (null, false);
        deliver(sample);
    }
}
