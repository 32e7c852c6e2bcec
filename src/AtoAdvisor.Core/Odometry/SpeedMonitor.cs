using AtoAdvisor.Core.Estimation;

namespace AtoAdvisor.Core.Odometry;

/// <summary>Decides which speed readings the filter may believe, and gives it those.</summary>
internal sealed class SpeedMonitor(MotionFilter filter, double massKg, Tuning tuning)
{
    private readonly Sensor _wheel = new("wheel");
    private readonly Sensor _speed = new("speed");
    private readonly Sensor _gnss = new("gnss");
    private readonly SensorNoise _speedNoise = new(
        tuning.SpeedSigmaMps,
        tuning.LeastSpeedSigmaMps,
        tuning.HeldSpeedSigmaMps,
        tuning
    );
    private readonly TractionWitness _traction = new(massKg, tuning);
    private (double TimeS, double TotalM)? _lastCount;
    private double _restMps;
    private double? _miscalibratedSinceS;

    /// <summary>The wheel is the odometer once there is one, and the train's own speed until then.</summary>
    public bool HasWheel { get; private set; }

    /// <summary>When a speed was last believed.</summary>
    public double? BelievedS { get; private set; }

    /// <summary>When the odometer was last not believed.</summary>
    public double? DoubtedS { get; private set; }

    /// <summary>The wheel's mean speed over its last step. Null if the last sample had no count.</summary>
    public double? CountedMps { get; private set; }

    public bool TractionDeniesStandstill => _traction.DeniesStandstill;

    /// <summary>The sensor that is set aside, or null.</summary>
    public string? SetAside => _wheel.NameIfSetAside ?? _speed.NameIfSetAside ?? _gnss.NameIfSetAside;

    private Sensor Odometer => HasWheel ? _wheel : _speed;

    public bool HasSpeedWithin(double seconds, double nowS) => nowS - BelievedS <= seconds;

    /// <summary>Under this speed the train counts as standing.</summary>
    public double RestMps(double nowS) => HasSpeedWithin(tuning.SpeedlessS, nowS) ? _restMps : tuning.GnssRestMps;

    /// <summary>
    /// Something besides the positions vouches for the odometer: the satellites' speed, or a known wheel.
    /// </summary>
    public bool IsOdometerProven(double nowS)
    {
        bool isKnownWheel =
            HasWheel && filter.ScaleSigma < tuning.ProvenWheelSigma && !(nowS - DoubtedS < tuning.GnssDriftS);
        return filter.IsLedByOdometer && (isKnownWheel || _gnss.IsBelievedAt(nowS, tuning));
    }

    /// <param name="wheelError">As an earlier run learned it.</param>
    public void Read(in Sample sample, double? wheelError)
    {
        SpeedReading? wheel = ReadWheel(sample, wheelError);
        SpeedReading? speed = ReadSpeed(sample);
        SpeedReading? gnss = ReadGnss(sample);
        CountedMps = sample.WheelM is null ? null : wheel?.SpeedMps ?? CountedMps;
        Judge(_gnss, gnss, Testimony.None);

        SpeedReading? witness = _gnss.Trust is SpeedTrust.Believed ? gnss : null;
        WatchTraction(sample, HasWheel ? wheel : speed);
        Judge(_wheel, wheel, TestimonyOn(wheel, _wheel, witness, sample));
        Judge(_speed, speed, TestimonyOn(speed, _speed, witness, sample));
        filter.IsLedByOdometer = Odometer.IsBelievedAt(sample.TimeS, tuning);
        if (!filter.IsLedByOdometer)
        {
            DoubtedS = sample.TimeS;
        }

        Believe(_wheel, wheel);
        Believe(_speed, speed);
        Believe(_gnss, gnss);
        Calibrate(HasWheel ? wheel : speed, witness);
    }

