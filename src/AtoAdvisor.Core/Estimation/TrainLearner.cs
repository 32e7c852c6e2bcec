using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// Learns the auxiliaries, the mass of each run, the extra resistance and the receptivity from measured power.
/// </summary>
public sealed class TrainLearner(Track track, Train nominal, LearnedModel known)
{
    internal const double LoadSigmaShare = 0.15;
    internal const double LightestShare = 0.6;
    internal const double HeaviestShare = 1.6;
    internal const double PushingMps2 = 0.15;
    internal const double MostPositionSigmaM = 30;
    private const double StandS = 3;

    // About the last twenty stops, since other trains come and go that could take the energy.
    private const int RememberedBrakingBlocks = 150;

    // A larger force that nothing explains is a brake or a fault, not resistance.
    private const double MostUnexplainedMps2 = 0.06;
    private readonly LineMeter _meter = new(nominal, known.AuxiliaryW);
    private readonly EnergyWindows _windows = new(track, nominal);
    private readonly ResistanceMap _map = new(nominal.MassKg, known);
    private readonly BrakingReturn _return = new(track, nominal, RememberedBrakingBlocks);
    private readonly Queue<(EnergyWindow Window, Direction Direction)> _unconfirmed = [];
    private readonly RecentSurprise _surprise = new();
    private Uncertain _massPriorKg = new(known.MassKg?.Value ?? nominal.MassKg, LoadSigmaShare * nominal.MassKg);
    private Uncertain? _massKg = known.MassKg;
    private IReadOnlyList<ResistanceBin> _bins = known.Resistance;
    private (double TimeS, double? TractionW) _last;
    private bool _isMeterProven;
    private double _movedS = double.NaN;

    public LearnedModel Model =>
        new(_massKg, _meter.AuxiliaryW, _bins)
        {
            RunningN = _map.RunningN,
            Receptivity = Receptivity,
            Losses = known.Losses,
        };

    /// <summary>Hears the mass of each run that measured one.</summary>
    public Action<Uncertain>? RunEnded { get; init; }

    /// <summary>Line power less auxiliaries in the last sample, or null without a sound reading.</summary>
    public double? TractionW { get; private set; }

    /// <summary>That of the last run stands in until this one is weighed, but not if it cannot be.</summary>
    internal Uncertain? MassKg => HasWeighedRun || !_meter.HasFailed ? _massKg : null;

    /// <summary>Whether the mass has been measured since passengers could last come and go.</summary>
    internal bool HasWeighedRun { get; private set; }

    /// <summary>The energy balance that the last sample has closed, if any.</summary>
    internal EnergyWindow? Balance { get; private set; }

    internal bool HasMeterFailed => _meter.HasFailed;

    /// <summary>As of the last stop.</summary>
    internal Uncertain? Receptivity { get; private set; } = known.Receptivity;

    internal double FileReceptivity => nominal.Receptivity;

    internal IReadOnlyList<ResistanceBin> Bins => _bins;

    /// <summary>The force that the map did not explain on the last few hundred metres.</summary>
    internal double RecentSurpriseN(double positionM) => _surprise.ForceN(positionM);

    internal LearnedModel ModelAt(double nowS) =>
        Model with
        {
            Resistance = [.. _bins.Select(bin => _map.Faded(bin, nowS))],
            RunningN = _map.FadedRunningN(nowS),
        };

