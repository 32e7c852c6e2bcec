using AtoAdvisor.Formats.Logs;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>A time without samples.</summary>
/// <param name="IsBridged">The speed was taken to change evenly across it. Otherwise it is in no section.</param>
public sealed record LogGap(double FromS, double ToS, double FromM, double ToM, bool IsBridged)
{
    public double LengthS => ToS - FromS;
}

/// <summary>What a log holds, and what it lacks.</summary>
public sealed record LogFindings(IReadOnlyList<LoggedSection> Sections, IReadOnlyList<LogGap> Gaps, BadRows BadRows)
{
    /// <summary>Null if there is one.</summary>
    public string? WhyNoSection { get; init; }
}
