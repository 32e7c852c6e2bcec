namespace AtoAdvisor.Core.Model;

/// <summary>Everything inside is SI; these convert at the edges.</summary>
public static class Units
{
    public const double GravityMps2 = 9.81;
    public const double KmhPerMps = 3.6;
    public const double JoulesPerKwh = 3.6e6;

    public static double ToKmh(double speedMps) => speedMps * KmhPerMps;

    public static double FromKmh(double speedKmh) => speedKmh / KmhPerMps;

    public static double ToKwh(double energyJ) => energyJ / JoulesPerKwh;
}
