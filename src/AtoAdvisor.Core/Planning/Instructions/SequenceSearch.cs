using System.Runtime.InteropServices;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// Finds the sequence with the least energy, priced time and tolls, by dynamic programming forwards over position,
/// speed and instruction. Each label is a run that can really be driven. Of those that are alike in speed, in what
/// they are doing and in how long they must go on with it, only the cheapest goes on. A reused buffer.
/// </summary>
internal sealed class SequenceSearch(Tuning tuning)
{
    private const int SpeedBins = 40;
    private const int Cohorts = 3;
    private const int Ages = Cohorts + 1;
    private const int Activities = 5;
    private const int NoChoice = -1;
    private const double StandInTolls = 3;

    // With much time to spare, even a price of nothing lets a train roll too fast. So running faster than so many
    // times the pace costs this much for each metre and m/s.
    private const double SoftTopPaces = 2;
    private const double OverPacePerS = 0.05;

    // A lower target is worth taking up early from this long before it.
    private const double EarlyTargetS = 90;

    // For a move that is too short for any other speed.
    private static readonly double[] CreepsMps = [Units.FromKmh(2), Units.FromKmh(5)];
    private readonly List<Choice> _choices = [];
    private readonly List<Label> _present = [];
    private readonly List<Label> _next = [];
    private readonly int[] _slots = new int[SpeedBins * Ages * Activities];
    private readonly int[] _freeInBin = new int[SpeedBins];
    private DrivingModel _model = null!;
    private Tariff _tariff = null!;
    private double _toM;
    private double _binsPerMps;
    private double _kineticWorth;

    private enum Activity
    {
        Coasting,

        /// <summary>Under power, to a target that is chosen once it ends.</summary>
        Open,
        Gaining,
        Holding,
        Braking,
    }

    private double SoftTopMps => Math.Max(SoftTopPaces * _tariff.PaceMps, _model.Section.Rules.MinSpeedMps);

    /// <param name="tariffs">One for the way to each aim.</param>
    /// <returns>Null if every run stalls.</returns>
    public SwitchPoint[]? Search(DrivingModel model, Drive start, Aim[] aims, Tariff[] tariffs, CancellationToken stop)
    {
        _model = model;
        start.Stretch = model.Motion.Place(start.State, start.Instruction).Stretch;
        _binsPerMps = SpeedBins / (model.Ceiling.HighestMps + tuning.NearTargetMps);
        _kineticWorth = 1 / model.Section.Route.Train.TractionEfficiency;
        _choices.Clear();
        _present.Clear();
        model.GiveDemand(ref start);
        _present.Add(new Label { Drive = start, Choice = NoChoice });
        int aim = 0;
        foreach (Stretch stretch in model.Motion.Stretches[start.Stretch..])
        {
            while (aim + 1 < aims.Length && aims[aim].DistanceM < stretch.ToM)
            {
                aim++;
            }

            stop.ThrowIfCancellationRequested();
            _tariff = tariffs[aim];
            _toM = stretch.ToM;
            Expand();
        }

        return _present.Count == 0 ? null : Trace(_present.MinBy(label => label.Cost).Choice);
    }

    private void Expand()
    {
        _next.Clear();
        Array.Fill(_slots, NoChoice);
        Array.Fill(_freeInBin, NoChoice);
        Span<Label> present = CollectionsMarshal.AsSpan(_present);
        for (int i = 0; i < present.Length; i++)
        {
            ref Label label = ref present[i];
            GoOn(label);
            if (label.IsOpen)
            {
                EndPower(label);
            }

            if (!_model.MayChange(label.Drive) || (label.IsOpen && label.Drive.TimeS < label.Drive.SettledS))
            {
                continue;
            }

            ref int best = ref _freeInBin[BinOf(label.Drive)];
            if (best == NoChoice || Rank(label) < Rank(present[best]))
            {
                best = i;
            }
        }

        foreach (int best in _freeInBin)
        {
            if (best != NoChoice)
            {
                Branch(present[best]);
            }
        }

        KeepPromising();
    }

