using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Odometry;

/// <summary>
/// Makes one position and speed of all the sensors. The monitors decide what to believe, and the filter weighs it.
/// Samples come by rising time.
/// </summary>
internal sealed class Odometer
{
    // A stored wheel is no further out than this.
    private const double MostWheelError = 0.1;
    private readonly Tuning _tuning;
    private readonly double _massKg;
    private readonly TrackProjection? _projection;
    private readonly IReadOnlyList<double> _markersM;
    private readonly GroundCourse _course;
    private readonly TrainEnds _ends;
    private readonly MotionFilter _filter;
    private SpeedMonitor _speeds;
    private PositionMonitor _positions;
    private double? _storedWheelError;
    private Sample? _last;
    private string? _setAside;

    /// <param name="train">Without it, the train is a point.</param>
    /// <param name="wheelError">As an earlier run learned it.</param>
    public Odometer(Track track, Train? train, IReadOnlyList<double> markersM, double? wheelError, Tuning tuning)
    {
        _tuning = tuning;
        _massKg = train?.MassKg ?? tuning.UsualMassKg;
        _projection = track.Coordinates.Count > 1 ? new TrackProjection(track.Coordinates, tuning) : null;
        _course = new GroundCourse(tuning);
        _markersM = markersM;
        _storedWheelError = wheelError;
        _ends = new TrainEnds(train?.LengthM ?? 0, tuning);
        _filter = new MotionFilter(tuning);
        Restart();
    }

    public PositionTrust Trust => _positions.Trust;

    public bool HasPosition => _positions.HasPosition;

    /// <summary>How the last sample made the position jump, if it did.</summary>
    public Jump Jump => _positions.Jump;

    /// <summary>The share by which the tachometer reads too much, as a worn wheel makes it.</summary>
    public double WheelError =>
        _speeds is { HasWheel: true }
            ? Math.Clamp(_filter.ScaleError, -MostWheelError, MostWheelError)
            : _storedWheelError ?? 0;

    public bool IsSensorAtRear => _ends.IsSensorAtRear;

    /// <summary>The way that the cab faces, once the train has run far enough to show it.</summary>
    public Direction? Facing => _ends.Facing is { } sign ? Directions.Between(0, sign) : null;

    /// <summary>As of the last sample. Its position means nothing until <see cref="HasPosition"/>.</summary>
    public Motion Motion
    {
        get
        {
            double speedSigmaMps = Math.Sqrt(_filter.SpeedVariance);
            bool isAtRest = _filter.SpeedMps < _speeds.RestMps(NowS) && speedSigmaMps < _tuning.HeldSpeedSigmaMps;
            return new Motion(
                NowS,
                _filter.PositionM,
                _positions.SigmaM,
                isAtRest ? 0 : Math.Max(_filter.SpeedMps, 0),
                speedSigmaMps,
                _filter.AccelerationMps2,
                _filter.Sign > 0 ? Direction.Along : Direction.Against,
                isAtRest,
                _setAside
            )
            {
                CreepsForS = CreepsForS,
                MayBeRollingBack = MayBeRollingBack,
                CountedMps = _speeds.CountedMps,
            };
        }
    }

    /// <summary>What is seen of the speed must be braked off, and so must what a coarse sensor cannot see.</summary>
    private double CreepsForS
    {
        get
        {
            double seenS = Math.Max(_filter.SpeedMps, 0) / Math.Max(-_filter.AccelerationMps2, _tuning.CreepingMps2);
            double unseenMps = Math.Max(_speeds.RestMps(NowS) - _tuning.WheelRestMps, 0);
            return Math.Max(seenS, unseenMps / _tuning.UnseenCreepingMps2);
        }
    }

    private bool MayBeRollingBack => _ends.Facing != _filter.Sign && _filter.SpeedMps < _tuning.RollingBackMps;

    private double NowS => _last?.TimeS ?? 0;

