using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// Keeps the times with a given sequence, by moving its switch points and its targets. Of the ways to make good a miss,
/// it takes the one that leaves the run cheapest, and for a sequence in use never one that brings a further
/// instruction. A reused buffer.
/// </summary>
internal sealed class SequenceFit(Tuning tuning)
{
    private const int MostRounds = 3;
    private const int MostRefinements = 5;

    // Only the switches just before an aim and just ahead of the train are tried.
    private const int MostSwitches = 5;
    private const double ProbeS = 0.3;
    private const double LeastProbeM = 0.5;
    private const double FeltS = 1e-3;

    // A round that leaves more than this share of the miss has run out of levers.
    private const double LeastGainShare = 0.7;

    // A stop is not braked for more gently than this, to spend time.
    private const double GentlestMps2 = 0.25;
    private readonly SequenceRun _run = new(tuning);
    private Assignment _task = null!;
    private Instruction? _announced;
    private int _mostInstructions;

    private enum Knob
    {
        Place,
        Target,
    }

    public SwitchPoint[] Fit(Assignment task, SwitchPoint[] sequence)
    {
        _task = task;

        // An early braking for the stop is undone first, in case there is a better way by now.
        if (sequence is [_, .., { Instruction.IsStop: true }])
        {
            sequence = sequence[..^1];
        }

        _run.Run(task.Model, task.Start, sequence);
        _mostInstructions = _run.End.IsStalled || task.IsFresh ? int.MaxValue : _run.End.Instructions;
        _announced = task.IsFirstAnnounced && _run.Given is [var first, ..] ? first.Instruction : null;
        Trial best = Try(WithStop(sequence), task.Aims[^1]);
        foreach (Aim aim in task.Aims)
        {
            best = Try(best.Sequence, aim);
            for (int round = 0; round < MostRounds && Math.Abs(best.MissS) > ToleranceS(aim); round++)
            {
                Trial improved = Improve(best, aim);
                if (improved.Cost >= best.Cost)
                {
                    break;
                }

                best = improved;
            }
        }

        return AsDriven(best.Sequence);
    }

    /// <summary>
    /// Moves each switch that had to wait to where it took effect, and drops those that lapsed. Otherwise a train that
    /// is a little off its plan would be given another set of them.
    /// </summary>
    private SwitchPoint[] AsDriven(SwitchPoint[] sequence)
    {
        _run.Run(_task.Model, _task.Start, sequence);
        if (_run.End.IsStalled)
        {
            return sequence;
        }

        List<SwitchPoint> driven = [];
        foreach (Given given in _run.Given)
        {
            if (given.Switch is int index)
            {
                SwitchPoint point = sequence[index];
                bool hasWaited = given.Start.SpeedMps > 0 && given.Start.DistanceM > point.AtM;
                driven.Add(hasWaited ? point with { AtM = given.Start.DistanceM } : point);
            }
        }

        return [.. driven];
    }

    /// <summary>An arrival that is far away need not be right to the second yet.</summary>
    private double ToleranceS(Aim aim) => tuning.OnTimeS + tuning.OnTimeShare * _task.ToGoS(aim);

    /// <summary>Makes the last braking a switch, so that time can be spent by beginning it sooner.</summary>
    private SwitchPoint[] WithStop(SwitchPoint[] sequence)
    {
        if (_run.Given is not [.., { Instruction.IsStop: true, Switch: null } stop])
        {
            return sequence;
        }

        double fromM = stop.Start.DistanceM;
        return
        [
            .. sequence.Where(point => point.AtM < fromM && !point.Instruction.IsStop),
            new SwitchPoint(fromM + LeastProbeM / 2, stop.Instruction),
        ];
    }

    private Trial Improve(Trial from, Aim aim)
    {
        _run.Run(_task.Model, _task.Start, from.Sequence);
        SwitchPoint[] sequence = from.Sequence;
        int count = sequence.Count(point => point.AtM < aim.DistanceM);
        double[] speedsMps = [.. sequence.Select(point => _run.RowFrom(point.AtM).State.SpeedMps)];
        Turn? best = null;
        for (int i = 0; i < count; i++)
        {
            if ((i >= MostSwitches && i < count - MostSwitches) || sequence[i].Instruction.IsStop)
            {
                continue;
            }

            // The start of a train at rest cannot be moved.
            if (speedsMps[i] > 0 || sequence[i].AtM > _task.Start.DistanceM)
            {
                best = Cheaper(best, ProbePlace(from, aim, new Lever(i, Knob.Place, speedsMps[i])));
            }

            bool isFixed = i == 0 && _task.IsFirstAnnounced;
            if (sequence[i].Instruction.TargetMps > 0 && !isFixed)
            {
                best = Cheaper(best, Probe(from, aim, new Lever(i, Knob.Target, speedsMps[i]), Units.FromKmh(1)));
            }
        }

        Trial improved = best is { } turn ? Refine(from, aim, turn) : from;

        // Braking early for the stop wastes what was spent on speed, so it is the last way to spend time.
        bool isStuck = improved.Cost >= from.Cost || Math.Abs(improved.MissS) > LeastGainShare * Math.Abs(from.MissS);
        if (isStuck && count > 0 && sequence[count - 1].Instruction.IsStop)
        {
            Turn? eased = ProbePlace(from, aim, new Lever(count - 1, Knob.Place, speedsMps[count - 1]));
            return eased?.Trial.Cost < improved.Cost ? Refine(from, aim, eased.Value) : improved;
        }

        return improved;
    }

