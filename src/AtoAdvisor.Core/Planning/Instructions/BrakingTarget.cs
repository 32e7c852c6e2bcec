using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>A place by which the train must be down to a speed: a lower limit, a stop or a signal.</summary>
/// <param name="Service">What a driver who reacts as usual brakes on.</param>
/// <param name="Full">What the slowest driver must still be under, with the heaviest train that this may be.</param>
internal sealed record BrakingTarget(double AtM, double SpeedMps, EvenBrakingCurve Service, EvenBrakingCurve Full)
{
    public double StartM { get; } = Math.Min(Service.StartM, Full.StartM);

    /// <summary>The braking ends at a stop or a signal, here or after further stages.</summary>
    public bool EndsAtRest { get; } = SpeedMps == 0;

    /// <summary>For a stage of a braking: a slower train is given the next at once.</summary>
    public double? StagedFromMps { get; private init; }

    public Instruction Instruction => Instruction.Brake(SpeedMps, AtM);

    /// <summary>The same target, with one braking that also meets a limit on the way.</summary>
    public BrakingTarget Through(double atM, double speedMps, double topMps) =>
        new(AtM, SpeedMps, Service.Through(atM, speedMps, topMps), Full.Through(atM, speedMps, topMps));

    /// <summary>A target on the way, which is due by the same curves.</summary>
    public BrakingTarget Stage(double atM, double speedMps, double fromMps) =>
        this with
        {
            AtM = atM,
            SpeedMps = speedMps,
            StagedFromMps = fromMps,
        };

    public bool IsStageBefore(BrakingTarget later) => Full == later.Full && AtM < later.AtM;

    public double NeededMps2(double distanceM, double speedMps) =>
        (Dynamics.Kinetic(speedMps) - Dynamics.Kinetic(SpeedMps))
        / Math.Max(AtM - distanceM, PlanningProblem.SamePlaceM);
}
