using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Sensors;

/// <summary>What the sensors make of the true train, with their noise and their faults.</summary>
internal sealed class SimulatedSensors(
    Scenario scenario,
    SimulatedTrain train,
    Line line,
    Func<Happening, double?> fault
)
{
    private const double PulseM = 0.027;

    // A receiver's error wanders, with about this memory.
    private const double GnssMemoryS = 30;
    private const double GnssSigmaM = 1.5;
    private readonly Random _random = new(scenario.Seed);
    private double _wheelM;
    private double _lastTravelledM;
    private double _gnssErrorM;
    private long _count;

    public double StepS => scenario.Sensors == SensorKind.Fused ? 0.1 : 0.2;

    public Sample Read(double timeS, bool doorsOpen)
    {
        double moving = train.SpeedMps > 0 ? 1 : 0,
            slip = 1 + (fault(Happening.Slip) ?? 0),
            voltageV = train.LineVoltageV + Noise(3);
        double currentA = fault(Happening.MeterDead) is null
            ? train.LinePowerW / train.LineVoltageV * (1 + Noise(0.01)) + Noise(2)
            : 0;
        _wheelM += fault(Happening.WheelDead) is null
            ? (train.TravelledM - _lastTravelledM) * slip / (1 - scenario.WheelWear)
            : 0;
        _lastTravelledM = train.TravelledM;
        Sample sample = new(Math.Round(timeS, 3));
        sample =
            scenario.HasMeter && scenario.Sensors != SensorKind.Nmea
                ? sample with
                {
                    LineVoltageV = voltageV,
                    LinePowerW = voltageV * currentA,
                }
                : sample;
        return scenario.Sensors switch
        {
            SensorKind.Pato => sample with
            {
                PositionM = train.PositionM + moving * Noise(0.1),
                SpeedMps = Math.Abs(train.SpeedMps * slip + moving * Noise(0.03)),
            },
            SensorKind.Nmea => WithGnss(sample, StepS),
            _ => (_count++ % 10 == 0 ? WithGnss(sample, 1) : sample) with
            {
                WheelM = PulseM * Math.Floor(_wheelM / PulseM),
                DoorsOpen = doorsOpen,
            },
        };
    }

    private Sample WithGnss(Sample sample, double stepS)
    {
        double kept = Math.Exp(-stepS / GnssMemoryS);
        _gnssErrorM = kept * _gnssErrorM + Noise(GnssSigmaM * Math.Sqrt(1 - kept * kept));
        if (line.TunnelM2(train.PositionM) is not null || fault(Happening.GnssLoss) is not null)
        {
            return sample;
        }

        (double latitudeDeg, double longitudeDeg) = line.Coordinates(
            train.PositionM + _gnssErrorM + Noise(0.3) + (fault(Happening.GnssJump) ?? 0)
        );
        return sample with
        {
            Gnss = new GnssFix(latitudeDeg, longitudeDeg),
            GnssSpeedMps = Math.Abs(train.SpeedMps + Noise(0.05)),
        };
    }

    private double Noise(double sigma) =>
        scenario.Noise
        * sigma
        * Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble()))
        * Math.Cos(Math.Tau * _random.NextDouble());
}
