using AtoAdvisor.Core.Advising;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Advising;

/// <summary>What the advice says beside its instructions: why it brakes, and how late the train is.</summary>
public class BearingsTests
{
    private static readonly Scenario ByPerson = Valley with { Driver = DriverKind.Experienced };

    [Fact]
    public void A_braking_names_the_restriction_the_signal_or_the_stop_and_the_distance_to_it()
    {
        Scenario scenario = ByPerson with
        {
            Events =
            [
                Order(10, """{"id":"slow","type":"restrict","from_m":3000,"to_m":3200,"speed_kmh":30}"""),
                Order(4400, """{"id":"red","type":"authority","end_m":5500}"""),
                new(Happening.Command, AtS: 520, Command: """{"id":"green","type":"authority","end_m":null}"""),
            ],
        };

        (BrakingCause, double, double)[] reasons = Reasons(scenario);

        Assert.Contains((BrakingCause.Restriction, 3000, 30), reasons);
        Assert.Contains((BrakingCause.Signal, 5500, 0), reasons);
        Assert.Equal(
            ValleyTrack.Stops.Skip(1).Select(stop => stop.PositionM),
            reasons.Where(reason => reason.Item1 == BrakingCause.Stop).Select(reason => reason.Item2)
        );
    }

    [Fact]
    public void A_braking_into_a_permanent_limit_names_its_board_and_its_speed()
    {
        Track slowed = ValleyTrack with { SpeedLimitsMps = LimitsKmh((0, 100), (3000, 30), (3200, 100)) };

        Assert.Contains((BrakingCause.Limit, 3000, 30), Reasons(ByPerson with { Track = slowed }));
    }

    [Fact]
    public void A_train_that_is_held_at_the_platform_grows_late_and_keeps_that_lateness_once_it_has_left()
    {
        Advice[] atMillLane = [.. Follow(HeldFor(40)).Seen.Where(seen => Departure(seen)?.Stop == "Mill Lane")];
        double dueS = ValleyDepartureS + 146;

        Assert.All(atMillLane, advice => Assert.Equal(dueS, Departure(advice).DueS));
        Assert.All(atMillLane.Where(advice => advice.TimeS <= dueS + 39), advice =>
        {
            Assert.False(Departure(advice).HasLeft);
            Assert.Equal(Math.Max(advice.TimeS - dueS, 0), Departure(advice).LateS, 0.01);
        });
        Assert.True(Departure(atMillLane[^1]).HasLeft);
        Assert.InRange(Departure(atMillLane[^1]).LateS, 40, 42);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(30)]
    [InlineData(50)]
    [InlineData(300)]
    public void The_stop_that_is_named_on_leaving_late_is_the_first_that_is_reached_on_time(double heldS)
    {
        (Verdict verdict, List<Advice> seen) = Follow(HeldFor(heldS));

        Advice leaving = seen.First(advice => Departure(advice) is { Stop: "Mill Lane", HasLeft: true });
        Arrival onTime = verdict.Arrivals.Skip(1).FirstOrDefault(arrival => arrival.LateS <= 5);
        Assert.Equal(new Recovery(onTime?.Stop), leaving.Guidance.Value.Recovery);
    }

    [Fact]
    public void A_train_that_keeps_its_times_has_nothing_to_recover() =>
        Assert.All(Follow(ByPerson).Seen, advice => Assert.Null(advice.Guidance?.Recovery));

    private static Departure Departure(Advice advice) => advice.Guidance?.Departure;

    private static Scenario HeldFor(double heldS) =>
        ByPerson with
        {
            Events = [new(Happening.Hold, AtS: 145, ForS: heldS + 1)],
        };

    /// <summary>Each cause that was shown with a braking, with its position and its speed in km/h.</summary>
    private static (BrakingCause, double, double)[] Reasons(Scenario scenario) =>
        [
            .. Follow(scenario)
                .Seen.Where(advice => advice.Guidance is { Regime: Regime.Brake, Braking.InM: > 0 })
                .Select(advice => (advice.Guidance.Value.Braking, advice.Motion.Value.PositionM))
                .Select(each =>
                    (
                        each.Braking.Cause,
                        Math.Round(each.PositionM + each.Braking.InM),
                        Math.Round(3.6 * each.Braking.SpeedMps)
                    )
                )
                .Distinct(),
        ];

    private static (Verdict Verdict, List<Advice> Seen) Follow(Scenario scenario)
    {
        ListeningLink link = new(scenario.NewAdvisor(), scenario);
        return (new Simulation(scenario, link).Run(), link.Heard);
    }

    private sealed class ListeningLink(Advisor advisor, Scenario scenario) : HilSim.Links.IAdvisorLink
    {
        public List<Advice> Heard { get; } = [];

        public SeenAdvice Exchange(Core.Estimation.Sample? sample, bool expectsAnswer)
        {
            Heard.Add(advisor.Advise(sample.Value));
            return SeenAdvice.Read(AtoAdvisor.Formats.Messages.AdviceMessage.Write(Heard[^1]));
        }

        public void SendNoise(byte[] bytes) { }

        public Answer Order(string command)
        {
            byte[] message = System.Text.Encoding.UTF8.GetBytes(command);
            return advisor.Order(
                AtoAdvisor.Formats.Messages.CommandMessage.Read(message, scenario.Track, TimeZoneInfo.Utc).Command
            );
        }
    }
}