    /// <summary>
    /// Forgets all but the wheel and the train's ends, after a gap in which it may have gone anywhere.
    /// </summary>
    [System.Diagnostics.CodeAnalysis.MemberNotNull(nameof(_speeds), nameof(_positions))]
    public void Restart()
    {
        if (_speeds is { HasWheel: true } && _filter.ScaleSigma < _tuning.StoredWheelSigma)
        {
            _storedWheelError = WheelError;
        }

        _speeds = new SpeedMonitor(_filter, _massKg, _tuning);
        _positions = new PositionMonitor(_filter, _speeds, _tuning);
        _last = null;
        _filter.IsLedByOdometer = false;
        _filter.SetSpeed(0, _tuning.UnknownSpeedSigmaMps);
        _filter.SetScale(0, _tuning.SpeedScaleSigma);
    }

    /// <summary>Goes on after a restart from a motion of a moment ago.</summary>
    public void Resume(in Motion before, double passedS)
    {
        double movedM = before.Direction.Sign() * before.SpeedMps * passedS;
        _positions.Assume(before.PositionM + movedM, before.PositionSigmaM, NowS);
        _filter.SetSpeed(before.SpeedMps, before.SpeedSigmaMps);
    }

    /// <summary>The position that it has resumed from had been borne out by readings up to a time.</summary>
    public void ConfirmAt(double timeS) => _positions.ConfirmAt(timeS);

    /// <summary>
    /// Which way the train will go. If it is known to face the other way, it changes ends. Positions that say otherwise
    /// overrule it.
    /// </summary>
    public void Expect(Direction direction)
    {
        _filter.Sign = direction.Sign();
        _course.Sign = direction.Sign();
        Rename(_ends.Face(direction.Sign(), _filter.TravelledM));
    }

    /// <summary>The position is that of the end which leads one way.</summary>
    public void Faces(Direction direction, bool isSensorAtRear) =>
        _ends.Resume(direction.Sign(), isSensorAtRear, _filter.TravelledM);

    /// <summary>The sensor was taken to be at the rear, and is at the front.</summary>
    public void MoveSensorToFront()
    {
        _ends.MoveSensor();
        Rename(_ends.ToRearM);
    }

    /// <summary>On a ring, of the two positions of a place the one nearer to this is meant.</summary>
    public void ExpectNear(double positionM)
    {
        if (_projection is not null && HasPosition && _last?.PositionM is null)
        {
            Rename(_projection.OnTrackM(_filter.PositionM, positionM) - _filter.PositionM);
        }
    }

    /// <summary>The train is taken to stand at a place. That helps only where the sensors know less.</summary>
    public void StandsAt(double positionM, double sigmaM)
    {
        if (Trust is PositionTrust.Unknown)
        {
            _positions.Assume(positionM, sigmaM, NowS);
        }
        else if (HasPosition && _filter.PositionVariance > sigmaM * sigmaM)
        {
            _filter.CorrectPosition(positionM - _filter.PositionM, sigmaM * sigmaM);
        }
    }

    public Motion Update(in Sample sample)
    {
        Sample? before = _last;
        _last = sample;
        if (sample.TimeS - before?.TimeS is > 0 and double stepS)
        {
            bool isWatched = _speeds.HasSpeedWithin(_tuning.WatchedStepS, sample.TimeS);
            _filter.Predict(stepS, isWatched ? _tuning.WatchedJerkM2PerS5 : _tuning.UnwatchedJerkM2PerS5);
        }

        _speeds.Read(sample, _storedWheelError);
        _positions.Reckon(sample.TimeS);
        string? placeSetAside = ReadPlace(sample, before);
        string? markerSetAside = sample.AtMarker && !ReadMarker() ? "marker" : null;
        _setAside = placeSetAside ?? _speeds.SetAside ?? markerSetAside;
        TurnIfBackwards();
        Rename(_ends.Follow(_filter.Sign, _filter.TravelledM));
        return Motion;
    }

