using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Keeps a sequence of instructions that fits the train's state, and drives it out about once a second. It asks for
/// another at the stop, on an order, and when fitting fails, and never waits for the answer.
/// </summary>
internal sealed class SequenceKeeper(ISequenceSource source, Tuning tuning)
{
    // Stands for the planner while none has given instructions.
    private const string NoPlanner = "supervisor";
    private readonly SequenceFit _fit = new(tuning);
    private PlanState _asking = new PlanState.None();
    private SequenceOffer? _offer;
    private FittedSequence? _sequence;
    private SectionAhead _section = null!;
    private DrivingModel _open = null!;
    private Waypoint? _meeting;
    private Cue? _cue;
    private Drive _start;
    private TrainState _now;
    private double _nowS;
    private double _drivenS;
    private int _choices;

    // How long the last search took. The next is for instructions that can still be announced when it ends.
    private double _answeredInS;

    // A slow search may end after what it rested on has changed, and is then made again.
    private DrivingModel? _askedOn;

    public DrivenPlan? Plan { get; private set; }

    /// <summary>The next instruction has been announced, and is due soon.</summary>
    private bool IsCommitted =>
        _cue?.Announced is not null
        && Plan is { Shown.Given: [var next, ..] }
        && next.Start.TimeS - _start.TimeS <= tuning.CommittedToNextS;

    private bool IsHalting => _cue is { IsHalt: true };

    /// <param name="now">For a train that dwells, its departure.</param>
    public Outlook Keep(SectionAhead section, TrainState now, Cue? cue, double nowS)
    {
        bool hasChanged = Follow(section, cue);
        _start = Cue.Predict(cue, section, now, tuning) with { IsLive = true };
        _now = now;
        _nowS = nowS;
        if (hasChanged || nowS - _drivenS >= tuning.FitEveryS)
        {
            DriveOut();
        }

        bool wasOvertaken = _answeredInS > tuning.AwaitingS && !ReferenceEquals(_askedOn, _open);
        bool isDue =
            _asking is not PlanState.Valid last
            || nowS - last.AskedS >= tuning.ChooseEveryShare * (Plan!.ArrivalS - nowS);
        bool wantsAnother = ((_sequence!.FallsShort && isDue) || wasOvertaken) && !IsCommitted && !IsHalting;
        if (!section.IsBehind(_start.DistanceM) && _asking.Asks(nowS, wantsAnother, tuning))
        {
            Ask();
        }

        if (_asking is PlanState.Asked { AtS: var askedS } && source.Take() is { } answer)
        {
            _answeredInS = answer.IsFinal ? nowS - askedS : _answeredInS;
            _asking = _asking.Receive(answer, nowS);
            _offer = answer.Sequence is null ? _offer : answer;
        }

        if (_offer is { } offer && (_sequence.Origin == Origin.Makeshift || !IsCommitted))
        {
            _offer = null;
            Consider(offer);
        }

        var asked = _asking as PlanState.Asked;
        bool isProvisional = _sequence.Origin < Origin.BestRung && nowS - asked?.AtS < tuning.AwaitingS;
        return new Outlook(_start, Plan!) { Delay = asked?.Delay, IsProvisional = isProvisional };
    }

    /// <returns>Whether the last run is out of date.</returns>
    private bool Follow(SectionAhead section, Cue? cue)
    {
        Change change = ReferenceEquals(section, _section) ? Change.None : section.Change;
        bool hasLapsed = cue is null && _cue is not null;
        bool isOtherCue = cue?.Instruction != _cue?.Instruction || cue?.Announced?.SinceS != _cue?.Announced?.SinceS;
        _section = section;
        _cue = cue;
        if (change >= Change.Orders || hasLapsed)
        {
            _sequence = change == Change.Section ? null : _sequence;
            _meeting = null;
            StartAfresh();
        }

        if (change != Change.None || hasLapsed)
        {
            _open = section.AsIfClear(_meeting, tuning);
        }

        return change != Change.None || isOtherCue;
    }

    private void StartAfresh()
    {
        _sequence?.Origin = Origin.Makeshift;
        _asking = new PlanState.None();
        _offer = null;
    }

    private void DriveOut()
    {
        SequenceRun run = DriveOpen();
        SignalApproach? approach = SignalApproach.For(_section, _nowS, tuning);
        if (_meeting is null && !IsHalting && approach?.Hinders(run, tuning.ClearingSpareS) == true)
        {
            _meeting = approach.Value.MeetingPoint(_start.State);
            _open = _section.AsIfClear(_meeting, tuning);
            StartAfresh();
            run = DriveOpen();
        }

        bool mustHalt = _section.Signal is not null && (IsHalting || approach?.Hinders(run, reserveS: 0) != false);
        SequenceRun? toSignal = mustHalt ? DriveToSignal() : null;
        SequenceRun shown = IsHalting ? run : toSignal ?? run;
        Plan = new DrivenPlan(_choices, _sequence!.Chosen, _open, run, shown, ArrivalS(run)) { ToSignal = toSignal };
        _drivenS = _nowS;
    }

    /// <summary>Once the halt is shown, the sequence is for what comes after it.</summary>
    private SequenceRun DriveToSignal()
    {
        SequenceRun run = new(tuning);
        Drive start = IsHalting ? _section.Model.Motion.Place(_now, _cue!.Instruction) : _start;
        run.Run(_section.Model, start, IsHalting ? [] : _sequence!.Switches);
        return run;
    }

