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
}