    private SpeedReading? ReadWheel(in Sample sample, double? wheelError)
    {
        if (sample.WheelM is not { } totalM)
        {
            return null;
        }

        if (!HasWheel)
        {
            HasWheel = true;
            filter.SetScale(wheelError ?? 0, wheelError is null ? tuning.NewWheelSigma : tuning.StoredWheelSigma);
        }

        _lastCount ??= (sample.TimeS, totalM);
        double stepS = sample.TimeS - _lastCount.Value.TimeS;
        if (stepS < tuning.ShortestWheelStepS)
        {
            return null;
        }

        double speedMps = Math.Abs(totalM - _lastCount.Value.TotalM) / stepS / (1 + filter.ScaleError);
        double pulseMps = tuning.PulseM / stepS;
        double variance = pulseMps * pulseMps / 2 + tuning.LeastSpeedSigmaMps * tuning.LeastSpeedSigmaMps;
        _lastCount = (sample.TimeS, totalM);

        // The count gives the mean over the step, which is the speed in its middle.
        return new SpeedReading(sample.TimeS, speedMps, variance, stepS / 2, tuning.WheelRestMps);
    }

    private SpeedReading? ReadSpeed(in Sample sample)
    {
        double scale = HasWheel ? 1 : 1 + filter.ScaleError;
        return sample.SpeedMps is { } speedMps
            ? new SpeedReading(sample.TimeS, speedMps / scale, _speedNoise.Variance, AgeS: 0, tuning.SpeedRestMps)
            : null;
    }

    private SpeedReading? ReadGnss(in Sample sample)
    {
        double variance = tuning.GnssSpeedSigmaMps * tuning.GnssSpeedSigmaMps;
        return sample.GnssSpeedMps is { } speedMps
            ? new SpeedReading(sample.TimeS, speedMps, variance, sample.Gnss?.AgeS ?? 0, tuning.GnssRestMps)
            : null;
    }

    /// <summary>
    /// An odometer that differs from the satellites for longer than wheels slip has a wrong scale, and is given theirs.
    /// </summary>
    private void Calibrate(SpeedReading? odometer, SpeedReading? satellites)
    {
        if (odometer is not { SpeedMps: > 0 } reading || satellites is not { } witness)
        {
            return;
        }

        double witnessMps = SpeedAtMps(witness, reading);
        bool differs =
            Math.Abs(reading.SpeedMps - witnessMps)
            > tuning.HandleSigmas * Math.Sqrt(witness.Variance + reading.Variance);
        _miscalibratedSinceS =
            differs && witnessMps > tuning.CalibratingMps ? _miscalibratedSinceS ?? reading.TimeS : null;
        double error = (1 + filter.ScaleError) * reading.SpeedMps / witnessMps - 1;
        if (reading.TimeS - _miscalibratedSinceS >= tuning.MiscalibratedS && Math.Abs(error) <= tuning.MostScaleError)
        {
            filter.SetScale(error, tuning.NewWheelSigma);
            filter.SetSpeed(witnessMps, Math.Sqrt(witness.Variance));
            _miscalibratedSinceS = null;
        }
    }

    /// <summary>One reading, brought to the moment of another.</summary>
    private double SpeedAtMps(in SpeedReading reading, in SpeedReading other) =>
        reading.SpeedMps + filter.AccelerationMps2 * (reading.AgeS - other.AgeS);

    private void WatchTraction(in Sample sample, SpeedReading? odometer)
    {
        if (odometer is not { } reading)
        {
            return;
        }

        bool deniedBefore = _traction.DeniesStandstill;
        _traction.Observe(sample, seemsToStand: reading.SpeedMps == 0 && !_gnss.IsBelievedAt(sample.TimeS, tuning));
        if (_traction.DeniesStandstill && !deniedBefore)
        {
            filter.SetSpeed(Math.Max(filter.SpeedMps, tuning.CreepMps), tuning.MostSpeedSigmaMps);
        }
    }

    /// <summary>
    /// A wheel that slips by degrees takes the filter with it, so against the wheel the satellites are right.
    /// </summary>
    private Testimony TestimonyOn(SpeedReading? given, Sensor sensor, SpeedReading? satellites, in Sample sample)
    {
        if (given is not { } reading)
        {
            return Testimony.None;
        }

        if (satellites is { } witness)
        {
            double witnessMps = SpeedAtMps(witness, reading);
            bool differ =
                Math.Abs(reading.SpeedMps - witnessMps)
                > tuning.SpeedConflictMps + tuning.SpeedConflictShare * witnessMps;

            // Within that tolerance, a wheel that counts nothing is still dead under a train that moves.
            bool isDead = reading.SpeedMps == 0 && witnessMps > tuning.CreepMps;
            sensor.ContradictedS = differ || isDead ? reading.TimeS : null;
            return differ || isDead ? Testimony.Contradicts : Testimony.Agrees;
        }

        if (reading.TimeS - sensor.ContradictedS < tuning.WitnessS)
        {
            return Testimony.Contradicts;
        }

        if (sensor == Odometer && _traction.DeniesStandstill)
        {
            return Testimony.Contradicts;
        }

        return sample.DoorsOpen == true && reading.SpeedMps == 0 ? Testimony.Agrees : Testimony.None;
    }

