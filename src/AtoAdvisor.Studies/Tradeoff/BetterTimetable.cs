using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Plans;

namespace AtoAdvisor.Studies.Tradeoff;

/// <summary>Its energy includes auxiliaries.</summary>
public readonly record struct SectionRun(double TimeS, double EnergyJ);

/// <summary>
/// A timetable with the same first departure, last arrival and dwells, but with its running time shared anew. Energies
/// include auxiliaries.
/// </summary>
/// <param name="ExistingJ">Null if the existing timetable cannot be kept.</param>
public sealed record BetterTimetable(Timetable Timetable, double? ExistingJ, double BetterJ)
{
    public IReadOnlyList<SectionRun> Sections { get; init; } = [];

    /// <summary>The running times of the timetable that it replaces.</summary>
    public IReadOnlyList<double> ExistingS { get; init; } = [];

    /// <summary>
    /// An arrival that is blank or rounded counts as the shortest dwell before the departure, so a section of a rounded
    /// timetable may have less than no time.
    /// </summary>
    /// <returns>Null where a stop has no time or a window, or the journey has a timing point.</returns>
    public static double[]? RunningTimesS(Timetable timetable)
    {
        IReadOnlyList<Call> calls = timetable.Near(Timetable.AnyDayS).Calls;
        bool hasWindows = timetable.Rows.Any(row =>
            row.EarliestArrival != row.LatestArrival || row.EarliestDeparture != row.LatestDeparture
        );
        double[] timesS = [.. calls.Zip(calls.Skip(1), (from, to) => ArrivalS(to) - from.Departure.EarliestS)];
        return !hasWindows && calls.All(call => call.IsStop) && timesS.All(double.IsFinite) ? timesS : null;
    }

    /// <returns>Null if the timetable's total cannot be shared anew, or is too short.</returns>
    public static BetterTimetable? Find(Track track, Train train, Timetable existing, CancellationToken cancellation)
    {
        if (RunningTimesS(existing) is not { Length: > 1 } timesS)
        {
            return null;
        }

        Journey journey = existing.Near(Timetable.AnyDayS);
        (SectionTable[] tables, Refusal? refusal) = SectionTables.Compute(track, train, journey, cancellation);
        Sharing? sharing = refusal is null ? TimeSharing.Best(tables, timesS.Sum()) : null;
        return sharing is null ? null : Of(track, train, existing, sharing, tables).Better;
    }

    /// <summary>Both timetables are judged by the optimal planner, so that the saving is the sharing's alone.</summary>
    public static (BetterTimetable? Better, Refusal? Refusal) Of(
        Track track,
        Train train,
        Timetable existing,
        Sharing sharing,
        IReadOnlyList<SectionTable> tables
    )
    {
        double[] fastestS = [.. tables.Select(table => table.Points.Min(point => point.TimeS))];
        Journey journey = existing.Near(Timetable.AnyDayS).For(train);
        double[] oldS = RunningTimesS(existing)!;
        double[] newS = InWholeSeconds(sharing, oldS.Sum(), fastestS);
        PlanResult before = Plan(oldS);
        PlanResult after = Plan(newS);
        double? existingJ = EnergyJ(before);
        bool improves = EnergyJ(after) is { } afterJ && !(afterJ >= existingJ);
        (PlanResult kept, double[] keptS) = improves ? (after, newS) : (before, oldS);
        if (kept.Plan is not { } plan)
        {
            return (null, after.Refusal);
        }

        BetterTimetable better = new(Retimed(existing, journey, oldS, keptS), existingJ, EnergyJ(kept)!.Value)
        {
            Sections = SectionsOf(plan, keptS),
            ExistingS = oldS,
        };
        return (better, null);

        static double? EnergyJ(PlanResult result) => result.Plan?.EnergyJ + result.Plan?.AuxiliaryJ;

        PlanResult Plan(double[] timesS)
        {
            List<Waypoint> stops = [];
            double dueS = 0;
            for (int call = 1; call < journey.Calls.Count; call++)
            {
                dueS += timesS[call - 1];
                stops.Add(new Waypoint(journey.Calls[call].Name, journey.DistanceM(call), IsStop: true).DueAt(dueS));
            }

            return Planners.CreateOptimal().Plan(new PlanningProblem(journey.RouteOn(track, train), default, stops));
        }
    }

