namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// Keeps the times with a given sequence, by moving its switch points and its targets. Of the ways to make good a miss,
/// it takes the one that leaves the run cheapest, and for a sequence in use never one that brings a further
/// instruction. A reused buffer.
/// </summary>
internal sealed class SequenceFit(Tuning tuning)
{
    private const int MostRounds = 3;
    private const int MostPulls = 8;

    // Only so many of the levers just before an aim are tried for its time.
    private const int MostLevers = 10;
    private const double FeltS = 1e-3;

    // A guess keeps this share of the bracket clear at either end, and goes at most so many times as far as the last.
    private const double Clearance = 0.1;
    private const double MostStride = 12;

    // The last braking is made a switch this far behind its place, where it changes nothing yet.
    private const double IdleM = 0.25;

    // In notches. The long ones get a lever off a stretch where it does nothing.
    private static readonly double[] Probes = [-1, 1, -12, 12];
    private readonly SequenceRun _run = new(tuning);
    private Assignment _task = null!;
    private Aim _aim;
    private Instruction? _announced;
    private int _mostInstructions;

    // A sequence in use is fitted between two samples, so the work is bounded. What is left is done at the next.
    private int _stepsLeft;

    public Fitted Fit(Assignment task, SwitchPoint[] switches)
    {
        // An early braking for the stop is undone first, in case there is a better way by now.
        switches = switches is [_, .., { Instruction.IsStop: true }] ? switches[..^1] : switches;
        Begin(task, switches);
        foreach (Aim aim in task.Aims)
        {
            _aim = aim;
            switches = KeepTime(Try(switches)).Switches;
        }

        // Braking early for the stop wastes what was spent on speed, so it is the last way to spend time.
        Trial best = Try(switches);
        if (
            best.MissS < -task.PrecisionS(_aim, tuning)
            && _run.Given is [.., { Instruction.IsStop: true, Switch: null } stop]
        )
        {
            SwitchPoint[] before = [.. switches.Where(point => point.AtM < stop.Start.DistanceM)];
            Trial idle = Try([.. before, new SwitchPoint(stop.Start.DistanceM + IdleM, stop.Instruction)]);
            best = Cheaper(best, Solve(idle, new Lever(before.Length, IsTarget: false, stop.Start.SpeedMps)));
        }

        return Finish(best);
    }

    /// <summary>Moves each lever for as long as the run is cheaper once a neighbour has restored the time.</summary>
    public Fitted Polish(Assignment task, SwitchPoint[] switches)
    {
        Begin(task, switches);
        _aim = task.Aims[^1];
        Trial best = Try(switches);
        List<Lever> levers = FindLevers(best);
        for (int i = levers.Count - 1; i >= 0 && levers.Count > 1; i--)
        {
            Lever neighbour = levers.Skip(i + 1).FirstOrDefault(lever => !lever.IsTarget, levers[i > 0 ? i - 1 : 1]);
            double notches = levers[i].IsTarget ? 1 : tuning.PolishingNotches;
            Trial moved = Trade(best, levers[i], neighbour, notches);
            best = moved.Cost < best.Cost ? moved : Trade(best, levers[i], neighbour, -notches);
        }

        return Finish(best);
    }

    private static Trial Cheaper(Trial one, Trial other) => other.Cost < one.Cost ? other : one;

    private void Begin(Assignment task, SwitchPoint[] switches)
    {
        _task = task;
        _stepsLeft = task.Start.IsLive ? tuning.LiveFitSteps : tuning.FreshFitSteps;
        _run.Run(task.Model, task.Start, switches);
        _mostInstructions = _run.End.IsStalled || !task.Start.IsLive ? int.MaxValue : _run.End.Instructions;
        _announced = task.IsFirstAnnounced && _run.Given is [var first, ..] ? first.Instruction : null;
    }

    /// <summary>
    /// Moves each switch that had to wait to where it took effect, and drops those that lapsed. Otherwise a train that
    /// is a little off its plan would be given another set of them.
    /// </summary>
    private Fitted Finish(Trial best)
    {
        _run.Run(_task.Model, _task.Start, best.Switches);
        List<SwitchPoint> driven = [];
        Instruction before = _task.Start.Instruction;
        foreach (Given given in _run.Given)
        {
            bool holdsAfterCoast = before.IsCoast && given.Instruction.Kind == InstructionKind.Speed;
            before = given.Instruction;
            if (given.Switch is int index)
            {
                SwitchPoint point = best.Switches[index];
                bool hasWaited = given.Start.SpeedMps > 0 && given.Start.DistanceM > point.AtM;
                driven.Add(hasWaited ? point with { AtM = given.Start.DistanceM } : point);
            }
            else if (holdsAfterCoast && !_task.Start.IsLive)
            {
                // A train that just fails to roll up to the limit would otherwise coast on, whatever follows.
                driven.Add(new SwitchPoint(given.Start.DistanceM, given.Instruction));
            }
        }

        return new Fitted(_run.End.IsStalled ? best.Switches : [.. driven], _task.Tariff, best.Cost, _task.MissS(_run));
    }

