using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Studies.Analysis;

/// <summary>The timetable that a log has kept: its own stops and times.</summary>
internal static class OwnTimetable
{
    // A section that begins further from the last one's end begins at another stop.
    private const double SameStopM = 150;
    private const double ShortestM = 1;

    /// <returns>Null if the log has no run to a standstill.</returns>
    public static Timetable? Of(IReadOnlyList<LoggedSection> sections, double trainLengthM)
    {
        List<TimetableRow> rows = [];
        LoggedSection? before = null;
        foreach (LoggedSection section in sections.Where(section => section.EndsAtRest))
        {
            int sign = Sign(section);
            double steppedM = section.StartM - before?.EndM ?? 0;
            bool changesEnds =
                before is not null && sign != Sign(before) && Math.Abs(section.EndM - before.EndM) > trainLengthM;
            if (before is null || Math.Abs(steppedM) > SameStopM + (changesEnds ? trainLengthM : 0))
            {
                rows.Add(Stop(section.From, section.StartM));
            }

            WrittenTime leaves = WrittenTime.FromUnix(section.StartS);
            WrittenTime arrives = WrittenTime.FromUnix(section.EndS);
            rows[^1] = rows[^1] with { EarliestDeparture = leaves, LatestDeparture = leaves, MinDwellS = 0 };
            if (Math.Abs(section.EndM - rows[^1].PositionM) > ShortestM)
            {
                rows.Add(Stop(section.To, section.EndM) with { EarliestArrival = arrives, LatestArrival = arrives });
            }

            before = section;
        }

        double lengthM = rows.Zip(rows.Skip(1), (from, to) => Math.Abs(to.PositionM - from.PositionM)).Sum();
        return rows.Count > 1 && lengthM < Timetable.LongestJourneyM ? new Timetable(rows, TimeZoneInfo.Utc) : null;
    }

    private static int Sign(LoggedSection section) => Directions.Between(section.StartM, section.EndM).Sign();

    private static TimetableRow Stop(string? name, double positionM) =>
        new(name ?? $"{positionM:F0} m", positionM, IsStop: true);
}
