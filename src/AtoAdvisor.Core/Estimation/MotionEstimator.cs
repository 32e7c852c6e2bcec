using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>Fuses every sensor into one position and speed with their uncertainty, and rejects jumps. Samples come by rising time.</summary>
public sealed class MotionEstimator
{
    private const double StopSigmaM = 1.5;
    private const double MarkerSigmaM = 0.5;

    // A receiver's errors last for many fixes, so each counts for less than it claims.
    private const double GnssRepeatFactor = 2;
    private readonly MotionFilter _filter = new();
    private readonly SpeedSensors _speeds;
    private readonly TrackProjection? _projection;
    private readonly IReadOnlyList<double> _markersM;
    private double _timeS = double.NaN;
    private double _placedS;

    // The part of a receiver's error that no number of fixes averages out.
    private double _biasM;
    private double _positionVariance = 0.3 * 0.3;
    private (double SinceS, double SteadySinceS, double OffsetM)? _jump;
    private (double LastM, double AgainstM, int Count) _trend = (double.NaN, 0, 0);

    public MotionEstimator(Track track, IReadOnlyList<double>? markersM = null, double? wheelError = null)
    {
        (_speeds, _projection, _markersM) = (
            new SpeedSensors(_filter),
            track.Coordinates.Count > 1 ? new TrackProjection(track.Coordinates) : null,
            markersM ?? []
        );
        if (wheelError is { } known)
        {
            _filter.SetWheelError(known, 0.01);
        }

        Restart();
    }

    public bool HasPosition { get; private set; }

    /// <summary>The share by which the tachometer reads too much, as a worn wheel makes it.</summary>
    public double WheelError => _filter.WheelError;

    /// <summary>Forgets all but the wheel, after a gap in which the train may have gone anywhere.</summary>
    public void Restart()
    {
        (HasPosition, _timeS, _jump, _trend) = (false, double.NaN, null, (double.NaN, 0, 0));
        _speeds.Restart();
        _filter.SetSpeed(0, 30);
    }

    /// <summary>Which way a standing train will leave. Positions that say otherwise overrule it.</summary>
    public void Expect(Direction direction) => _filter.Sign = direction.Sign();

    /// <summary>The train is known to stand at a stop. That helps only where the sensors know less.</summary>
    public void StandsAt(double positionM, double sigmaM = StopSigmaM)
    {
        if (!HasPosition)
        {
            Place(positionM, sigmaM);
        }
        else if (_filter.PositionVariance > sigmaM * sigmaM)
        {
            _filter.Correct([1, 0, 0, 0], positionM - _filter.PositionM, sigmaM * sigmaM);
        }
    }

    /// <summary>Its position means nothing until <see cref="HasPosition"/>.</summary>
    public Motion Update(in Sample sample)
    {
        if (sample.TimeS > _timeS)
        {
            // Without a speed reading nothing shows that the handle has moved, so the filter must allow for it always.
            _filter.Predict(sample.TimeS - _timeS, _speeds.SilentS(sample.TimeS) > 0.6 ? 0.04 : 0.0005);
        }

        _timeS = sample.TimeS;
        string? setAside = _speeds.Read(sample);
        if (sample.PositionM is { } positionM && !ReadPosition(positionM))
        {
            setAside = "position";
        }

        if (sample.Gnss is { } fix && sample.PositionM is null && _projection is not null && !ReadGnss(fix))
        {
            setAside ??= "gnss";
        }

        if (sample.AtMarker && !ReadMarker())
        {
            setAside ??= "marker";
        }

        if (_filter.SpeedMps < -0.5 - 2 * Math.Sqrt(_filter.SpeedVariance))
        {
            _filter.Sign = -_filter.Sign;
            _filter.SetSpeed(-_filter.SpeedMps, Math.Sqrt(_filter.SpeedVariance));
        }

        // Until a contradiction is settled, either side of it may be right.
        double doubtM =
            _jump is { } jump && sample.PositionM is not null && _timeS - jump.SinceS > 1 ? Math.Abs(jump.OffsetM) : 0;
        bool isAtRest = _filter.SpeedMps < _speeds.RestMps && _filter.SpeedVariance < 1;
        return new Motion(
            _timeS,
            _filter.PositionM,
            Math.Sqrt(_filter.PositionVariance + _biasM * _biasM) + doubtM,
            isAtRest ? 0 : Math.Max(_filter.SpeedMps, 0),
            Math.Sqrt(_filter.SpeedVariance),
            _filter.AccelerationMps2,
            _filter.Sign > 0 ? Direction.Along : Direction.Against,
            isAtRest,
            setAside
        );
    }

