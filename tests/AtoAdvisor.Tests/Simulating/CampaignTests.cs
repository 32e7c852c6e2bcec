using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Campaigns;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Scenarios;

namespace AtoAdvisor.Tests.Simulating;

public class CampaignTests
{
    [Fact]
    public void Eighteen_seeds_in_a_row_give_every_driver_with_every_kind_of_sensor() =>
        Assert.Equal(
            Enum.GetValues<DriverKind>().Length * Enum.GetValues<SensorKind>().Length,
            Enumerable.Range(40, 18).Select(Draw).DistinctBy(drawn => (drawn.Driver, drawn.Sensors)).Count()
        );

    [Fact]
    public void A_campaign_meets_every_line_and_every_fault_of_a_sensor()
    {
        Scenario[] drawn = [.. Enumerable.Range(1, 150).Select(Draw)];

        Assert.Equal(
            BundledLines.All.Count + GeneratedLines.Kinds.Count,
            drawn.DistinctBy(each => each.Track.Name).Count()
        );
        Assert.Equal(
            [Happening.Ignore, Happening.Garbage, Happening.NoRegeneration],
            Enum.GetValues<Happening>().Except(drawn.SelectMany(each => each.Events).Select(each => each.What))
        );
    }

    [Fact]
    public void A_seed_gives_the_same_journey_each_time()
    {
        Verdict[] twice = Campaign.Run(2, _ => Draw(14), _ => { });

        Assert.Equal(twice[0].EnergyJ, twice[1].EnergyJ);
    }

    [Fact]
    public void An_advisor_that_never_advises_passes_no_random_journey() =>
        Assert.All(Enumerable.Range(1, 30).Select(Draw), drawn =>
            Assert.NotEmpty(new Simulation(drawn, WrongAdvisors.Silent(drawn)).Run().Failures)
        );

    [Fact]
    public void Stops_that_a_train_never_gets_to_count_as_missed()
    {
        WrongAdvisors.Tampered waiting = new(Railway.Valley)
        {
            Advice = advice => advice.Stop == "Stone Bridge" ? advice with { State = "standing" } : advice,
        };

        Tally tally = new([new Simulation(Railway.Valley, waiting).Run()]);

        Assert.Equal((5, 2, 3), (tally.Arrivals, tally.Kept, tally.Missed));
    }

    private static Scenario Draw(int seed) => Campaign.Draw(Campaign.DrawLine(seed, []), seed, 0.95, 1.05);
}
