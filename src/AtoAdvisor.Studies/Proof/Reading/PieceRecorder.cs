using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Journals;
using AtoAdvisor.Studies.Analysis;
using AtoAdvisor.Studies.Analysis.Learning;

namespace AtoAdvisor.Studies.Proof.Reading;

/// <summary>Follows a journal's positions and meter from stand to stand, and weighs the train on the way.</summary>
internal sealed class PieceRecorder(LineFile line, LearnedModel known)
{
    private const double StandS = 1;
    private const double LongestStepS = 5;

    // Most of a piece's energy is drawn in a few seconds, so little of it may be missing.
    private const double MeteredShare = 0.98;

    // A message has neither. The acceleration is smoothed from its speeds, over about this time.
    private const double SpeedSigmaMps = 0.05;
    private const double SmoothingS = 0.7;

    // A limit this far under the line's is a restriction, and no rounding.
    private const double RestrictedMps = 0.5;

    private readonly Route[] _routes = Route.BothWays(
        line.Track,
        line.Train with
        {
            MassKg = known.MassKg?.Value ?? line.Train.MassKg,
        }
    );
    private readonly TrainLearner _learner = new(line.Track, line.Train, known);
    private readonly List<Restriction> _restrictions = [];
    private readonly List<EnergyWindow> _balances = [];
    private (Motion Motion, double? TractionW)? _last;
    private LoggedRun? _open;

    /// <summary>That of the last step with a position.</summary>
    public Motion? Motion => _last?.Motion;

    /// <summary>The train has left a stand, and not come to the next.</summary>
    public bool IsUnderWay => _open is not null;

    public bool HasMeterFailed => _learner.HasMeterFailed;

    private Train Train => _routes[0].Train;

    /// <returns>The piece that ends here, if one does.</returns>
    public RecordedPiece? Add(in JournalStep step, RecordedPlace place)
    {
        Motion motion = MotionOf(step, place);
        _learner.Observe(step.Sample, motion);
        (Route route, double distanceM) = Locate(motion);
        double? tractionW = route.NeutralSectionAt(distanceM) is null ? _learner.TractionW : 0;
        (Motion before, double? beforeW) = _last ?? (motion, tractionW);
        _last = (motion, tractionW);
        if (_open is null && !motion.IsAtRest)
        {
            RunReading start = new(before, LineJ: null, FollowsGap: false);
            WheelWork work = new(_routes, losses: default);
            _open = new LoggedRun(work, fileWork: null, start, Train.LengthM, keepsPoints: false)
            {
                FirstMovedS = motion.TimeS,
            };
            _restrictions.Clear();
            _balances.Clear();
        }

        if (_open is null)
        {
            return null;
        }

        double stepS = motion.TimeS - before.TimeS;
        _open.Add(new RunReading(motion, stepS * (tractionW + beforeW) / 2, FollowsGap: stepS > LongestStepS));
        if (_learner.Balance is { } balance)
        {
            _balances.Add(balance);
        }

        if (step.Advice.LimitMps is { } limitMps && limitMps < route.LimitAt(distanceM) - RestrictedMps)
        {
            NoteRestriction(before.PositionM, motion.PositionM, limitMps);
        }

        return motion.TimeS - _open.Rest?.TimeS >= StandS ? Close() : null;
    }

    /// <returns>Null unless the train has come to rest, and has run some way.</returns>
    public RecordedPiece? Close()
    {
        LoggedRun? piece = _open;
        _open = null;
        if (piece is not { Rest: not null, IsTooShort: false })
        {
            return null;
        }

        piece.Close();
        Motion end = piece.Last.Motion;
        return new RecordedPiece(piece.StartM, end.PositionM, piece.StartS, piece.EndS, Train, piece.Work.LineJ)
        {
            MeteredJ = HasMeterFailed ? null : piece.MeasuredJ(auxiliaryW: 0, Train, MeteredShare),
            MassKg = _learner.MassKg?.Value ?? Train.MassKg,
            Balances = WeighedRun.Weigh(_balances, end, line.Train),
            Braking = piece.Slowings.FindFinalBraking(piece.EndS, end.PositionM),
            Restrictions = _restrictions.ConvertAll(front => UnderTrain(front, end.Direction)),
            HasGap = piece.GapS > 0,
        };
    }

    /// <summary>The next step does not follow from the last.</summary>
    public void Restart()
    {
        _open = null;
        _last = null;
        _learner.EndRun();
    }

    public bool Follows(RecordedGuidance guidance)
    {
        Motion motion = _last!.Value.Motion;
        (Route route, double distanceM) = Locate(motion);
        return Obedience.Follows(guidance.Regime, guidance.TargetMps, motion, route, distanceM);
    }

    private (Route Route, double DistanceM) Locate(in Motion motion)
    {
        Route route = _routes[(int)motion.Direction];
        return (route, route.Legs[0].DistanceAt(motion.PositionM));
    }

    private Motion MotionOf(in JournalStep step, RecordedPlace place)
    {
        double accelerationMps2 = 0;
        if (Motion is { } before)
        {
            double stepS = step.Sample.TimeS - before.TimeS;
            accelerationMps2 =
                (SmoothingS * before.AccelerationMps2 + place.SpeedMps - before.SpeedMps) / (SmoothingS + stepS);
        }

        return new Motion(
            step.Sample.TimeS,
            place.PositionM,
            place.SigmaM,
            place.SpeedMps,
            SpeedSigmaMps,
            accelerationMps2,
            place.Direction,
            IsAtRest: place.SpeedMps == 0,
            step.SetAside
        );
    }

    /// <summary>They are kept by the front's positions, in the order of travel.</summary>
    private void NoteRestriction(double fromM, double toM, double limitMps)
    {
        if (_restrictions is [.., var last] && last.ToM == fromM && last.SpeedMps == limitMps)
        {
            _restrictions[^1] = last with { ToM = toM };
        }
        else
        {
            _restrictions.Add(new Restriction(fromM, toM, limitMps));
        }
    }

    /// <summary>The restriction itself ends a train's length before the front is free of it.</summary>
    private Restriction UnderTrain(Restriction front, Direction direction)
    {
        double lengthM = Math.Max(Math.Abs(front.ToM - front.FromM) - Train.LengthM, 0);
        double endM = front.FromM + direction.Sign() * lengthM;
        return new Restriction(Math.Min(front.FromM, endM), Math.Max(front.FromM, endM), front.SpeedMps);
    }
}
