using AtoAdvisor.HilSim;
using AtoAdvisor.Studies.Proof.Statistics;

namespace AtoAdvisor.Tests.Proof;

public sealed class ContrastTests
{
    [Fact]
    public void With_one_run_a_day_the_interval_is_Welchs()
    {
        // The dark days agree, so this is Student's interval for three values: 4.303 times 1 over the root of 3.
        SavingEstimate found = Contrast.Of([
            Run(0, true, 100),
            Run(1, true, 100),
            Run(2, false, 89),
            Run(3, false, 90),
            Run(4, false, 91),
        ]);

        Assert.Equal(0.10, found.Share, 1e-9);
        Assert.Equal(0.04303 / Math.Sqrt(3), found.HighShare - found.Share, 1e-5);
        Assert.Equal((Evidence.Thin, 5), (found.Evidence, found.RunsNeeded));
    }

    [Fact]
    public void Many_runs_of_one_dark_day_and_one_lit_day_prove_nothing()
    {
        SavingEstimate found = Contrast.Of([
            .. Enumerable.Repeat(Run(0, true, 100), 50),
            .. Enumerable.Repeat(Run(1, false, 80), 50),
        ]);

        Assert.Equal((Evidence.Thin, -1, 1), (found.Evidence, found.LowShare, found.HighShare));
        Assert.Equal(8 * 50, found.RunsNeeded);
    }

    [Fact]
    public void A_section_that_the_model_flatters_saves_nothing_by_being_lit_more_often()
    {
        Cell[] cells =
        [
            Run(0, true, 100),
            Run(0, true, 100),
            Run(0, true, 70, stratum: 1),
            Run(1, false, 100),
            Run(1, false, 70, stratum: 1),
            Run(1, false, 70, stratum: 1),
            Run(1, false, 10, stratum: 2),
        ];

        SavingEstimate found = Contrast.Of(cells);

        Assert.Equal(0, found.Share, 1e-9);
        Assert.Equal(3, found.LitRuns);
        Assert.Null(Contrast.Of([Run(0, true, 100), Run(1, false, 70, stratum: 1)]));
    }

    [Theory]
    [InlineData(0, 4, 4)]
    [InlineData(0.06, 3, 12)]
    [InlineData(0.06, 20, 20)]
    public void The_interval_holds_the_truth_95_times_in_100_though_the_runs_of_a_day_err_together(
        double truth,
        int darkDays,
        int litDays
    )
    {
        const int Trials = 600;
        Dice dice = new(seed: 1, "trials");

        int held = Enumerable
            .Range(0, Trials)
            .Select(_ => Contrast.Of([.. Trial(dice, truth, darkDays, litDays)]))
            .Count(found => found.LowShare <= truth && truth <= found.HighShare);

        // Three standard errors of such a count.
        Assert.InRange((double)held / Trials, 0.95 - 0.027, 0.95 + 0.027);
    }

    [Fact]
    public void The_runs_that_are_asked_for_mostly_settle_it()
    {
        const int Days = 6;
        Dice dice = new(seed: 2, "trials");
        SavingEstimate[] thin =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(_ => Contrast.Of([.. Trial(dice, 0.02, Days, Days)]))
                .Where(found => found.Evidence == Evidence.Thin),
        ];

        int settled = thin.Count(found =>
        {
            int days = Days + Days * found.RunsNeeded / (found.DarkRuns + found.LitRuns);
            return Contrast.Of([.. Trial(dice, 0.02, days, days)]).Evidence == Evidence.Saving;
        });

        Assert.True(thin.Length > 30 && settled > 0.55 * thin.Length, $"{settled} of {thin.Length}");
    }

    private static IEnumerable<Cell> Trial(Dice dice, double truth, int darkDays, int litDays) =>
        from day in Enumerable.Range(0, darkDays + litDays)
        let dayShare = (day < darkDays ? 1 : 1 - truth) + dice.Normal(0.03)
        from run in Enumerable.Range(0, dice.Whole(8, 24))
        select Run(day, day < darkDays, 100 * (dayShare + dice.Normal(0.02)), stratum: run % 4);

    private static Cell Run(int day, bool isDark, double usedJ, int stratum = 0) =>
        new(stratum, day, isDark, new EnergySums(1, usedJ, SteadyJ: 100, SizeJ: 100));
}