    private static SectionRun[] SectionsOf(Plan plan, double[] timesS)
    {
        double[] soFarJ =
        [
            0,
            .. plan.Passages.Select(passage => passage.EnergyJ + plan.AuxiliaryJ * passage.TimeS / plan.ArrivalS),
        ];
        return [.. timesS.Select((timeS, section) => new SectionRun(timeS, soFarJ[section + 1] - soFarJ[section]))];
    }

    private static double ArrivalS(Call call) =>
        call.Arrival.EarliestS == call.Arrival.LatestS
            ? call.Arrival.LatestS
            : call.Departure.EarliestS - call.MinDwellS;

    /// <summary>
    /// They add up to the total, and none is rounded to less than its fastest while another can give way.
    /// </summary>
    private static double[] InWholeSeconds(Sharing sharing, double totalS, double[] fastestS)
    {
        double[] exactS = [.. sharing.Points.Select(point => point.TimeS * totalS / sharing.TimeS)];
        double[] leastS = [.. fastestS.Select(Math.Ceiling)];
        if (leastS.Sum() > totalS)
        {
            return [.. exactS.Select(timeS => Math.Round(timeS, 3))];
        }

        double[] wholeS = [.. exactS.Zip(leastS, (timeS, least) => Math.Max(Math.Round(timeS), least))];
        int[] sections = [.. Enumerable.Range(0, wholeS.Length)];
        for (double spareS = totalS - wholeS.Sum(); Math.Abs(spareS) > 1e-6; )
        {
            double stepS = Math.Clamp(spareS, -1, 1);
            int section = sections
                .Where(i => wholeS[i] + stepS >= leastS[i])
                .MaxBy(i => stepS * (exactS[i] - wholeS[i]));
            wholeS[section] += stepS;
            spareS -= stepS;
        }

        return wholeS;
    }

    private static Timetable Retimed(Timetable existing, Journey journey, double[] oldS, double[] newS)
    {
        List<TimetableRow> rows = [existing.Rows[0]];
        double shiftS = 0;
        for (int i = 1; i < existing.Rows.Count; i++)
        {
            TimetableRow row = existing.Rows[i];
            Call call = journey.Calls[i];
            shiftS += newS[i - 1] - oldS[i - 1];
            bool hasOwnArrival = call.Arrival.EarliestS == call.Arrival.LatestS;
            WrittenTime? arrival = hasOwnArrival
                ? Shifted(row.LatestArrival, shiftS)
                : Shifted(row.LatestDeparture, shiftS - call.MinDwellS);
            WrittenTime? departure = Shifted(row.LatestDeparture, shiftS);
            rows.Add(
                row with
                {
                    EarliestArrival = arrival,
                    LatestArrival = arrival,
                    EarliestDeparture = departure,
                    LatestDeparture = departure,
                }
            );
        }

        return existing with
        {
            Rows = rows,
        };

        // It keeps its form, unless the clocks change within the shift.
        WrittenTime? Shifted(WrittenTime? time, double byS)
        {
            if (time is not { } written)
            {
                return null;
            }

            WrittenTime shifted = written with { ClockS = written.ClockS + written.AfterS + byS, AfterS = 0 };
            double meantS = written.Nearest(journey.DepartureS, existing.Zone) + byS;
            bool readsRight =
                Math.Abs(shifted.Nearest(meantS, existing.Zone) - meantS) < 1 && !shifted.IsSkippedIn(existing.Zone);
            return readsRight ? shifted : WrittenTime.FromUnix(meantS);
        }
    }
}
