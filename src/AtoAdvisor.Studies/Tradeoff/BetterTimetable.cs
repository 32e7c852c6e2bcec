using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;

namespace AtoAdvisor.Studies.Tradeoff;

/// <summary>
/// A timetable with the same first departure, last arrival and dwells, but with its running time shared anew. Energies
/// include auxiliaries.
/// </summary>
public sealed record BetterTimetable(Timetable Timetable, double ExistingJ, double BetterJ)
{
    /// <summary>Null where a stop lacks a fixed time, or the journey has a timing point.</summary>
    public static double[]? RunningTimesS(Journey journey) =>
        journey
            .Calls.Zip(journey.Calls.Skip(1), (from, to) =>
                from.IsStop
                && to.IsStop
                && to.Arrival.EarliestS == to.Arrival.LatestS
                && from.Departure.EarliestS == from.Departure.LatestS
                    ? to.Arrival.LatestS - from.Departure.EarliestS
                    : double.NaN
            )
            .ToArray()
            is var timesS
        && timesS.All(double.IsFinite)
            ? timesS
            : null;

    /// <summary>Both timetables are judged by the optimal planner, so that the saving is the sharing's alone.</summary>
    public static (BetterTimetable? Better, Refusal? Refusal) Of(
        Track track,
        Train train,
        Timetable existing,
        Sharing sharing
    )
    {
        Journey journey = existing.Near(Timetable.AnyDayS).For(train);
        double[] oldS = RunningTimesS(journey)!,
            newS = new double[oldS.Length];
        for (int i = 0; i < newS.Length; i++)
        {
            // Whole seconds, rounded on the running total so that the last arrival stays.
            double totalS = sharing.Points.Take(i + 1).Sum(point => point.TimeS) * oldS.Sum() / sharing.TimeS;
            newS[i] = (i + 1 == newS.Length ? oldS.Sum() : Math.Round(totalS)) - newS.Sum();
        }

        (double existingJ, Refusal? refusal) = EnergyJ(oldS);
        (double betterJ, Refusal? newRefusal) = EnergyJ(newS);
        if (refusal is not null || newRefusal is not null || betterJ >= existingJ)
        {
            return (refusal is null ? new BetterTimetable(existing, existingJ, existingJ) : null, refusal);
        }

        TimetableRow[] rows =
        [
            .. existing.Rows.Select(
                (row, i) =>
                    newS.Take(i).Sum() - oldS.Take(i).Sum() is double shiftS
                        ? row with
                        {
                            EarliestArrival = Shifted(row.EarliestArrival, shiftS),
                            LatestArrival = Shifted(row.LatestArrival, shiftS),
                            EarliestDeparture = Shifted(row.EarliestDeparture, shiftS),
                            LatestDeparture = Shifted(row.LatestDeparture, shiftS),
                        }
                        : row
            ),
        ];
        return (new BetterTimetable(existing with { Rows = rows }, existingJ, betterJ), null);

        static WrittenTime? Shifted(WrittenTime? time, double byS) =>
            time is { } written ? written with { ClockS = written.ClockS + byS } : null;

        (double, Refusal?) EnergyJ(double[] timesS)
        {
            Waypoint[] stops =
            [
                .. timesS.Select(
                    (_, i) =>
                        new Waypoint(journey.Calls[i + 1].Name, journey.DistanceM(i + 1), IsStop: true).DueAt(
                            timesS.Take(i + 1).Sum()
                        )
                ),
            ];
            PlanResult result = Planners
                .CreateOptimal()
                .Plan(new PlanningProblem(journey.RouteOn(track, train), default, stops));
            return (result.Plan?.EnergyJ + result.Plan?.AuxiliaryJ ?? 0, result.Refusal);
        }
    }
}
