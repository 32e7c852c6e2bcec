using AtoAdvisor.Core;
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

    [Fact]
    public void Brakes_of_one_strength_stop_the_train_in_one_braking() => Assert.Equal([0], BrakingTargetsKmh(Ideal));

    [Fact]
    public void Brakes_that_are_weak_at_speed_stop_the_train_in_stages()
    {
        Train powerLimited = Ideal with { FrictionBrakeN = 0, RegenerativeBrake = new ForceEnvelope(1e5, 7e5) };

        double[] targetsKmh = BrakingTargetsKmh(powerLimited);

        Assert.InRange(targetsKmh.Length, 2, 5);
        Assert.Equal(targetsKmh.OrderDescending(), targetsKmh);
        Assert.All(targetsKmh, kmh => Assert.Equal(0, kmh % 10));
    }

    private static double[] BrakingTargetsKmh(Train train)
    {
        PlanningProblem section = Problem(Line(12_000, 140), train);
        DrivingModel model = new(section, section.Route, new Handling(), 100, Tuning.Usual);
        return [.. model.Profile.TargetsFrom(0).ToArray().Select(target => Math.Round(3.6 * target.SpeedMps, 6))];
    }
}
