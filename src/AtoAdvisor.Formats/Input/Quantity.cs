namespace AtoAdvisor.Formats.Input;

/// <summary>A kind of quantity, and the factors that take each of its units to SI.</summary>
internal sealed class Quantity(params (string Unit, double Factor)[] units)
{
    public static Quantity Length { get; } = new(("m", 1), ("km", 1e3));

    public static Quantity Area { get; } = new(("m^2", 1));

    public static Quantity Angle { get; } = new(("deg", 1));

    public static Quantity Time { get; } = new(("s", 1), ("min", 60), ("h", 3600));

    public static Quantity Mass { get; } = new(("kg", 1), ("t", 1e3));

    public static Quantity Share { get; } = new(("%", 0.01), ("-", 1));

    public static Quantity Slope { get; } = new(("permil", 1e-3), ("‰", 1e-3), ("%", 0.01));

    public static Quantity Speed { get; } = new(("km/h", 1 / 3.6), ("m/s", 1), ("mph", 0.44704));

    public static Quantity Acceleration { get; } = new(("m/s^2", 1));

    public static Quantity Force { get; } = new(("N", 1), ("kN", 1e3));

    public static Quantity Power { get; } = new(("W", 1), ("kW", 1e3), ("MW", 1e6));

    public static Quantity CurveResistance { get; } = new(("N/kN*m", 1));

    /// <summary>Of the Davis coefficient of v to the given power, also per kN of this weight.</summary>
    public static Quantity Resistance(int power, double weightN)
    {
        string square = power == 2 ? "^2" : "";
        double perKmh = Math.Pow(3.6, power);
        return power == 0
            ? new(("N", 1), ("kN", 1e3), ("N/kN", weightN / 1e3))
            : new(
                ($"N/(m/s){square}", 1),
                ($"kN/(m/s){square}", 1e3),
                ($"N/(km/h){square}", perKmh),
                ($"kN/(km/h){square}", 1e3 * perKmh),
                ($"N/kN/(km/h){square}", perKmh * weightN / 1e3)
            );
    }

    public double Factor(JsonInput unit)
    {
        string given = Spelling
            .Shorten(unit.Text())
            .Replace(" ", "", StringComparison.Ordinal)
            .Replace("²", "^2", StringComparison.Ordinal);
        foreach ((string name, double factor) in units)
        {
            if (name.Equals(given, StringComparison.OrdinalIgnoreCase))
            {
                return factor;
            }
        }

        throw unit.Fault(
            $"the unit '{given}' does not fit here. {Spelling.Suggest(given, units.Select(known => known.Unit))}"
        );
    }

    /// <summary>Reads <c>{"unit": …, "value": …}</c>.</summary>
    public double Read(JsonInput quantity) => quantity["value"].Number() * Factor(quantity["unit"]);

    /// <summary>
    /// Reads <c>{"units": {…}, "values": [[…], …]}</c> into SI. A null is NaN, and "infinity" is infinite.
    /// </summary>
    public static List<(double[] Values, JsonInput Source)> ReadRows(
        JsonInput table,
        bool allowUnbounded,
        params (string Name, Quantity Kind)[] columns
    )
    {
        double[] factors = [.. columns.Select(column => column.Kind.Factor(table["units"][column.Name]))];
        string[] names = [.. columns.Select(column => column.Name)];
        return
        [
            .. table["values"]
                .Rows()
                .Select(row =>
                    (
                        row.Cells(names)
                            .Select((cell, i) => factors[i] * Value(cell, allowUnbounded && i > 0))
                            .ToArray(),
                        row
                    )
                ),
        ];
    }

    private static double Value(JsonInput cell, bool allowUnbounded) =>
        !allowUnbounded ? cell.Number(-1e12, 1e12)
        : cell.IsNull ? double.NaN
        : cell.Text().Trim().TrimStart('-').ToLowerInvariant() is "infinity" or "inf" ? double.PositiveInfinity
        : cell.Number(-1e12, 1e12);
}
