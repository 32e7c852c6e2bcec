namespace AtoAdvisor.Core.Advising;

/// <summary>
/// How far a journey has come, and what is known of its driver and wheels. It lets an advisor go on after a restart.
/// </summary>
/// <param name="JourneyS">The journey's scheduled departure, which tells one day's from the next.</param>
/// <param name="Call">The stop that the train stands at, or left last.</param>
/// <param name="ArrivedS">When it came to stand there, or null once it has left.</param>
public sealed record Progress(double JourneyS, int Call, double? ArrivedS, double? ReactionS, double WheelError)
{
    /// <summary>The train has turned back, and its position sensor has stayed at what is now the rear.</summary>
    public bool IsSensorAtRear { get; init; }
}
