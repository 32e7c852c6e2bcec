using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>What the cab is to show, and when the train is expected at the end of the section.</summary>
internal readonly record struct Indication(
    Regime Regime,
    double ReferenceMps,
    Announcement Announcement,
    double ArrivalS
);

/// <summary>
/// Puts the instructions of a sequence on the display, each as much before its place as the driver takes to act. What
/// is shown stands for the minimum hold, and what has been announced comes next, unless safety forbids it.
/// </summary>
internal sealed class CabIndicator(SequenceKeeper sequences, DriverHabits habits, Tuning tuning)
{
    private SectionAhead _section = null!;
    private Supervisor _supervisor = null!;
    private ShownInstruction? _shown;
    private Announced? _announced;

    private InstructedMotion Motion => sequences.Model.Motion;

    private double ReactionS => _section.Handling.ReactionS;

    /// <summary>Nothing is on the display.</summary>
    public void Clear()
    {
        _shown = null;
        _announced = null;
        habits.Interrupt();
    }

    public void Use(SectionAhead section, Supervisor supervisor)
    {
        _section = section;
        _supervisor = supervisor;
        if (_shown is { Instruction: { Kind: InstructionKind.Brake } braking } && !IsStillNeeded(braking))
        {
            _shown.Release();
        }
    }

    /// <summary>For a train that waits for its departure: the instruction with which it will leave.</summary>
    public Indication? AtStop(TrainState departure, double nowS)
    {
        Clear();
        habits.Stand();
        return IsAtHalt(departure)
            ? Stopping(Instruction.Brake(0, departure.DistanceM), departure, nowS)
            : FromRest(departure, nowS);
    }

    /// <param name="stepS">The time between samples.</param>
    /// <returns>Null for a train at rest that cannot get through.</returns>
    public Indication? Running(TrainState now, double accelerationMps2, double stepS)
    {
        if (_shown is not null)
        {
            _shown.Follow(now, Motion, ReactionS, isEnding: _announced?.DueS - now.TimeS < tuning.NoticeS);
            habits.Observe(now, accelerationMps2, _shown, sequences.Model);
        }

        if (IsAtHalt(now) || _section.IsBehind(now.DistanceM))
        {
            Show(Instruction.Brake(0, Math.Min(now.DistanceM, _section.EndM)), now);
        }
        else if (_shown is { Instruction.IsStop: true } stop && HasStoppedShort(stop, now))
        {
            Clear();
            sequences.Upset();
        }

        if (_shown is not { Instruction: { IsStop: true, Kind: InstructionKind.Brake } })
        {
            if (!Advance(now, stepS))
            {
                return null;
            }
        }

        Supervise(now, accelerationMps2);
        return Indicate(now);
    }

    /// <summary>Shows the next instruction if it is due.</summary>
    private bool Advance(TrainState now, double stepS)
    {
        bool isCommitted = _announced is { } announced && announced.DueS - now.TimeS <= tuning.CommittedToNextS;
        sequences.Keep(Predict(now), now.TimeS, isCommitted, MissS());
        if (!sequences.HasSequence && now.SpeedMps == 0)
        {
            return false;
        }

        Drive start = Predict(now);
        ReadOnlySpan<Given> coming = sequences.RunToShow(start, now.TimeS).Given;
        Given? due = null;
        foreach (Given given in coming)
        {
            double earlyS = EarlyS(given, stepS);
            due = given.Start.TimeS - start.TimeS <= earlyS && (due is null || given.Switch is null) ? given : due;
        }

        if (due is { Switch: int index } chosen)
        {
            TakeUp(chosen, index, coming, now);
        }
        else if (due is { } demanded)
        {
            Show(demanded.Instruction, now);
        }

        if (_shown is null)
        {
            Show(start.Instruction, now);
        }

        return true;
    }

    /// <summary>A demand is never shown a sample too late, nor a target a sample too soon.</summary>
    private static double EarlyS(Given given, double stepS) =>
        given switch
        {
            { Switch: null } => stepS,
            { Instruction.IsCoast: true } => stepS / 2,
            _ => 0,
        };

    /// <summary>
    /// An instruction that is given by choice waits for its notice, and is left out if it could not last.
    /// </summary>
    private void TakeUp(Given chosen, int index, ReadOnlySpan<Given> coming, TrainState now)
    {
        bool isFresh = _shown is null or { IsLifted: true } || now.SpeedMps == 0;
        if (!isFresh && _announced?.Instruction.IsLike(chosen.Instruction, tuning.DistinctMps) != true)
        {
            return;
        }

        sequences.Remove(index);
        double lastsS = double.PositiveInfinity;
        foreach (Given later in coming)
        {
            if (
                later.Start.TimeS > chosen.Start.TimeS
                && !later.Instruction.IsLike(chosen.Instruction, tuning.DistinctMps)
            )
            {
                lastsS = later.Start.TimeS - chosen.Start.TimeS;
                break;
            }
        }

        if (isFresh || lastsS >= _section.Rules.MinHoldS + tuning.HoldRoundingS)
        {
            Show(chosen.Instruction, now, isChosen: true);
        }
    }

