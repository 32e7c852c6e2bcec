using System.Text.Json;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.HilSim;
using AtoAdvisor.HilSim.Savings;

namespace AtoAdvisor.Cli.Demo;

internal enum DrivenBy
{
    You,
    Advised,
    Steady,
}

/// <summary>One way of driving, as far as some stop.</summary>
internal sealed record DemoScore(DrivenBy By, IReadOnlyList<Arrival> Arrivals)
{
    /// <summary>The judge's tolerance for a person.</summary>
    private const double PunctualS = 5;

    public double EnergyJ => Arrivals.Sum(arrival => arrival.EnergyJ);

    public int Timed => Delays.Count();

    public int OnTime => Delays.Count(lateS => Math.Abs(lateS) <= PunctualS);

    /// <summary>Negative if the arrival that was furthest from its time was early.</summary>
    public double WorstLateS => Delays.DefaultIfEmpty().MaxBy(Math.Abs);

    private IEnumerable<double> Delays => Arrivals.Select(arrival => arrival.LateS).OfType<double>();
}

/// <summary>The advised run beside the steady one, and beside the visitor's if they drove.</summary>
internal sealed record DemoResult(DemoScore? Visitor, DemoScore Advised, DemoScore Steady)
{
    public IEnumerable<DemoScore> Scores => Visitor is null ? [Advised, Steady] : [Visitor, Advised, Steady];

    public double? SavedPercent => Saving.PercentOf(Advised.EnergyJ, Steady.EnergyJ);

    /// <summary>What the visitor used above the advised run.</summary>
    public double? ExcessPercent => Visitor is null ? null : -Saving.PercentOf(Visitor.EnergyJ, Advised.EnergyJ);

    public static DemoResult OfAto(Verdict advised) =>
        new(
            Visitor: null,
            new DemoScore(DrivenBy.Advised, advised.Arrivals),
            new DemoScore(DrivenBy.Steady, SteadyDriving.Run(advised).Arrivals)
        );

    /// <param name="others">They have run the whole journey, and count only as far as the visitor has come.</param>
    public static DemoResult OfVisitor(Arrival[] visitor, SavingTrial others) =>
        new(
            new DemoScore(DrivenBy.You, visitor),
            new DemoScore(DrivenBy.Advised, [.. others.Advised.Arrivals.Take(visitor.Length)]),
            new DemoScore(DrivenBy.Steady, [.. others.Steady.Arrivals.Take(visitor.Length)])
        );

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteString("stop", (Visitor ?? Advised).Arrivals is [.., var last] ? last.Stop : "");
        json.Number("saving_percent", SavedPercent, 1);
        json.Number("excess_percent", ExcessPercent, 1);
        json.Objects("runs", Scores, score =>
        {
            json.Word("by", score.By);
            json.Number("energy_kwh", Units.ToKwh(score.EnergyJ), 3);
            json.WriteNumber("on_time", score.OnTime);
            json.WriteNumber("timed", score.Timed);
            json.Number("worst_late_s", score.WorstLateS, 1);
        });
    }
}