    private void Judge(Sensor sensor, SpeedReading? given, Testimony testimony)
    {
        if (given is not { } reading)
        {
            return;
        }

        SpeedEvidence seen = new(
            reading,
            sensor.Last,
            filter.SpeedAgoMps(reading.AgeS),
            Math.Sqrt(filter.SpeedVariance),
            testimony
        );
        bool wasLongAside = sensor.Trust is SpeedTrust.SetAside aside && aside.IsLongerThanAnySlip(reading, tuning);
        bool wasTurning = sensor.Last?.SpeedMps > 0;
        sensor.Trust = SpeedTrust.Next(sensor.Trust, seen, tuning);
        sensor.Last = reading;

        bool isBackFromLongSlip = wasLongAside && wasTurning && sensor.Trust is SpeedTrust.Believed;
        if (sensor == Odometer && isBackFromLongSlip)
        {
            DoubtScale(seen);
        }
    }

    /// <summary>What made the odometer jump has not passed, so its scale may be out by all that it differs.</summary>
    private void DoubtScale(in SpeedEvidence seen)
    {
        double differenceMps = Math.Abs(seen.Reading.SpeedMps - seen.ExpectedMps);
        double differenceShare = differenceMps / Math.Max(seen.ExpectedMps, tuning.CalibratingMps);
        filter.SetScale(filter.ScaleError, Math.Clamp(differenceShare, tuning.FaultyScaleSigma, tuning.MostScaleError));
    }

    private void Believe(Sensor sensor, SpeedReading? given)
    {
        if (given is not { } reading || sensor.Trust is not SpeedTrust.Believed)
        {
            return;
        }

        double? silentS = reading.TimeS - BelievedS;
        BelievedS = reading.TimeS;

        // A receiver is too noisy to say that a train stands where an odometer can.
        if (sensor != _gnss || !filter.IsLedByOdometer)
        {
            _restMps = reading.RestMps;
        }

        bool stands = reading.SpeedMps == 0 && filter.SpeedMps < tuning.CreepMps;
        if (silentS is null || stands)
        {
            filter.SetSpeed(reading.SpeedMps, stands ? tuning.LeastSpeedSigmaMps : Math.Sqrt(reading.Variance));
            return;
        }

        double surpriseMps = reading.SpeedMps - filter.SpeedAgoMps(reading.AgeS);
        if (sensor == _speed)
        {
            _speedNoise.Note(surpriseMps, filter.SpeedVariance);
        }

        // The filter smooths hard while the handle rests, and lets go when it moves.
        if (Math.Abs(surpriseMps) > tuning.HandleSigmas * Math.Sqrt(filter.SpeedVariance + reading.Variance))
        {
            double stepMps2 = surpriseMps / Math.Clamp(silentS.Value, tuning.ShortestWheelStepS, 1);
            filter.AllowAccelerationStep(stepMps2 * stepMps2);
        }

        filter.CorrectSpeed(reading.SpeedMps, reading.Variance, reading.AgeS, isOdometer: sensor == Odometer);
    }

    private sealed class Sensor(string name)
    {
        public SpeedTrust Trust { get; set; } = SpeedTrust.Believed.Again;

        public SpeedReading? Last { get; set; }

        /// <summary>When the satellites last spoke against it, unless they have agreed since.</summary>
        public double? ContradictedS { get; set; }

        public string? NameIfSetAside => Trust is SpeedTrust.SetAside ? name : null;

        public bool IsBelievedAt(double nowS, Tuning tuning) =>
            Trust is SpeedTrust.Believed && nowS - Last?.TimeS < tuning.WitnessS;
    }
}
