using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Drivers;
using AtoAdvisor.HilSim.Judging;

namespace AtoAdvisor.Tests.Simulating;

public class InstructionCountTests
{
    [Fact]
    public void Power_and_then_cruise_at_nearly_the_same_speed_are_one_instruction() =>
        Assert.Equal((1, 0, 0), Count(("power 80", "cruise 80", 2), ("cruise 78", "coast 50", 20)));

    [Fact]
    public void Coasting_is_one_instruction_whatever_its_target() =>
        Assert.Equal((1, 0, 0), Count(("coast 70", "stop 0", 2), ("coast 40", "stop 0", 2)));

    [Theory]
    [InlineData(4, 1)]
    [InlineData(5, 0)]
    public void An_instruction_is_brief_if_it_is_replaced_within_5_s(int seconds, int brief) =>
        Assert.Equal((2, brief, 0), Count(("power 80", "coast 50", seconds), ("coast 50", "stop 0", 1)));

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 0)]
    public void An_instruction_is_a_surprise_unless_it_was_announced_for_3_s(int seconds, int surprises) =>
        Assert.Equal(
            (2, 0, surprises),
            Count(("power 80", "cruise 60", 10), ("power 80", "stop 0", seconds), ("brake 0", "stop 0", 1))
        );

    /// <summary>Shows each regime and target, with what is said to come next, for so many seconds.</summary>
    private static (int Instructions, int Brief, int Surprises) Count(
        params (string Now, string Next, int Seconds)[] shown
    )
    {
        Verdict verdict = new(Railway.Valley);
        InstructionCount count = new(verdict);
        int second = 0;
        foreach ((string now, string next, int seconds) in shown)
        {
            SeenAdvice advice = new(0, "running", Regime(now), TargetMps(now), 100, 0, "B", null, 0)
            {
                NextRegime = Regime(next),
                NextTargetMps = TargetMps(next),
            };
            for (int i = 0; i < seconds; i++)
            {
                count.Show(advice, second++);
            }
        }

        return (verdict.Instructions, verdict.BriefInstructions, verdict.Surprises);

        static string Regime(string text) => text.Split(' ')[0];

        static double TargetMps(string text) => double.Parse(text.Split(' ')[1]) / 3.6;
    }
}
