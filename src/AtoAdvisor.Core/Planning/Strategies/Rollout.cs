using System.Runtime.CompilerServices;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>
/// Drives steps along a course, with a row at every node and at the exact place of every switch. Each stretch lies
/// between full braking and full power and under the braking curves, so any steps give a run that the train can drive.
/// </summary>
internal sealed class Rollout(Course course)
{
    /// <summary>No step lets the train run slower than this, so that every run ends.</summary>
    public const double CrawlMps = 0.05;

    private const double SameKinetic = StepInForce.SameKinetic;
    private const double ShortestStretchM = 1e-3;
    private const double ShortestApproachM = 0.01;

    // The place at which a speed is reached is improved until it moves by less than this share of the way there.
    private const double SettledShare = 1e-3;
    private const int MostEdgeTries = 4;

    // Lets a train that starts on a braking curve, give or take rounding, regain it. The validator allows more.
    private const double CatchUpMps2 = 1e-3;
    private readonly Dynamics _dynamics = course.Dynamics;
    private readonly Trajectory _run = course.Trajectory;
    private readonly BrakingCurves _curves = course.Curves;
    private readonly PlainCells _plain = new(course);
    private StepInForce _step;
    private double _distanceM;
    private double _kinetic;

    /// <summary>Extends the trajectory, which must end at <paramref name="firstNode"/>.</summary>
    /// <returns>False if the train stalls or overruns a stop.</returns>
    public bool Drive(ReadOnlySpan<DrivingStep> steps, int firstNode, int lastNode, bool keepAboveFloor = true)
    {
        ReadOnlySpan<Node> nodes = course.Grid.Nodes;
        _distanceM = nodes[firstNode].DistanceM;
        _kinetic = Dynamics.Kinetic(_run.EndSpeedMps);
        _step = _step with { EndM = double.NegativeInfinity };
        int step = -1;
        int cell = firstNode;
        while (cell < lastNode)
        {
            while (_step.EndM < _distanceM + ShortestStretchM)
            {
                step++;
                double endM = step + 1 < steps.Length ? steps[step + 1].FromM : double.PositiveInfinity;
                _step = StepInForce.Of(steps[step], endM, course.Problem.Rules);
            }

            Stretch stretch = NextStretch(cell, keepAboveFloor);
            bool endsCell = stretch.EndM == nodes[cell + 1].DistanceM;
            bool endsAtStop = endsCell && nodes[cell + 1].IsStop;
            bool stands = endsAtStop && Math.Abs(stretch.Kinetic) < SameKinetic;
            if (!stands && !(stretch.Kinetic > 0))
            {
                return false;
            }

            _distanceM = stretch.EndM;
            _kinetic = stands ? 0 : stretch.Kinetic;
            _run.Extend(stretch.Regime, _distanceM, Dynamics.Speed(_kinetic));
            if (endsAtStop && !stands)
            {
                return false;
            }

            cell += endsCell ? 1 : 0;
            if (endsCell && cell < lastNode && !nodes[cell].IsFixed)
            {
                cell = _plain.CarryOn(_step, stretch.Regime, cell, ref _kinetic);
                _distanceM = nodes[cell].DistanceM;
            }
        }

        return true;
    }

    private Stretch NextStretch(int cell, bool keepAboveFloor)
    {
        ref readonly Node node = ref course.Grid.Nodes[cell];
        ref readonly Node next = ref course.Grid.Nodes[cell + 1];
        double endM = _step.EndM < next.DistanceM - ShortestStretchM ? _step.EndM : next.DistanceM;
        Stretch stretch = Follow(node, next, endM);
        if (next.Floor > 0 && keepAboveFloor)
        {
            KeepAboveFloor(node, next, ref stretch);
        }

        if (stretch.Kinetic > _curves.LowestIn(cell))
        {
            KeepUnderCurve(cell, node, next, ref stretch);
        }

        return stretch;
    }

