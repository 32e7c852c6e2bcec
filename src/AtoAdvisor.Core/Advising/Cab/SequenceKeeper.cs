using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Keeps a sequence of instructions that fits the train's state. It chooses one seldom: at the stop, on an order, and
/// when fitting fails. In between it moves the switch points.
/// </summary>
internal sealed class SequenceKeeper(Tuning tuning)
{
    // The stretches are laid anew, and finer, when only this share of their length is left.
    private const double RelayShare = 0.6;

    // A little room behind the train, whose position may be corrected backwards.
    private const double BehindM = 1;

    // An instruction is about to be too brief once it has lost this share of its reserve.
    private const double BriefShare = 0.6;

    // An instruction is added for the time alone only if it would be missed by so many times the driver's own scatter.
    private const double ToleratedMisses = 1.5;
    private const double SpareShare = 0.35;
    private readonly SequenceChooser _chooser = new(tuning);
    private readonly SequenceFit _fit = new(tuning);
    private readonly SequenceRun _guardedRun = new(tuning);
    private SectionAhead _section = null!;
    private DrivingModel? _guarded;
    private SignalApproach? _approach;
    private Waypoint? _meeting;
    private ChosenSequence? _chosen;
    private Aim[] _aims = [];
    private Plan? _curve;
    private Need _need;
    private double _laidFromM;
    private double _chosenS;
    private double _fittedS;
    private double _uncommittedS;
    private double _missS;
    private double _overpaidTolls;
    private Shortfall _accepted;

    /// <summary>How much a new sequence is needed.</summary>
    private enum Need
    {
        None,

        /// <summary>Something has not gone as planned, so another may be cheaper.</summary>
        Review,
        Now,
    }

    /// <summary>The section as if the signal clears.</summary>
    public DrivingModel Model { get; private set; } = null!;

    /// <summary>The sequence, driven to the end of the section.</summary>
    public SequenceRun Run { get; } = new(tuning);

    /// <summary>Counts the sequences that have been chosen.</summary>
    public int Choices { get; private set; }

    /// <summary>False if the train stalls however it is driven.</summary>
    public bool HasSequence => _chosen is not null;

    /// <summary>How much of the reserve before a signal may be used up without a further instruction.</summary>
    private double SpareS => SpareShare * tuning.ClearingReserveS;

    public void Begin()
    {
        _chosen = null;
        _meeting = null;
        _need = Need.Now;
    }

    public void Use(SectionAhead section, Plan? curve, Change change, double distanceM)
    {
        if (_section?.Handling.BrakingLeadS != section.Handling.BrakingLeadS)
        {
            Review();
        }

        _curve = curve;
        _section = section;
        if (change == Change.Orders)
        {
            _need = Need.Now;
            _meeting = null;
        }

        Lay(distanceM);
    }

    /// <summary>Takes the times that a planner has shared out.</summary>
    public void Use(Plan? curve)
    {
        _curve = curve;
        _aims = Aim.For(Model.Section, curve);
    }

    /// <summary>The train has done something that the sequence did not foresee.</summary>
    public void Upset() => _need = Need.Now;

    /// <summary>An instruction has come that the sequence did not foresee.</summary>
    public void Review() => _need = _need == Need.None ? Need.Review : _need;

    public void RelayIfFar(double distanceM)
    {
        if (_section.EndM - distanceM < RelayShare * (_section.EndM - _laidFromM))
        {
            Lay(distanceM);
        }
    }

    /// <summary>Chooses or fits as needed.</summary>
    /// <param name="start">The train once the driver has acted on what is shown.</param>
    /// <param name="isCommitted">The next instruction has been announced, and is due soon.</param>
    public void Keep(Drive start, double nowS, bool isCommitted, double missS)
    {
        // The way to a signal has a reserve of time, and what is lost there is made good once it has cleared.
        _missS = missS + (_meeting?.DistanceM > start.DistanceM ? SpareS : 0);
        start.IsLive = true;
        DropLapsed(start);
        double sinceChoiceS = nowS - _chosenS;
        _uncommittedS = isCommitted ? _uncommittedS : nowS;

        // An announcement that keeps being put off must not bar a new choice for ever.
        bool isBound = isCommitted && nowS - _uncommittedS < tuning.CommittedToNextS + tuning.AnnounceS;
        bool mayChoose = !isBound && sinceChoiceS >= tuning.ChooseEveryS;
        bool isReviewDue = _need == Need.Review || (start.SpeedMps > 0 && sinceChoiceS >= tuning.ReviewEveryS);
        if (_need == Need.Now || (mayChoose && (isReviewDue || _chosen is null)))
        {
            Choose(start, nowS);
            return;
        }

        if (_chosen is null || nowS - _fittedS < tuning.FitEveryS)
        {
            return;
        }

        Fit(start, nowS, isCommitted);
        if (mayChoose && FallsShort(start))
        {
            Choose(start, nowS);
        }
    }

    /// <summary>The run to show: the one that stops at the signal, unless that is expected to clear in time.</summary>
    public SequenceRun RunToShow(Drive start, double nowS)
    {
        start.IsLive = true;
        Run.Run(Model, start, _chosen?.Sequence);
        bool clearsInTime = nowS < _section.Signal?.ClearsS && _approach?.Hinders(Run, reserveS: 0) == false;
        if (_guarded is null || clearsInTime)
        {
            return Run;
        }

        Drive guarded = start with { Stretch = _guarded.Motion.Place(start.State, start.Instruction).Stretch };
        _guardedRun.Run(_guarded, guarded, _chosen?.Sequence);
        return _guardedRun;
    }

    /// <summary>Takes a switch out of the sequence, with all before it.</summary>
    public void Remove(int index) => _chosen = _chosen! with { Sequence = _chosen.Sequence[(index + 1)..] };

