using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>
/// One driver's time in the cab: on one journey, and since one <c>driver</c> command or none. A <c>shadow</c> command
/// ends it too, since nobody answers a cue that is not shown.
/// </summary>
internal readonly record struct Stint(double JourneyS, DriverCommand? Declared, ShadowCommand? Shadow = null);

/// <summary>
/// Learns how the driver brakes: how long after the cue, and how hard unprompted. Nothing else tells of that, since
/// one who watches the countdown answers other changes at once, and may still brake late. It all lapses with the stint.
/// </summary>
/// <param name="known">What was learned before a restart.</param>
internal sealed class DriverHabits(AdvisorSetup setup, Progress? known, Tuning tuning)
{
    private const int ReactionDigits = 1;
    private const int ShareDigits = 2;
    private readonly BrakingOnset _onset = new(tuning);
    private readonly List<double> _reactionsS = [];
    private Stint? _stint;
    private double? _ownBrakeShare;
    private double? _unansweredSinceS;
    private UnpromptedBraking? _unprompted;

    private DriverTraits Traits =>
        (_stint?.Declared?.Driver ?? setup.Driver) == DriverType.Ato ? tuning.Ato : tuning.Person;

    /// <summary>A person's brakings scatter widely, so what is usual for people counts as one more.</summary>
    private double UsualS =>
        Math.Round((_reactionsS.Sum() + Traits.ReactionS) / (_reactionsS.Count + 1), ReactionDigits);

    private double? SlowestS => _reactionsS.Count > 0 ? _reactionsS.Max() : null;

    public Progress Remember(Progress progress) =>
        _stint is { } stint
            ? progress with
            {
                DriverId = stint.Declared?.Id,
                ReactionS = SlowestS is null ? null : UsualS,
                SlowestBrakingS = SlowestS,
                OwnBrakeShare = _ownBrakeShare,
            }
            : progress;

    /// <summary>A cue comes at the first sample after its place: up to a step late, and on average half.</summary>
    public Handling HandlingOf(Stint stint, Allowance allowance, bool isLate)
    {
        if (stint != _stint)
        {
            Begin(stint);
        }

        double measuredS = SlowestS is { } slowestS ? Math.Max(slowestS, Traits.LeastLeadS ?? 0) : Traits.FirstLeadS;
        double leadS = setup.ReactionS ?? measuredS;
        double equipmentS = tuning.BrakeBuildUpS + allowance.StepS;
        return new Handling
        {
            Traits = Traits,
            ReactionS = (setup.ReactionS ?? UsualS) + allowance.StepS / 2,
            LeadS = leadS + equipmentS,
            SignalLeadS = Math.Max(leadS, Traits.FirstLeadS) + equipmentS,
            OwnBrakeShare = _ownBrakeShare ?? 1,
            StopsByEye = setup.StopBraking == StopBraking.Driver,
            StageSavesS = isLate ? Traits.LateStageSavesS : Traits.StageSavesS,
            DoubtM = allowance.DoubtM,
        };
    }

    /// <param name="cue">Null while the train is not being advised on the run.</param>
    public void Watch(Cue? cue, TrainState now, DrivingModel model)
    {
        bool isCued = cue?.Regime == Regime.Brake;
        bool isNewCue = isCued && cue!.Since == now && !_onset.IsBraking;
        _unansweredSinceS = isNewCue ? now.TimeS : _unansweredSinceS;
        if (cue is null || Traits.LeastLeadS is null)
        {
            _onset.Interrupt();
        }
        else if (_onset.Watch(now, model.Motion) is { } beganS)
        {
            BeginBraking(beganS, now, isCued);
        }

        _unansweredSinceS = isCued && !_onset.IsBraking ? _unansweredSinceS : null;
        if (_unprompted is { } braking)
        {
            WatchUnprompted(braking, now, model.Braking);
        }
    }

    private void BeginBraking(double beganS, TrainState now, bool isCued)
    {
        if (_unansweredSinceS is not { } cuedS || beganS < cuedS)
        {
            bool isUnprompted = !isCued || _unansweredSinceS is not null;
            _unprompted = isUnprompted ? new UnpromptedBraking(now.SpeedMps, Share: 0) : null;
            return;
        }

        // The train is felt to slow about halfway through the brakes' build-up.
        double reactionS = beganS - cuedS - tuning.BrakeBuildUpS / 2;
        _reactionsS.Add(Math.Round(Math.Clamp(reactionS, 0, tuning.LongestReactionS), ReactionDigits));
        _reactionsS.RemoveRange(0, Math.Max(_reactionsS.Count - tuning.TimedBrakings, 0));

        // One who has waited for the cue might have braked later still, and an early cue would never show it.
        _ownBrakeShare = _ownBrakeShare + tuning.OwnShareStep is < 1 and var share
            ? Math.Round(share, ShareDigits)
            : null;
    }

    /// <summary>Drivers ease into a braking, so their rate is the most that it comes to.</summary>
    private void WatchUnprompted(UnpromptedBraking braking, TrainState now, BrakingModel model)
    {
        if (_onset.IsBraking)
        {
            _unprompted = braking with { Share = Math.Max(braking.Share, model.ShareNeeded(now)) };
            return;
        }

        _unprompted = null;
        bool isTelling = braking.FromMps - now.SpeedMps > tuning.TellingBrakingMps;
        if (isTelling && braking.Share >= tuning.GentlestOwnShare)
        {
            double share = Math.Min(braking.Share, 1);
            _ownBrakeShare = Math.Round((share + (_ownBrakeShare ?? share)) / 2, ShareDigits);
        }
    }

    private void Begin(Stint stint)
    {
        bool isResumed = _stint is null && known?.JourneyS == stint.JourneyS && known.DriverId == stint.Declared?.Id;
        Progress? resumed = isResumed ? known : null;
        _stint = stint;
        _unprompted = null;
        _unansweredSinceS = null;
        _ownBrakeShare = resumed?.OwnBrakeShare;
        _reactionsS.Clear();
        if (resumed is { ReactionS: { } usualS, SlowestBrakingS: { } slowestS })
        {
            _reactionsS.AddRange([Math.Min(usualS, slowestS), slowestS]);
        }
    }

    private readonly record struct UnpromptedBraking(double FromMps, double Share);
}