    /// <summary>
    /// Drops the labels that a free one could stand in for at the price of a few instructions: one that is as fast and
    /// ranks better, or one that is faster and has cost less.
    /// </summary>
    private void KeepPromising()
    {
        Span<double> bestRanks = stackalloc double[SpeedBins];
        Span<double> leastCosts = stackalloc double[SpeedBins + 1];
        bestRanks.Fill(double.PositiveInfinity);
        leastCosts.Fill(double.PositiveInfinity);
        Span<Label> labels = CollectionsMarshal.AsSpan(_next);
        foreach (ref Label label in labels)
        {
            if (!label.IsOpen && _model.MayChange(label.Drive))
            {
                int bin = BinOf(label.Drive);
                bestRanks[bin] = Math.Min(bestRanks[bin], Rank(label));
                leastCosts[bin] = Math.Min(leastCosts[bin], label.Cost);
            }
        }

        for (int bin = SpeedBins - 1; bin >= 0; bin--)
        {
            leastCosts[bin] = Math.Min(leastCosts[bin], leastCosts[bin + 1]);
        }

        double margin = StandInTolls * _tariff.Toll;
        _present.Clear();
        foreach (ref Label label in labels)
        {
            int bin = BinOf(label.Drive);
            bool isOutranked = Rank(label) > bestRanks[bin] + margin;
            bool isOutrun = label.Cost > leastCosts[bin + 1] + tuning.BriefTolls * _tariff.Toll + margin;
            if (!isOutranked && !isOutrun)
            {
                _present.Add(label);
            }
        }
    }

    /// <summary>Holding the speed that has been reached is no new instruction: it was the target all along.</summary>
    private void EndPower(in Label open)
    {
        double heldMps = Units.NearestWholeKmh(open.Drive.SpeedMps);
        if (IsWorthHolding(heldMps, open.Drive) && heldMps >= _choices[open.Choice].LeastMps)
        {
            Label held = Closed(open, heldMps);
            held.Drive.Instruction = Instruction.Speed(heldMps);
            held.Drive.HeldUntilS = Math.Max(held.Drive.HeldUntilS, held.Drive.SettledS);
            GoOn(held);
        }
    }

    private void Branch(in Label label)
    {
        Drive drive = label.Drive;
        double topMps = _model.TopFor(drive);
        Label from = label.IsOpen ? Closed(label, drive.SpeedMps + tuning.HeadroomMps) : label;
        if (drive.SpeedMps > 0)
        {
            Try(from, Instruction.Coast);
        }
        else
        {
            foreach (double creepMps in CreepsMps)
            {
                Try(from, Instruction.Speed(Math.Min(creepMps, topMps)), isCreep: true);
            }
        }

        if (!label.IsOpen)
        {
            Try(from, Instruction.Speed(topMps));
        }

        double paceMps = Units.NearestWholeKmh(Math.Max(_tariff.PaceMps, _model.Section.Rules.MinSpeedMps));
        double heldMps = Units.NearestWholeKmh(drive.SpeedMps);
        if (paceMps < topMps)
        {
            Try(from, Instruction.Speed(paceMps));
        }

        double softTopMps = Units.WholeKmhUnder(SoftTopMps);
        if (drive.SpeedMps > softTopMps + tuning.DistinctMps && softTopMps < topMps)
        {
            Try(from, Instruction.Speed(softTopMps));
        }

        if (drive.Instruction.IsCoast && IsWorthHolding(heldMps, drive))
        {
            Try(from, Instruction.Speed(heldMps));
        }

        if (_model.Braking.TargetsFrom(drive.DistanceM) is [{ SpeedMps: > 0 } target, ..] && target.SpeedMps < topMps)
        {
            if (target.AtM - drive.DistanceM < EarlyTargetS * Math.Max(drive.SpeedMps, target.SpeedMps))
            {
                Try(from, Instruction.Speed(target.SpeedMps));
            }
        }
    }

    private bool IsWorthHolding(double speedMps, in Drive drive) =>
        speedMps > 0 && speedMps >= _model.Section.Rules.MinSpeedMps && speedMps <= _model.TopFor(drive);

    private void Try(Label label, Instruction instruction, bool isCreep = false)
    {
        Instruction before = label.Drive.Instruction;
        if (instruction.IsLike(before, tuning.DistinctMps))
        {
            return;
        }

        double leastMps = before.IsCoast ? 0 : before.TargetMps + tuning.DistinctMps;
        _choices.Add(new Choice(label.Choice, new SwitchPoint(label.Drive.DistanceM, instruction), leastMps));
        label.Choice = _choices.Count - 1;
        label.IsOpen = instruction.TargetMps == _model.TopFor(label.Drive);

        // Creeping is never a way to spend time.
        label.Drive.Brief += isCreep ? 1 : 0;
        _model.Choose(ref label.Drive, instruction);
        if (!_model.GiveDemand(ref label.Drive))
        {
            GoOn(label);
        }
    }

