namespace AtoAdvisor.Core.Duties;

/// <summary>The days on which some trips run: days of the week between two dates, with exceptions.</summary>
public sealed record ServiceCalendar(string Id)
{
    public IReadOnlySet<DayOfWeek> Weekdays { get; init; } = new HashSet<DayOfWeek>();

    public DateOnly From { get; init; } = DateOnly.MinValue;

    public DateOnly Until { get; init; } = DateOnly.MaxValue;

    public IReadOnlySet<DateOnly> Added { get; init; } = new HashSet<DateOnly>();

    public IReadOnlySet<DateOnly> Removed { get; init; } = new HashSet<DateOnly>();

    public bool RunsOn(DateOnly date) =>
        Added.Contains(date)
        || (date >= From && date <= Until && Weekdays.Contains(date.DayOfWeek) && !Removed.Contains(date));
}
