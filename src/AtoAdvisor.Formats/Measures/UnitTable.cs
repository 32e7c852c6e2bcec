using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Formats.Measures;

/// <summary>Every unit that any reader understands. <c>docs/formats.md</c> lists them for users.</summary>
public static class UnitTable
{
    private const double FootM = 0.3048;
    private const double YardM = 3 * FootM;
    private const double ChainM = 22 * YardM;
    private const double MileM = 80 * ChainM;
    private const double NauticalMileM = 1852;
    private const double HourS = 3600;
    private const double PoundKg = 0.45359237;
    private const double KilogramForceN = 9.80665;
    private const double HorsepowerW = 550 * FootM * PoundKg * KilogramForceN;

    public static Unit Metre { get; } = new("m", 1, "metre", "metres", "meter", "meters", "米");

    public static Unit Kilometre { get; } =
        new(
            "km",
            value => Math.Round(1e3 * value, 9),
            "kilometre",
            "kilometres",
            "kilometer",
            "kilometers",
            "千米",
            "公里"
        );

    public static Unit Foot { get; } = new("ft", FootM, "foot", "feet") { IsImperial = true };

    public static Unit Yard { get; } = new("yd", YardM, "yds", "yard", "yards") { IsImperial = true };

    public static Unit Chain { get; } = new("ch", ChainM, "chain", "chains") { IsImperial = true };

    public static Unit Mile { get; } = new("mi", MileM, "mile", "miles", "milepost") { IsImperial = true };

    /// <summary>Metres that were written like K12+400, and so can only be a place on the line.</summary>
    public static Unit KilometrePost { get; } = new("m", 1);

    public static Unit Kmh { get; } =
        new("km/h", Units.FromKmh, "kmh", "kph", "kmph", "km/hr", "千米/小时", "公里/小时");

    public static Unit Mph { get; } = new("mph", MileM / HourS, "mi/h", "miles per hour") { IsImperial = true };

    public static Unit PoundForce { get; } = new("lbf", PoundKg * KilogramForceN) { IsImperial = true };

    public static Unit Permil { get; } = new("permil", 1e-3, "‰", "per mille", "promille", "o/oo", "mm/m", "m/km");

    public static Unit Percent { get; } = new("%", 0.01, "percent", "per cent");

    /// <summary>0 stands for level track.</summary>
    public static Unit OneIn { get; } =
        new("1 in", run => run == 0 ? 0 : 1 / run, "one in", "1 in n", "1 in x", "1:n", "1:x", "1:", "1/n", "1/x");

    public static Quantity Length { get; } =
        new(
            Metre,
            Kilometre,
            new Unit("cm", 0.01),
            new Unit("mm", 1e-3),
            Foot,
            Yard,
            Chain,
            Mile,
            MilesAnd("miles.chains", places: 2, ChainM, "mi.ch", "m.ch", "m.c", "miles and chains", "miles/chains"),
            MilesAnd("miles.yards", places: 4, YardM, "mi.yd", "m.yd", "m.y", "miles and yards", "miles/yards")
        )
        {
            Notation = Notations.Chainage,
        };

    public static Quantity Speed { get; } =
        new(
            Kmh,
            new Unit("m/s", 1, "ms", "mps"),
            Mph,
            new Unit("ft/s", FootM) { IsImperial = true },
            new Unit("knots", NauticalMileM / HourS, "knot", "kn", "kt", "kts")
        );

    public static Quantity Slope { get; } = new(Permil, Percent, OneIn) { Notation = Notations.Gradient };

    public static Quantity Area { get; } = new(new Unit("m^2", 1, "sq m"), new Unit("ft^2", FootM * FootM, "sq ft"));

    public static Quantity Angle { get; } = new(new Unit("deg", 1, "°", "degrees"));

    public static Quantity Time { get; } =
        new(
            new Unit("s", 1, "sec", "seconds"),
            new Unit("ms", 1e-3),
            new Unit("min", 60, "minutes"),
            new Unit("h", HourS, "hours")
        );

    public static Quantity Mass { get; } =
        new(new Unit("kg", 1), new Unit("t", 1e3, "tonne", "tonnes"), new Unit("lb", PoundKg, "lbs"));

    public static Quantity Share { get; } = new(Percent, new Unit("-", 1));

    public static Quantity Acceleration { get; } =
        new(
            new Unit("m/s^2", 1),
            new Unit("km/h/s", Kmh.ToSi(1)),
            new Unit("mph/s", Mph.ToSi(1), "mphps"),
            new Unit("ft/s^2", FootM)
        );

    public static Quantity Force { get; } =
        new(new Unit("N", 1), new Unit("kN", 1e3), new Unit("daN", 10), new Unit("kgf", KilogramForceN), PoundForce);

    public static Quantity Power { get; } =
        new(new Unit("W", 1), new Unit("kW", 1e3), new Unit("MW", 1e6), new Unit("hp", HorsepowerW));

    public static Quantity Energy { get; } =
        new(
            new Unit("kWh", Units.JoulesPerKwh),
            new Unit("MJ", 1e6),
            new Unit("Wh", HourS),
            new Unit("MWh", 1e6 * HourS)
        );

    public static Quantity Voltage { get; } = new(new Unit("V", 1), new Unit("kV", 1e3));

    public static Quantity Current { get; } = new(new Unit("A", 1), new Unit("kA", 1e3));

    public static Quantity CurveResistance { get; } = new(new Unit("N/kN*m", 1));

    /// <summary>
    /// Of the Davis coefficient of v to a power: any force, for the whole train or for each tonne or kN of it, over any
    /// speed.
    /// </summary>
    public static Quantity Resistance(int power, double massKg)
    {
        double weightKn = massKg * Units.GravityMps2 / 1e3;
        (string Symbol, double Times)[] bases = [("", 1), ("/t", massKg / 1e3), ("/kN", weightKn)];
        string exponent = power == 2 ? "^2" : "";
        (string Symbol, double Mps)[] speeds =
            power == 0 ? [("", 1)] : [.. Speed.Units.Select(unit => ($"/({unit.Symbol}){exponent}", unit.ToSi(1)))];
        IEnumerable<Unit> composed =
            from basis in bases
            from force in Force.Units
            from speed in speeds
            select new Unit(
                force.Symbol + basis.Symbol + speed.Symbol,
                force.ToSi(basis.Times) / Math.Pow(speed.Mps, power)
            );
        Unit[] inBaseUnits = power switch
        {
            1 => [new Unit("kg/s", 1, "N*s/m")],
            2 => [new Unit("kg/m", 1, "N*s^2/m^2")],
            _ => [],
        };
        return new Quantity([.. composed, .. inBaseUnits]);
    }

    /// <summary>Kilometres and miles, in which chainage has decimals.</summary>
    internal static bool IsLong(Unit? length) => length?.ToSi(1) >= Kilometre.ToSi(1);

    /// <summary>The digits after the point count a smaller unit: 12.40 is 12 miles and 40 chains.</summary>
    private static Unit MilesAnd(string symbol, int places, double smallM, params string[] aliases)
    {
        return new Unit(symbol, ToMetres, aliases) { IsImperial = true };

        double ToMetres(double value) =>
            Math.Truncate(value) * MileM + Math.Round(value % 1 * Math.Pow(10, places), 4) * smallM;
    }
}
