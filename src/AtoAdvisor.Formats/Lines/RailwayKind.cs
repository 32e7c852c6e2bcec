using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Formats.Lines;

/// <summary>
/// What is usual for a kind of railway. It bounds what is derived from maps, and fills what they lack.
/// </summary>
/// <param name="UsualTrain">The name of a bundled one.</param>
/// <param name="FastestKmh">No such line allows more.</param>
/// <param name="LateralMps2">What a curve may ask for: its cant takes up a part, and passengers feel the rest.</param>
/// <param name="SteepestPermil">The ruling gradient of nearly all such lines.</param>
/// <param name="UndulationM">The ground's rises and falls that are shorter than this are cut through or filled.</param>
/// <param name="ChordM">Over which curves are measured.</param>
/// <param name="WidestRadiusM">A wider curve cannot be told from straight track.</param>
internal sealed record RailwayKind(
    string Name,
    string UsualTrain,
    double UsualLimitKmh,
    double FastestKmh,
    double LateralMps2,
    double SteepestPermil,
    double UndulationM,
    double ChordM,
    double TightestRadiusM,
    double WidestRadiusM,
    double TunnelM2
)
{
    /// <summary>Times that are rounded to minutes may shorten a run by this much.</summary>
    private const double RoundingS = 60;

    public static RailwayKind Tram { get; } = new("tramway", "tram", 50, 100, 1.0, 80, 400, 20, 18, 600, 25);

    public static RailwayKind LightRail { get; } =
        new("light railway", "tram", 70, 120, 1.3, 60, 700, 40, 25, 1200, 25);

    public static RailwayKind Metro { get; } = new("metro", "metro", 80, 160, 1.5, 40, 1200, 60, 60, 2000, 20);

    public static RailwayKind Rail { get; } = new("railway", "regional", 120, 350, 1.8, 25, 2000, 100, 150, 4000, 40);

    public bool CanRun(double lengthM, double inS) => lengthM <= Units.FromKmh(FastestKmh) * (inS + RoundingS);
}
