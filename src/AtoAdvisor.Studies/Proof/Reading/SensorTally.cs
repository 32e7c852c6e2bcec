using AtoAdvisor.Formats.Journals;

namespace AtoAdvisor.Studies.Proof.Reading;

/// <summary>For how long each sensor has worked, while the train was not known to stand.</summary>
internal sealed class SensorTally
{
    // A sensor that has given nothing good for this long is failing. A longer step is a break in the record.
    private const double SilentS = 3;
    private const double LongestStepS = 60;

    private readonly Sensor _position = new("position");
    private readonly Sensor _speed = new("speed");
    private readonly Sensor _gnss = new("gnss");
    private readonly Sensor _wheel = new("wheel");
    private readonly Sensor _meter = new("meter");
    private double _lastS = double.NaN;
    private double _watchedS;

    /// <summary>Those that were ever heard, each with the share of the time for which it failed.</summary>
    public IEnumerable<(string Name, double Share)> Failures =>
        All.Where(sensor => sensor.WasHeard && _watchedS > 0)
            .Select(sensor => (sensor.Name, 1 - sensor.WorkedS / _watchedS));

    private Sensor[] All => [_position, _speed, _gnss, _wheel, _meter];

    public void Add(in JournalStep step, bool hasMeterFailed)
    {
        double nowS = step.Sample.TimeS;
        bool counts = nowS - _lastS is > 0 and < LongestStepS && step.Advice.Place is not { SpeedMps: 0 };
        double stepS = counts ? nowS - _lastS : 0;
        _lastS = nowS;
        _watchedS += stepS;
        _position.Hear(step.Sample.PositionM is not null, step.SetAside, nowS, stepS);
        _speed.Hear(step.Sample.SpeedMps is not null, step.SetAside, nowS, stepS);
        _gnss.Hear(step.Sample.Gnss is not null, step.SetAside, nowS, stepS);
        _wheel.Hear(step.Sample.WheelM is not null, step.SetAside, nowS, stepS);
        _meter.Hear(step.Sample.LinePowerW is not null, hasMeterFailed ? _meter.Name : null, nowS, stepS);
    }

    public void Add(SensorTally other)
    {
        _watchedS += other._watchedS;
        foreach ((Sensor own, Sensor more) in All.Zip(other.All))
        {
            own.WorkedS += more.WorkedS;
            own.WasHeard |= more.WasHeard;
        }
    }

    private sealed class Sensor(string name)
    {
        private double _goodS = double.NaN;

        public string Name => name;

        public bool WasHeard { get; set; }

        public double WorkedS { get; set; }

        public void Hear(bool hasReading, string? setAside, double nowS, double stepS)
        {
            bool isBelieved = setAside != name;
            WasHeard |= hasReading;
            _goodS = hasReading && isBelieved ? nowS : _goodS;
            WorkedS += isBelieved && Math.Abs(nowS - _goodS) < SilentS ? stepS : 0;
        }
    }
}
