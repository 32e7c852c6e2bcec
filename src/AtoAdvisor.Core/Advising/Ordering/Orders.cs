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
    public ImmutableSortedDictionary<int, Retiming> Retimings { get; init; } =
        ImmutableSortedDictionary<int, Retiming>.Empty;

    public ImmutableList<RestrictCommand> Restrictions { get; init; } = [];

    public double Adhesion { get; init; } = 1;

    /// <summary>The latest answers to accepted commands, for those that come again.</summary>
    public ImmutableList<Answer> Answers { get; init; } = [];

    /// <summary>Times belong to one day's journey. Restrictions and adhesion belong to the line, and it would be unsafe to drop them unasked.</summary>
    internal Orders ForAnotherDay() =>
        None with
        {
            Restrictions = Restrictions,
            Adhesion = Adhesion,
            Answers = Answers.FindAll(answer => Restrictions.Exists(restriction => restriction.Id == answer.Id)),
        };

    /// <summary>Those that hold at a time, tied to that day's journey.</summary>
    internal Orders At(double nowS, Timetable? setUp)
    {
        // So long after its last time, a timetable from a command gives way to the one that the advisor was set up with.
        const double LingersS = 6 * 3600;
        Journey? journey = (Timetable ?? setUp)?.Near(nowS);
        bool isOver =
            Timetable is not null
            && setUp is not null
            && nowS > LingersS + journey!.Calls.Max(call => Math.Max(call.Arrival.EarliestS, call.Departure.EarliestS));
        return isOver || (JourneyS is not null && JourneyS != journey?.DepartureS) ? ForAnotherDay()
            : JourneyS is null && (Timetable is not null || !Retimings.IsEmpty)
                ? this with
                {
                    JourneyS = journey?.DepartureS,
                }
            : this;
    }
}
