namespace AtoAdvisor.Core.Planning.Optimal;

/// <summary>
/// The Newton equations in the nodes' kinetic energies: tridiagonal, plus a rank-one term for each time constraint.
/// With the running time as a second state they are a Riccati recursion, whose cost is linear in the cells however
/// many time constraints there are. Arrays are by cell, where "start" and "end" name its two nodes.
/// </summary>
internal sealed class NewtonSystem
{
    private double[] _inversePivot = [];
    private double[] _gainStart = [];
    private double[] _gainTime = [];
    private double[] _feed = [];
    private int _cells;

    public double[] StartStart { get; private set; } = [];

    public double[] StartEnd { get; private set; } = [];

    public double[] EndEnd { get; private set; } = [];

    public double[] GradientStart { get; private set; } = [];

    public double[] GradientEnd { get; private set; } = [];

    /// <summary>The derivative of the cell's time by its start.</summary>
    public double[] TimeByStart { get; private set; } = [];

    public double[] TimeByEnd { get; private set; } = [];

    /// <summary>1 where the cell's end node may move, 0 at a stop.</summary>
    public double[] EndIsFree { get; private set; } = [];

    /// <summary>The solution, by node.</summary>
    public double[] Step { get; private set; } = [];

    public void Reset(int cells, int paddedCells)
    {
        _cells = cells;
        if (Step.Length <= paddedCells)
        {
            double[] New() => new double[paddedCells + paddedCells / 4 + 1];
            (StartStart, StartEnd, EndEnd, GradientStart, GradientEnd) = (New(), New(), New(), New(), New());
            (TimeByStart, TimeByEnd, EndIsFree, Step) = (New(), New(), New(), New());
            (_inversePivot, _gainStart, _gainTime, _feed) = (New(), New(), New(), New());
        }

        Step.AsSpan(0, paddedCells + 1).Clear();
    }

    public void Factor(ReadOnlySpan<TimeBound> bounds)
    {
        double kinetic = 0,
            cross = 0,
            time = 0;
        for (int i = _cells - 1, k = bounds.Length - 1; i >= 0; i--)
        {
            for (; k >= 0 && bounds[k].Node == i + 1; k--)
            {
                time += bounds[k].Stiffness;
            }

            double byStart = TimeByStart[i],
                byEnd = TimeByEnd[i];
            double endTime = cross + time * byEnd,
                startEnd = StartEnd[i] + endTime * byStart;
            double inverse = EndIsFree[i] / Math.Abs(EndEnd[i] + kinetic + (cross + endTime) * byEnd);
            double gainStart = startEnd * inverse,
                gainTime = endTime * inverse;
            (_inversePivot[i], _gainStart[i], _gainTime[i]) = (inverse, gainStart, gainTime);
            kinetic = StartStart[i] + time * byStart * byStart - startEnd * gainStart;
            cross = time * byStart - startEnd * gainTime;
            time -= endTime * gainTime;
        }
    }

    /// <summary>Fills <see cref="Step"/>, and each bound's change of time.</summary>
    public void Solve(Span<TimeBound> bounds)
    {
        double kinetic = 0,
            time = 0;
        for (int i = _cells - 1, k = bounds.Length - 1; i >= 0; i--)
        {
            for (; k >= 0 && bounds[k].Node == i + 1; k--)
            {
                time += bounds[k].Pull;
            }

            double end = GradientEnd[i] + time * TimeByEnd[i] + kinetic;
            _feed[i] = end * _inversePivot[i];
            kinetic = GradientStart[i] + time * TimeByStart[i] - _gainStart[i] * end;
            time -= _gainTime[i] * end;
        }

        (kinetic, time) = (0, 0);
        for (int i = 0, k = 0; i < _cells; i++)
        {
            double end = -(_feed[i] + _gainStart[i] * kinetic + _gainTime[i] * time);
            time += TimeByStart[i] * kinetic + TimeByEnd[i] * end;
            Step[i + 1] = kinetic = end;
            for (; k < bounds.Length && bounds[k].Node == i + 1; k++)
            {
                bounds[k].TakeStep(time);
            }
        }
    }
}