    private void Lay(double distanceM)
    {
        _laidFromM = Math.Min(distanceM, _section.EndM) - BehindM;
        PlanningProblem open = _section.ToEnd(_section.Route, new TrainState(_laidFromM, 0, 0));
        double stageM = InstructionPlans.StageM(_section.EndM - _laidFromM);
        _guarded = _section.HaltM(tuning) is { } haltM
            ? new DrivingModel(open, _section.Cautious, _section.Handling, stageM, tuning, haltM)
            : null;
        _approach = _section.Signal?.ClearsS is { } clearsS ? new SignalApproach(_guarded!, clearsS, tuning) : null;
        if (_meeting?.DistanceM > distanceM)
        {
            IEnumerable<Waypoint> points = open.Waypoints.Append(_meeting).OrderBy(point => point.DistanceM);
            double slowestMps = Math.Max(open.Rules.MinSpeedMps, tuning.ApproachShare * _meeting.MaxSpeedMps);
            DrivingRules rules = open.Rules with { MinSpeedMps = slowestMps };
            open = new PlanningProblem(open.Route, open.Start, Waypoint.Merge(points), rules);
        }

        Model = new DrivingModel(open, _section.Cautious, _section.Handling, stageM, tuning);
        Use(_curve);
    }

    private void Fit(Drive start, double nowS, bool isCommitted)
    {
        Assignment task = new(Model, start, AimsFrom(start), _chosen!.Tariff)
        {
            IsFirstAnnounced = isCommitted,
            ToleratedS = ToleratedMisses * _missS,
        };
        Run.Run(Model, start, _chosen.Sequence);
        double costBefore = task.Tariff.WithTime(Run.End, tuning);
        _chosen = _chosen with { Sequence = _fit.Fit(task, _chosen.Sequence) };
        Run.Run(Model, start, _chosen.Sequence);
        _overpaidTolls += (task.Tariff.WithTime(Run.End, tuning) - costBefore) / task.Tariff.Toll;
        _fittedS = nowS;
    }

    private void Choose(Drive start, double nowS)
    {
        // Whatever comes first in another sequence has not been announced yet.
        bool needsNotice = start.SpeedMps > 0 && double.IsFinite(start.HeldUntilS) && !start.Instruction.IsStop;
        start.HeldUntilS = needsNotice ? Math.Max(start.HeldUntilS, start.TimeS + tuning.NoticeS) : start.HeldUntilS;
        bool isNew = ChooseOnce(start) || _need == Need.Now;
        double neededS = _meeting is null ? tuning.ClearingReserveS - SpareS : 0;
        bool isHindered = nowS < _section.Signal?.ClearsS && _approach!.Hinders(Run, neededS);
        if (isHindered && _approach!.MeetingPoint(start.State) is { } meeting && meeting != _meeting)
        {
            _meeting = meeting;
            Lay(start.DistanceM - _section.Handling.ReactionS * start.SpeedMps);
            start.Stretch = Model.Motion.Place(start.State, start.Instruction).Stretch;
            isNew |= ChooseOnce(start);
        }

        _need = Need.None;
        _overpaidTolls = 0;
        _chosenS = nowS;
        _fittedS = nowS;
        _accepted = ShortfallOf(start);
        Choices += isNew ? 1 : 0;
    }

    private bool ChooseOnce(Drive start)
    {
        double sectionM = _section.EndM - _section.Journey.DistanceM(_section.Call);
        _chosen = _chooser.Choose(
            Model,
            start with
            {
                IsLive = false,
            },
            AimsFrom(start),
            new Leeway(Math.Max(sectionM, BehindM), ToleratedMisses * _missS),
            _chosen
        );
        Run.Run(Model, start, _chosen?.Sequence);
        return _chosen is { IsKept: false };
    }

    private Aim[] AimsFrom(in Drive start)
    {
        double steerableM = start.DistanceM + tuning.CommittedToPointS * start.SpeedMps;
        return [.. _aims[..^1].Where(aim => aim.DistanceM > steerableM), _aims[^1]];
    }

    /// <summary>Whether the run has become clearly worse than the best that could be chosen.</summary>
    private bool FallsShort(in Drive start)
    {
        Shortfall now = ShortfallOf(start);
        _accepted = new Shortfall(Math.Min(_accepted.MissS, now.MissS), Math.Min(_accepted.Brief, now.Brief));
        double allowedS = _missS + tuning.MissShare * Math.Max(AimsFrom(start)[0].BestS - start.TimeS, 0);
        bool isHindered =
            _meeting is null && _approach?.MeetingPoint(start.State) is not null && _approach.Hinders(Run, SpareS);
        return now.MissS > _accepted.MissS + allowedS
            || _overpaidTolls > tuning.OverpaidTolls
            || now.Brief > _accepted.Brief + BriefShare
            || (isHindered && start.TimeS < _section.Signal?.ClearsS);
    }

    private Shortfall ShortfallOf(in Drive start) => new(Aim.TotalMissS(AimsFrom(start), Run), Run.End.Brief);

    /// <summary>A switch lapses when the next is due, or when it is due and would change nothing.</summary>
    private void DropLapsed(in Drive start)
    {
        while (_chosen?.Sequence is [var first, .. var rest] && first.AtM <= start.DistanceM)
        {
            bool isOvertaken = rest.Length > 0 && rest[0].AtM <= start.DistanceM;
            if (!isOvertaken && !first.Instruction.IsLike(start.Instruction, tuning.DistinctMps))
            {
                return;
            }

            Remove(0);
        }
    }

    private readonly record struct Shortfall(double MissS, double Brief);
}
