using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>How a train moves while it obeys one instruction. It knows nothing of limits.</summary>
internal sealed class InstructedMotion
{
    // A step changes the speed by no more than about this, so that its time and energy are right.
    private const double SpeedStepMps = 2;
    private const double TimeStepS = 0.5;
    private const double ShortestStepM = 1e-3;
    private const double SameMps = 1e-6;
    private readonly Dynamics _dynamics = new();
    private readonly Stretch[] _stretches;
    private readonly double[] _startsM;
    private readonly double _settlingMps2;

    public InstructedMotion(Train train, Stretch[] stretches, Tuning tuning)
    {
        _dynamics.Reset(train, brakeShare: 1);
        _stretches = stretches;
        _startsM = [.. stretches.Select(stretch => stretch.FromM)];
        _settlingMps2 = tuning.SettlingMps2;
    }

    public ReadOnlySpan<Stretch> Stretches => _stretches;

    public double EndM => _stretches[^1].ToM;

    public Drive Place(TrainState state, Instruction instruction) =>
        new()
        {
            DistanceM = state.DistanceM,
            SpeedMps = state.SpeedMps,
            TimeS = state.TimeS,
            Instruction = instruction,
            SinceS = double.NegativeInfinity,
            HeldUntilS = double.NegativeInfinity,
            SettledS = double.NegativeInfinity,
            Stretch = Sorted.IndexAtOrBefore(_startsM, state.DistanceM),
        };

    public double AccelerationMps2(Effort effort, double distanceM, double speedMps) =>
        _dynamics.Acceleration(effort, speedMps, _stretches[Sorted.IndexAtOrBefore(_startsM, distanceM)].Terrain);

    public double AccelerationMps2(in Drive drive)
    {
        Instruction instruction = drive.Instruction;
        Terrain terrain = _stretches[drive.Stretch].Terrain;
        if (instruction.IsCoast)
        {
            return _dynamics.Acceleration(Effort.Coast, drive.SpeedMps, terrain);
        }

        if (drive.SpeedMps > instruction.TargetMps + SameMps)
        {
            return instruction.BrakesAt(drive.DistanceM)
                ? BrakingMps2(drive, terrain)
                : Math.Min(-_settlingMps2, _dynamics.Acceleration(Effort.Coast, drive.SpeedMps, terrain));
        }

        double poweredMps2 = _dynamics.Acceleration(Effort.Power, drive.SpeedMps, terrain);
        return drive.SpeedMps < instruction.TargetMps - SameMps ? poweredMps2 : Math.Min(poweredMps2, 0);
    }

    /// <summary>Moves on by one step. It ends at the distance given, or sooner where anything changes.</summary>
    public void Step(ref Drive drive, double untilM)
    {
        while (drive.Stretch + 1 < _stretches.Length && drive.DistanceM >= _stretches[drive.Stretch].ToM)
        {
            drive.Stretch++;
        }

        ref Stretch stretch = ref _stretches[drive.Stretch];
        double accelerationMps2 = AccelerationMps2(drive);
        double toM = drive.DistanceM < stretch.ToM ? Math.Min(untilM, stretch.ToM) : untilM;
        double steadyM = SpeedStepMps * (drive.SpeedMps + SpeedStepMps / 2) / Math.Abs(accelerationMps2);
        toM = Math.Min(toM, drive.DistanceM + steadyM);
        double startKinetic = Dynamics.Kinetic(drive.SpeedMps);
        double endKinetic = KineticAfter(drive, accelerationMps2, toM - drive.DistanceM, stretch.Terrain);

        double targetMps = drive.Instruction.TargetMps;
        double targetKinetic = Dynamics.Kinetic(targetMps);
        bool reachesTarget =
            !drive.Instruction.IsCoast
            && Math.Abs(drive.SpeedMps - targetMps) > SameMps
            && (startKinetic - targetKinetic) * (endKinetic - targetKinetic) <= SameMps * SameMps;
        if (reachesTarget)
        {
            double share = (targetKinetic - startKinetic) / (endKinetic - startKinetic);
            bool endsBraking = drive.Instruction.BrakesAt(drive.DistanceM) && endKinetic < startKinetic;
            toM = endsBraking ? drive.Instruction.ByM : double.Lerp(drive.DistanceM, toM, Math.Min(share, 1));
            MoveTo(ref drive, toM, targetMps);
        }
        else if (endKinetic > 0)
        {
            MoveTo(ref drive, toM, Dynamics.Speed(endKinetic));
        }
        else
        {
            drive.IsStalled = true;
        }
    }

    /// <summary>Moves on to a distance and speed within the present stretch, at one acceleration.</summary>
    public void MoveTo(ref Drive drive, double toM, double speedMps)
    {
        double lengthM = toM - drive.DistanceM;
        if (lengthM > 0)
        {
            drive.TimeS += 2 * lengthM / (drive.SpeedMps + speedMps);
            drive.EnergyJPerKg += _dynamics.LineEnergy(
                Dynamics.Kinetic(drive.SpeedMps),
                Dynamics.Kinetic(speedMps),
                lengthM,
                _stretches[drive.Stretch].Terrain
            );
        }

        drive.DistanceM = toM;
        drive.SpeedMps = speedMps;
    }

    /// <summary>Moves on to a distance, unless the train stops before it.</summary>
    public void MoveOn(ref Drive drive, double untilM)
    {
        while (!drive.HasStopped && drive.DistanceM < untilM)
        {
            Step(ref drive, untilM);
        }
    }

    public void MoveUntil(ref Drive drive, double timeS)
    {
        while (!drive.HasStopped && drive.TimeS < timeS - SameMps)
        {
            double stepS = Math.Min(timeS - drive.TimeS, TimeStepS);
            double lengthM = stepS * (drive.SpeedMps + AccelerationMps2(drive) * stepS / 2);
            Step(ref drive, drive.DistanceM + Math.Max(lengthM, ShortestStepM));
        }

        drive.TimeS = timeS;
    }

    /// <summary>Even, but brakes that are weak at speed fall short at first, and make that good later.</summary>
    private double BrakingMps2(in Drive drive, in Terrain terrain)
    {
        double evenMps2 = -drive.Instruction.NeededMps2(drive.State);
        double fullMps2 = _dynamics.Acceleration(Effort.FullBrake, drive.SpeedMps, terrain);
        bool isMadeGood =
            evenMps2 < fullMps2
            && evenMps2 > _dynamics.Acceleration(Effort.FullBrake, drive.Instruction.TargetMps, terrain);
        return isMadeGood ? fullMps2 : evenMps2;
    }

    private double KineticAfter(in Drive drive, double accelerationMps2, double lengthM, in Terrain terrain)
    {
        double kinetic = Dynamics.Kinetic(drive.SpeedMps);
        if (drive.Instruction.IsCoast)
        {
            return _dynamics.Advance(Effort.Coast, kinetic, lengthM, terrain);
        }

        bool isEven = accelerationMps2 == 0 || drive.SpeedMps > drive.Instruction.TargetMps + SameMps;
        return isEven
            ? kinetic + accelerationMps2 * lengthM
            : _dynamics.Advance(Effort.Power, kinetic, lengthM, terrain);
    }
}
