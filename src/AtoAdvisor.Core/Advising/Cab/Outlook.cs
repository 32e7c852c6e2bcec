using AtoAdvisor.Core.Planning;
using AtoAdvisor.Core.Planning.Instructions;

namespace AtoAdvisor.Core.Advising.Cab;

/// <summary>A sequence as it was last driven out. Nothing changes it afterwards.</summary>
/// <param name="Id">Rises with each sequence that is chosen, and not when its switch points move.</param>
/// <param name="Model">The section as if the signal clears.</param>
/// <param name="Open">The run on that.</param>
/// <param name="Shown">The run that stops at the signal, unless that is expected to clear in time.</param>
/// <param name="ArrivalS">At the end of the section, with any wait at the signal.</param>
internal sealed record DrivenPlan(
    int Id,
    Sequence Sequence,
    DrivingModel Model,
    SequenceRun Open,
    SequenceRun Shown,
    double ArrivalS
)
{
    /// <summary>The run from here to a stand before the signal, unless that is expected to clear in time.</summary>
    public SequenceRun? ToSignal { get; init; }

    /// <summary>Beyond the section it is by the planner's times, as far as those go.</summary>
    public double ReachesS(double distanceM)
    {
        if (distanceM <= Model.Motion.EndM)
        {
            return Open.RowAt(distanceM).State.TimeS;
        }

        IReadOnlyList<TrainState> passings = Sequence.Passings;
        TrainState furthest = passings.Count > 0 ? passings[^1] : default;
        return Math.Max(passings.FirstOrDefault(each => each.DistanceM >= distanceM, furthest).TimeS, ArrivalS);
    }
}

/// <summary>What lies ahead of the train at one sample.</summary>
/// <param name="Start">The train as it will be once anything that is shown now can have effect.</param>
internal readonly record struct Outlook(Drive Start, DrivenPlan Plan)
{
    /// <summary>Why the first instructions from a planner will take a while, if they will.</summary>
    public string? Delay { get; init; }

    /// <summary>Better instructions are about to come, and one that was shown now would stand in their way.</summary>
    public bool IsProvisional { get; init; }
}
