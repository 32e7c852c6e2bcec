using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Studies.Proof;

/// <param name="Line">The track's id. It is empty on a network and by SFERA, where lines share their sections.</param>
public readonly record struct SectionName(string Line, string From, string To);

/// <summary>A run's energy beside its yardsticks. All are net, and without auxiliaries.</summary>
/// <param name="UsedJ">By the meter, or else what the model needs for the recorded speeds.</param>
/// <param name="SteadyJ">What the model needs at one speed for each piece, in the same times and with the same mass.</param>
/// <param name="SizeJ">That again, unless the run is a descent that needs nearly nothing. It is always positive.</param>
public sealed record RunEnergy(bool IsMetered, double MassKg, double UsedJ, double SteadyJ, double SizeJ)
{
    /// <summary>By the model: what the best plan for the same times would have saved. Null in the dark.</summary>
    public double? LostJ { get; init; }

    internal EnergySums Sums => new(Runs: 1, UsedJ, SteadyJ, SizeJ);
}

/// <summary>One run of a fleet, from stop to stop.</summary>
/// <param name="Day">By the vehicle's time zone.</param>
public sealed record FleetRun(string Vehicle, DateOnly Day, string Route, SectionName Section, bool IsDark)
{
    public string? Trip { get; init; }

    public string Train { get; init; } = "";

    /// <summary>A pseudonym.</summary>
    public string? Driver { get; init; }

    /// <summary>In Unix seconds.</summary>
    public double StartS { get; init; }

    /// <summary>With its halts.</summary>
    public double TimeS { get; init; }

    public double LengthM { get; init; }

    public int Halts { get; init; }

    /// <summary>Null for a stop without a due time.</summary>
    public double? DelayS { get; init; }

    public double MovingS { get; init; }

    /// <summary>The part of that for which there was advice, shown or not.</summary>
    public double AdvisedS { get; init; }

    /// <summary>The part of that again for which the train did as advised.</summary>
    public double FollowedS { get; init; }

    /// <summary>Null for a run with a gap, one on which the display was switched, or one that the model cannot drive.</summary>
    public RunEnergy? Energy { get; init; }

    /// <summary>See <see cref="Formats.Journals.LineFile.Edition"/>.</summary>
    internal ulong Edition { get; init; }

    /// <summary>The same in every copy of the journal, and in no other run of the vehicle's day.</summary>
    internal long Identity { get; init; }
}
