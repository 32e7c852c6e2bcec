using System.Collections.Immutable;
using AtoAdvisor.Core.Journeys;

namespace AtoAdvisor.Core.Advising;

/// <summary>A call's new time: the one given, or else the scheduled one, and then so many seconds more.</summary>
public readonly record struct Retiming(WrittenTime? Arrival, double ByS);

/// <summary>All that the accepted commands have left in force. Immutable, so that it can be stored before it is used.</summary>
public sealed record Orders
{
    public static Orders None { get; } = new();

    /// <summary>The scheduled departure of the journey that they were given for, once its day is known.</summary>
    public double? JourneyS { get; init; }

    /// <summary>Replaces the timetable that the advisor was set up with.</summary>
    public Timetable? Timetable { get; init; }

    /// <summary>By the index of the call.</summary>
    public ImmutableSortedDictionary<int, Retiming> Retimings { get; init; } = ImmutableSortedDictionary<int, Retiming>.Empty;

    public ImmutableList<RestrictCommand> Restrictions { get; init; } = [];

    public double Adhesion { get; init; } = 1;

    /// <summary>The latest answers to accepted commands, for those that come again.</summary>
    public ImmutableList<Answer> Answers { get; init; } = [];
}
