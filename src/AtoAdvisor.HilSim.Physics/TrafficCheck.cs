namespace AtoAdvisor.HilSim.Physics;

/// <summary>
/// Something on the way that no timetable or advisor knows of, such as a traffic light. The driver sees it, and halts
/// or slows for it.
/// </summary>
/// <param name="FromM">Where the front meets it.</param>
/// <param name="ToM">Where the front is free of it.</param>
/// <param name="SpeedMps">0 for a halt.</param>
public readonly record struct TrafficCheck(double FromM, double ToM, double SpeedMps, double WaitS)
{
    /// <summary>A train that stands this near a halt waits at it. One that runs further past has left it.</summary>
    internal const double AtHaltM = 12;

    /// <summary>The journey's section, from 0, in which a halt is met.</summary>
    public int Section { get; init; }

    public bool IsHalt => SpeedMps == 0;

    public static TrafficCheck Halt(double atM, double waitS) => new(atM, atM, SpeedMps: 0, waitS);
}
