using System.Runtime.InteropServices;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>An instruction as it comes about in a run.</summary>
/// <param name="Switch">Its place in the sequence, or null if a limit, a stop or a climb demanded it.</param>
internal readonly record struct Given(Instruction Instruction, TrainState Start, int? Switch);

/// <summary>The end of one step of a run, and the instruction under which it was made.</summary>
internal readonly record struct RunRow(TrainState State, double EnergyJPerKg, Instruction Instruction);

/// <summary>Drives a sequence from a state to the end of the section. A reused buffer.</summary>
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

    public void Run(DrivingModel model, Drive drive, ReadOnlySpan<SwitchPoint> sequence)
    {
        _given.Clear();
        _rows.Clear();
        _passingsS.Clear();
        _rows.Add(new RunRow(drive.State, drive.EnergyJPerKg, drive.Instruction));
        IReadOnlyList<Waypoint> waypoints = model.Section.Waypoints;
        double endM = model.Motion.EndM;
        int next = 0;
        if (drive.SpeedMps > 0 && model.FindDemand(drive) is { } demand)
        {
            model.Give(ref drive, demand);
            _given.Add(new Given(demand, drive.State, Switch: null));
        }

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

    /// <summary>The row at or after a distance, or the last.</summary>
    public RunRow RowFrom(double distanceM)
    {
        foreach (RunRow row in Rows)
        {
            if (row.State.DistanceM >= distanceM)
            {
                return row;
            }
        }

        return _rows[^1];
    }

    /// <returns>Null if the run has ended by then.</returns>
    public TrainState? StateAt(double timeS)
    {
        TrainState before = _rows[0].State;
        foreach (RunRow row in Rows)
        {
            TrainState after = row.State;
            if (after.TimeS >= timeS)
            {
                double share = after.TimeS > before.TimeS ? (timeS - before.TimeS) / (after.TimeS - before.TimeS) : 0;
                return new TrainState(
                    double.Lerp(before.DistanceM, after.DistanceM, share),
                    double.Lerp(before.SpeedMps, after.SpeedMps, share),
                    timeS
                );
            }

            before = after;
        }

        return null;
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

            if (!model.MayChange(drive))
            {
                double heldM = drive.DistanceM + (drive.HeldUntilS - drive.TimeS) * drive.SpeedMps;
                double freeM = drive.TimeS < drive.HeldUntilS ? heldM : model.FreeFromM(drive);
                return Math.Min(Math.Max(freeM, drive.DistanceM + ShortestWaitM), followingM);
            }

            if (wanted.TargetMps > model.TopFor(drive))
            {
                return Math.Min(model.Profile.Zones.NextChangeM(drive.DistanceM), followingM);
            }

            model.Choose(ref drive, wanted);
            _given.Add(new Given(drive.Instruction, drive.State, next));
            next++;
        }

        return next < sequence.Length ? sequence[next].AtM : double.PositiveInfinity;
    }
}