    /// <summary>Gives open power its target.</summary>
    private Label Closed(Label open, double targetMps)
    {
        Choice choice = _choices[open.Choice];
        double wholeMps = Units.NearestWholeKmh(Math.Max(targetMps, choice.LeastMps));
        Instruction closed = Instruction.Speed(Math.Min(wholeMps, choice.Point.Instruction.TargetMps));
        _choices.Add(choice with { Point = choice.Point with { TargetMps = closed.TargetMps } });
        open.Choice = _choices.Count - 1;
        open.Drive.Instruction = closed;
        open.IsOpen = false;
        return open;
    }

    /// <summary>Drives a label to the end of the stretch, and keeps it if it is the best of its kind.</summary>
    private void GoOn(Label label)
    {
        ref Drive drive = ref label.Drive;
        double fromM = drive.DistanceM;
        double fromS = drive.TimeS;
        while (drive.DistanceM < _toM)
        {
            if (drive.HasStopped)
            {
                return;
            }

            label.IsOpen &= !_model.Step(ref drive, _toM);
        }

        double overMps = drive.SpeedMps - SoftTopMps;
        label.TimeCost += _tariff.PerSecond * (drive.TimeS - fromS);
        label.TimeCost += OverPacePerS * Math.Max(overMps, 0) * (_toM - fromM);
        label.Cost = label.TimeCost + _tariff.Of(drive);
        label.IsOpen &= drive.SpeedMps < drive.Instruction.TargetMps;

        ref int slot = ref _slots[(BinOf(drive) * Ages + AgeOf(drive)) * Activities + (int)ActivityOf(label)];
        if (slot == NoChoice)
        {
            slot = _next.Count;
            _next.Add(label);
        }
        else if (Rank(label) < Rank(CollectionsMarshal.AsSpan(_next)[slot]))
        {
            _next[slot] = label;
        }
    }

    /// <summary>Within a bin, the faster train is credited with what its speed would cost.</summary>
    private double Rank(in Label label) => label.Cost - _kineticWorth * Dynamics.Kinetic(label.Drive.SpeedMps);

    private int BinOf(in Drive drive) => Math.Min((int)(drive.SpeedMps * _binsPerMps), SpeedBins - 1);

    /// <summary>
    /// Nought for a label that is free to change. The others go by the place where they become free. If they went by
    /// the time that is left, newcomers could crowd them out at every step, and none would ever be free.
    /// </summary>
    private int AgeOf(in Drive drive)
    {
        double heldS = drive.HeldUntilS - drive.TimeS;
        if (heldS <= 0)
        {
            return 0;
        }

        double binMps = (BinOf(drive) + 1) / _binsPerMps;
        double freeAtS = (drive.DistanceM - _model.Section.Start.DistanceM) / binMps + heldS;
        double cohortS = Math.Max(_model.HoldS, tuning.NoticeS) / (Cohorts - 1);
        return 1 + (int)(Math.Abs(freeAtS) / cohortS) % Cohorts;
    }

    private static Activity ActivityOf(in Label label) =>
        label.Drive.Instruction switch
        {
            { IsCoast: true } => Activity.Coasting,
            _ when label.IsOpen => Activity.Open,
            var braking when braking.BrakesAt(label.Drive.DistanceM) => Activity.Braking,
            var speed when label.Drive.SpeedMps < speed.TargetMps => Activity.Gaining,
            _ => Activity.Holding,
        };

    private SwitchPoint[] Trace(int last)
    {
        List<SwitchPoint> sequence = [];
        for (int choice = last; choice != NoChoice; choice = _choices[choice].Before)
        {
            sequence.Add(_choices[choice].Point);
        }

        sequence.Reverse();
        return [.. sequence];
    }

    /// <param name="LeastMps">The lowest target that differs from the instruction before.</param>
    private readonly record struct Choice(int Before, SwitchPoint Point, double LeastMps);

    private struct Label
    {
        public Drive Drive;
        public double TimeCost;
        public double Cost;
        public int Choice;
        public bool IsOpen;
    }
}
