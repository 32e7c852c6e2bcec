namespace AtoAdvisor.Core.Estimation;

/// <param name="SigmaM">The receiver's own estimate of its error.</param>
/// <param name="AgeS">How long before the sample's time the fix was taken.</param>
/// <param name="BehindFrontM">How far the antenna is behind the leading end.</param>
public readonly record struct GnssFix(
    double LatitudeDeg,
    double LongitudeDeg,
    double SigmaM = GnssFix.UsualSigmaM,
    double AgeS = 0,
    double BehindFrontM = 0
)
{
    public const double UsualSigmaM = 3;
}

/// <summary>
/// What the sensors read at one time, in Unix seconds. A reading that is missing is null, never zero.
/// </summary>
public readonly record struct Sample(double TimeS)
{
    /// <summary>The front's, on the track's axis.</summary>
    public double? PositionM { get; init; }

    public double? SpeedMps { get; init; }

    public double? LineVoltageV { get; init; }

    /// <summary>Negative in regeneration.</summary>
    public double? LinePowerW { get; init; }

    /// <summary>A log's running total of net energy, from any start. The advisor itself reads only power.</summary>
    public double? LineEnergyJ { get; init; }

    public GnssFix? Gnss { get; init; }

    public double? GnssSpeedMps { get; init; }

    /// <summary>The tachometer's running total, for the wheel diameter in the settings.</summary>
    public double? WheelM { get; init; }

    /// <summary>The front has just passed one of the position markers.</summary>
    public bool AtMarker { get; init; }

    public bool? DoorsOpen { get; init; }

    /// <summary>
    /// By how much the clock was put forward since the last sample, where the sender knows that no such time passed.
    /// </summary>
    public double ClockStepS { get; init; }
}

/// <summary>The one estimate of where the train is and how fast it runs.</summary>
/// <param name="SetAside">The sensor whose reading was not believed, or null.</param>
public readonly record struct Motion(
    double TimeS,
    double PositionM,
    double PositionSigmaM,
    double SpeedMps,
    double SpeedSigmaMps,
    double AccelerationMps2,
    Model.Direction Direction,
    bool IsAtRest,
    string? SetAside
)
{
    /// <summary>
    /// How long a train that counts as at rest may yet creep on, too slowly for its sensors to be sure.
    /// </summary>
    internal double CreepsForS { get; init; }

    /// <summary>It has not run this way far or fast enough to show that it means to.</summary>
    internal bool MayBeRollingBack { get; init; }

    /// <summary>The tachometer's speed with its wear taken out. It is noisy, but does not lag.</summary>
    internal double? CountedMps { get; init; }
}
