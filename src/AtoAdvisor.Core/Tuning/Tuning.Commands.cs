namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>An authority may end this far beyond the track's outer stops, as at a platform's exit signal.</summary>
    public double BeyondTrackM { get; init; } = 2000;

    /// <summary>Bounds on what is stored, so that no sender can fill the disk or slow the advice.</summary>
    public int MostRestrictions { get; init; } = 200;

    public int RememberedAnswers { get; init; } = 2000;

    /// <summary>The times of so many other days are kept, in case it is the clock that is wrong.</summary>
    public int RememberedDays { get; init; } = 3;

    /// <summary>So long after its last time, a timetable from a command gives way to the one of the settings.</summary>
    public double TimetableLingersS { get; init; } = 6 * 3600;

    /// <summary>A new time that lies further from now is a slip of the date.</summary>
    public double FurthestRetimingS { get; init; } = 7 * 86400;

    /// <summary>Positions that are this close name the same stop.</summary>
    public double SameStopM { get; init; } = 0.5;

    /// <summary>
    /// A restriction counts if it begins before the train has cleared it, with this and this share to spare.
    /// </summary>
    public double RestrictionLeadS { get; init; } = 15;

    public double RestrictionLeadShare { get; init; } = 0.1;
}
