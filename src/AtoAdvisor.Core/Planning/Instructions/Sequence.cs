namespace AtoAdvisor.Core.Planning.Instructions;

/// <summary>
/// An instruction that is given by choice, and the distance at which it takes effect. Those that limits and stops
/// demand are no switch points: each run finds them anew, so that moving a switch point cannot make it unsafe.
/// </summary>
/// <param name="TargetMps">The speed to go to and stay at. Null is to coast, and 0 to brake for the stop.</param>
public readonly record struct SwitchPoint(double AtM, double? TargetMps)
{
    internal SwitchPoint(double atM, Instruction instruction)
        : this(atM, instruction.IsCoast ? null : instruction.TargetMps) { }

    internal Instruction Instruction => TargetMps is { } speedMps ? Instruction.Speed(speedMps) : Instruction.Coast;
}

/// <summary>The instructions for the rest of a section, and all that the cab needs to keep them fitted.</summary>
/// <param name="Planner">The rung that they came from.</param>
/// <param name="PaceMps">The cruising speed that would be best at the price of time that they were chosen for.</param>
/// <param name="Passings">The planner's times at the stops and timing points, up to the next fixed time.</param>
/// <param name="FastestArrivalS">At the last of those, when running flat out.</param>
public sealed record Sequence(
    string Planner,
    IReadOnlyList<SwitchPoint> Switches,
    double PaceMps,
    IReadOnlyList<TrainState> Passings,
    double FastestArrivalS
)
{
    /// <returns>Null where the planner had no waypoint.</returns>
    internal static double? TimeAt(IEnumerable<TrainState> passings, double distanceM) =>
        passings
            .Where(passing => Math.Abs(passing.DistanceM - distanceM) < 2 * PlanningProblem.SamePlaceM)
            .Select(passing => (double?)passing.TimeS)
            .FirstOrDefault();

    internal static TrainState[] PassingsOf(Plan curve) =>
        [.. curve.Passages.Select(each => new TrainState(each.Waypoint.DistanceM, each.SpeedMps, each.TimeS))];
}