    public void Observe(in Sample sample, in Motion motion)
    {
        double? powerW = _meter.Read(sample, motion),
            auxiliaryW = _meter.AuxiliaryW?.Value ?? (nominal.AuxiliaryPowerW > 0 ? nominal.AuxiliaryPowerW : null);
        _isMeterProven &= !_meter.IsSuspect;
        Balance = null;
        TractionW = powerW - (auxiliaryW ?? 0);
        if (motion.IsAtRest && motion.TimeS - _movedS > StandS)
        {
            EndRun();
        }

        _movedS = motion.IsAtRest ? _movedS : motion.TimeS;
        NoteReturn(motion, powerW - auxiliaryW);
        if (powerW - auxiliaryW is not { } tractionW || motion.PositionSigmaM > MostPositionSigmaM)
        {
            _windows.Break();
            _unconfirmed.Clear();
            return;
        }

        // The windows do their own averaging, and the filter's lag would bias the mass.
        Motion unfiltered = motion with { SpeedMps = sample.SpeedMps ?? motion.CountedMps ?? motion.SpeedMps };
        Balance = _windows.Add(unfiltered, tractionW, _meter.NoiseW);
        if (Balance is { } window)
        {
            Weigh(window, motion);
        }
    }

    /// <summary>Passengers may come and go now, so the mass is open again.</summary>
    public void EndRun()
    {
        _windows.Break();
        Confirm(0);
        Uncertain massKg = _map.Mass(_massPriorKg);
        if (_map.Commit(_massPriorKg, _movedS))
        {
            _bins = _map.Bins;
            RunEnded?.Invoke(massKg);
        }

        _massPriorKg = _massPriorKg with { Value = _massKg?.Value ?? nominal.MassKg };
        Receptivity = _return.Receptivity ?? Receptivity;
        HasWeighedRun = false;
        _isMeterProven = false;
        _movedS = double.NaN;
        _surprise.Clear();
    }

    /// <summary>
    /// Only with a meter that has weighed the train on this run, since a dead one returns nothing too.
    /// </summary>
    private void NoteReturn(in Motion motion, double? tractionW)
    {
        double? stepJ = (motion.TimeS - _last.TimeS) * (tractionW + _last.TractionW) / 2;
        bool isSound = HasWeighedRun && !_meter.HasFailed;
        _return.Add(motion, isSound ? stepJ : null, _massKg?.Value ?? nominal.MassKg, _map.RunningN?.Value ?? 0);
        _last = (motion.TimeS, tractionW);
    }

    private void Weigh(in EnergyWindow window, in Motion motion)
    {
        Uncertain massKg = _map.Mass(_massPriorKg);
        double surpriseN =
            window.ForceN
            - massKg.Value * window.EffortMps2
            - _map.ForceAt(motion.Direction, (window.FromM + window.ToM) / 2, motion.TimeS);
        bool pushes = window.EffortMps2 + (window.TractionN - window.ForceN) / nominal.MassKg > PushingMps2;
        bool fits =
            Math.Abs(surpriseN) < MostUnexplainedMps2 * nominal.MassKg + 3 * massKg.Sigma * Math.Abs(window.EffortMps2);
        if (pushes)
        {
            // Only a push shows whether the meter works: a dead one agrees with any coasting.
            _isMeterProven =
                fits && window.ForceN / window.EffortMps2 / nominal.MassKg is > LightestShare and < HeaviestShare;
            _meter.IsSuspect = !_isMeterProven;
        }

        if (!fits || !_isMeterProven)
        {
            // The fault may have begun within the window before.
            _unconfirmed.Clear();
            return;
        }

        _unconfirmed.Enqueue((window, motion.Direction));
        Confirm(pushes ? 0 : 1);
        if (!pushes)
        {
            _surprise.Add(surpriseN, Math.Sqrt(window.VarianceN2), motion.PositionM);
        }
    }

    private void Confirm(int left)
    {
        while (_unconfirmed.Count > left)
        {
            (EnergyWindow window, Direction direction) = _unconfirmed.Dequeue();
            _map.Add(window, direction, _movedS);
        }

        Uncertain massKg = _map.Mass(_massPriorKg);
        if (massKg.Sigma < 0.3 * _massPriorKg.Sigma)
        {
            HasWeighedRun = true;
            _massKg = massKg with
            {
                Value = Math.Clamp(massKg.Value, LightestShare * nominal.MassKg, HeaviestShare * nominal.MassKg),
            };
        }
    }
}
