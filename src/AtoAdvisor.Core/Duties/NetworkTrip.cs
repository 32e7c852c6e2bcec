using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Duties;

/// <summary>A call in seconds from its trip's departure. A time that is null is the planner's to choose.</summary>
/// <param name="Stop">Its index among the line's stops.</param>
public readonly record struct PatternCall(int Stop, int? ArrivalS, int? DepartureS)
{
    public int? MinDwellS { get; init; }

    public bool IsOnRequest { get; init; }
}

/// <summary>Stops and running times, which many trips share. The first call departs at 0.</summary>
public sealed class TripPattern(Track line, IReadOnlyList<PatternCall> calls)
{
    /// <summary>Its name is the line's id.</summary>
    public Track Line => line;

    public IReadOnlyList<PatternCall> Calls => calls;

    public double LengthM => Math.Abs(PositionM(calls.Count - 1) - PositionM(0));

    public double DurationS => Paced[^1].LatestS;

    /// <summary>From each call's arrival to its departure. Times that are open are shared out by distance.</summary>
    internal TimeWindow[] Paced => field ??= Pace();

    public Stop StopOf(int call) => line.Stops[calls[call].Stop];

    /// <param name="departureS">In Unix seconds.</param>
    public Timetable Timetable(double departureS, TimeZoneInfo zone)
    {
        return new Timetable([.. calls.Select(Row)], zone);

        TimetableRow Row(PatternCall call) =>
            new(line.Stops[call.Stop].Name, line.Stops[call.Stop].PositionM, IsStop: true)
            {
                EarliestArrival = Written(call.ArrivalS),
                LatestArrival = Written(call.ArrivalS),
                EarliestDeparture = Written(call.DepartureS),
                LatestDeparture = Written(call.DepartureS),
                MinDwellS = call.MinDwellS,
            };

        WrittenTime? Written(int? afterS) => afterS is null ? null : WrittenTime.FromUnix(departureS + afterS.Value);
    }

    internal double PositionM(int call) => StopOf(call).PositionM;

    private TimeWindow[] Pace()
    {
        var paced = new TimeWindow[calls.Count];
        for (int call = 1; call < calls.Count; call++)
        {
            int timed = call;
            while (timed < calls.Count - 1 && ArrivalS(timed) is null)
            {
                timed++;
            }

            double leftS = paced[call - 1].LatestS;
            double aheadM = Math.Abs(PositionM(timed) - PositionM(call - 1));
            double dueS = ArrivalS(timed) ?? leftS + aheadM / Tuning.Usual.UsualPaceMps;
            double arrivesS = double.Lerp(leftS, dueS, Math.Abs(PositionM(call) - PositionM(call - 1)) / aheadM);
            paced[call] = new TimeWindow(arrivesS, calls[call].DepartureS ?? arrivesS);
        }

        return paced;

        int? ArrivalS(int call) => calls[call].ArrivalS ?? calls[call].DepartureS;
    }
}

/// <summary>One departure of a feed's trip, on each day of its service.</summary>
/// <param name="StartS">In the seconds of the service day, which may pass 24 hours.</param>
public sealed record NetworkTrip(string Id, string Route, ServiceCalendar Service, TripPattern Pattern, int StartS)
{
    public string? Block { get; init; }

    /// <summary>Where it is shown to go, if the feed says so.</summary>
    public string? Headsign { get; init; }
}