    private bool ReadPosition(double positionM)
    {
        const double SettledS = 2;
        double surpriseM = positionM - _filter.PositionM;
        _biasM = 0;
        if (HasPosition && _filter.SpeedMps > 0)
        {
            _positionVariance = Math.Clamp(
                double.Lerp(_positionVariance, Math.Min(surpriseM * surpriseM, 9 * _positionVariance), 0.03),
                0.01,
                100
            );
        }

        return Believe(positionM, 0, _positionVariance, SettledS);
    }

    private bool ReadGnss(in GnssFix fix)
    {
        // A receiver can hold a false fix for a good while, but no error of the wheels puts the train this far out.
        const double SettledS = 20;
        if (_projection!.Project(fix, HasPosition ? _filter.PositionM : null) is not { } positionM)
        {
            return false;
        }

        _biasM = Math.Min(0.7 * fix.SigmaM, 5);
        bool isPossible =
            Math.Abs(positionM - _filter.PositionM) < 50 + (1 + 0.15 * _filter.SpeedMps) * (_timeS - _placedS);
        return Believe(
            positionM + _filter.Sign * fix.BehindFrontM,
            fix.AgeS,
            GnssRepeatFactor * fix.SigmaM * fix.SigmaM,
            isPossible ? SettledS : double.PositiveInfinity
        );
    }

    private bool ReadMarker()
    {
        double gateM = 5 + 4 * Math.Sqrt(_filter.PositionVariance);
        if (
            !HasPosition
            || _markersM.Where(markerM => Math.Abs(markerM - _filter.PositionM) < gateM).ToArray() is not [double only]
        )
        {
            return false;
        }

        _filter.Correct([1, 0, 0, 0], only - _filter.PositionM, MarkerSigmaM * MarkerSigmaM);
        return true;
    }

    /// <param name="settledS">A jump that holds steady for this long is the truth after all.</param>
    private bool Believe(double positionM, double ageS, double variance, double settledS)
    {
        double sigmaM = Math.Sqrt(variance),
            nowM = positionM + _filter.Sign * _filter.SpeedMps * ageS,
            surpriseM = nowM - _filter.PositionM;
        if (!HasPosition || TurnedRound(positionM, sigmaM))
        {
            Place(nowM, sigmaM);
            return true;
        }

        // However uncertain the filter has become, a train cannot have gained more than its traction allows.
        double unseenS = _timeS - _placedS,
            spreadM = Math.Min(5 * Math.Sqrt(_filter.PositionVariance), 100 + 0.6 * unseenS * unseenS);
        if (Math.Abs(surpriseM) <= 2 + 4 * sigmaM + spreadM)
        {
            if (_speeds.SilentS(_timeS) > 3 && surpriseM * surpriseM > 9 * (variance + _filter.PositionVariance))
            {
                _filter.AllowAccelerationStep(1);
            }

            _filter.Correct([1, -_filter.Sign * ageS, 0, 0], surpriseM, variance);
            (_jump, _placedS) = (null, _timeS);
            return true;
        }

        _jump =
            _jump is { } jump && Math.Abs(surpriseM - jump.OffsetM) < 3 + 4 * sigmaM
                ? jump
                : (_jump?.SinceS ?? _timeS, _timeS, surpriseM);
        if (_timeS - _jump.Value.SteadySinceS >= settledS)
        {
            Place(nowM, sigmaM);
        }

        return _jump is null;
    }

    /// <summary>Speeds have no sign, so only a run of positions can show that the train goes the other way.</summary>
    private bool TurnedRound(double positionM, double sigmaM)
    {
        double backM = _filter.Sign * (_trend.LastM - positionM);
        _trend =
            backM > 0 && _filter.SpeedMps > 0.3 && _speeds.SilentS(_timeS) < 3
                ? (positionM, _trend.AgainstM + backM, _trend.Count + 1)
                : (positionM, 0, 0);
        if (_trend.Count < 3 || _trend.AgainstM < 0.5 + 3 * Math.Min(sigmaM, 4))
        {
            return false;
        }

        _filter.Sign = -_filter.Sign;
        return true;
    }

    private void Place(double positionM, double sigmaM)
    {
        _filter.SetPosition(positionM, sigmaM);
        (HasPosition, _jump, _placedS, _trend) = (true, null, _timeS, (positionM, 0, 0));
    }
}
