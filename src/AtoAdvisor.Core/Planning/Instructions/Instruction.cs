using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

internal enum InstructionKind : byte
{
    Coast,

    /// <summary>Go to the target and stay there.</summary>
    Speed,

    /// <summary>Slow evenly so as to have the target at a given place, and then stay at it.</summary>
    Slow,

    /// <summary>The same for a limit, a stop or a signal, so that it must be seen through.</summary>
    Brake,
}

/// <summary>What a driver is asked to do. Targets are whole km/h.</summary>
/// <param name="ByM">Where a braking ends.</param>
internal readonly record struct Instruction(InstructionKind Kind, double TargetMps, double ByM)
{
    // Keeps 79 km/h from becoming 78 on its way through m/s.
    private const double RoundingKmh = 1e-6;

    public static Instruction Coast { get; } = new(InstructionKind.Coast, 0, 0);

    /// <summary>What a train at rest does until it is told to start.</summary>
    public static Instruction Stand { get; } = Speed(0);

    /// <summary>What a train is taken to do before it has been told anything.</summary>
    public static Instruction Unadvised(TrainState state) => state.SpeedMps > 0 ? Coast : Stand;

    public bool IsCoast => Kind == InstructionKind.Coast;

    public bool IsStop => !IsCoast && TargetMps == 0;

    public static Instruction Speed(double targetMps) => new(InstructionKind.Speed, targetMps, 0);

    public static Instruction Slow(double targetMps, double byM) => new(InstructionKind.Slow, targetMps, byM);

    public static Instruction Brake(double targetMps, double byM) => new(InstructionKind.Brake, targetMps, byM);

    public static double WholeKmhUnder(double speedMps) =>
        Units.FromKmh(Math.Floor(Units.ToKmh(speedMps) + RoundingKmh));

    public static double NearestWholeKmh(double speedMps) => Units.FromKmh(Math.Round(Units.ToKmh(speedMps)));

    public bool BrakesAt(double distanceM) => Kind is InstructionKind.Slow or InstructionKind.Brake && distanceM < ByM;

    /// <summary>The speed at which a change of speed ends by itself under this instruction.</summary>
    public double LevelsAtMps(double speedMps, double accelerationMps2)
    {
        if (!IsCoast && (TargetMps - speedMps) * accelerationMps2 > 0)
        {
            return TargetMps;
        }

        return accelerationMps2 > 0 ? double.MaxValue : 0;
    }

    /// <summary>Whether a driver would take the two for one, given how far apart targets must be to differ.</summary>
    public bool IsLike(Instruction other, double distinctMps) =>
        IsCoast == other.IsCoast && IsStop == other.IsStop && Math.Abs(TargetMps - other.TargetMps) < distinctMps;
}

/// <summary>
/// An instruction that is given by choice, and where it takes effect. A list of them is a sequence. Those that limits
/// and stops demand are not in it: each run finds them anew, so that moving a switch point cannot make it unsafe.
/// </summary>
internal readonly record struct SwitchPoint(double AtM, Instruction Instruction);
