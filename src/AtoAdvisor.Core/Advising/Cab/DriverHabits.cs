using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// Learns how the train answers advice. Braking is shown in time for the slowest driver unless changes on the run have
/// been answered faster than any person could. A departure never shows that: a driver who watches the countdown
/// leaves at once, and may still brake late.
/// </summary>
/// <param name="fixedS">A reaction time from the settings, which is then not learned.</param>
internal sealed class DriverHabits(double? fixedS, Progress? known, Tuning tuning)
{
    // A start is timed at this speed, by going back along the acceleration.
    private const double UnderWayMps = 0.8;
    private const double LeastStartingMps2 = 0.05;
    private const int ReactionDigits = 1;
    private const int ShareDigits = 2;
    private readonly List<Reaction> _trials = known?.RunningReactionS is { } slowestS
        ? [new Reaction(known.ReactionS ?? slowestS, slowestS)]
        : [];
    private ReactionTrial? _trial;
    private double? _startShownS;
    private double? _unpromptedSinceS;
    private double _toldToBrakeS = double.NegativeInfinity;
    private double? _tractionW;

    // A prompt start proves nothing, but a slow one outweighs any trial.
    private bool _hasStartedSlowly;

    // A change on the run can still be timed before the braking for the stop.
    private bool _mayYetShow;

    /// <summary>What the advice is timed by. Null until anything has been seen.</summary>
    public double? UsualS { get; private set; } = known?.ReactionS;

    public double? SlowestS =>
        _trials.Count > 0 ? Math.Round(LatestTrials.Max(trial => trial.MostS), ReactionDigits) : null;

    public double? OwnBrakeShare { get; private set; } = known?.OwnBrakeShare;

    public double ReactionS => fixedS ?? UsualS ?? tuning.UsualReactionS;

    public bool IsMachine => (fixedS ?? (_hasStartedSlowly ? null : SlowestS)) <= tuning.MachineReactionS;

    /// <summary>For supervision.</summary>
    public double BrakingLeadS => LeadS(IsMachine);

    public bool SeemsMachine => IsMachine || IsPresumedMachine;

    public double PlannedLeadS => LeadS(SeemsMachine);

    private IEnumerable<Reaction> LatestTrials => _trials.TakeLast(tuning.ReactionTrials);

    /// <summary>After a prompt start the plan counts on a machine, for as long as a trial may yet show one.</summary>
    private bool IsPresumedMachine => _mayYetShow && IsUnsettled;

    /// <summary>The start was prompt, and no change on the run has been timed.</summary>
    private bool IsUnsettled => (fixedS ?? SlowestS) is null && UsualS <= tuning.MachineReactionS;

    public void Meter(double? tractionW) => _tractionW = tractionW;

    /// <summary>The train is about to start.</summary>
    public void Stand() => _mayYetShow = true;

    /// <summary>Another journey may have another driver.</summary>
    public void Forget()
    {
        _trials.Clear();
        UsualS = null;
        OwnBrakeShare = null;
    }

    /// <summary>What was being timed has been interrupted.</summary>
    public void Interrupt()
    {
        _trial = null;
        _startShownS = null;
        _unpromptedSinceS = null;
        _toldToBrakeS = double.NegativeInfinity;
    }

    public void Shown(ShownInstruction shown, TrainState now, bool wasSettled)
    {
        Interrupt();
        if (now.SpeedMps == 0)
        {
            Stand();
            _startShownS = shown.Instruction.IsStop ? null : now.TimeS;
            return;
        }

        // A coast tells most. Any other change is timed only to settle what the start has left open.
        bool isWanted = shown.Instruction.IsCoast || IsUnsettled || UsualS is null;
        bool isTrial = isWanted && wasSettled && !shown.Before.BrakesAt(now.DistanceM);
        _trial = isTrial ? new ReactionTrial(now, shown.Before, shown.Instruction, tuning) : null;
        _trial?.Read(now.TimeS, _tractionW);
    }

    /// <summary>Nothing more will be shown before the stop.</summary>
    public void ExpectNoTrial() => _mayYetShow &= _trial is not null;

