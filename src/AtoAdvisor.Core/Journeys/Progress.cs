namespace AtoAdvisor.Core.Advising;

/// <summary>
/// How far a journey has come, and what is known of its driver and wheels. It lets an advisor go on after a restart.
/// </summary>
/// <param name="JourneyS">The journey's scheduled departure, which tells one day's from the next.</param>
/// <param name="Call">The stop that the train stands at, or left last.</param>
/// <param name="ArrivedS">When it came to stand there, or null once it has left.</param>
/// <param name="ReactionS">The usual one. It times the advice, and says nothing of how early braking is shown.</param>
public sealed record Progress(double JourneyS, int Call, double? ArrivedS, double? ReactionS, double WheelError)
{
    /// <summary>The train has turned back, and its position sensor has stayed at what is now the rear.</summary>
    public bool IsSensorAtRear { get; init; }

    /// <summary>A reaction to any change on the run. It says nothing of braking, so it is not used.</summary>
    public double? RunningReactionS { get; init; }

    /// <summary>The slowest of the driver's latest reactions to a cue to brake.</summary>
    public double? SlowestBrakingS { get; init; }

    /// <summary>The id of the command that declared the driver whose habits these are, if any did.</summary>
    public string? DriverId { get; init; }

    /// <summary>The share of the brakes that the driver has been seen to use unprompted.</summary>
    public double? OwnBrakeShare { get; init; }

    /// <summary>
    /// Names an authority that no longer holds. It is only read: the orders drop such a one themselves.
    /// </summary>
    public string? PassedAuthority { get; init; }
}
