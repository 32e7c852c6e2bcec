using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Advising.Cab;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Planning.Instructions;
using AtoAdvisor.Core.Planning.Tables;
using static AtoAdvisor.Tests.Support.SmallCab;

namespace AtoAdvisor.Tests.Advising.Cab;

public class SequenceKeeperTests
{
    private static readonly SectionAhead Open = Section(Prompt, train: Railway.Regional);
    private readonly Manual _source = new();
    private readonly SequenceKeeper _keeper;

    public SequenceKeeperTests() => _keeper = new SequenceKeeper(_source, Usual);

    [Fact]
    public void Until_a_rung_answers_a_steady_speed_keeps_the_time()
    {
        DrivenPlan plan = Dwell(-30);

        Assert.Equal("supervisor", plan.Sequence.Planner);
        Assert.Equal(2, plan.Shown.Given.Length);
        Assert.Equal(150, plan.ArrivalS, 1.5);
    }

    [Fact]
    public void A_lesser_rung_serves_first_and_the_best_replaces_it()
    {
        DrivenPlan steady = Dwell(-30);
        _source.Answer(Planners.Coasting, isBest: false);
        DrivenPlan lesser = Dwell(-29.8);
        _source.Answer(Planners.Optimal, isBest: true);
        DrivenPlan best = Dwell(-29.6);

        Assert.Equal([Planners.Coasting, Planners.Optimal], [lesser.Sequence.Planner, best.Sequence.Planner]);
        Assert.Equal([1, 2, 3], [steady.Id, lesser.Id, best.Id]);
        Assert.Equal(150, lesser.ArrivalS, 1.0);
        Assert.Equal(150, best.ArrivalS, 1.0);
        Assert.True(lesser.Open.End.EnergyJPerKg < steady.Open.End.EnergyJPerKg);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(10, 2)]
    public void A_search_that_a_new_model_has_overtaken_is_made_again_only_if_it_was_slow(double tookS, int requests)
    {
        SectionAhead relaid = Section(Prompt, train: Railway.Regional) with { Change = Change.Model };
        Dwell(-30);
        _source.Answer(Planners.Optimal, isBest: true);

        _keeper.Keep(relaid, default, cue: null, -30 + tookS);
        _keeper.Keep(relaid, default, cue: null, -15);

        Assert.Equal(requests, _source.Requests);
    }

    [Theory]
    [InlineData(true, 10)]
    [InlineData(false, 0.2)]
    public void After_an_order_a_late_or_lesser_answer_does_not_replace_a_better_sequence(bool isBest, double tookS)
    {
        Dwell(-30);
        _source.Answer(Planners.Optimal, isBest: true);
        DrivenPlan chosen = Dwell(-29);
        SectionAhead ordered = Section(Prompt, train: Railway.Regional) with { Change = Change.Orders };
        Cue cue = new(chosen.Shown.Given[0].Instruction, Instruction.Stand, default, Regime.Power);
        _keeper.Keep(ordered, chosen.Open.StateAt(2), cue, 2);
        SwitchPoint[] wasteful = [new(0, 20), new(600, 10), new(1000, 20)];
        _source.Offer(chosen.Sequence with { Planner = "wasteful", Switches = wasteful }, isBest);

        DrivenPlan kept = _keeper.Keep(ordered, chosen.Open.StateAt(2 + tookS), cue, 2 + tookS).Plan;

        Assert.Equal(2, _source.Requests);
        Assert.Equal(Planners.Optimal, kept.Sequence.Planner);
    }

    [Fact]
    public void A_sample_between_two_drives_only_looks_the_run_up()
    {
        DrivenPlan first = Dwell(-30);

        Assert.Same(first, Dwell(-29.4));
        Assert.NotSame(first, Dwell(-29));
    }

    [Theory]
    [InlineData(1.5, 1)]
    [InlineData(25, 2)]
    public void A_small_delay_is_fitted_and_a_large_one_asks_for_another_sequence(double lateS, int requests)
    {
        Dwell(-30);
        _source.Answer(Planners.Optimal, isBest: true);
        DrivenPlan chosen = Dwell(-29);
        TrainState late = chosen.Open.StateAt(5) with { TimeS = 5 + lateS };
        Cue cue = new(chosen.Shown.Given[0].Instruction, Instruction.Stand, default, Regime.Power);

        DrivenPlan fitted = _keeper.Keep(Open, late, cue, late.TimeS).Plan;

        Assert.Equal(requests, _source.Requests);
        Assert.Equal(chosen.Id, fitted.Id);
        Assert.Equal(requests == 1, Math.Abs(fitted.ArrivalS - 150) < 1);
    }

    [Fact]
    public void A_source_that_fails_is_asked_a_few_times_a_minute()
    {
        for (int tenth = 0; tenth < 600; tenth++)
        {
            _source.Fail();
            Dwell(tenth / 10.0 - 100);
        }

        Assert.InRange(_source.Requests, 5, 8);
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData(100.0, false)]
    public void The_run_that_is_shown_halts_at_a_signal_unless_it_can_meet_it_as_it_clears(double? clearsS, bool halts)
    {
        SectionAhead red = Section(Prompt, signal: new Signal(1000, clearsS), train: Railway.Regional, dueS: 180);
        _keeper.Keep(red, default, null, -30);
        _source.Answer(Planners.Optimal, isBest: true);

        DrivenPlan plan = _keeper.Keep(red, default, null, -29).Plan;

        Assert.Equal(halts ? 995 : 2000, plan.Shown.End.DistanceM, 0.01);
    }

    [Fact]
    public void A_section_is_laid_again_only_when_something_has_changed()
    {
        SectionKeeper sections = new(AdvisorSetup.UsualRules, Usual);
        WorkingRoute route = RouteOf(Level);
        SectionAhead first = sections.Update(route, Change.Section, null, Person, default);
        TrainState later = new(1500, 20, 90);

        Assert.Same(first, sections.Update(route, Change.None, null, Person, later));
        Assert.Equal(Change.Model, sections.Update(route, Change.None, null, Person with { LeadS = 3 }, later).Change);
        Assert.Equal(90, sections.Update(route, Change.None, new Signal(1900, null), Person, later).OrdersS);
    }

    private DrivenPlan Dwell(double nowS) => _keeper.Keep(Open, default, cue: null, nowS).Plan;

    private sealed class Manual : ISequenceSource
    {
        private SequenceRequest _request;
        private SequenceOffer _offer;

        public int Requests { get; private set; }

        public void Request(SequenceRequest request)
        {
            _request = request;
            Requests++;
        }

        public SequenceOffer Take() => Interlocked.Exchange(ref _offer, null);

        public void Answer(string planner, bool isBest) =>
            Offer(_request.Instruct(_request.Problem.Solve(Planners.Create(planner, new LineTables()))), isBest);

        public void Offer(Sequence sequence, bool isBest) => _offer = new SequenceOffer(sequence, isBest, isBest);

        public void Fail() => _offer = new SequenceOffer(null, IsBest: false);
    }
}
