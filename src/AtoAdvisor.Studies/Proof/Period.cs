using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Studies.Proof;

/// <summary>The days that a report is of, with both ends. An end that is null is open.</summary>
public readonly record struct Period(DateOnly? From, DateOnly? To)
{
    internal bool Holds(double unixS, TimeZoneInfo zone)
    {
        if (From is null && To is null)
        {
            return true;
        }

        DateOnly day = DayText.At(unixS, zone);
        return !(day < From || day > To);
    }
}