    private Trial KeepTime(Trial best)
    {
        for (int round = 0; round < MostRounds && IsWorthPulling(best); round++)
        {
            Trial origin = best;
            foreach (Lever lever in Enumerable.Reverse(FindLevers(origin)).Take(MostLevers))
            {
                best = Cheaper(best, Solve(origin, lever));
            }

            if (best.Cost >= origin.Cost)
            {
                break;
            }
        }

        return best;
    }

    private Trial Trade(Trial best, Lever lever, Lever neighbour, double notches)
    {
        for (; _stepsLeft > 0; notches *= 2)
        {
            Trial traded = Solve(Pull(best, lever, notches * lever.Notch), neighbour);
            if (!(traded.Cost < best.Cost))
            {
                break;
            }

            best = traded;
        }

        return best;
    }

    private List<Lever> FindLevers(Trial origin)
    {
        _run.Run(_task.Model, _task.Start, origin.Switches);
        List<Lever> levers = [];
        for (int i = 0; i < origin.Switches.Length && origin.Switches[i].AtM < _aim.DistanceM; i++)
        {
            // The start of a train at rest cannot be moved, nor a target that has been announced.
            double speedMps = _run.RowAt(origin.Switches[i].AtM).State.SpeedMps;
            if (i > 0 || _task.Start.SpeedMps > 0)
            {
                levers.Add(new Lever(i, IsTarget: false, speedMps));
            }

            if (origin.Switches[i].TargetMps > 0 && (i > 0 || !_task.IsFirstAnnounced))
            {
                levers.Add(new Lever(i, IsTarget: true, speedMps));
            }
        }

        return levers;
    }

    /// <summary>Pulls one lever until the time is kept, and gives the cheapest run that it met on the way.</summary>
    private Trial Solve(Trial origin, Lever lever)
    {
        Trial near = origin with { Amount = 0 };
        if (!IsWorthPulling(origin) || Feel(near, lever) is not { } latest)
        {
            return origin;
        }

        Trial best = Cheaper(origin, latest);
        Trial? beyond = null;
        for (int pull = 0; pull < MostPulls && IsWorthPulling(best); pull++)
        {
            double share = near.MissS / (near.MissS - latest.MissS);
            double stridden = double.Lerp(near.Amount, latest.Amount, Math.Clamp(share, -MostStride, MostStride));
            bool hasOvershot = !(latest.MissS * origin.MissS > 0) || !double.IsFinite(latest.Cost);
            beyond = hasOvershot ? latest : beyond;
            near = hasOvershot ? near : latest;
            Trial next = Pull(origin, lever, beyond is { } far ? Between(near, far) : stridden);
            if (next.Amount == near.Amount || next.Amount == beyond?.Amount)
            {
                break;
            }

            latest = next;
            best = Cheaper(best, latest);
        }

        return best;

        static double Between(Trial near, Trial far)
        {
            double share = double.IsFinite(far.Cost) ? near.MissS / (near.MissS - far.MissS) : 0.5;
            return double.Lerp(near.Amount, far.Amount, Math.Clamp(share, Clearance, 1 - Clearance));
        }
    }

    /// <returns>Null if the lever does nothing to the time.</returns>
    private Trial? Feel(Trial origin, Lever lever)
    {
        foreach (double notches in Probes)
        {
            Trial probe = Pull(origin, lever, notches * lever.Notch);
            if (double.IsFinite(probe.Cost) && Math.Abs(probe.MissS - origin.MissS) > FeltS)
            {
                return probe;
            }
        }

        return null;
    }

    private bool IsWorthPulling(Trial trial) =>
        _stepsLeft > 0 && double.IsFinite(trial.MissS) && Math.Abs(trial.MissS) > _task.PrecisionS(_aim, tuning) / 2;

    private Trial Pull(Trial origin, Lever lever, double amount)
    {
        (SwitchPoint[] switches, double moved) = lever.Pull(
            origin.Switches,
            double.IsNaN(amount) ? 0 : amount,
            _task,
            tuning
        );
        return (moved == 0 ? origin : Try(switches)) with { Amount = moved };
    }

    private Trial Try(SwitchPoint[] switches)
    {
        _run.Run(_task.Model, _task.Start, switches);
        _stepsLeft -= _run.Rows.Length;
        bool keepsWord =
            _announced is not { } announced
            || (_run.Given is [var first, ..] && first.Instruction.IsLike(announced, tuning.DistinctMps));
        bool isAllowed = keepsWord && _run.End.Instructions <= _mostInstructions;
        double cost = isAllowed ? _task.CostOf(_run, tuning) : double.PositiveInfinity;
        return new Trial(switches, _aim.MissS(_run.PassingsS[_aim.Waypoint]), cost, Amount: 0);
    }

    /// <param name="Amount">How far the last lever was pulled for it.</param>
    private readonly record struct Trial(SwitchPoint[] Switches, double MissS, double Cost, double Amount);
}
