namespace AtoAdvisor.Core.Estimation;

/// <summary>Decides which speed readings the filter may believe. It sets aside what no train can do: slip, slide and dead sensors.</summary>
internal sealed class SpeedSensors(MotionFilter filter)
{
    private const double HardestMps2 = 2.5;
    private const double LongestSlipS = 10;
    private const double PulseM = 0.02;
    private const double GnssVariance = 0.15 * 0.15;
    private double _speedVariance = 0.04 * 0.04;
    private double _believedS = double.NegativeInfinity;
    private double _gnssS = double.NegativeInfinity;
    private (double TimeS, double TotalM, double SpeedMps)? _wheel;
    private double? _slipSinceS;
    private bool _wheelContradictsGnss;

    /// <summary>Under this speed the train counts as standing.</summary>
    public double RestMps { get; private set; }

    public double SilentS(double nowS) => nowS - _believedS;

    public void Restart() =>
        (_believedS, _wheel, _slipSinceS, _wheelContradictsGnss) = (double.NegativeInfinity, null, null, false);

    /// <returns>The sensor that was set aside, or null.</returns>
    public string? Read(in Sample sample)
    {
        string? setAside = sample.WheelM is { } totalM && !ReadWheel(sample, totalM) ? "wheel" : null;
        if (sample.SpeedMps is { } speedMps)
        {
            double surprise = speedMps - filter.SpeedMps;
            _speedVariance =
                speedMps == 0
                    ? _speedVariance
                    : Math.Max(
                        double.Lerp(_speedVariance, Math.Min(0.8 * surprise * surprise, 4 * _speedVariance), 0.02),
                        1e-4
                    );
            setAside = Believe(sample.TimeS, speedMps, _speedVariance, [0, 1, 0, 0], surprise, 0.06)
                ? setAside
                : "speed";
        }

        if (sample.GnssSpeedMps is { } gnssMps)
        {
            double ageS = sample.Gnss?.AgeS ?? 0,
                surprise = gnssMps - (filter.SpeedMps - ageS * filter.AccelerationMps2);
            _gnssS = sample.TimeS;

            // A wheel that slipped by degrees has taken the filter with it, so here the satellites are right.
            _believedS = _wheelContradictsGnss ? Math.Min(_believedS, sample.TimeS - 1) : _believedS;
            setAside = Believe(
                sample.TimeS,
                gnssMps,
                GnssVariance,
                [0, 1, -ageS, 0],
                surprise,
                _wheel is null || _wheelContradictsGnss ? 0.3 : RestMps
            )
                ? setAside
                : setAside ?? "gnss";
        }

        RestMps = SilentS(sample.TimeS) > 3 ? 0.3 : RestMps;
        return setAside;
    }

    private bool ReadWheel(in Sample sample, double totalM)
    {
        if (_wheel is not { } before)
        {
            _wheel = (sample.TimeS, totalM, double.NaN);
            return true;
        }

        // Over a shorter time, single pulses would look like slip.
        double stepS = sample.TimeS - before.TimeS;
        if (stepS < 0.08)
        {
            return _slipSinceS is null && !_wheelContradictsGnss;
        }

        double readMps = Math.Abs(totalM - before.TotalM) / stepS,
            speedMps = readMps / (1 + filter.WheelError),
            noiseMps = PulseM / stepS;
        if (double.IsInfinity(_believedS))
        {
            // Left loose, so that the speed takes on the wheel's uncertain scale.
            filter.SetSpeed(speedMps, 1 + 0.3 * speedMps);
            _believedS = before.TimeS;
        }

        double expectedMps = filter.SpeedMps - filter.AccelerationMps2 * stepS / 2;
        _wheel = (sample.TimeS, totalM, speedMps);
        _wheelContradictsGnss = sample.GnssSpeedMps is { } gnssMps
            ? Math.Abs(speedMps - gnssMps) > 0.8 + 0.04 * gnssMps
            : _wheelContradictsGnss && (sample.TimeS - _gnssS < 2.5 || readMps == 0);
        bool jumps = Math.Abs(speedMps - before.SpeedMps) > HardestMps2 * stepS + 3 * noiseMps;
        bool jumpsBack = jumps && Math.Abs(speedMps - expectedMps) < Math.Abs(before.SpeedMps - expectedMps);
        if (_slipSinceS is { } sinceS)
        {
            // Pulses that stopped at speed mean a dead sensor, however long it lasts.
            bool grips =
                jumpsBack
                || Math.Abs(speedMps - expectedMps) < 0.3
                || (sample.TimeS - sinceS > LongestSlipS && readMps > 0);
            _slipSinceS = grips ? null : sinceS;
        }
        else if (jumps && !jumpsBack)
        {
            _slipSinceS = sample.TimeS;
        }

        return _slipSinceS is null
            && !_wheelContradictsGnss
            && (
                jumpsBack
                || Believe(
                    sample.TimeS,
                    readMps,
                    noiseMps * noiseMps / 2 + 4e-4,
                    [0, 1 + filter.WheelError, -stepS / 2, filter.SpeedMps],
                    readMps - expectedMps * (1 + filter.WheelError),
                    0.1
                )
            );
    }

    private bool Believe(
        double nowS,
        double readMps,
        double variance,
        ReadOnlySpan<double> slopes,
        double surprise,
        double restMps
    )
    {
        double silentS = SilentS(nowS),
            spread = filter.SpeedVariance + variance;
        if (Math.Abs(surprise) > HardestMps2 * silentS + 4 * Math.Sqrt(spread) + 0.3)
        {
            return false;
        }

        (_believedS, RestMps) = (nowS, restMps);
        if (double.IsInfinity(silentS) || (readMps == 0 && filter.SpeedMps < 0.5))
        {
            filter.SetSpeed(readMps, readMps == 0 ? 0.01 : Math.Sqrt(variance));
            return true;
        }

        // The filter smooths hard while the handle rests, and lets go when it moves.
        if (surprise * surprise > 9 * spread)
        {
            filter.AllowAccelerationStep(Math.Pow(surprise / Math.Clamp(silentS, 0.1, 1), 2));
        }

        filter.Correct(slopes, surprise, variance);
        return true;
    }
}