    private void Supervise(TrainState now, double measuredMps2)
    {
        // Until the driver has surely acted, the train may still be doing the faster of the two.
        Instruction shown = _shown!.Instruction;
        bool mayLag = now.TimeS < _shown.SinceS + ReactionS && !shown.BrakesAt(now.DistanceM);
        double shownMps2 = Motion.AccelerationMps2(Motion.Place(now, shown));
        bool isDisobeyed = !mayLag && _shown.Regime != Regime.Brake && measuredMps2 > shownMps2 + tuning.UnexpectedMps2;
        double accelerationMps2 = isDisobeyed ? measuredMps2 : shownMps2;
        Instruction obeyed = isDisobeyed && shown.IsCoast ? _shown.Before : shown;
        double levelsAtMps = obeyed.LevelsAtMps(now.SpeedMps, accelerationMps2);
        levelsAtMps = isDisobeyed && !obeyed.IsCoast ? Math.Max(obeyed.TargetMps, now.SpeedMps) : levelsAtMps;
        if (_supervisor.Check(now, shown, accelerationMps2, levelsAtMps) is { } braking)
        {
            Show(braking, now);
        }
    }

    /// <param name="isChosen">It is a switch of the sequence, and not demanded by a limit, a stop or a climb.</param>
    private void Show(Instruction instruction, TrainState now, bool isChosen = false)
    {
        if (_shown is not null && instruction.IsLike(_shown.Instruction, tuning.DistinctMps))
        {
            _shown.Amend(instruction, now);
            return;
        }

        bool wasForeseen =
            _announced is { } announced
            && announced.Instruction.IsLike(instruction, tuning.DistinctMps)
            && now.TimeS - announced.SinceS >= tuning.AnnounceS;
        if (_shown is not null && !wasForeseen && !isChosen)
        {
            sequences.Review();
        }

        if (instruction.IsStop)
        {
            // What follows a stand at a signal has not been planned yet.
            sequences.Upset();
        }

        bool wasSettled = now.TimeS - _shown?.SinceS >= tuning.SlowestReactionS;
        _shown = new ShownInstruction(instruction, _shown?.Instruction ?? Instruction.Unadvised(now), now, tuning);
        _announced = null;
        habits.Shown(_shown, now, wasSettled);
    }

    private Indication Indicate(TrainState now)
    {
        ShownInstruction shown = _shown!;
        if (shown.Instruction is { IsStop: true, Kind: InstructionKind.Brake })
        {
            return Stopping(shown.Instruction, now, now.TimeS) with { ReferenceMps = shown.ReferenceMps };
        }

        Drive start = Predict(now);
        SequenceRun run = sequences.RunToShow(start, now.TimeS);
        if (run.Given is [{ Instruction.IsStop: true }, ..])
        {
            habits.ExpectNoTrial();
        }

        Announcement announcement = Announcement.Of(shown.Instruction, shown.Regime, now, run, first: 0, tuning);
        _announced = announcement.Instruction is { } next ? Announce(next, announcement, now) : null;
        NextChange change = announcement.Next with { Regime = _announced?.Regime ?? announcement.Next.Regime };
        return new Indication(shown.Regime, shown.ReferenceMps, announcement with { Next = change }, ArrivalS());
    }

    /// <summary>
    /// Going up to a speed and holding it are one instruction, which keeps the word that it was first given.
    /// </summary>
    private Announced Announce(Instruction next, Announcement announcement, TrainState now)
    {
        Announced fresh = new(next, announcement.Next.Regime, now.TimeS, now.TimeS + announcement.ChangeInS);
        if (_announced is not { } before || !before.Instruction.IsLike(next, tuning.DistinctMps))
        {
            return fresh;
        }

        bool isReworded = before.Regime != Regime.Brake && fresh.Regime != Regime.Brake;
        return fresh with { SinceS = before.SinceS, Regime = isReworded ? before.Regime : fresh.Regime };
    }

