namespace AtoAdvisor.HilSim.Judging;

public enum FailureCause
{
    Other,
    CommandRefused,
    StopNotReached,
    EarlyDeparture,
    MissingAdvice,

    /// <summary>The position is further out than the advisor admits.</summary>
    FalsePosition,
    TargetOverLimit,
    Overspeed,
    OffTime,
    OffTheMark,
    PositionError,
    Changes,
    BriefInstructions,
    Surprises,
    Withdrawal,
    SignalPassed,
    WrongTrip,
}

/// <summary>One reason why a run fails.</summary>
public sealed record Finding(FailureCause Cause, string Text);
