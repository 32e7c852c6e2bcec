using AtoAdvisor.Core.Model;
using AtoAdvisor.Studies.Analysis;

namespace AtoAdvisor.Cli.Reports;

/// <summary>A sum over the sections that have the figure.</summary>
internal sealed record Total(double? Value, int Counted);

/// <summary>A replay's figures. They are rounded before they are summed, so that what is shown adds up.</summary>
internal sealed class ReplayTotals(IReadOnlyList<LoggedSection> sections, int decimals)
{
    public Total TimeS => Sum(SecondsOf);

    public Total MeasuredKwh => Sum(section => Kwh(section.MeasuredJ));

    public Total ModelKwh => Sum(section => Kwh(section.ModelJ));

    public Total OptimalKwh => Sum(section => Kwh(section.OptimalJ));

    public Total SavableKwh => Sum(SavableOf);

    public Total ReachableKwh => Sum(ReachableOf);

    public double? Kwh(double? energyJ) => energyJ is { } known ? Math.Round(Units.ToKwh(known), decimals) : null;

    public double? SecondsOf(LoggedSection section) => Math.Round(section.TimeS, decimals / 2);

    /// <summary>The model's energy less the optimum, since both are free of the meter's error.</summary>
    public double? SavableOf(LoggedSection section) => Kwh(section.ModelJ) - Kwh(section.OptimalJ);

    /// <summary>What the advice would really save a person, as <c>ato savings --log</c> has it.</summary>
    public double? ReachableOf(LoggedSection section) => Kwh(section.FileJ - section.AdvisedJ);

    private Total Sum(Func<LoggedSection, double?> figure)
    {
        double[] known = [.. sections.Select(figure).OfType<double>()];
        return new Total(known.Length > 0 ? known.Sum() : null, known.Length);
    }
}
