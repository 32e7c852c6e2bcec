namespace AtoAdvisor.Core.Estimation;

/// <summary>A Kalman filter over position, speed, acceleration and the wheel's scale error. It believes all that it is told.</summary>
internal sealed class MotionFilter
{
    private const int Size = 4;
    private readonly double[] _state = new double[Size];
    private readonly double[] _covariance = new double[Size * Size];
    private double _stepS;

    public MotionFilter() => _covariance[^1] = 0.03 * 0.03;

    public double PositionM => _state[0];

    public double SpeedMps => _state[1];

    public double AccelerationMps2 => _state[2];

    /// <summary>The share by which the tachometer reads too much.</summary>
    public double WheelError => _state[3];

    public double PositionVariance => _covariance[0];

    public double SpeedVariance => _covariance[Size + 1];

    /// <summary>1 or -1: how speed changes position.</summary>
    public int Sign { get; set; } = 1;

    public void SetPosition(double positionM, double sigmaM) => Set(0, positionM, sigmaM);

    public void SetSpeed(double speedMps, double sigmaMps, double accelerationSigmaMps2 = 0.5)
    {
        Set(1, speedMps, sigmaMps);
        Set(2, 0, accelerationSigmaMps2);
    }

    public void SetWheelError(double share, double sigma) => Set(3, share, sigma);

    /// <param name="jerkDensity">How fast the acceleration may wander, in (m/s²)² for each second.</param>
    public void Predict(double stepS, double jerkDensity)
    {
        // A train that brakes to a stand does not roll back.
        double movingS =
            SpeedMps >= 0 && SpeedMps + AccelerationMps2 * stepS < 0 ? -SpeedMps / AccelerationMps2 : stepS;
        double movedM = (SpeedMps + AccelerationMps2 * movingS / 2) * movingS;
        (_state[0], _state[1], _stepS) = (PositionM + Sign * movedM, SpeedMps + AccelerationMps2 * movingS, stepS);
        for (int pass = 0; pass < 2; pass++)
        {
            (int across, int down) = pass == 0 ? (1, Size) : (Size, 1);
            for (int i = 0; i < Size * across; i += across)
            {
                _covariance[i] += Sign * stepS * (_covariance[i + down] + stepS / 2 * _covariance[i + 2 * down]);
                _covariance[i + down] += stepS * _covariance[i + 2 * down];
            }
        }

        AllowAccelerationStep(jerkDensity * stepS);
        _covariance[0] += 0.002 * Math.Abs(movedM);
        _covariance[^1] += 1e-10 * Math.Abs(movedM);
    }

    /// <summary>The driver may have moved the handle at the start of the last step, by an amount with this variance.</summary>
    public void AllowAccelerationStep(double variance)
    {
        ReadOnlySpan<double> effect = [Sign * _stepS * _stepS / 2, _stepS, 1];
        for (int i = 0; i < effect.Length; i++)
        {
            for (int j = 0; j < effect.Length; j++)
            {
                _covariance[i * Size + j] += variance * effect[i] * effect[j] * (i == 2 && j == 2 ? 1.5 : 1);
            }
        }
    }

    /// <param name="slopes">The reading's derivatives by the state.</param>
    public void Correct(ReadOnlySpan<double> slopes, double surprise, double variance)
    {
        Span<double> gain = stackalloc double[Size];
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++)
            {
                gain[i] += _covariance[i * Size + j] * slopes[j];
            }

            variance += slopes[i] * gain[i];
        }

        for (int i = 0; i < Size; i++)
        {
            _state[i] += gain[i] * surprise / variance;
            for (int j = 0; j < Size; j++)
            {
                _covariance[i * Size + j] -= gain[i] * gain[j] / variance;
            }
        }

        _state[3] = Math.Clamp(WheelError, -0.1, 0.1);
    }

    private void Set(int index, double value, double sigma)
    {
        for (int i = 0; i < Size; i++)
        {
            _covariance[index * Size + i] = _covariance[i * Size + index] = 0;
        }

        (_state[index], _covariance[index * Size + index]) = (value, sigma * sigma);
    }
}
