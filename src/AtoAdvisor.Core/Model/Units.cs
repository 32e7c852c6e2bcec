namespace AtoAdvisor.Core.Model;

/// <summary>Everything inside is SI; these convert at the edges.</summary>
public static class Units
{
    public const double GravityMps2 = 9.81;
    public const double KmhPerMps = 3.6;
    public const double JoulesPerKwh = 3.6e6;

    // Keeps 79 km/h from becoming 78 on its way through m/s.
    private const double RoundingKmh = 1e-6;

    public static double ToKmh(double speedMps) => speedMps * KmhPerMps;

    public static double FromKmh(double speedKmh) => speedKmh / KmhPerMps;

    public static double ToKwh(double energyJ) => energyJ / JoulesPerKwh;

    internal static double WholeKmhUnder(double speedMps) => FromKmh(Math.Floor(ToKmh(speedMps) + RoundingKmh));

    internal static double NearestWholeKmh(double speedMps) => FromKmh(Math.Round(ToKmh(speedMps)));
}