    private static Turn? Cheaper(Turn? one, Turn? other) =>
        one is null || other?.Trial.Cost < one.Value.Trial.Cost ? other : one;

    private Turn? ProbePlace(Trial from, Aim aim, Lever lever) =>
        Probe(from, aim, lever, Math.Max(ProbeS * lever.SpeedMps, LeastProbeM));

    /// <summary>Feels what a lever does, and turns it as far as should make good the miss.</summary>
    private Turn? Probe(Trial from, Aim aim, Lever lever, double step)
    {
        foreach (double amount in (ReadOnlySpan<double>)[-step, step])
        {
            Turn probe = Pull(from, aim, lever, amount);
            double gainS = probe.Trial.PassingS - from.PassingS;
            if (double.IsFinite(gainS) && Math.Abs(gainS) > FeltS)
            {
                Turn whole = Pull(from, aim, lever, -from.MissS * probe.Amount / gainS);
                return Math.Abs(whole.Trial.MissS) <= ToleranceS(aim)
                    ? whole
                    : Cheaper(whole, Correct(from, aim, whole));
            }
        }

        return null;
    }

    /// <summary>
    /// A second try, by what the first did. After one that went wrong altogether, it is a smaller one.
    /// </summary>
    private Turn Correct(Trial from, Aim aim, Turn first)
    {
        const double RetreatShare = 0.3;
        double share = -from.MissS / (first.Trial.PassingS - from.PassingS);
        bool isSound = double.IsFinite(first.Trial.Cost) && share > 0 && double.IsFinite(share);
        return Pull(from, aim, first.Lever, first.Amount * (isSound ? share : RetreatShare));
    }

    private Trial Refine(Trial from, Aim aim, Turn best)
    {
        double wantedS = from.PassingS - from.MissS;
        Turn earlier = new(best.Lever, 0, from);
        Turn latest = best;
        for (int i = 0; i < MostRefinements && Math.Abs(best.Trial.MissS) > ToleranceS(aim) / 2; i++)
        {
            double slope = (latest.Trial.PassingS - earlier.Trial.PassingS) / (latest.Amount - earlier.Amount);
            double amount = latest.Amount + (wantedS - latest.Trial.PassingS) / slope;
            if (!double.IsFinite(amount))
            {
                break;
            }

            earlier = latest;
            latest = Pull(from, aim, best.Lever, amount);
            best = latest.Trial.Cost < best.Trial.Cost ? latest : best;
        }

        return best.Trial;
    }

    private Turn Pull(Trial from, Aim aim, Lever lever, double amount)
    {
        SwitchPoint[] sequence = [.. from.Sequence];
        SwitchPoint old = sequence[lever.Switch];
        if (lever.Knob == Knob.Place)
        {
            double fromM = Math.Max(old.AtM, _task.Start.DistanceM);
            double atM = Math.Min(Math.Max(fromM + amount, EarliestM(sequence, lever)), LatestM(sequence, lever));
            sequence[lever.Switch] = old with { AtM = atM };
            return new Turn(lever, atM - fromM, Try(sequence, aim));
        }

        double oldMps = old.Instruction.TargetMps;
        double leastMps = Math.Min(Math.Max(_task.Model.Section.Rules.MinSpeedMps, tuning.DistinctMps), oldMps);
        double topMps = Math.Max(_task.Model.Profile.Zones.TopAt(old.AtM), oldMps);
        double targetMps = Instruction.NearestWholeKmh(Math.Clamp(oldMps + amount, leastMps, topMps));
        sequence[lever.Switch] = old with { Instruction = Instruction.Speed(targetMps) };
        return new Turn(lever, targetMps - oldMps, Try(sequence, aim));
    }

    private double EarliestM(SwitchPoint[] sequence, Lever lever)
    {
        SwitchPoint point = sequence[lever.Switch];
        double afterM = lever.Switch == 0 ? _task.Start.DistanceM : sequence[lever.Switch - 1].AtM + LeastProbeM;
        double gentlestM = _task.Model.Motion.EndM - Dynamics.Kinetic(lever.SpeedMps) / GentlestMps2;
        return point.Instruction.IsStop ? Math.Max(afterM, Math.Min(gentlestM, point.AtM)) : afterM;
    }

    private double LatestM(SwitchPoint[] sequence, Lever lever) =>
        lever.Switch + 1 < sequence.Length ? sequence[lever.Switch + 1].AtM : _task.Model.Motion.EndM;

    private Trial Try(SwitchPoint[] sequence, Aim aim)
    {
        _run.Run(_task.Model, _task.Start, sequence);
        bool keepsWord =
            _announced is not { } announced
            || (_run.Given is [var first, ..] && first.Instruction.IsLike(announced, tuning.DistinctMps));
        bool isAllowed = keepsWord && _run.End.Instructions <= _mostInstructions;
        double cost = isAllowed ? _task.CostOf(_run, tuning) : double.PositiveInfinity;
        double passingS = _run.PassingsS[aim.Waypoint];
        return new Trial(sequence, passingS, aim.MissS(passingS), cost);
    }

    private readonly record struct Trial(SwitchPoint[] Sequence, double PassingS, double MissS, double Cost);

    /// <param name="SpeedMps">The train's, at the switch.</param>
    private readonly record struct Lever(int Switch, Knob Knob, double SpeedMps);

    private readonly record struct Turn(Lever Lever, double Amount, Trial Trial);
}
