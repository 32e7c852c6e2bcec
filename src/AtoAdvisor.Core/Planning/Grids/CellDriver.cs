using System.Runtime.CompilerServices;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Strategies;

namespace AtoAdvisor.Core.Planning.Grids;

/// <summary>Drives whole cells at a time: a quick estimate of the rollout, for searches that try many runs.</summary>
internal readonly struct CellDriver(Course course)
{
    private readonly Dynamics _dynamics = course.Dynamics;

    /// <summary>The least kinetic energy that the rules allow away from a stop.</summary>
    public double Slowest { get; } = Dynamics.Kinetic(Math.Max(course.Problem.Rules.MinSpeedMps, Rollout.CrawlMps));

    public static double TimeS(double startKinetic, double endKinetic, double lengthM) =>
        2 * lengthM / (Dynamics.Speed(startKinetic) + Dynamics.Speed(endKinetic));

    /// <summary>
    /// The kinetic energy at the next node: it powers below one and brakes above another, within its bounds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Next(
        in Node node,
        in Node next,
        double kinetic,
        double powerBelow,
        double brakeAbove = double.PositiveInfinity
    )
    {
        double lengthM = next.DistanceM - node.DistanceM;
        double end = _dynamics.Advance(Effort.Coast, kinetic, lengthM, node.Terrain);
        powerBelow = double.MaxNative(double.MaxNative(powerBelow, Slowest), next.Floor);
        if (end < powerBelow)
        {
            end = double.MinNative(powerBelow, _dynamics.Advance(Effort.Power, kinetic, lengthM, node.Terrain));
        }
        else if (end > brakeAbove)
        {
            end = Math.Max(
                Math.Max(brakeAbove, powerBelow),
                _dynamics.Advance(Effort.ElectricBrake, kinetic, lengthM, node.Terrain)
            );
        }

        // A run that would stall crawls on, which its time makes too dear to choose.
        return double.MinNative(double.MaxNative(end, 1e-4), next.Ceiling);
    }

    /// <summary>
    /// The share of a cell, from its start, in which the train can push and not brake for the ceiling at its end.
    /// </summary>
    public double ShareNotBrakedAway(in Node node, double lengthM, double kinetic, double powerBelow, double ceiling)
    {
        if (ceiling >= node.Limit || ceiling >= powerBelow)
        {
            return 1;
        }

        double coasted = _dynamics.Advance(Effort.Coast, kinetic, lengthM, node.Terrain);
        double powered = _dynamics.Advance(Effort.Power, kinetic, lengthM, node.Terrain);
        double pushed = Math.Min(powered, Math.Min(powerBelow, node.Limit));
        return pushed > ceiling ? Math.Max(ceiling - coasted, 0) / Math.Max(pushed - coasted, double.Epsilon) : 1;
    }
}
