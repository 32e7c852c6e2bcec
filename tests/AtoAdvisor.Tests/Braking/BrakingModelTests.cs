using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning.Instructions;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Braking;

public class BrakingModelTests
{
    [Fact]
    public void The_four_places_before_a_stop_follow_from_the_rates_and_the_lead()
    {
        BrakingModel model = Section(Person).Braking;

        BrakingPlaces places = model.PlacesOf(model.Stop, speedMps: 20);

        Assert.Equal(200, 2000 - places.WarningM, 0.01);
        Assert.Equal(200 / 0.9, 2000 - places.GuidanceM, 0.01);
        Assert.Equal(200 + 5 * 20, 2000 - places.CueM, 0.01);
        Assert.True(places.GuidanceM - places.IndicationM >= 8 * 20);
    }

    [Fact]
    public void A_gentle_driver_is_cued_their_reaction_before_their_own_curve()
    {
        BrakingModel model = Section(Person with { OwnBrakeShare = 0.5 }).Braking;

        Assert.Equal(200 / 0.5 + 2 * 20, 2000 - model.PlacesOf(model.Stop, 20).CueM, 0.01);
    }

    [Fact]
    public void A_signal_has_a_lead_of_its_own_and_is_stopped_short_of()
    {
        BrakingModel model = Section(Person with { LeadS = 3 }, signal: new Signal(1000, null)).Braking;

        Assert.Equal(995, model.Stop.AtM);
        Assert.Equal(200 + 5 * 20, 995 - model.PlacesOf(model.Stop, 20).CueM, 0.01);
    }

    [Fact]
    public void The_plan_brakes_one_reaction_after_the_cue_and_supervision_follows_just_behind_that()
    {
        var section = Section(Person);
        var holding = Shown(Instruction.Speed(20), new TrainState(500, 20, 0), Regime.Cruise);

        Given braking = Assert.Single(Ahead(section, holding, new TrainState(1000, 20, 25)).Plan.Shown.Given.ToArray());

        Assert.Equal(1700 + 2 * 20, braking.Start.DistanceM, 0.2);
        Assert.Null(section.Braking.FindOverdue(Prospect.Holding(1704, 20)));
        Assert.NotNull(section.Braking.FindOverdue(Prospect.Holding(1706, 20)));
    }

    [Fact]
    public void A_train_that_is_still_gaining_speed_is_cued_sooner()
    {
        BrakingModel model = Section(Person).Braking;
        TrainState now = new(1750, 15, 0);

        Assert.Null(model.FindOverdue(new Prospect(now, AccelerationMps2: 0, 15)));
        Assert.NotNull(model.FindOverdue(new Prospect(now, AccelerationMps2: 1, LevelsAtMps: 20)));
    }

    [Fact]
    public void The_mean_of_a_ceiling_is_weighted_by_time()
    {
        Track track = Level with { SpeedLimitsMps = Railway.LimitsKmh((0, 73), (1000, 37)) };

        SpeedCeiling ceiling = Section(Person, track).Braking.Ceiling;

        Assert.Equal(2000 / (1000 / 20.0 + 1000 / 10.0), ceiling.MeanMps, 0.05);
    }

    [Fact]
    public void A_limit_begins_early_by_the_doubt_and_ends_late_by_that_and_the_reaction()
    {
        Track track = Level with { SpeedLimitsMps = Railway.LimitsKmh((0, 73), (800, 37), (1000, 73)) };

        SpeedCeiling ceiling = Section(Person with { DoubtM = 6 }, track).Braking.Ceiling;

        Assert.Equal([-1, 794, 1000 + 6 + 2 * 10], ceiling.FromM.ToArray().Select(atM => Math.Round(atM, 6)));
        Assert.Equal([20, 10, 20], ceiling.TopsMps.ToArray().Select(mps => Math.Round(mps, 6)));
    }

    [Fact]
    public void Brakes_of_one_strength_that_are_cued_in_time_need_no_stage()
    {
        BrakingModel model = Section(Prompt with { StageSavesS = 0.2 }).Braking;

        Assert.Null(model.FindFirstStage(model.Stop, new TrainState(model.PlacesOf(model.Stop, 20).CueM, 20, 0)));
    }

    [Fact]
    public void Brakes_that_are_weak_at_speed_are_used_in_stages_that_end_on_the_curve()
    {
        Train weak = Railway.Ideal with { FrictionBrakeN = 0, RegenerativeBrake = new ForceEnvelope(1e5, 7e5) };
        BrakingModel model = Section(Prompt with { StageSavesS = 2 }, train: weak).Braking;

        TrainState end = model
            .FindFirstStage(model.Stop, new TrainState(model.PlacesOf(model.Stop, 20).CueM, 20, 0))
            .Value;

        Assert.Equal(0, Math.Round(3.6 * end.SpeedMps, 6) % 10);
        Assert.InRange(end.SpeedMps, 7, 15);
        Assert.Equal(model.PlacesOf(model.Stop, end.SpeedMps).GuidanceM, end.DistanceM, 0.01);
    }

    [Theory]
    [InlineData(1900)]
    [InlineData(1860)]
    [InlineData(1830)]
    [InlineData(1780)]
    public void No_stage_is_too_fast_for_a_limit_just_before_the_stop(double limitFromM)
    {
        var section = Section(Person with { LeadS = 7, StageSavesS = 0.1 }, WithLimit(limitFromM, 45));
        var holding = Shown(Instruction.Speed(20), new TrainState(500, 20, 0), Regime.Cruise);

        RunRow[] rows = Ahead(section, holding, new TrainState(1000, 20, 25)).Plan.Shown.Rows.ToArray();

        Assert.Equal(2000, rows[^1].State.DistanceM, 0.01);
        Assert.All(rows.Where(row => row.State.DistanceM >= limitFromM), row =>
            Assert.InRange(3.6 * row.State.SpeedMps, 0, 45)
        );
    }
}