    /// <summary>The step's own wish, up to <paramref name="endM"/> or to where it reaches one of its speeds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Stretch Follow(in Node node, in Node next, double endM)
    {
        Terrain terrain = TerrainOf(node, next, _distanceM, endM);
        Effort brake = _step.BrakeUnder(node, _kinetic, _run.EndSpeedMps, _dynamics);

        // A harder brake than the step's own keeps the limit, and does no more.
        double high = brake == _step.Brake ? double.MinNative(_step.High, node.Limit) : node.Limit;
        double low = double.MinNative(_step.Low, high);
        bool isAtLow = _kinetic <= low + SameKinetic;
        bool isAtHigh = _kinetic >= high - SameKinetic;
        Effort effort = Effort.Coast;
        if (_kinetic < low - SameKinetic)
        {
            effort = Effort.Power;
        }
        else if (_kinetic > high + SameKinetic)
        {
            effort = brake;
        }
        else if (isAtLow || isAtHigh)
        {
            double speedMps = _run.EndSpeedMps;
            bool slows = _dynamics.Resistance(speedMps, terrain) > 0;
            bool wouldLeave = slows ? isAtLow : isAtHigh;
            if (wouldLeave)
            {
                effort = slows ? Effort.Power : brake;
                double accelerationMps2 = _dynamics.Acceleration(effort, speedMps, terrain);
                bool canHold = slows ? accelerationMps2 >= 0 : accelerationMps2 < 0;
                if (canHold)
                {
                    return new Stretch(endM, slows ? low : high, Regime.Cruise);
                }
            }
        }

        double end = _dynamics.Advance(effort, _kinetic, endM - _distanceM, terrain);
        Stretch stretch = new(endM, end, terrain.RegimeOf(effort));
        bool rises = end > _kinetic;
        double edge = rises ? EdgeAbove(low, high, node.Limit) : EdgeBelow(low, high);
        bool crossesEdge = rises ? end > edge : end < edge;
        if (crossesEdge)
        {
            EndAt(edge, effort, node, next, ref stretch);
        }

        return stretch;
    }

