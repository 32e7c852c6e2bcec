using System.Runtime.CompilerServices;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>Most cells of a rollout only go on as the one before. This drives them quickly.</summary>
internal sealed class PlainCells(Course course)
{
    private const double SameKinetic = StepInForce.SameKinetic;
    private readonly Dynamics _dynamics = course.Dynamics;
    private readonly Trajectory _run = course.Trajectory;
    private readonly BrakingCurves _curves = course.Curves;
    private StepInForce _step;

    /// <summary>Extends the trajectory from the start of a cell, in the regime that it has come with.</summary>
    /// <returns>The first cell that needs thought.</returns>
    public int CarryOn(in StepInForce step, Regime regime, int cell, ref double kinetic)
    {
        _step = step;
        double high = double.MinNative(step.High, course.Grid.Nodes[cell].Limit);
        double low = double.MinNative(step.Low, high);
        return regime switch
        {
            Regime.Cruise => HoldOn(cell, kinetic, mayPush: kinetic == low, mayBrake: kinetic == high),
            Regime.Power => RollOn(Effort.Power, cell, ref kinetic, 0, low - SameKinetic),
            Regime.Coast => RollOn(Effort.Coast, cell, ref kinetic, low + SameKinetic, high - SameKinetic),
            _ => BrakeOn(cell, ref kinetic),
        };
    }

    private int HoldOn(int cell, double kinetic, bool mayPush, bool mayBrake)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        double speedMps = _run.EndSpeedMps;
        Terrain first = nodes[cell].Terrain;
        double mostMps2 = mayPush ? _dynamics.Force(Effort.Power, speedMps, first) : 0;
        double leastMps2 = mayBrake
            ? _dynamics.Force(_step.BrakeUnder(nodes[cell], kinetic, speedMps, _dynamics), speedMps, first)
            : 0;
        for (; IsPlain(cell, nodes[cell + 1], kinetic); cell++)
        {
            double resistanceMps2 = _dynamics.Resistance(speedMps, nodes[cell].Terrain);
            if (resistanceMps2 >= mostMps2 || resistanceMps2 <= leastMps2)
            {
                break;
            }

            _run.Extend(Regime.Cruise, nodes[cell + 1].DistanceM, speedMps);
        }

        return cell;
    }

    /// <summary>Keeps one effort for as long as the kinetic energy stays between two others.</summary>
    private int RollOn(Effort effort, int cell, ref double reached, double least, double most)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        Regime regime = nodes[cell].Terrain.RegimeOf(effort);
        double kinetic = reached;
        double accelerationMps2 = _dynamics.Acceleration(effort, _run.EndSpeedMps, nodes[cell].Terrain);
        for (; kinetic > least && kinetic < most; cell++)
        {
            ref readonly Node next = ref nodes[cell + 1];
            double lengthM = next.DistanceM - nodes[cell].DistanceM;
            accelerationMps2 = _dynamics.MeanAcceleration(
                effort,
                kinetic,
                lengthM,
                nodes[cell].Terrain,
                accelerationMps2
            );
            double end = double.MultiplyAddEstimate(lengthM, accelerationMps2, kinetic);
            if (!(end > least && end < most && IsPlain(cell, next, end)))
            {
                break;
            }

            kinetic = end;
            _run.Extend(regime, next.DistanceM, Dynamics.Speed(end));
        }

        reached = kinetic;
        return cell;
    }

    /// <summary>Stays on a braking curve, unless the step wants to brake harder.</summary>
    private int BrakeOn(int cell, ref double kinetic)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        for (; kinetic == _curves.AtCellStart(cell) && kinetic <= _step.High; cell++)
        {
            ref readonly Node next = ref nodes[cell + 1];
            double end = _curves.AtNode(cell + 1);
            if (end > kinetic || !IsPlain(cell, next, end))
            {
                break;
            }

            kinetic = end;
            _run.Extend(nodes[cell].Terrain.RegimeOf(_curves.EffortIn(cell)), next.DistanceM, Dynamics.Speed(end));
        }

        return cell;
    }

    /// <summary>No step, constraint, floor or curve has a say in a cell that ends with this kinetic energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPlain(int cell, in Node next, double end) =>
        !next.IsFixed && next.DistanceM <= _step.EndM && end >= next.Floor && end <= _curves.LowestIn(cell);
}