    public void Observe(TrainState now, double accelerationMps2, ShownInstruction shown, DrivingModel model)
    {
        TimeStart(now, accelerationMps2);
        _trial?.Read(now.TimeS, _tractionW);
        _trial?.Watch(now, model.Motion);
        if (now.TimeS >= _trial?.EndsS)
        {
            Count(_trial.Result(now, model.Motion));
            _trial = null;

            // After a trial that told nothing, there must still be time to plan for a slow driver.
            _mayYetShow = false;
        }

        WatchBraking(now, accelerationMps2, shown, model);
    }

    private void Count(Reaction? timed)
    {
        if (timed is not { } reaction)
        {
            return;
        }

        _trials.Add(reaction);
        _trials.RemoveRange(0, Math.Max(_trials.Count - tuning.UsualTrials, 0));

        // Power that is cut too late leaves time to spare, but power that is cut too soon needs another instruction.
        UsualS = Math.Round(IsMachine ? LatestTrials.Average(trial => trial.LeastS) : PersonS(), ReactionDigits);
    }

    /// <summary>A person's trials scatter widely, so what is usual for people counts as one more.</summary>
    private double PersonS() => _trials.Select(trial => trial.LeastS).Append(tuning.UsualReactionS).Average();

    private double LeadS(bool isMachine)
    {
        double reactionS = fixedS ?? (isMachine ? SlowestS ?? ReactionS : tuning.SlowestReactionS);
        return reactionS + (isMachine ? tuning.MachineBuildUpS : tuning.BrakeBuildUpS);
    }

    private void TimeStart(TrainState now, double accelerationMps2)
    {
        if (_startShownS is not { } shownS || now.SpeedMps < UnderWayMps)
        {
            return;
        }

        // A longer wait is a delay, and says nothing of reaction.
        double tookS = now.TimeS - shownS - now.SpeedMps / Math.Max(accelerationMps2, LeastStartingMps2);
        bool isReaction = tookS <= tuning.SlowestReactionS + tuning.BrakeBuildUpS;
        _hasStartedSlowly = isReaction ? tookS > tuning.SlowStartS : _hasStartedSlowly;
        if (SlowestS is null && isReaction)
        {
            UsualS = Math.Round(Math.Clamp(tookS, 0, tuning.SlowestReactionS), ReactionDigits);
        }

        _startShownS = null;
    }

    /// <summary>A driver who brakes for a target before being told to uses less of the brakes than the plan.</summary>
    private void WatchBraking(TrainState now, double accelerationMps2, ShownInstruction shown, DrivingModel model)
    {
        // The end of a braking that was advised is no habit, and the brakes take a while to come off.
        _toldToBrakeS = shown.Regime == Regime.Brake ? now.TimeS : _toldToBrakeS;
        double sinceToldS = now.TimeS - Math.Max(shown.SinceS, _toldToBrakeS);
        bool isUnprompted = _unpromptedSinceS is not null || sinceToldS > tuning.SlowestReactionS;
        if (!isUnprompted || !IsBraking(now, accelerationMps2, model))
        {
            _unpromptedSinceS = null;
            return;
        }

        _unpromptedSinceS ??= now.TimeS;
        if (now.TimeS - _unpromptedSinceS >= tuning.UnpromptedS)
        {
            _unpromptedSinceS = null;
            if (model.Profile.ShareNeeded(now) is { } share && share >= tuning.GentlestOwnShare)
            {
                OwnBrakeShare = Math.Round(Math.Min((share + (OwnBrakeShare ?? share)) / 2, 1), ShareDigits);
            }
        }
    }

    private bool IsBraking(TrainState now, double accelerationMps2, DrivingModel model)
    {
        double coastingMps2 = model.Motion.CoastingMps2(now.DistanceM, now.SpeedMps);
        double fullMps2 = model.Motion.FullBrakeMps2(now.DistanceM, now.SpeedMps);

        // On a descent, it may take that much of the brakes only to hold the speed.
        bool usesBrakes = accelerationMps2 < double.Lerp(coastingMps2, fullMps2, tuning.GentlestOwnShare);
        return usesBrakes && accelerationMps2 < -tuning.SlowingMps2;
    }
}
