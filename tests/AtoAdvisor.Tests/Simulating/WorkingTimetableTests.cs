using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Simulating;

public class WorkingTimetableTests
{
    // At 20 m/s, which is 1 km/h under the limit, with 1 m/s² to start and 0.9 to stop.
    private const double FlatOutS = 1000 / 20.0 + 20 / 2.0 + 20 / 1.8;
    private const double ZeroS = Timetable.AnyDayS;
    private static readonly TrainPhysics Physics = new(Railway.Ideal, new HilSim.Physics.Line(Railway.Line(3000, 73)));

    private readonly WorkingTimetable _timetable = new(
        new Timetable(
            [Row(0, null, 0), Row(1000, 90, 120), Row(2000, 210, 240), Row(3000, 330, null)],
            TimeZoneInfo.Utc
        ).Near(ZeroS),
        Physics,
        TimeZoneInfo.Utc
    );

    private double[] ArrivalsS =>
        [.. _timetable.Calls.Skip(1).Select(call => Math.Round(call.Arrival.LatestS - ZeroS))];

    [Fact]
    public void The_flat_out_run_takes_the_time_of_the_closed_form() =>
        Assert.Equal(FlatOutS, new FlatOutRun(Physics, 0, 0, 1000, BrakingHabit.Reserves).RunningS, 0.05);

    [Fact]
    public void A_small_retiming_moves_no_later_time()
    {
        Retime(1000, byS: 10);

        Assert.Equal([100, 210, 330], ArrivalsS);
        Assert.Equal(ZeroS + 120, _timetable.Calls[1].Departure.EarliestS);
    }

    [Fact]
    public void A_large_one_moves_them_as_far_as_the_minimum_dwell_and_running_time_force()
    {
        Retime(1000, byS: 40);

        Assert.Equal([130, Math.Round(130 + 20 + FlatOutS), 330], ArrivalsS);
        Assert.Equal(ZeroS + 150, _timetable.Calls[1].Departure.EarliestS);
    }

    [Fact]
    public void A_retiming_that_is_taken_back_leaves_nothing_moved()
    {
        Retime(1000, byS: 100);
        Retime(1000, byS: -100);

        Assert.Equal([90, 210, 330], ArrivalsS);
    }

    [Fact]
    public void At_the_origin_a_retiming_moves_the_departure()
    {
        Retime(0, byS: 15);

        Assert.Equal(ZeroS + 15, _timetable.DepartureS);
    }

    [Fact]
    public void A_late_train_may_leave_after_its_minimum_dwell()
    {
        _timetable.Arrive(ZeroS + 115);

        Assert.Equal(ZeroS + 135, _timetable.DepartureS);
    }

    [Fact]
    public void The_rest_of_a_journey_may_skip_a_stop()
    {
        _timetable.Arrive(ZeroS + 90);
        _timetable.Replace(new Timetable([Row(3000, 270, null)], TimeZoneInfo.Utc), ZeroS + 100);

        Assert.Equal([90, 270], ArrivalsS);
        Assert.Equal(ZeroS + 120, _timetable.DepartureS);
    }

    [Fact]
    public void A_whole_journey_that_is_sent_again_changes_only_what_is_to_come()
    {
        _timetable.Arrive(ZeroS + 90);
        _timetable.Replace(
            new Timetable([Row(0, null, 0), Row(1000, 90, 120), Row(2000, 230, null)], TimeZoneInfo.Utc),
            ZeroS + 150
        );

        Assert.Equal([90, 230], ArrivalsS);
    }

    private static TimetableRow Row(double positionM, double? arrivalS, double? departureS) =>
        new($"{positionM}", positionM, IsStop: true)
        {
            EarliestArrival = Time(arrivalS),
            LatestArrival = Time(arrivalS),
            EarliestDeparture = Time(departureS),
            LatestDeparture = Time(departureS),
        };

    private static WrittenTime? Time(double? seconds) =>
        seconds is { } given ? WrittenTime.FromUnix(ZeroS + given) : null;

    private void Retime(double stopM, double byS) =>
        _timetable.Retime(new RetimeCommand("id", stopM, byS), ZeroS - 5, hasLeft: false);
}
