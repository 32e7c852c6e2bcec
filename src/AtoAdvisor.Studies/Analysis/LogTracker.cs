using AtoAdvisor.Core;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Odometry;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>Streams a log's samples through the production clock and odometer.</summary>
internal sealed class LogTracker
{
    private const int SamplesPerReport = 4096;
    private const double AssumedSigmaM = 1.5;

    // From positions alone, the speed takes a few samples to be known this well. They wait for it, but no longer.
    private const double KnownSigmaMps = 1.5;
    private const double LongestWaitS = 10;

    // A train that has stood this long, or is this far past the end of a ring, has begun its next lap.
    private const double LapStandS = 5;
    private const double LapOverrunM = 150;
    private readonly LogSource _source;
    private readonly Track _track;
    private readonly BadRows _badRows;
    private readonly SampleClock _clock = new(Tuning.Usual);
    private readonly Odometer _odometer;
    private readonly List<(Sample Sample, Motion Motion)> _waiting = [];
    private Sample? _doubted;
    private bool _isNew = true;
    private double _lastM;
    private double _movedS;

    private LogTracker(LogSource source, Track track, Train train, BadRows badRows)
    {
        _source = source;
        _track = track;
        _badRows = badRows;
        _lastM = source.AssumedStartM;
        _odometer = new Odometer(track, train, markersM: [], wheelError: null, Tuning.Usual);
        _odometer.Expect(source.AssumedDirection);
    }

    /// <returns>Each placed sample with its motion, and whether it begins afresh after a gap.</returns>
    public static IEnumerable<(Sample Sample, Motion Motion, bool IsNew)> Track(
        LogSource source,
        ILog log,
        Track track,
        Train train,
        Action<double> progress
    )
    {
        LogTracker tracker = new(source, track, train, log.BadRows);
        long count = 0;
        foreach (Sample sample in log.Entries().Select(entry => entry.Sample).OfType<Sample>())
        {
            if (++count % SamplesPerReport == 0)
            {
                progress(log.ShareRead);
            }

            foreach ((Sample, Motion, bool) ready in tracker.InTime(sample).SelectMany(tracker.Place))
            {
                yield return ready;
            }
        }

        tracker.DropDoubted();
    }

    /// <summary>The first sample after a gap waits until the next one shows that its time is right.</summary>
    private Sample[] InTime(in Sample sample)
    {
        switch (_clock.Judge(sample))
        {
            case ClockVerdict.Stale:
                _badRows.Add($"the sample at {TimeText.Write(sample.TimeS)} is not later than the one before.");
                return [];
            case ClockVerdict.Doubtful:
                DropDoubted();
                _doubted = sample;
                return [];
            case ClockVerdict.NewBase:
                return BeginAfresh(sample);
            default:
                DropDoubted();
                return [sample];
        }
    }

    private Sample[] BeginAfresh(in Sample sample)
    {
        _odometer.Restart();
        _waiting.Clear();
        _isNew = true;
        if (_doubted is { } first && sample.TimeS - first.TimeS is > 0 and <= LongestWaitS)
        {
            _doubted = null;
            return [first, sample];
        }

        DropDoubted();
        return [sample];
    }

    private void DropDoubted()
    {
        if (_doubted is { } sample)
        {
            _badRows.Add($"the sample at {TimeText.Write(sample.TimeS)} comes after a jump in time.");
            _doubted = null;
        }
    }

    private IEnumerable<(Sample, Motion, bool)> Place(Sample sample) =>
        Follow(sample) is { } motion ? Release(sample, motion) : [];

    /// <returns>Null for a sample that cannot be placed.</returns>
    private Motion? Follow(in Sample sample)
    {
        if (!_source.HasPositions && !_odometer.HasPosition && sample.PositionM is null)
        {
            _odometer.StandsAt(_lastM, AssumedSigmaM);
        }

        Motion motion = _odometer.Update(sample);
        if (motion.SetAside is { } sensor)
        {
            _badRows.Add($"the {sensor} reading at {TimeText.Write(sample.TimeS)} jumps, and is set aside.");
        }

        return _odometer.HasPosition ? OnItsLap(motion) : null;
    }

    /// <summary>
    /// The end of a ring is also its beginning, and a train that sets off from there is at the beginning.
    /// </summary>
    private Motion OnItsLap(in Motion motion)
    {
        _movedS = motion.IsAtRest ? _movedS : motion.TimeS;
        double firstM = _track.Stops[0].PositionM;
        double lastM = _track.Stops[^1].PositionM;
        Direction direction = _isNew ? _source.AssumedDirection : motion.Direction;
        (double beginningM, double endM) = direction == Direction.Along ? (firstM, lastM) : (lastM, firstM);
        double beyondM = direction.Sign() * (motion.PositionM - endM);
        bool standsAtEnd = motion.TimeS - _movedS > LapStandS && beyondM > -LapOverrunM;
        if (standsAtEnd || beyondM > LapOverrunM)
        {
            _odometer.ExpectNear(beginningM);
            _isNew |= _odometer.Motion.PositionM != motion.PositionM;
        }

        return _odometer.Motion;
    }

    /// <summary>Samples whose speed was not known get it in hindsight.</summary>
    private IEnumerable<(Sample Sample, Motion Motion, bool IsNew)> Release(Sample sample, Motion motion)
    {
        _lastM = motion.PositionM;
        double waitedS = _waiting.Count > 0 ? motion.TimeS - _waiting[0].Motion.TimeS : 0;
        if (_isNew && motion.SpeedSigmaMps >= KnownSigmaMps && waitedS <= LongestWaitS)
        {
            _waiting.Add((sample, motion));
            yield break;
        }

        foreach ((Sample earlier, Motion unsure) in _waiting)
        {
            yield return (earlier, motion with { TimeS = unsure.TimeS, PositionM = unsure.PositionM }, _isNew);
            _isNew = false;
        }

        _waiting.Clear();
        yield return (sample, motion, _isNew);
        _isNew = false;
    }
}
