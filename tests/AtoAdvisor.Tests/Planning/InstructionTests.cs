using AtoAdvisor.Core;
using AtoAdvisor.Core.Braking;
using AtoAdvisor.Core.Planning.Instructions;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Planning;

public class InstructionTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_minimum_hold_gives_fewer_phases_on_a_rolling_line_for_little_energy(int seed)
    {
        Random random = new(seed);
        (double, double)[] slopes = [.. Enumerable.Range(0, 60).Select(k => (200.0 * k, 16 * random.NextDouble() - 8))];
        Track track = Line(12_000, 100, slopes);

        Plan free = Problem(track, Regional, 520).Solve();
        Plan held = Problem(track, Regional, 520, rules: new DrivingRules { MinHoldS = 5 }).Solve();

        Assert.True(held.Phases.Count < free.Phases.Count, $"{held.Phases.Count} against {free.Phases.Count}");
        Assert.Equal(520, held.ArrivalS, 0.5);
        Assert.InRange(held.EnergyJ / free.EnergyJ, 0.998, 1.05);
    }

    [Theory]
    [InlineData(135)]
    [InlineData(150)]
    public void Fitting_moves_the_coast_until_the_time_is_kept(double dueS)
    {
        Assignment task = Task(SmallCab.Prompt, dueS);

        Fitted fitted = new SequenceFit(Tuning.Usual).Fit(task, [new(0, 20), new(1500, null)]);

        Assert.InRange(fitted.MissS, 0, 0.5);
        Assert.Equal(2, fitted.Switches.Length);
    }

    [Fact]
    public void Polishing_trades_a_long_cruise_for_a_higher_target_and_a_long_coast()
    {
        SwitchPoint[] cruising = [new(0, 55 / 3.6), new(1700, null)];
        Assignment task = Task(SmallCab.Prompt, Drive(Task(SmallCab.Prompt, dueS: 150), cruising).TimeS);

        Fitted polished = new SequenceFit(Tuning.Usual).Polish(task, cruising);

        Assert.True(polished.Switches[0].TargetMps > cruising[0].TargetMps);
        Assert.InRange(Drive(task, polished.Switches).EnergyJPerKg / Drive(task, cruising).EnergyJPerKg, 0.8, 0.97);
        Assert.InRange(polished.MissS, 0, 0.5);
    }

    [Fact]
    public void A_late_train_does_not_buy_its_last_tenths_of_a_second()
    {
        Handling atAnyCost = SmallCab.Person with { Traits = Tuning.Usual.Person with { DearestSecondShare = 100 } };
        Track shortSection = Line(500, 80);

        Drive hurried = Choose(Task(atAnyCost, dueS: 30, shortSection));
        Drive bounded = Choose(Task(SmallCab.Person, dueS: 30, shortSection));

        double savedShare = 1 - bounded.EnergyJPerKg / hurried.EnergyJPerKg;
        Assert.InRange(bounded.TimeS - hurried.TimeS, 0, 1.5);
        Assert.InRange(savedShare, 0.05, 0.4);
    }

    private static Drive Choose(Assignment task) =>
        Drive(task, new SequenceChooser(Tuning.Usual).Choose(task, null, default).Value.Switches);

    private static Drive Drive(Assignment task, SwitchPoint[] switches)
    {
        SequenceRun run = new(Tuning.Usual);
        run.Run(task.Model, task.Start, switches);
        return run.End;
    }

    private static Assignment Task(Handling handling, double dueS, Track track = null)
    {
        DrivingModel model = SmallCab.Section(handling, track, train: Regional, dueS: dueS).Model;
        Drive start = model.Motion.Place(default, Instruction.Stand);
        Tariff tariff = new(model, start, dueS, model.Section.LengthM, Tuning.Usual);
        return new Assignment(model, start, Aim.For(model.Section, default, [], Tuning.Usual), tariff);
    }
}