    /// <summary>A steady speed stands in where there is no sequence with which the train gets through.</summary>
    private SequenceRun DriveOpen()
    {
        if (_sequence?.DriveOut(TaskFor(_sequence), _fit) is { GetsThrough: true } run)
        {
            return run;
        }

        if (_sequence?.Origin > Origin.Makeshift)
        {
            StartAfresh();
        }

        Assignment task = TaskFor([], paceMps: null);
        SwitchPoint[] steady = PlainSequences.Steady(task, new SequenceRun(tuning), tuning);
        Tariff tariff = task.Tariff.AtPowers(tuning.PlainPowers);
        Sequence standIn = new(NoPlanner, steady, tariff.PaceMps, Passings: [], double.PositiveInfinity);
        _choices += _sequence?.Chosen.Planner == NoPlanner ? 0 : 1;
        _sequence = new FittedSequence(standIn, Origin.Makeshift, tariff, tuning);
        return _sequence.DriveOut(TaskFor(_sequence), _fit);
    }

    private void Ask()
    {
        bool isFresh = _sequence!.Origin != Origin.BestRung;
        Assignment task = TaskFor([], isFresh ? null : _sequence.Tariff.PaceMps);
        task = task with { Start = Unannounced(_start, afterS: _answeredInS) with { IsLive = false } };
        PlanningProblem problem = _section.ToFixedTime(_start.State, _meeting, tuning);
        source.Request(new SequenceRequest(problem, task, isFresh ? null : _sequence.Switches, tuning));
        _asking = _asking.Ask(_nowS);
        _askedOn = _open;
    }

    private void Consider(SequenceOffer offer)
    {
        Sequence offered = offer.Sequence!;
        Origin origin = offer.IsBest ? Origin.BestRung : Origin.LesserRung;
        Assignment task = TaskFor(offered.Passings, offered.PaceMps);
        if (Replaces(offer, origin, task))
        {
            _sequence = new FittedSequence(offered, origin, task.Tariff, tuning);
            _choices++;
            _start = Unannounced(_start);
            _cue = _cue is null ? null : _cue with { Announced = null };
        }
        else if (offer.IsFinal)
        {
            _sequence!.Confirm(origin);
        }

        DriveOut();
    }

    /// <summary>
    /// A better rung's answer must show from here that it does better if it is a lesser rung's, or comes so late that
    /// the train has moved on. Among equals, the sequence in use gives way only to a clear gain.
    /// </summary>
    private bool Replaces(SequenceOffer offer, Origin origin, Assignment task)
    {
        bool isBetterRung = origin > _sequence!.Origin;
        bool isBeyondDoubt = _now.SpeedMps == 0 || (offer.IsBest && _answeredInS <= tuning.AwaitingS);
        if (_sequence.Chosen.Planner == NoPlanner || (isBetterRung && isBeyondDoubt))
        {
            return true;
        }

        if (!isBetterRung && !offer.IsFinal)
        {
            return false;
        }

        Fitted fresh = _fit.Fit(task with { Start = Unannounced(_start) }, [.. offer.Sequence!.Switches]);
        Fitted present = _fit.Fit(task, _sequence.Switches);
        return fresh.Beats(present, isBetterRung ? 0 : tuning.ReplacingTolls, tuning);
    }

    /// <summary>Whatever comes first in another sequence has not been announced yet.</summary>
    private Drive Unannounced(Drive start, double afterS = 0)
    {
        double reactionS = _section.Handling.ReactionS;
        TrainState now = start.State with { TimeS = start.TimeS - reactionS };
        return _cue is null || !double.IsFinite(start.HeldUntilS)
            ? start
            : start with
            {
                HeldUntilS = _cue.StandsUntilS(announcedS: now.TimeS + afterS, _section, now, tuning) + reactionS,
            };
    }

    private Assignment TaskFor(FittedSequence sequence) =>
        TaskFor(AimsBy(sequence.Chosen.Passings), sequence.Tariff) with
        {
            IsFirstAnnounced = IsCommitted,
        };

    private Assignment TaskFor(IReadOnlyList<TrainState> passings, double? paceMps)
    {
        Aim[] aims = AimsBy(passings);
        Tariff usual = new(_open, _start, aims[^1].BestS, Math.Max(_section.LengthM, tuning.AtStopM), tuning);
        return TaskFor(aims, usual with { PaceMps = paceMps ?? usual.PaceMps });
    }

    private Assignment TaskFor(Aim[] aims, Tariff tariff)
    {
        // The way to a signal has a reserve of time, and what is lost there is made good once it has cleared.
        double spareS = _meeting?.DistanceM > _start.DistanceM ? tuning.ClearingSpareS : 0;
        double toleratedS = _section.Handling.Traits.MissS - tariff.GraceS + spareS;
        return new Assignment(_open, _start, aims, tariff) { ToleratedS = toleratedS };
    }

    private Aim[] AimsBy(IReadOnlyList<TrainState> passings) => Aim.For(_open.Section, _start.State, passings, tuning);

    /// <summary>With the least time that the run will lose at a signal whose clearing time is known.</summary>
    private double ArrivalS(SequenceRun run)
    {
        double stalledS = run.End.TimeS + (_section.EndM - run.End.DistanceM) / tuning.UsualPaceMps;
        double waitS =
            _section.Signal is { ClearsS: { } clearsS } signal && signal.AtM < _section.EndM
                ? Math.Max(clearsS - run.RowAt(signal.AtM).State.TimeS, 0)
                : 0;
        return (run.GetsThrough ? run.PassingsS[^1] : stalledS) + waitS;
    }
}
