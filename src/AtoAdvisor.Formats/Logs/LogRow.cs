namespace AtoAdvisor.Formats.Logs;

/// <summary>What a logger wrote for one time, in SI. What it left out is null.</summary>
/// <param name="Line">In the file, from 1.</param>
internal readonly record struct LogRow(double TimeS, long Line)
{
    public double? PositionM { get; init; }

    public double? SpeedMps { get; init; }

    public double? LatitudeDeg { get; init; }

    public double? LongitudeDeg { get; init; }

    public double? VoltageV { get; init; }

    public double? CurrentA { get; init; }

    public double? PowerW { get; init; }

    /// <summary>A meter's running total: net, or of what was drawn if another counts what was regenerated.</summary>
    public double? EnergyJ { get; init; }

    public double? RegeneratedJ { get; init; }

    public bool HasFix => LatitudeDeg is not null && LongitudeDeg is not null;

    public bool HasMotion => PositionM is not null || SpeedMps is not null || HasFix;
}
