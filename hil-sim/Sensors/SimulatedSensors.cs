using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.HilSim.Sensors;

/// <summary>What the sensors make of the true train, with their noise and their faults.</summary>
/// <param name="before">Those of the last trip, whose count and whose error go on.</param>
internal sealed class SimulatedSensors(Truth truth, SimulatedSensors? before = null)
{
    private const double SerialStepS = 0.2;
    private const double FusedStepS = 0.1;
    private const int FusedSamplesPerFix = 10;
    private const double PulseM = 0.027;
    private const double PositionSigmaM = 0.1;
    private const double SpeedSigmaMps = 0.03;
    private const double VoltageSigmaV = 3;
    private const double CurrentSigmaA = 2;
    private const double CurrentSigmaShare = 0.01;

    // A receiver's error wanders, with about this memory, and jitters from fix to fix.
    private const double GnssMemoryS = 30;
    private const double GnssWanderSigmaM = 1.5;
    private const double GnssJitterSigmaM = 0.3;
    private const double GnssSpeedSigmaMps = 0.05;
    private readonly Scenario _scenario = truth.Scenario;
    private readonly SimulatedTrain _train = truth.Train;
    private readonly Dice _dice = new(truth.Scenario.Seed, "sensors");
    private double _wheelM = before?._wheelM ?? 0;
    private double _lastWheelsM;

    // It lies along the line, whose axis turns round with the train.
    private double _gnssErrorM =
        truth.Train.IsReversed == before?._train.IsReversed ? before._gnssErrorM : -before?._gnssErrorM ?? 0;
    private long _count;

    public double StepS => _scenario.Sensors == SensorKind.Fused ? FusedStepS : SerialStepS;

    private double SlipFactor => 1 + truth.SizeOf(Happening.Slip);

    public Sample Read(double timeS, bool doorsOpen)
    {
        Sample sample = new(Math.Round(timeS, 3));
        switch (_scenario.Sensors)
        {
            case SensorKind.Pato:
                return WithOdometry(WithMeter(sample));
            case SensorKind.Nmea:
                return WithGnss(sample, StepS);
            default:
                bool isFixDue = _count++ % FusedSamplesPerFix == 0;
                sample = WithWheel(WithMeter(sample)) with { DoorsOpen = doorsOpen };
                return isFixDue ? WithGnss(sample, FusedSamplesPerFix * StepS) : sample;
        }
    }

    /// <summary>The train's own odometry, which holds still when the train does.</summary>
    private Sample WithOdometry(Sample sample)
    {
        bool moves = _train.SpeedMps > 0;
        return sample with
        {
            PositionM = _train.PositionM + (moves ? Noise(PositionSigmaM) : 0),
            SpeedMps = moves ? Math.Abs(_train.SpeedMps * SlipFactor + Noise(SpeedSigmaMps)) : 0,
        };
    }

    private Sample WithMeter(Sample sample)
    {
        if (!_scenario.HasMeter)
        {
            return sample;
        }

        double voltageV = _train.LineVoltageV + Noise(VoltageSigmaV);
        double trueA = _train.LinePowerW / _train.LineVoltageV;
        double currentA = trueA * (1 + Noise(CurrentSigmaShare)) + Noise(CurrentSigmaA);
        return sample with
        {
            LineVoltageV = voltageV,
            LinePowerW = truth.Lasts(Happening.MeterDead) ? 0 : voltageV * currentA,
        };
    }

    private Sample WithWheel(Sample sample)
    {
        double movedM = _train.WheelsM - _lastWheelsM;
        _lastWheelsM = _train.WheelsM;
        if (!truth.Lasts(Happening.WheelDead))
        {
            _wheelM += movedM * SlipFactor / (1 - _scenario.WheelWear);
        }

        return sample with
        {
            WheelM = PulseM * Math.Floor(_wheelM / PulseM),
        };
    }

    private Sample WithGnss(Sample sample, double stepS)
    {
        double kept = Math.Exp(-stepS / GnssMemoryS);
        _gnssErrorM = kept * _gnssErrorM + Noise(GnssWanderSigmaM * Math.Sqrt(1 - kept * kept));
        if (!truth.HasSatellites)
        {
            return sample;
        }

        double errorM = _gnssErrorM + Noise(GnssJitterSigmaM) + truth.SizeOf(Happening.GnssJump);

        // The antenna stays where it is when the train changes ends. The train's own odometry goes over to the new cab.
        double antennaM = _train.IsReversed ? _train.RearM : _train.PositionM;
        (double latitudeDeg, double longitudeDeg) = _train.Physics.Line.Coordinates(antennaM + errorM, truth.AsideM);
        return sample with
        {
            Gnss = new GnssFix(latitudeDeg, longitudeDeg),
            GnssSpeedMps = Math.Abs(_train.SpeedMps + Noise(GnssSpeedSigmaMps)),
        };
    }

    private double Noise(double sigma) => _dice.Normal(_scenario.Noise * sigma);
}
