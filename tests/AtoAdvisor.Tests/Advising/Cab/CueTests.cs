using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Supervision;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Advising.Cab;

public class CueTests
{
    private static readonly SectionAhead Open = Section(Person);
    private static readonly Cue Holding = Shown(Instruction.Speed(20), new TrainState(300, 20, 25), Regime.Cruise);
    private static readonly SwitchPoint CoastAt1000 = new(1000, Instruction.Coast);

    [Theory]
    [InlineData(955, Regime.Cruise)]
    [InlineData(960, Regime.Coast)]
    public void An_instruction_is_shown_the_reaction_before_its_place(double atM, Regime shown) =>
        Assert.Equal(shown, Advance(AnnouncedSince(50), new TrainState(atM, 20, 58)).Regime);

    [Fact]
    public void One_that_is_given_by_choice_waits_until_it_has_been_announced()
    {
        TrainState now = new(960, 20, 58);

        Assert.Equal(Regime.Cruise, Advance(Holding, now).Regime);
        Assert.Equal(Regime.Cruise, Advance(AnnouncedSince(56), now).Regime);
    }

    [Fact]
    public void What_is_shown_stands_for_the_minimum_hold()
    {
        Cue fresh = AnnouncedSince(50) with { Since = new TrainState(880, 20, 54) };

        Assert.Equal(Regime.Cruise, Advance(fresh, new TrainState(960, 20, 58)).Regime);
        Assert.Equal(Regime.Coast, Advance(fresh, new TrainState(990, 20, 59.5)).Regime);
    }

    [Fact]
    public void Nothing_is_shown_by_choice_while_better_instructions_are_about_to_come()
    {
        TrainState now = new(960, 20, 58);
        Outlook provisional = Ahead(Open, AnnouncedSince(50), now, CoastAt1000) with { IsProvisional = true };

        Assert.Equal(Regime.Cruise, new CueRules(Open, now, Usual).Advance(AnnouncedSince(50), provisional).Regime);
    }

    [Fact]
    public void A_new_order_may_end_a_braking_within_the_minimum_hold()
    {
        TrainState now = new(960, 20, 58);
        Cue slowing = Shown(Instruction.Slow(10, 1200), now with { TimeS = 57 }, Regime.Brake);

        Assert.True(slowing.StandsUntilS(58, Open, now, Usual) > 60);
        Assert.True(slowing.StandsUntilS(58, Open with { OrdersS = 58 }, now, Usual) < 58);
    }

    [Fact]
    public void A_braking_waits_for_neither()
    {
        Cue fresh = Holding with { Since = new TrainState(1680, 20, 94) };

        Assert.Equal(Instruction.Brake(0, 2000), Advance(fresh, new TrainState(1701, 20, 95)).Instruction);
    }

    [Fact]
    public void A_halt_for_a_signal_is_lifted_when_that_has_cleared()
    {
        Cue halt = Shown(Instruction.Brake(0, 995), new TrainState(700, 20, 45), Regime.Brake);
        TrainState now = new(850, 15, 53);

        Assert.True(new CueRules(Section(Person, signal: new Signal(1000, null)), now, Usual).Carry(halt).IsHalt);
        Assert.True(new CueRules(Open, now, Usual).Carry(halt).IsLifted);
    }

    [Fact]
    public void A_train_that_stands_short_of_its_stop_has_no_cue_and_one_at_a_signal_is_held()
    {
        Cue halt = Shown(Instruction.Brake(0, 2000), new TrainState(1700, 20, 95), Regime.Brake);
        SectionAhead red = Section(Person, signal: new Signal(1000, null));

        Assert.Null(new CueRules(Open, new TrainState(1950, 0, 120), Usual).Carry(halt));
        Assert.True(new CueRules(red, new TrainState(990, 0, 80), Usual).Carry(null).IsHalt);
    }

    [Fact]
    public void A_stop_by_eye_is_shown_as_coasting_until_there_is_a_warning()
    {
        SectionAhead byEye = Section(Person with { StopsByEye = true });
        TrainState now = new(1745, 20, 97);
        CueRules rules = new(byEye, now, Usual);

        Cue cue = rules.Advance(Holding, Ahead(byEye, Holding, now));

        Assert.Equal((true, Regime.Coast), (cue.IsHalt, cue.Regime));
        Assert.Equal(Regime.Brake, rules.Obey(cue, new Supervised(SupervisionState.Warning)).Regime);
    }

    [Fact]
    public void The_next_instruction_is_counted_down_to_where_it_will_be_shown()
    {
        TrainState now = new(760, 20, 48);

        var said = Announcement.Of(
            Holding,
            now,
            Ahead(Open, Holding, now, CoastAt1000),
            new CueRules(Open, now, Usual),
            Usual
        );

        Assert.Equal(Regime.Coast, said.Next.Regime);
        Assert.Equal(200, said.Next.InM, 0.01);
        Assert.Equal(10, said.Next.InS, 0.01);
        Assert.Equal(48, said.Announced.Value.SinceS);
    }

    [Fact]
    public void A_braking_is_announced_from_its_indication()
    {
        double indicationM = Open.Braking.PlacesOf(Open.Braking.Stop, 20).IndicationM;
        Cue gaining = Holding with { Regime = Regime.Power };
        TrainState now = new(indicationM + 1, 20, 80);

        var said = Announcement.Of(gaining, now, Ahead(Open, gaining, now), new CueRules(Open, now, Usual), Usual);

        Assert.Equal(Regime.Brake, said.Next.Regime);
    }

    [Fact]
    public void A_forecast_speed_near_a_half_does_not_flicker_but_a_new_target_shows()
    {
        SteadyKmh steady = new();

        double[] shownKmh =
        [
            .. new[] { 73.4, 73.6, 73.4, 73.7, 74, 73 }.Select(kmh => Math.Round(3.6 * steady.Round(kmh / 3.6), 6)),
        ];

        Assert.Equal([73, 73, 73, 73, 74, 73], shownKmh);
    }

    private static Cue AnnouncedSince(double sinceS) =>
        Holding.Announcing(new Announced(Instruction.Coast, Regime.Coast, sinceS));

    private static Cue Advance(Cue cue, TrainState now) =>
        new CueRules(Open, now, Usual).Advance(cue, Ahead(Open, cue, now, now.DistanceM < 1000 ? [CoastAt1000] : []));
}