    /// <returns>The sensor that was set aside, or null.</returns>
    private string? ReadPlace(in Sample sample, Sample? before)
    {
        if (sample.PositionM is { } positionM)
        {
            // Under a train that moves, a position that repeats itself is an old one.
            bool moves =
                _speeds.HasSpeedWithin(_tuning.SpeedlessS, sample.TimeS) && _filter.SpeedMps > _tuning.CreepMps;
            bool isOld = positionM == before?.PositionM && (moves || _speeds.TractionDeniesStandstill);
            bool mayHaveMoved = _filter.SpeedMps < _tuning.CreepMps || _ends.HasJustChanged(_filter.TravelledM);
            return isOld || Read(new PositionReading(sample.TimeS, positionM, AgeS: 0, null), behindM: 0, mayHaveMoved)
                ? null
                : "position";
        }

        if (sample.Gnss is not { } fix || _projection is null)
        {
            return null;
        }

        _course.Add(fix, isCreeping: _filter.SpeedMps < _tuning.CreepMps && HasPosition);
        double? onLineM = _projection.Project(fix, HasPosition ? _filter.PositionM : null, _course);
        _positions.Watch(fix, isAside: onLineM is null, sample.TimeS);
        if (onLineM is not { } antennaM)
        {
            return "gnss";
        }

        PositionReading reading = new(
            sample.TimeS,
            antennaM + _filter.Sign * _filter.SpeedMps * fix.AgeS,
            fix.AgeS,
            fix.SigmaM
        );
        return Read(reading, fix.BehindFrontM, _ends.HasJustChanged(_filter.TravelledM)) ? null : "gnss";
    }

    /// <param name="mayHaveMoved">The sensor may have gone over to the other cab.</param>
    private bool Read(PositionReading atSensor, double behindM, bool mayHaveMoved)
    {
        double frontM = _ends.FrontM(atSensor.PositionM, behindM, _filter.Sign);
        double otherM = _ends.FrontM(atSensor.PositionM, behindM, _filter.Sign, atOtherEnd: true);
        double otherOffsetM = Math.Abs(otherM - _filter.PositionM);
        bool fitsOtherEnd =
            otherOffsetM < Math.Abs(frontM - _filter.PositionM) && otherOffsetM < _positions.GateM(atSensor);
        if (mayHaveMoved && HasPosition && _ends.Facing is not null && fitsOtherEnd)
        {
            _ends.MoveSensor();
            frontM = otherM;
        }

        return _positions.Read(atSensor with { PositionM = frontM });
    }

    /// <summary>A marker has no name, so it counts only if just one lies near an end that may have passed it.</summary>
    private bool ReadMarker()
    {
        double gateM = _tuning.MarkerGateM + _tuning.GateSigmas * Math.Sqrt(_filter.PositionVariance);
        double[] endsM =
            _ends.ToRearM == 0 ? [_filter.PositionM] : [_filter.PositionM, _filter.PositionM + _ends.ToRearM];
        foreach (double endM in HasPosition ? endsM : [])
        {
            double[] nearM = [.. _markersM.Where(markerM => Math.Abs(markerM - endM) < gateM)];
            if (nearM is [double onlyM])
            {
                _filter.CorrectPosition(onlyM - endM, _tuning.MarkerSigmaM * _tuning.MarkerSigmaM);
            }

            if (nearM.Length > 0)
            {
                return nearM.Length == 1;
            }
        }

        return false;
    }

    /// <summary>Positions alone give a speed that has a sign.</summary>
    private void TurnIfBackwards()
    {
        double sigmaMps = Math.Sqrt(_filter.SpeedVariance);
        if (_filter.SpeedMps < -_tuning.CreepMps - 2 * sigmaMps)
        {
            _filter.Sign = -_filter.Sign;
            _filter.SetSpeed(-_filter.SpeedMps, sigmaMps);
        }
    }

    private void Rename(double byM)
    {
        if (byM != 0)
        {
            _positions.Rename(byM);
        }
    }
}
