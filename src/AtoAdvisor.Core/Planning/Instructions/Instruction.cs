using AtoAdvisor.Core.Braking;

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

    public static Instruction Brake(BrakingTarget target) => Brake(target.SpeedMps, target.AtM);

    /// <summary>The braking for a target, or its first stage, after this. One under way is never eased.</summary>
    public Instruction BrakeFor(BrakingTarget target, in TrainState from, BrakingModel braking)
    {
        TrainState? stage = braking.FindFirstStage(target, from);
        bool easesOff = BrakesAt(from.DistanceM) && stage?.SpeedMps >= TargetMps;
        return stage is { } end && !easesOff ? Brake(end.SpeedMps, end.DistanceM) : Brake(target);
    }

    /// <summary>The even rate at which a braking ends where it should.</summary>
    public double NeededMps2(in TrainState state) =>
        EvenBraking.RateMps2(state.SpeedMps, TargetMps, ByM - state.DistanceM);

    public bool BrakesAt(double distanceM) => Kind is InstructionKind.Slow or InstructionKind.Brake && distanceM < ByM;

    /// <summary>A change of speed under this instruction ends by itself at the target.</summary>
    public Prospect ProspectOf(in TrainState state, double accelerationMps2)
    {
        bool nearsTarget = !IsCoast && (TargetMps - state.SpeedMps) * accelerationMps2 > 0;
        double unboundedMps = accelerationMps2 > 0 ? double.MaxValue : 0;
        return new Prospect(state, accelerationMps2, nearsTarget ? TargetMps : unboundedMps);
    }

    /// <summary>Whether a driver would take the two for one, given how far apart targets must be to differ.</summary>
    public bool IsLike(Instruction other, double distinctMps) =>
        IsCoast == other.IsCoast && IsStop == other.IsStop && Math.Abs(TargetMps - other.TargetMps) < distinctMps;
}
