namespace AtoAdvisor.Core.Odometry;

/// <summary>
/// A Kalman filter over position, speed, acceleration and the scale of the odometer, which is the sensor that counts
/// the wheels' turns. It believes all that it is told.
/// </summary>
/// <remarks>
/// While the odometer leads, the speed is the one that it reads, corrected by the scale known so far. The scale's
/// remaining error enters only the position. So the odometer's own readings can never teach anything about its scale.
/// </remarks>
internal sealed class MotionFilter(Tuning tuning)
{
    private const int Size = 4;
    private const int Position = 0;
    private const int Speed = 1;
    private const int Acceleration = 2;
    private const int Scale = 3;

    // The handle moves at any time within a step, so acceleration is less sure than its effects alone would make it.
    private const double HandleTimingFactor = 1.5;
    private readonly double[] _state = new double[Size];
    private readonly double[,] _covariance = new double[Size, Size];
    private double _stepS;

    public double PositionM => _state[Position];

    public double SpeedMps => _state[Speed];

    public double AccelerationMps2 => _state[Acceleration];

    /// <summary>The share by which the odometer reads too much.</summary>
    public double ScaleError => _state[Scale];

    public double PositionVariance => _covariance[Position, Position];

    public double SpeedVariance => _covariance[Speed, Speed];

    public double ScaleSigma => Math.Sqrt(_covariance[Scale, Scale]);

    /// <summary>1 or -1: how speed changes position.</summary>
    public int Sign { get; set; } = 1;

    /// <summary>The speed is the odometer's, and so shares its error of scale.</summary>
    public bool IsLedByOdometer { get; set; }

    /// <summary>All the distance that has been reckoned, either way.</summary>
    public double TravelledM { get; private set; }

    public void SetPosition(double positionM, double sigmaM) => Set(Position, positionM, sigmaM);

    public void SetSpeed(double speedMps, double sigmaMps)
    {
        Set(Speed, speedMps, sigmaMps);
        Set(Acceleration, 0, tuning.UnknownAccelerationSigmaMps2);
    }

    public void SetScale(double error, double sigma) => Set(Scale, error, sigma);

    /// <summary>Moves the position, and leaves it as sure as it was.</summary>
    public void Shift(double byM) => _state[Position] += byM;

    public void LoosenPosition(double byM) => _covariance[Position, Position] += byM * byM;

    /// <param name="jerkM2PerS5">How fast the acceleration may wander.</param>
    public void Predict(double stepS, double jerkM2PerS5)
    {
        // A train that brakes to a stand does not roll back.
        bool stops = SpeedMps >= 0 && SpeedMps + AccelerationMps2 * stepS < 0;
        double movingS = stops ? -SpeedMps / AccelerationMps2 : stepS;
        double movedM = (SpeedMps + AccelerationMps2 * movingS / 2) * movingS;
        _state[Position] += Sign * movedM;
        _state[Speed] += AccelerationMps2 * movingS;
        _stepS = stepS;
        TravelledM += Math.Abs(movedM);

        Carry(Position, Speed, Sign * stepS);
        Carry(Position, Acceleration, Sign * stepS * stepS / 2);
        Carry(Position, Scale, IsLedByOdometer ? -Sign * movedM : 0);
        Carry(Speed, Acceleration, stepS);
        AllowWandering(jerkM2PerS5, stepS);
        _covariance[Position, Position] += tuning.ReckoningM2PerM * Math.Abs(movedM);
        _covariance[Scale, Scale] += tuning.ScaleVariancePerM * Math.Abs(movedM);
    }

    /// <summary>The driver may have moved the handle in the last step, by an amount with this variance.</summary>
    public void AllowAccelerationStep(double variance)
    {
        ReadOnlySpan<double> effect = [Sign * _stepS * _stepS / 2, _stepS, 1];
        for (int i = 0; i < effect.Length; i++)
        {
            for (int j = 0; j < effect.Length; j++)
            {
                _covariance[i, j] += variance * effect[i] * effect[j];
            }
        }

        _covariance[Acceleration, Acceleration] += (HandleTimingFactor - 1) * variance;
    }

    /// <summary>The speed that the filter expects a reading of so long ago to have.</summary>
    public double SpeedAgoMps(double ageS) => SpeedMps - ageS * AccelerationMps2;

    /// <param name="isOdometer">The reading is the odometer's, with its known scale taken out.</param>
    public void CorrectSpeed(double speedMps, double variance, double ageS, bool isOdometer)
    {
        double byScale = IsLedByOdometer && !isOdometer ? -SpeedMps : 0;
        Correct([0, 1, -ageS, byScale], speedMps - SpeedAgoMps(ageS), variance);
    }

    /// <param name="surpriseM">How far the reading, brought up to now, lies from the estimate.</param>
    public void CorrectPosition(double surpriseM, double variance, double ageS = 0) =>
        Correct([1, -Sign * ageS, 0, 0], surpriseM, variance);

    /// <summary>The covariance that white jerk adds over a step.</summary>
    private void AllowWandering(double jerkM2PerS5, double stepS)
    {
        ReadOnlySpan<double> effect = [Sign * stepS * stepS / 2, stepS, 1];
        for (int i = 0; i < effect.Length; i++)
        {
            for (int j = 0; j < effect.Length; j++)
            {
                // A jerk that comes later in the step has less effect, so this is a mean of powers of the time left.
                int power = (Acceleration - i) + (Acceleration - j);
                _covariance[i, j] += jerkM2PerS5 * stepS * effect[i] * effect[j] / (power + 1);
            }
        }
    }

    /// <summary>The effect on the covariance of adding a multiple of one state to another.</summary>
    private void Carry(int to, int from, double factor)
    {
        for (int i = 0; i < Size; i++)
        {
            _covariance[to, i] += factor * _covariance[from, i];
        }

        for (int i = 0; i < Size; i++)
        {
            _covariance[i, to] += factor * _covariance[i, from];
        }
    }

    /// <param name="slopes">The reading's derivatives by the state.</param>
    private void Correct(ReadOnlySpan<double> slopes, double surprise, double variance)
    {
        Span<double> gain = stackalloc double[Size];
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++)
            {
                gain[i] += _covariance[i, j] * slopes[j];
            }

            variance += slopes[i] * gain[i];
        }

        double oldFactor = 1 + ScaleError;
        for (int i = 0; i < Size; i++)
        {
            _state[i] += gain[i] * surprise / variance;
            for (int j = 0; j < Size; j++)
            {
                _covariance[i, j] -= gain[i] * gain[j] / variance;
            }
        }

        _state[Scale] = Math.Clamp(ScaleError, -tuning.MostScaleError, tuning.MostScaleError);
        if (IsLedByOdometer)
        {
            _state[Speed] *= oldFactor / (1 + ScaleError);
        }
    }

    private void Set(int index, double value, double sigma)
    {
        for (int i = 0; i < Size; i++)
        {
            _covariance[index, i] = 0;
            _covariance[i, index] = 0;
        }

        _state[index] = value;
        _covariance[index, index] = sigma * sigma;
    }
}