    /// <summary>
    /// The next kinetic energy upwards at which the effort changes. A train that its step's brake cannot hold changes
    /// once more, at the limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double EdgeAbove(double low, double high, double limit) =>
        (_kinetic + SameKinetic) switch
        {
            var kinetic when kinetic < low => low,
            var kinetic when kinetic < high => high,
            var kinetic when kinetic < limit => limit,
            _ => double.PositiveInfinity,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double EdgeBelow(double low, double high) =>
        (_kinetic - SameKinetic) switch
        {
            var kinetic when kinetic > high => high,
            var kinetic when kinetic > low => low,
            _ => double.NegativeInfinity,
        };

    /// <summary>Cuts a stretch short where it reaches a kinetic energy.</summary>
    private void EndAt(double edge, Effort effort, in Node node, in Node next, ref Stretch stretch)
    {
        double wholeM = stretch.EndM - _distanceM;
        double meanMps = Math.Sqrt(_kinetic + edge);
        double lengthM = wholeM * (edge - _kinetic) / (stretch.Kinetic - _kinetic);
        bool isSettled = false;
        for (int i = 0; i < MostEdgeTries && !isSettled; i++)
        {
            Terrain terrain = TerrainOf(node, next, _distanceM, _distanceM + lengthM);
            double neededM = (edge - _kinetic) / _dynamics.Acceleration(effort, meanMps, terrain);
            double betterM = Math.Clamp(neededM, Math.Min(lengthM / 2, wholeM), wholeM);
            isSettled = Math.Abs(betterM - lengthM) < SettledShare * lengthM;
            lengthM = betterM;
        }

        stretch.EndM = wholeM - lengthM < ShortestStretchM ? stretch.EndM : _distanceM + lengthM;
        stretch.Kinetic = edge;
    }

    private void KeepAboveFloor(in Node node, in Node next, ref Stretch stretch)
    {
        double floor = next.Floor;
        if (stretch.EndM != next.DistanceM)
        {
            Terrain rest = TerrainOf(node, next, stretch.EndM, next.DistanceM);
            floor = _dynamics.Advance(Effort.Power, floor, stretch.EndM - next.DistanceM, rest);
        }

        if (stretch.Kinetic < floor)
        {
            Terrain terrain = TerrainOf(node, next, _distanceM, stretch.EndM);
            double powered = _dynamics.Advance(Effort.Power, _kinetic, stretch.EndM - _distanceM, terrain);
            stretch.Kinetic = Math.Min(floor, powered);
            stretch.Regime = terrain.RegimeOf(Effort.Power);
        }
    }

    private void KeepUnderCurve(int cell, in Node node, in Node next, ref Stretch stretch)
    {
        double atEnd = CurveAt(cell, node, next, stretch.EndM);
        if (stretch.Kinetic <= atEnd)
        {
            return;
        }

        double lengthM = stretch.EndM - _distanceM;
        bool isOverLimit = _kinetic > node.Limit + SameKinetic;
        double roomAtStart = (isOverLimit ? node.Limit : CurveAt(cell, node, next, _distanceM)) - _kinetic;
        double toCurveM = lengthM * roomAtStart / (roomAtStart + stretch.Kinetic - atEnd);
        if (roomAtStart <= 0 || toCurveM < ShortestApproachM)
        {
            stretch = BrakeToNode(cell, node, next, roomAtStart);
        }
        else if (lengthM - toCurveM > ShortestStretchM)
        {
            EndAtCurve(cell, node, next, toCurveM, ref stretch);
        }
        else
        {
            stretch.Kinetic = atEnd;
        }
    }

    /// <summary>A row before the node would gather the whole cell's rounding on a short stretch.</summary>
    /// <param name="room">How far the train is under the braking curve, in kinetic energy.</param>
    private Stretch BrakeToNode(int cell, in Node node, in Node next, double room)
    {
        double end = _curves.AtNode(cell + 1);
        if (room < 0)
        {
            double lengthM = next.DistanceM - _distanceM;
            Terrain terrain = TerrainOf(node, next, _distanceM, next.DistanceM);
            double braked = _dynamics.Advance(Effort.FullBrake, _kinetic, lengthM, terrain);
            end = Math.Max(end, braked - CatchUpMps2 * lengthM);
        }

        bool isOnCurve = room > -SameKinetic;
        Regime regime = isOnCurve ? node.Terrain.RegimeOf(_curves.EffortIn(cell)) : Regime.Brake;
        return new Stretch(next.DistanceM, end, regime);
    }

    /// <summary>The next stretch then starts on the braking curve, or a hair under it.</summary>
    private void EndAtCurve(int cell, in Node node, in Node next, double toCurveM, ref Stretch stretch)
    {
        double meetM = _distanceM + toCurveM;
        double driven = stretch.Kinetic;
        if (stretch.Regime != Regime.Cruise)
        {
            Effort effort = stretch.Regime switch
            {
                Regime.Power => Effort.Power,
                Regime.Coast => Effort.Coast,
                _ => _step.Brake,
            };
            driven = _dynamics.Advance(effort, _kinetic, toCurveM, TerrainOf(node, next, _distanceM, meetM));
        }

        stretch.EndM = meetM;
        stretch.Kinetic = Math.Min(driven, CurveAt(cell, node, next, meetM));
    }

    private double CurveAt(int cell, in Node node, in Node next, double distanceM)
    {
        if (distanceM == next.DistanceM)
        {
            return _curves.AtNode(cell + 1);
        }

        double atStart = _curves.AtCellStart(cell);
        return distanceM == node.DistanceM || double.IsPositiveInfinity(atStart)
            ? atStart
            : _curves.Within(cell, distanceM, TerrainOf(node, next, distanceM, next.DistanceM));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Terrain TerrainOf(in Node node, in Node next, double fromM, double toM) =>
        fromM == node.DistanceM && toM == next.DistanceM
            ? node.Terrain
            : TerrainOfPart(fromM, toM, node.Terrain.Powered);

    private Terrain TerrainOfPart(double fromM, double toM, bool powered)
    {
        Span<double> forceN = stackalloc double[1];
        Span<double> tunnelR2 = stackalloc double[1];
        course.Problem.Route.MeanForces([fromM, toM], forceN, tunnelR2);
        return _dynamics.TerrainOf(forceN[0], tunnelR2[0], powered);
    }

    private record struct Stretch(double EndM, double Kinetic, Regime Regime);
}
