using AtoAdvisor.Core;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Links;
using AtoAdvisor.HilSim.Physics;
using AtoAdvisor.HilSim.Scenarios;
using static AtoAdvisor.Tests.Support.Railway;

namespace AtoAdvisor.Tests.Estimation;

public class LearningTests
{
    public static TheoryData<string> Faults =>
        [
            "dead meter",
            "stuck meter",
            "meter three times too high",
            "wheel slip",
            "no regeneration",
            "line voltage lost",
        ];

    private static (LearnedModel Model, List<double> MassesKg) Learn(
        Scenario scenario,
        Func<Sample, Sample> spoil = null
    )
    {
        List<double> massesKg = [];
        (MotionEstimator estimator, TrainLearner learner) = (
            new(scenario.Track),
            new(scenario.Track, scenario.Train, LearnedModel.None) { RunEnded = mass => massesKg.Add(mass.Value) }
        );
        scenario.Drive(sample => learner.Observe(sample = spoil?.Invoke(sample) ?? sample, estimator.Update(sample)));
        return (learner.Model, massesKg);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_correct_train_stays_nominal_under_noise_friction_braking_and_a_neutral_section(int seed)
    {
        (LearnedModel model, List<double> massesKg) = Learn(Valley with { Seed = seed });
        Assert.Equal(5, massesKg.Count);
        Assert.All(massesKg, massKg => Assert.Equal(150e3, massKg, 2.5e3));
        Assert.Equal(70e3, model.AuxiliaryW.Value.Value, 1e3);
        Assert.All(model.Resistance, bin => Assert.True(Math.Abs(bin.ForceN) < 3 * bin.SigmaN, $"{bin}"));
    }

    [Theory]
    [InlineData(0.85, 150e3)]
    [InlineData(1.05, 1.05 * 150e3)]
    public void Braking_counts_on_a_weighed_load_only_until_the_stop_and_never_on_a_light_one(
        double load,
        double leastKg
    )
    {
        MotionEstimator estimator = new(Valley.Track);
        TrainLearner learner = new(Valley.Track, Valley.Train, LearnedModel.None);
        LearnedTrain learned = new(learner, Valley.Train.MassKg, Tuning.Usual);
        List<double> heaviestKg = [];

        (Valley with { Load = load }).Drive(sample =>
        {
            Motion motion = estimator.Update(sample);
            learner.Observe(sample, motion);
            learned.Update(motion);
            heaviestKg.Add(learned.HeaviestKg);
        });
        learner.EndRun();
        learned.Update(default);

        Assert.InRange(heaviestKg.Min(), leastKg, 1.05 * leastKg);
        Assert.Equal(1.12 * 150e3, learned.HeaviestKg, 2e3);
    }

    [Theory]
    [InlineData(0, 0.8)]
    [InlineData(2000, 1)]
    public void A_light_load_is_planned_with_after_the_stop_only_while_the_meter_lives(double deadForS, double load)
    {
        Scenario scenario = Valley with { Load = 0.8, Events = [new(Happening.MeterDead, AtS: 125, ForS: deadForS)] };
        DirectLink link = new(scenario.Setup());
        List<double> massesKg = [];

        new Simulation(scenario, link)
        {
            Watcher = (point, _) =>
                massesKg.AddRange(point.TimeS is > 140 and < 200 ? [link.Advisor.Plan.Problem.Route.Train.MassKg] : []),
        }.Run();

        Assert.Equal(load * 150e3, massesKg[0], 3e3);
        Assert.Equal(load * 150e3, massesKg[^1], 3e3);
    }

    [Fact]
    public void Noise_in_the_speed_does_not_lower_the_learned_mass()
    {
        List<double> massesKg = Learn(Valley with { Noise = 3 }).MassesKg;

        Assert.Equal(150e3, massesKg.Average(), 2e3);
    }

    [Fact]
    public void A_force_that_has_ended_is_given_up_at_once_and_one_that_is_not_measured_lapses()
    {
        RecentSurprise ended = new();
        RecentSurprise unmeasured = new();
        foreach (double atM in new[] { 0, 80, 160, 240 })
        {
            ended.Add(4000, sigmaN: 600, atM);
            unmeasured.Add(4000, sigmaN: 600, atM);
        }

        ended.Add(100, sigmaN: 600, positionM: 320);

        Assert.Equal(100, ended.ForceN(320));
        Assert.InRange(unmeasured.ForceN(320), 3500, 4000);
        Assert.Equal(0, unmeasured.ForceN(1000));
    }

    [Fact]
    public void The_mass_is_learned_anew_after_each_stop_and_resistance_by_its_place()
    {
        (LearnedModel model, List<double> massesKg) = Learn(
            Valley with
            {
                Load = 1.2,
                Hidden = [new HiddenForce(700, 1300, 3000)],
                Events = [new(Happening.Load, AtS: 325, By: 0.9)],
            }
        );
        Assert.All(massesKg.Zip([180e3, 180e3, 135e3, 135e3, 135e3]), pair =>
            Assert.Equal(pair.Second, pair.First, 3e3)
        );
        Assert.Equal(3000, model.Extra().AlongN.At(1050), 600.0);
        Assert.Equal(0, model.Extra().AgainstN.At(1050));
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_fault_leaves_the_estimate_sound(string fault)
    {
        double? stuckW = null;
        Scenario scenario = Valley with
        {
            Load = 1.1,
            Events =
                fault == "wheel slip" ? [new(Happening.Slip, 1700, ForS: 6, By: 0.12)]
                : fault == "no regeneration" ? [new(Happening.NoRegeneration, ForS: 3000)]
                : [],
        };
        (LearnedModel model, List<double> massesKg) = Learn(scenario, sample => sample.PositionM
                is not (> 1800 and < 8000)
                ? sample
                : fault switch
                {
                    "dead meter" => sample with { LinePowerW = 0 },
                    "stuck meter" => sample with { LinePowerW = stuckW ??= sample.LinePowerW },
                    "meter three times too high" => sample with { LinePowerW = 3 * sample.LinePowerW },
                    "line voltage lost" => sample with { LineVoltageV = 0, LinePowerW = 0 },
                    _ => sample,
                });
        Assert.All(massesKg, massKg => Assert.Equal(165e3, massKg, 6e3));
        Assert.Equal(70e3, model.AuxiliaryW.Value.Value, 7e3);
        Assert.All(model.Resistance, bin => Assert.True(Math.Abs(bin.ForceN) < 3 * bin.SigmaN + 500, $"{bin}"));
    }

    [Fact]
    public void Without_a_meter_the_nominal_train_is_advised()
    {
        (HilSim.Verdict verdict, Core.Advising.Advisor advisor) = (
            Valley with
            {
                HasMeter = false,
                Load = 1.04,
                Expect = new() { MostOffS = 2 },
            }
        ).Drive();
        Assert.Empty(verdict.Failures);
        Assert.Null(advisor.Model.MassKg);
    }

    [Theory]
    [InlineData(0, 3000)]
    [InlineData(365, 0)]
    public void A_stored_map_reaches_the_planner_until_it_has_faded(double ageDays, double forceN)
    {
        LearnedModel model = LearnedModel.None with
        {
            Resistance =
            [
                new ResistanceBin(1000, 1100, Direction.Along, 3000, 200, ValleyDepartureS - 86400 * ageDays),
            ],
        };
        Core.Advising.Advisor advisor = Valley.NewAdvisor(Core.Advising.AdvisorMemory.Empty with { Model = model });
        advisor.Advise(At(-5, 0, 0));
        Assert.Equal(forceN, advisor.Plan.Problem.Route.Extra.AlongN.At(1050), 50.0);
    }
}
