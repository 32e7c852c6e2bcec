using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>Its energy is the running total since the section's start.</summary>
public readonly record struct LoggedPoint(double PositionM, double SpeedMps, double ModelJ);

/// <summary>
/// A logged run between two standstills, or to or from an end of the log. Energies are net and without auxiliaries.
/// </summary>
public sealed record LoggedSection(
    double StartM,
    double EndM,
    double StartS,
    double EndS,
    double StartSpeedMps,
    bool EndsAtRest
)
{
    /// <summary>On a network, the trip that it was run on, and that trip's line.</summary>
    public (string Id, Track Line)? Trip { get; init; }

    /// <summary>The stop there, if there is one.</summary>
    public string? From { get; init; }

    public string? To { get; init; }

    /// <summary>Null without a meter, or where too many of its readings are missing.</summary>
    public double? MeasuredJ { get; init; }

    public double ModelJ { get; init; }

    /// <summary>The same without anything learned.</summary>
    public double FileJ { get; init; }

    /// <summary>What a simulated person who follows the advice needs for the same time, by the train's file.</summary>
    public double? AdvisedJ { get; init; }

    public double ModelTractionJ { get; init; }

    /// <summary>Time without samples, which was bridged by straight lines.</summary>
    public double GapS { get; init; }

    /// <summary>The best plan's, for the same time; null where the run ends in motion or no plan exists.</summary>
    public double? OptimalJ { get; init; }

    /// <summary>Only for the sections that are kept for plotting.</summary>
    public Plan? Optimal { get; init; }

    public IReadOnlyList<LoggedPoint> Points { get; init; } = [];

    /// <summary>Where it was braked for something that is neither a limit nor its end.</summary>
    public IReadOnlyList<TrafficCheck> Slowings { get; init; } = [];

    /// <summary>Against the timetable, where there is one.</summary>
    public double? DelayS { get; init; }

    /// <summary>The share of the advised time in which the train did as advised.</summary>
    public double? FollowedShare { get; init; }

    public double TimeS => EndS - StartS;
}
