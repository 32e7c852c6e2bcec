using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Savings;

namespace AtoAdvisor.Cli.Reports.Savings;

/// <summary>A section's figures, rounded so that a table of them adds up both down and across.</summary>
internal sealed record ShownSaving(
    double RunningS,
    double Instructions,
    double FlatOutKwh,
    double SteadyKwh,
    double SavedKwh
)
{
    public double AdvisedKwh => SteadyKwh - SavedKwh;

    public static ShownSaving[] Of(IReadOnlyList<SectionSaving> sections)
    {
        double[] runningS = Column(saving => saving.RunningS, 0);
        double[] instructions = Column(saving => saving.Instructions, 1);
        double[] flatOutKwh = Column(saving => Units.ToKwh(saving.FlatOutJ), 2);
        double[] steadyKwh = Column(saving => Units.ToKwh(saving.SteadyJ), 2);
        double[] savedKwh = Column(saving => Units.ToKwh(saving.SavedJ), 2);
        return
        [
            .. sections.Select(
                (_, i) => new ShownSaving(runningS[i], instructions[i], flatOutKwh[i], steadyKwh[i], savedKwh[i])
            ),
        ];

        double[] Column(Func<Saving, double> figure, int decimals) =>
            Rounding.Parts(sections.Select(section => figure(section.Saving)), decimals);
    }

    public static ShownSaving Sum(ShownSaving[] sections) =>
        new(
            sections.Sum(section => section.RunningS),
            sections.Sum(section => section.Instructions),
            sections.Sum(section => section.FlatOutKwh),
            sections.Sum(section => section.SteadyKwh),
            sections.Sum(section => section.SavedKwh)
        );
}
