using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim.Judging;

namespace AtoAdvisor.HilSim;

/// <summary>
/// The true state at the last moment that the section was disturbed, or when the train was free to leave. Its time is
/// in Unix seconds.
/// </summary>
public sealed record Upset(TrainState State, Restriction[] Restrictions, double Load, double Adhesion);

public enum Punctuality
{
    /// <summary>The timetable gives no time.</summary>
    Untimed,

    /// <summary>Within the tolerance of its due time: 2 s for an ATO, and 5 s for a person.</summary>
    Kept,

    /// <summary>Early, or more than the tolerance after both its due time and the soonest that was possible.</summary>
    Missed,

    /// <summary>
    /// Late, as it would have been even flat out from the section's last upset, and within the tolerance of that.
    /// </summary>
    Impossible,
}

/// <param name="Call">Its index in the journey.</param>
/// <param name="LateS">Against the time that was due in the end. Null where there was none.</param>
/// <param name="ErrorM">Positive beyond the mark.</param>
public sealed record Arrival(
    string Stop,
    int Call,
    double TimeS,
    double RunningS,
    double? LateS,
    double ErrorM,
    double EnergyJ,
    Upset LastUpset
)
{
    public Punctuality Punctuality { get; init; }

    /// <summary>How far the train had run when the section began.</summary>
    public double StartM { get; init; }

    public double LengthM { get; init; }

    public double TopSpeedMps { get; init; }

    /// <summary>Those given in the section.</summary>
    public int Instructions { get; init; }

    /// <summary>
    /// When the train would have arrived, flat out from the last upset and braking as its driver does.
    /// </summary>
    public double SoonestS { get; init; }

    /// <summary>One, and one more for each unplanned halt.</summary>
    internal IReadOnlyList<Piece> Pieces { get; init; } = [];

    /// <summary>How far short of the mark a signal beyond it gave the train cause to stand.</summary>
    internal double KeptShortM { get; init; }

    /// <summary>The distance from the mark, as far as no signal explains it.</summary>
    internal double OffMarkM => Math.Max(ErrorM, Math.Max(-ErrorM - KeptShortM, 0));

    internal double AfterSoonestS => TimeS - SoonestS;
}

/// <summary>The passing of a timing point.</summary>
/// <param name="LateS">Outside its window, and so 0 within it.</param>
public sealed record Passing(string Name, double TimeS, double LateS);
