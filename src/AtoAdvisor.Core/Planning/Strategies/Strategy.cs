using System.Runtime.InteropServices;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Planning.Strategies;

/// <summary>
/// How to drive from a distance on: power below one speed, brake above another, and coast between them. Limits and
/// braking curves always come first, so "power" also holds the limit, and no step is needed to brake for a stop.
/// </summary>
internal readonly record struct DrivingStep(
    double FromM,
    double PowerBelowMps,
    double BrakeAboveMps,
    Effort Brake = Effort.FullBrake
)
{
    public static DrivingStep Power(double fromM) => new(fromM, double.PositiveInfinity, double.PositiveInfinity);

    public static DrivingStep Coast(double fromM) => new(fromM, 0, double.PositiveInfinity);

    /// <summary>Holds a speed with traction, and lets the train run faster downhill.</summary>
    public static DrivingStep Cruise(double fromM, double speedMps) => new(fromM, speedMps, double.PositiveInfinity);

    public static DrivingStep CoastUpTo(double fromM, double speedMps, Effort brake = Effort.FullBrake) =>
        new(fromM, 0, speedMps, brake);

    public bool DrivesLike(in DrivingStep other) => this with { FromM = other.FromM } == other;
}

/// <summary>
/// What every planner finds: steps by rising distance. It can be driven from any state, which makes it a plan.
/// </summary>
internal sealed class Strategy
{
    private readonly List<DrivingStep> _steps = [];

    public ReadOnlySpan<DrivingStep> Steps => CollectionsMarshal.AsSpan(_steps);

    /// <summary>Where braking curves use only the brake that regenerates.</summary>
    public List<Extent> ElectricSpans { get; } = [];

    /// <summary>Adds a step, which replaces all that begin at or after it.</summary>
    public void Add(in DrivingStep step)
    {
        while (_steps.Count > 0 && _steps[^1].FromM >= step.FromM)
        {
            _steps.RemoveAt(_steps.Count - 1);
        }

        if (_steps.Count == 0 || !_steps[^1].DrivesLike(step))
        {
            _steps.Add(step);
        }
    }

    /// <summary>Adds the part of another strategy between two distances.</summary>
    public void AddPart(Strategy source, double fromM, double toM)
    {
        ReadOnlySpan<DrivingStep> steps = source.Steps;
        int first = source.IndexAt(fromM);
        Add(steps[first] with { FromM = fromM });
        for (int i = first + 1; i < steps.Length && steps[i].FromM < toM; i++)
        {
            Add(steps[i]);
        }
    }

    public DrivingStep At(double distanceM) => _steps[IndexAt(distanceM)];

    public void ClearSteps() => _steps.Clear();

    public void Clear()
    {
        _steps.Clear();
        ElectricSpans.Clear();
    }

    public Strategy CopyFrom(Strategy source)
    {
        Clear();
        _steps.AddRange(source._steps);
        ElectricSpans.AddRange(source.ElectricSpans);
        return this;
    }

    private int IndexAt(double distanceM)
    {
        int low = 0,
            high = _steps.Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) >> 1;
            (low, high) = _steps[middle].FromM <= distanceM ? (middle, high) : (low, middle - 1);
        }

        return low;
    }
}
