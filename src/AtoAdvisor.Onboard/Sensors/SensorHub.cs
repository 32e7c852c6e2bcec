using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Onboard.Sensors.Gpio;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Sensors;

/// <summary>
/// Puts all sensors on one time base. <c>$PATO</c> sentences or a gateway set the pace where they come, otherwise the
/// tachometer's ticks, otherwise the GNSS fixes; every other reading joins the next sample. Any thread may call.
/// </summary>
internal sealed class SensorHub(SensorSettings settings, TimeProvider computer, Action<Sample> deliver)
{
    private const double LeadS = 1.5;
    private const double MeterFreshS = 0.5;
    private readonly Lock _gate = new();
    private readonly SensorClock _clock = new(computer);
    private double _oursAtS = double.NegativeInfinity;
    private (Sample Sample, double AtS)? _fix;
    private (double VoltageV, double CurrentA, double AtS)? _meter;
    private bool _passedMarker;
    private bool _hasDelivered;

    /// <summary>Null while the GPIO lines cannot be read.</summary>
    public GpioInputs? Gpio { get; set; }

    private bool HasWheel => settings.Tachometer is not null && Gpio is not null;

    public void OnSentence(Sample sample, bool isGnss)
    {
        lock (_gate)
        {
            double nowS = _clock.ElapsedS;
            if (!isGnss)
            {
                _oursAtS = nowS;
                _clock.Take(sample.TimeS, nowS);
                Deliver(sample, nowS);
            }
            else if (OursLead(nowS))
            {
                _fix = (sample, nowS - settings.GnssLatencyS);
            }
            else if (HasWheel)
            {
                _fix = (sample, nowS - settings.GnssLatencyS);
                _clock.Follow(sample.TimeS, nowS - settings.GnssLatencyS);
            }
            else
            {
                _fix = (sample, nowS);
                _clock.Take(sample.TimeS, nowS - settings.GnssLatencyS);
                Deliver(new Sample(sample.TimeS) { ClockStepS = sample.ClockStepS }, nowS);
            }
        }
    }

    /// <param name="line">Null where a reading is known to be wrong, so that an older one does not stand in.</param>
    public void OnMeter((double VoltageV, double CurrentA)? line)
    {
        lock (_gate)
        {
            _meter = line is var (voltageV, currentA) ? (voltageV, currentA, _clock.ElapsedS) : null;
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
            double nowS = _clock.ElapsedS;
            if (HasWheel && !OursLead(nowS))
            {
                Deliver(new Sample(_clock.Read(nowS)), nowS);
            }
        }
    }

    private bool OursLead(double nowS) => nowS - _oursAtS <= LeadS;

    private void Deliver(Sample sample, double nowS)
    {
        if (_fix is ({ } fix, double atS) && nowS - atS < LeadS)
        {
            sample = sample with
            {
                Gnss = fix.Gnss is { } place ? place with { AgeS = nowS - atS } : sample.Gnss,
                GnssSpeedMps = fix.GnssSpeedMps,
            };
        }

        if (sample.LinePowerW is null && _meter is { } meter && nowS - meter.AtS < MeterFreshS)
        {
            sample = sample with { LineVoltageV = meter.VoltageV, LinePowerW = meter.VoltageV * meter.CurrentA };
        }

        // A step before the first sample is none for the advisor.
        double stepS = _clock.TakeStepS();
        PinReading? pins = Gpio?.TryRead();
        sample = sample with
        {
            WheelM = pins?.WheelM,
            DoorsOpen = pins?.DoorsOpen ?? sample.DoorsOpen,
            Gnss = sample.Gnss is { } antenna ? antenna with { BehindFrontM = settings.AntennaBehindFrontM } : null,
            AtMarker = _passedMarker,
            ClockStepS = _hasDelivered ? sample.ClockStepS + stepS : 0,
        };
        _fix = null;
        _passedMarker = false;
        _hasDelivered = true;
        deliver(sample);
    }
}
