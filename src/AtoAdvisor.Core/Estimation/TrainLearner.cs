using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Estimation;

/// <summary>
/// Learns the auxiliaries, the mass of each run and the extra resistance along the line from measured power.
/// </summary>
public sealed class TrainLearner(Track track, Train nominal, LearnedModel known)
{
    private const double LoadSigmaShare = 0.15;
    private const double LightestShare = 0.6;
    private const double HeaviestShare = 1.6;
    private const double PushingMps2 = 0.15;
    private const double StandS = 3;

    // A larger force that nothing explains is a brake or a fault, not resistance.
    private const double MostUnexplainedMps2 = 0.06;
    private readonly LineMeter _meter = new(nominal, known.AuxiliaryW);
    private readonly EnergyWindows _windows = new(track, nominal);
    private readonly ResistanceMap _map = new(nominal.MassKg, known.Resistance);
    private readonly Queue<(EnergyWindow Window, Direction Direction)> _unconfirmed = [];
    private readonly RecentSurprise _surprise = new();
    private Uncertain _massPriorKg = new(known.MassKg?.Value ?? nominal.MassKg, LoadSigmaShare * nominal.MassKg);
    private Uncertain? _massKg = known.MassKg;
    private IReadOnlyList<ResistanceBin> _bins = known.Resistance;
    private bool _isMeterProven;
    private double _movedS = double.NaN;

    public LearnedModel Model => new(_massKg, _meter.AuxiliaryW, _bins);

    /// <summary>Hears the mass of each run that measured one.</summary>
    public Action<Uncertain>? RunEnded { get; init; }

    /// <summary>Line power less auxiliaries in the last sample, or null without a sound reading.</summary>
    public double? TractionW { get; private set; }

    /// <summary>That of the last run stands in until this one is weighed, but not if it cannot be.</summary>
    internal Uncertain? MassKg => HasWeighedRun || !_meter.HasFailed ? _massKg : null;

    /// <summary>Whether the mass has been measured since passengers could last come and go.</summary>
    internal bool HasWeighedRun { get; private set; }

    internal IReadOnlyList<ResistanceBin> Bins => _bins;

    /// <summary>The force that the map did not explain on the last few hundred metres.</summary>
    internal double RecentSurpriseN(double positionM) => _surprise.ForceN(positionM);

    internal LearnedModel ModelAt(double nowS) =>
        Model with
        {
            Resistance = [.. _bins.Select(bin => _map.Faded(bin, nowS))],
        };

    public void Observe(in Sample sample, in Motion motion)
    {
        double? powerW = _meter.Read(sample, motion),
            auxiliaryW = _meter.AuxiliaryW?.Value ?? (nominal.AuxiliaryPowerW > 0 ? nominal.AuxiliaryPowerW : null);
        TractionW = powerW - (auxiliaryW ?? 0);
        if (motion.IsAtRest && motion.TimeS - _movedS > StandS)
        {
            EndRun();
        }

        _movedS = motion.IsAtRest ? _movedS : motion.TimeS;
        if (powerW - auxiliaryW is not { } tractionW || motion.PositionSigmaM > 30)
        {
            _windows.Break();
            _unconfirmed.Clear();
            return;
        }

        // The windows do their own averaging, and the filter's lag would bias the mass.
        Motion unfiltered = motion with { SpeedMps = sample.SpeedMps ?? motion.CountedMps ?? motion.SpeedMps };
        if (_windows.Add(unfiltered, tractionW, _meter.NoiseW) is { } window)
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
        if (_map.Commit(massKg, _movedS))
        {
            _bins = _map.Bins;
            RunEnded?.Invoke(massKg);
        }

        _massPriorKg = _massPriorKg with { Value = _massKg?.Value ?? nominal.MassKg };
        HasWeighedRun = false;
        _isMeterProven = false;
        _movedS = double.NaN;
        _surprise.Clear();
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
