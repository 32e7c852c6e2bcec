using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Core.Advising;

public enum AdviceState
{
    Unavailable,

    /// <summary>At a stop, with a plan ready.</summary>
    Standing,
    Running,

    /// <summary>At rest at the last stop.</summary>
    Arrived,
}

/// <summary>Where the present phase ends, and what follows it. A null regime is the stop.</summary>
public readonly record struct NextChange(Regime? Regime, double InM, double InS, double TargetSpeedMps);

/// <summary>Times are Unix seconds. A stop whose time is the planner's to choose is due when it is expected.</summary>
public readonly record struct NextStop(string Name, double InM, double DueS, double ExpectedS)
{
    public double DelayS => ExpectedS - DueS;
}

/// <summary>How to drive now.</summary>
/// <param name="ReferenceSpeedMps">The plan's speed here, for an ATO to track.</param>
public readonly record struct Guidance(
    Regime Regime,
    double TargetSpeedMps,
    double ReferenceSpeedMps,
    NextChange Next,
    NextStop Stop,
    int PlanId,
    string Planner
)
{
    /// <summary>There while the authority ends before the next stop, or keeps the train short of its mark.</summary>
    public SignalAhead? Signal { get; init; }

    /// <summary>The train stands, and that signal keeps it from leaving.</summary>
    public bool IsHeldBySignal { get; init; }

    /// <summary>Goes with the reference speed.</summary>
    public double ReferenceAccelerationMps2 { get; init; }

    /// <summary>The train is over a limit, or the full service brake may no longer meet a target.</summary>
    public bool IsWarning { get; init; }

    /// <summary>What the braking that is shown is for, or else the one that is announced.</summary>
    public BrakingAhead? Braking { get; init; }

    /// <summary>From the stop where the section begins, if the train was seen there.</summary>
    public Departure? Departure { get; init; }

    /// <summary>There while the train has left late, or will arrive late.</summary>
    public Recovery? Recovery { get; init; }
}

public enum BrakingCause
{
    Stop,
    Signal,

    /// <summary>A permanent one.</summary>
    Limit,

    /// <summary>A temporary limit.</summary>
    Restriction,
}

/// <param name="InM">To the mark, the signal or the place where the limit begins. It is 0 within a limit.</param>
/// <param name="SpeedMps">The limit itself, without the margin that targets keep.</param>
public sealed record BrakingAhead(BrakingCause Cause, double InM, double SpeedMps);

/// <param name="DueS">In Unix seconds.</param>
/// <param name="LateS">As expected while the train dwells, growing while it is overdue, and then as it was.</param>
public sealed record Departure(string Stop, double DueS, double LateS, bool HasLeft);

/// <param name="Stop">The first at which the train can be on time. Null if it stays late to the end.</param>
public sealed record Recovery(string? Stop);

/// <summary>The end of the authority.</summary>
/// <param name="ClearsInS">Null if no time was given, or that time has passed.</param>
public readonly record struct SignalAhead(double InM, double? ClearsInS);

/// <summary>
/// Net energy since the last stop, without auxiliaries: by the meter, and by the section's first plan up to here and in
/// all.
/// </summary>
public readonly record struct EnergyUse(double? UsedJ, double PlannedJ, double SectionJ);

/// <summary>The answer to one sample.</summary>
public sealed record Advice(double TimeS, AdviceState State)
{
    /// <summary>Why there is no advice.</summary>
    public string? Reason { get; init; }

    /// <summary>The display is dark on purpose, for a trial.</summary>
    public bool IsInShadow { get; init; }

    /// <summary>On a network, the feed's id of the trip on whose line the positions are.</summary>
    public string? Trip { get; init; }

    public Motion? Motion { get; init; }

    public double? LimitMps { get; init; }

    /// <summary>There while standing and running.</summary>
    public Guidance? Guidance { get; init; }

    public double? DepartInS { get; init; }

    /// <summary>The stop at which the train stands.</summary>
    public string? At { get; init; }

    public EnergyUse? Energy { get; init; }

    /// <summary>The end of an authority that the train has run past, until it is back or the next one comes.</summary>
    public double? PassedAuthorityM { get; init; }

    public static Advice Withdrawn(double timeS, string reason) =>
        new(timeS, AdviceState.Unavailable) { Reason = reason };
}