    /// <summary>After a signal, the rest of the section is planned from a stand there.</summary>
    private Indication Stopping(Instruction stop, TrainState now, double nowS)
    {
        Announcement announcement = Announcement.OfStop(stop, now);
        double standsS = StandsS(stop, now);
        if (_section.Signal is null || _section.IsBehind(stop.ByM))
        {
            return new Indication(Regime.Brake, 0, announcement, standsS);
        }

        TrainState restart = new(stop.ByM, 0, Math.Max(standsS, _section.Signal.Value.ClearsS ?? standsS) + ReactionS);
        sequences.Keep(Motion.Place(restart, Instruction.Stand), nowS, isCommitted: false, MissS());
        sequences.RunToShow(Motion.Place(restart, Instruction.Stand), nowS);
        return new Indication(Regime.Brake, 0, announcement, ArrivalS());
    }

    private double StandsS(Instruction stop, TrainState now)
    {
        if (_shown is null || now.SpeedMps == 0)
        {
            return now.TimeS;
        }

        Drive drive = Motion.Place(_shown.Acting(now, Motion, ReactionS), stop);
        Motion.MoveOn(ref drive, stop.ByM);
        return drive.TimeS;
    }

    private Indication? FromRest(TrainState departure, double nowS)
    {
        Drive start = Predict(departure);
        sequences.Keep(start, nowS, isCommitted: false, MissS());
        SequenceRun run = sequences.RunToShow(Predict(departure), nowS);
        if (run.Given is not [var first, ..])
        {
            return null;
        }

        Announcement announcement = Announcement.Of(first.Instruction, Regime.Power, departure, run, first: 1, tuning);
        return new Indication(Regime.Power, 0, announcement, ArrivalS());
    }

    /// <summary>
    /// The train once the driver has acted on all that has been shown, and from when it may be told more.
    /// </summary>
    private Drive Predict(TrainState now)
    {
        if (_shown is null)
        {
            Drive unadvised = Motion.Place(now, Instruction.Unadvised(now));
            Motion.MoveUntil(ref unadvised, now.TimeS + ReactionS);
            return unadvised with { EnergyJPerKg = 0, IsStalled = false, SinceS = unadvised.TimeS };
        }

        Drive drive = _shown.Predict(now, Motion, ReactionS);
        double heldS = _shown.SinceS + _section.Rules.MinHoldS + tuning.HoldRoundingS;
        double noticedS = _shown.IsLifted ? heldS : (_announced?.SinceS ?? now.TimeS) + tuning.NoticeS;
        drive.HeldUntilS = drive.SpeedMps > 0 ? Math.Max(heldS, noticedS) + ReactionS : double.NegativeInfinity;
        return drive;
    }

    private double MissS() => habits.SeemsMachine ? tuning.MachineMissS : tuning.PersonMissS;

    private double ArrivalS()
    {
        SequenceRun run = sequences.Run;
        double stalledM = _section.EndM - run.End.DistanceM;
        double stalledS = run.End.TimeS + stalledM / tuning.UsualPaceMps;
        return (double.IsFinite(run.PassingsS[^1]) ? run.PassingsS[^1] : stalledS) + WaitS(run);
    }

    /// <summary>The least time that a run will lose at a signal whose clearing time is known.</summary>
    private double WaitS(SequenceRun run) =>
        _section.Signal is { ClearsS: { } clearsS } signal
            ? Math.Max(clearsS - run.RowFrom(signal.AtM).State.TimeS, 0)
            : 0;

    private bool IsAtHalt(TrainState now) =>
        now.SpeedMps == 0 && _section.HaltM(tuning) - now.DistanceM < tuning.AtStopM;

    /// <summary>It stands short of its place, or has been braked so hard that it would only crawl there.</summary>
    private bool HasStoppedShort(ShownInstruction stop, TrainState now)
    {
        bool isFar = stop.Instruction.ByM - now.DistanceM > tuning.ShortOfStopM;
        return now.SpeedMps == 0 || (isFar && stop.RateMps2(now) < tuning.ReleaseShare * stop.FirstRateMps2);
    }

    private bool IsStillNeeded(Instruction braking)
    {
        if (braking.IsStop)
        {
            bool isForSignal = _section.HaltM(tuning) - braking.ByM < tuning.AtStopM + _section.Handling.DoubtM;
            return isForSignal || _section.IsBehind(braking.ByM);
        }

        SpeedProfile profile = sequences.Model.Profile;
        double lowestMps = profile.Zones.LowestTop(braking.ByM, braking.ByM + tuning.ShortOfStopM);
        bool isStage =
            profile.TargetsFrom(braking.ByM - tuning.ShortOfStopM) is [var next, ..]
            && next.Instruction.IsLike(braking, tuning.DistinctMps);
        return isStage || lowestMps < braking.TargetMps + tuning.DistinctMps;
    }

    /// <param name="SinceS">Since when it has been announced.</param>
    private sealed record Announced(Instruction Instruction, Regime? Regime, double SinceS, double DueS);
}
