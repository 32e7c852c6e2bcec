namespace AtoAdvisor.Core.Planning;

/// <summary>How a plan may use the train. The default uses all of it and has no minimums.</summary>
public sealed record DrivingRules
{
    public static DrivingRules None { get; } = new();

    /// <summary>The share of the brakes that the plan uses, above 0 and up to 1.</summary>
    public double BrakeShare { get; init; } = 1;

    /// <summary>How far the plan stays under every limit.</summary>
    public double LimitMarginMps { get; init; }

    /// <summary>
    /// Above 0, the plan is made of instructions that each last this long, unless a limit, a stop or the time forbids.
    /// </summary>
    public double MinHoldS { get; init; }

    public double MinSpeedMps { get; init; }

    /// <summary>
    /// Come as near as possible instead of refusing: run flat out when late, arrive early when there is too much
    /// time, and brake at once when the start is too fast for a limit.
    /// </summary>
    public bool BestEffort { get; init; }

    /// <summary>The speed that a plan may reach under a limit.</summary>
    public double SpeedUnder(double limitMps) => Math.Max(limitMps - LimitMarginMps, limitMps / 2);
}
