namespace AtoAdvisor.HilSim.Drivers;

/// <summary>
/// What advice asks of a driver: to go to a speed and stay there, or to coast. So "power to 80" and then "cruise at
/// 80" are one instruction.
/// </summary>
/// <param name="SpeedMps">Null is to coast.</param>
internal readonly record struct Instruction(double? SpeedMps)
{
    // Speeds are sent to a hundredth of a km/h, so that 2 km/h apart is still the same.
    private const double SameWithinMps = 2.001 / 3.6;

    public static Instruction Stop { get; } = new(0);

    public static Instruction Of(string? regime, double targetMps) =>
        regime switch
        {
            "coast" => new Instruction(SpeedMps: null),
            "stop" => Stop,
            _ => new Instruction(targetMps),
        };

    public bool IsSameAs(Instruction other) =>
        SpeedMps is { } speedMps && other.SpeedMps is { } otherMps
            ? Math.Abs(speedMps - otherMps) <= SameWithinMps
            : this == other;
}
