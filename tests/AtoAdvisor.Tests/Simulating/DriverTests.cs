using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Simulating;

public class DriverTests
{
    private static readonly Scenario Experienced = Valley with { Driver = DriverKind.Experienced };

    [Fact]
    public void An_experienced_driver_leaves_as_the_countdown_ends_and_a_person_after_their_reaction()
    {
        Assert.InRange(FirstMoveS(Experienced), 0, 1);
        Assert.InRange(FirstMoveS(Valley with { Driver = DriverKind.Person }), 2, 2.6);

        static double FirstMoveS(Scenario scenario) =>
            Watched(scenario, advice => advice).First(point => point.SpeedMps > 0).TimeS;
    }

    [Fact]
    public void An_experienced_driver_takes_from_1_to_3_s_to_react_and_not_always_the_same()
    {
        double[] reactionsS = [.. Enumerable.Range(1, 8).Select(ReactionS)];

        Assert.All(reactionsS, reactionS => Assert.InRange(reactionS, 1, 3.6));
        Assert.True(reactionsS.Max() - reactionsS.Min() > 1);

        static double ReactionS(int seed)
        {
            List<TracePoint> points = Watched(Experienced with { Seed = seed }, advice =>
                Cruise(advice, advice.TimeS < ValleyDepartureS + 30 ? 30 : 60)
            );
            return points
                    .Zip(points.Skip(1))
                    .First(pair => pair.First.TimeS >= 30 && pair.Second.SpeedMps > pair.First.SpeedMps + 0.04)
                    .First.TimeS - 30;
        }
    }

    [Fact]
    public void An_experienced_driver_holds_a_speed_to_about_1_kmh()
    {
        double[] errorsKmh =
        [
            .. Watched(Experienced, advice => Cruise(advice, 30))
                .Where(point => point.TravelledM is > 1800 and < 4100)
                .Select(point => 3.6 * point.SpeedMps - 30),
        ];

        Assert.InRange(Math.Sqrt(errorsKmh.Average(error => error * error)), 0.3, 1);
    }

    [Fact]
    public void An_experienced_driver_brakes_by_eye_where_a_person_who_is_not_told_to_does_not()
    {
        Assert.Empty(
            NeverToldToBrake(DriverKind.Experienced)
                .Intersect([FailureCause.Overspeed, FailureCause.OffTheMark, FailureCause.StopNotReached])
        );
        Assert.Contains(FailureCause.Overspeed, NeverToldToBrake(DriverKind.Person));

        static FailureCause[] NeverToldToBrake(DriverKind driver)
        {
            Scenario scenario = Valley with
            {
                Driver = driver,
                Expect = new() { MostOverspeedKmh = 0, MostStopErrorM = 0.3 },
            };
            WrongAdvisors.Tampered advisor = new(scenario) { Advice = advice => Cruise(advice, 120) };
            return new Simulation(scenario, advisor).Run().Causes();
        }
    }

    [Fact]
    public void Each_experienced_driver_brakes_at_a_rate_of_their_own()
    {
        double[] ratesMps2 = [.. Enumerable.Range(1, 6).Select(RateMps2)];

        Assert.All(ratesMps2, rateMps2 => Assert.InRange(rateMps2, 0.68, 0.82));
        Assert.True(ratesMps2.Max() - ratesMps2.Min() > 0.03);

        static double RateMps2(int seed)
        {
            TracePoint braking = Watched(Experienced with { Seed = seed }, advice => Cruise(advice, 70))
                .First(point => point.TravelledM > 1550);
            return braking.SpeedMps * braking.SpeedMps / (2 * (1650 - braking.TravelledM));
        }
    }

    [Fact]
    public void The_steady_driver_takes_the_same_times_and_lets_the_train_roll_downhill()
    {
        Verdict advised = Valley.Drive().Verdict;

        Verdict steady = SteadyDriving.Run(advised);

        Assert.Empty(steady.Failures);
        Assert.All(steady.Arrivals.Zip(advised.Arrivals), pair =>
            Assert.Equal(pair.Second.RunningS, pair.First.RunningS, 0.2)
        );
        Assert.True(SpeedAtMps(6600) > SpeedAtMps(4700) + 5);

        double SpeedAtMps(double travelledM) => steady.Trace.First(point => point.TravelledM > travelledM).SpeedMps;
    }

    private static SeenAdvice Cruise(SeenAdvice advice, double speedKmh) =>
        advice with
        {
            Regime = "cruise",
            TargetMps = speedKmh / 3.6,
        };

    private static List<TracePoint> Watched(Scenario scenario, Func<SeenAdvice, SeenAdvice> change)
    {
        List<TracePoint> points = [];
        new Simulation(scenario, new WrongAdvisors.Tampered(scenario) { Advice = change })
        {
            Watcher = (point, _) => points.Add(point),
        }.Run();
        return points;
    }
}
