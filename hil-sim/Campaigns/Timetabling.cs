using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Campaigns;

/// <summary>
/// Makes a timetable for a line as a planner would: the least running times, a supplement, and dwells.
/// </summary>
public static class Timetabling
{
    private const double DwellS = 30;

    // No train needs more to stop beyond a journey that ends at speed.
    private const double RunOutM = 5000;

    /// <param name="supplement">
    /// The share that is added to each section's time flat out, within the usual reserves.
    /// </param>
    public static Timetable AllStops(Track track, Train train, double supplement, Direction direction) =>
        Through(track, train, supplement, StopsOf(track, direction));

    internal static TimetableRow[] StopsOf(Track track, Direction direction)
    {
        IEnumerable<Stop> stops = direction == Direction.Along ? track.Stops : track.Stops.Reverse();
        return [.. stops.Select(Untimed)];
    }

    /// <param name="places">
    /// Stops, at which the train may turn back. The first and the last may be timing points.
    /// </param>
    internal static Timetable Through(Track track, Train train, double supplement, TimetableRow[] places)
    {
        Line line = new(track);
        double departureS = Timetable.AnyDayS;
        int? lastSign = null;
        List<TimetableRow> rows = [Timed(places[0], places[0].IsStop ? null : departureS, departureS)];
        foreach ((TimetableRow from, TimetableRow to) in places.Zip(places.Skip(1)))
        {
            int sign = Math.Sign(to.PositionM - from.PositionM);
            double frontM = from.PositionM + (sign == -lastSign ? sign * train.LengthM : 0);
            double haltM = to.PositionM + (to.IsStop ? 0 : sign * RunOutM);
            FlatOutRun run = new(
                new TrainPhysics(train, line) { Sign = sign },
                frontM,
                from.MinSpeedMps,
                haltM,
                BrakingHabit.Reserves
            );
            double arrivalS =
                departureS + Math.Ceiling((1 + supplement) * (to.IsStop ? run.RunningS : run.TimeAtS(to.PositionM)));
            departureS = arrivalS + DwellS;
            lastSign = sign;
            rows.Add(Timed(to, arrivalS, departureS));
        }

        rows[^1] = rows[^1] with { EarliestDeparture = null, LatestDeparture = null };
        return new Timetable(rows, TimeZoneInfo.Utc);
    }

    internal static Timetable OneSection(Stop from, Stop to, double runningS)
    {
        double arrivalS = Timetable.AnyDayS + runningS;
        return new Timetable(
            [Timed(Untimed(from), arrivalS: null, Timetable.AnyDayS), Timed(Untimed(to), arrivalS, departureS: null)],
            TimeZoneInfo.Utc
        );
    }

    private static TimetableRow Untimed(Stop stop) => new(stop.Name, stop.PositionM, IsStop: true);

    private static TimetableRow Timed(TimetableRow place, double? arrivalS, double? departureS)
    {
        WrittenTime? arrival = arrivalS is { } timeS ? WrittenTime.FromUnix(timeS) : null;
        WrittenTime? departure = departureS is { } leavesS ? WrittenTime.FromUnix(leavesS) : null;
        return place with
        {
            EarliestArrival = arrival,
            LatestArrival = arrival,
            EarliestDeparture = departure,
            LatestDeparture = departure,
        };
    }
}
