using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Studies.Proof.Reading;

/// <summary>Cuts a journal into runs from stop to stop. Any other stand only parts a run into pieces.</summary>
internal sealed class RunCutter(LineFile line, LearnedModel known)
{
    // No run is followed across a longer lack of positions.
    private const double LongestGapS = 900;

    private readonly PieceRecorder _recorder = new(line, known);
    private List<JournalledRun> _finished = [];
    private JournalledRun? _run;
    private Stand? _stand;
    private double? _lastS;

    /// <summary>Runs whose beginning or end the journal lacks.</summary>
    public int Incomplete { get; private set; }

    public bool HasMeterFailed => _recorder.HasMeterFailed;

    public void Add(in JournalStep step)
    {
        double nowS = step.Sample.TimeS;
        bool isBreak = step.Sample.ClockStepS != 0 || nowS <= _lastS || nowS - _recorder.Motion?.TimeS > LongestGapS;
        if (isBreak)
        {
            End();
        }

        if (step.Advice.Place is { } place)
        {
            Move(step, place);
        }

        if (_run is not null && _recorder.IsUnderWay && step.Advice.Place is not { SpeedMps: 0 })
        {
            Tally(_run, step, nowS - _lastS ?? 0);
        }

        _lastS = nowS;
    }

    /// <summary>The record ends here, or breaks off.</summary>
    public void End()
    {
        if (_recorder.IsUnderWay && _recorder.Close() is { } piece)
        {
            Halt(piece);
        }

        LeaveStand();
        Incomplete += _run is { MovingS: > 0 } ? 1 : 0;
        _run = null;
        _lastS = null;
        _recorder.Restart();
    }

    /// <summary>Those that have ended since the last call.</summary>
    public List<JournalledRun> TakeRuns() => Interlocked.Exchange(ref _finished, []);

    private void Move(in JournalStep step, RecordedPlace place)
    {
        bool wasUnderWay = _recorder.IsUnderWay;
        if (_recorder.Add(step, place) is { } piece)
        {
            Halt(piece);
        }

        if (!_recorder.IsUnderWay)
        {
            _stand = new Stand(
                step.Advice.At ?? _stand?.At,
                step.Advice.Guidance?.Stop ?? _stand?.Heading,
                place.PositionM
            );
        }
        else if (!wasUnderWay)
        {
            LeaveStand();
        }
    }

    private void Halt(RecordedPiece piece)
    {
        _run?.Pieces.Add(piece);
        _stand = new Stand(At: null, Heading: null, piece.EndM);
        Incomplete += _run is null && NearStop.Of(line.Track, piece.EndM) is not null ? 1 : 0;
    }

    /// <summary>Only now is it sure whether the stand was a call.</summary>
    private void LeaveStand()
    {
        string? stop = _stand is { } stand ? CallOf(stand) : null;
        _stand = null;
        if (stop is null)
        {
            return;
        }

        if (_run is { Pieces.Count: > 0 } && _run.From != stop)
        {
            _run.To = stop;
            _finished.Add(_run);
        }

        _run = new JournalledRun(stop);
    }

    /// <summary>A train that is still led to the same stop has only halted, however near that is.</summary>
    private string? CallOf(Stand stand)
    {
        bool isOnItsWay = stand.Heading is not null && stand.Heading == _run?.Heading.Stop;
        return stand.At ?? (isOnItsWay ? null : NearStop.Of(line.Track, stand.PositionM));
    }

    private void Tally(JournalledRun run, in JournalStep step, double stepS)
    {
        run.Driver = step.Driver;
        run.MovingS += stepS;
        run.DarkS += step.IsInShadow ? stepS : 0;
        if (step.Advice is { Guidance: { } guidance, At: null })
        {
            run.Heading = (
                guidance.Stop,
                guidance.DueS ?? (run.Heading.Stop == guidance.Stop ? run.Heading.DueS : null)
            );
            run.FollowedS += _recorder.Follows(guidance) ? stepS : 0;
            run.AdvisedS += stepS;
        }
        else if (step.Advice.At is not null)
        {
            // The advice has the train at its stop a moment longer than it stands.
            run.FollowedS += stepS;
            run.AdvisedS += stepS;
        }
    }

    /// <param name="At">The stop at which the advice had the train, if any.</param>
    /// <param name="Heading">The stop that the advice led to.</param>
    private readonly record struct Stand(string? At, string? Heading, double PositionM);
}
