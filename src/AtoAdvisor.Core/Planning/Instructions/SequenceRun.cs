using System.Runtime.InteropServices;
using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>An instruction as it comes about in a run.</summary>
/// <param name="Switch">Its place in the sequence, or null if a limit, a stop or a climb demanded it.</param>
internal readonly record struct Given(Instruction Instruction, TrainState Start, int? Switch);

/// <summary>The end of one step of a run, and the instruction under which it was made.</summary>
internal readonly record struct RunRow(TrainState State, double EnergyJPerKg, Instruction Instruction);

/// <summary>Drives a sequence from a state to the end of the section. It may be used again as a buffer.</summary>
internal sealed class SequenceRun(Tuning tuning)
{
    // A switch that must wait is tried again at least this much further on.
    private const double ShortestWaitM = 0.05;
    private readonly List<Given> _given = [];
    private readonly List<RunRow> _rows = [];
    private readonly List<double> _passingsS = [];

    public Drive End { get; private set; }

    public ReadOnlySpan<Given> Given => CollectionsMarshal.AsSpan(_given);

    /// <summary>The first is the start.</summary>
    public ReadOnlySpan<RunRow> Rows => CollectionsMarshal.AsSpan(_rows);

    /// <summary>
    /// When each waypoint is reached. It is the start's time for one behind, and infinite after a stall.
    /// </summary>
    public ReadOnlySpan<double> PassingsS => CollectionsMarshal.AsSpan(_passingsS);

    public bool GetsThrough => double.IsFinite(_passingsS[^1]);

    public void Run(DrivingModel model, Drive drive, ReadOnlySpan<SwitchPoint> sequence)
    {
        drive.Stretch = model.Motion.Place(drive.State, drive.Instruction).Stretch;
        _given.Clear();
        _rows.Clear();
        _passingsS.Clear();
        _rows.Add(new RunRow(drive.State, drive.EnergyJPerKg, drive.Instruction));
        IReadOnlyList<Waypoint> waypoints = model.Section.Waypoints;
        double endM = model.Motion.EndM;
        int next = 0;
        ObeyDemand(model, ref drive);
        Pass(waypoints, drive);
        while (drive.DistanceM < endM)
        {
            double untilM = Math.Min(Switch(model, ref drive, sequence, ref next), endM);
            if (drive.HasStopped)
            {
                break;
            }

            Instruction obeyed = drive.Instruction;
            if (model.Step(ref drive, untilM))
            {
                _given.Add(new Given(drive.Instruction, drive.State, Switch: null));
            }

            _rows.Add(new RunRow(drive.State, drive.EnergyJPerKg, obeyed));
            Pass(waypoints, drive);
        }

        while (_passingsS.Count < waypoints.Count)
        {
            _passingsS.Add(double.PositiveInfinity);
        }

        End = drive;
    }

    /// <summary>Before the run begins it is the start, and beyond it the end.</summary>
    public RunRow RowAt(double distanceM)
    {
        int index = IndexFrom(distanceM, static state => state.DistanceM);
        RunRow after = _rows[index];
        if (index == 0 || distanceM >= after.State.DistanceM)
        {
            return after;
        }

        (TrainState before, double beforeJPerKg, _) = _rows[index - 1];
        double share = (distanceM - before.DistanceM) / (after.State.DistanceM - before.DistanceM);
        double kinetic = double.Lerp(Dynamics.Kinetic(before.SpeedMps), Dynamics.Kinetic(after.State.SpeedMps), share);
        double speedMps = Dynamics.Speed(kinetic);
        double timeS = before.TimeS + EvenBraking.DurationS(before.SpeedMps, speedMps, distanceM - before.DistanceM);
        double energyJPerKg = double.Lerp(beforeJPerKg, after.EnergyJPerKg, share);
        return new RunRow(new TrainState(distanceM, speedMps, timeS), energyJPerKg, after.Instruction);
    }

    /// <summary>Before the run begins it is the start, and afterwards the end.</summary>
    public TrainState StateAt(double timeS)
    {
        int index = IndexFrom(timeS, static state => state.TimeS);
        TrainState after = _rows[index].State;
        if (index == 0 || timeS >= after.TimeS)
        {
            return after;
        }

        TrainState before = _rows[index - 1].State;
        double sinceS = timeS - before.TimeS;
        double speedMps = double.Lerp(before.SpeedMps, after.SpeedMps, sinceS / (after.TimeS - before.TimeS));
        return new TrainState(before.DistanceM + sinceS * (before.SpeedMps + speedMps) / 2, speedMps, timeS);
    }

    /// <summary>The highest speed under the instruction that is obeyed up to a distance.</summary>
    public double TopUntilMps(double distanceM)
    {
        int last = IndexFrom(distanceM, static state => state.DistanceM);
        double topMps = 0;
        for (int row = last; row >= 0 && _rows[row].Instruction == _rows[last].Instruction; row--)
        {
            topMps = Math.Max(topMps, _rows[row].State.SpeedMps);
        }

        return topMps;
    }

    private int IndexFrom(double value, Func<TrainState, double> of)
    {
        int low = 0;
        int high = _rows.Count - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (of(_rows[middle].State) >= value)
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    private void ObeyDemand(DrivingModel model, ref Drive drive)
    {
        if (model.GiveDemand(ref drive))
        {
            _given.Add(new Given(drive.Instruction, drive.State, Switch: null));
        }
    }

    private void Pass(IReadOnlyList<Waypoint> waypoints, in Drive drive)
    {
        while (
            _passingsS.Count < waypoints.Count
            && drive.DistanceM >= waypoints[_passingsS.Count].DistanceM - PlanningProblem.SamePlaceM
        )
        {
            _passingsS.Add(drive.TimeS);
        }
    }

    /// <summary>Takes up the switch that is due. One that must wait lapses when the next becomes due.</summary>
    /// <returns>How far the train may run before this must be asked again.</returns>
    private double Switch(DrivingModel model, ref Drive drive, ReadOnlySpan<SwitchPoint> sequence, ref int next)
    {
        while (next < sequence.Length && (sequence[next].AtM <= drive.DistanceM || drive.IsWaitingToStart))
        {
            Instruction wanted = sequence[next].Instruction;
            double followingM = next + 1 < sequence.Length ? sequence[next + 1].AtM : double.PositiveInfinity;
            if (followingM <= drive.DistanceM || wanted.IsLike(drive.Instruction, tuning.DistinctMps))
            {
                next++;
                continue;
            }

            double heldUntilS = Math.Max(drive.HeldUntilS, wanted.IsCoast ? drive.SettledS : drive.HeldUntilS);
            if (!model.MayChange(drive) || drive.TimeS < heldUntilS)
            {
                double heldM = drive.DistanceM + (heldUntilS - drive.TimeS) * drive.SpeedMps;
                double freeM = drive.TimeS < heldUntilS ? heldM : model.FreeFromM(drive);
                return Math.Min(Math.Max(freeM, drive.DistanceM + ShortestWaitM), followingM);
            }

            if (wanted.TargetMps > model.TopFor(drive))
            {
                return Math.Min(model.Ceiling.NextChangeM(drive.DistanceM), followingM);
            }

            model.Choose(ref drive, wanted);
            _given.Add(new Given(drive.Instruction, drive.State, next));
            ObeyDemand(model, ref drive);
            next++;
        }

        return next < sequence.Length ? sequence[next].AtM : double.PositiveInfinity;
    }
}
