namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>An instruction is given only if it saves this share of the section's energy, and this time.</summary>
    public double TollShare { get; init; } = 0.002;

    public double TollS { get; init; } = 0.1;

    /// <summary>One that would be replaced too soon costs so many tolls.</summary>
    public double BriefTolls { get; init; } = 12;

    /// <summary>Instructions are planned to last this much longer than they must, since no run goes to plan.</summary>
    public double HoldReserveS { get; init; } = 2;

    /// <summary>Targets that are closer than this are one instruction to a driver.</summary>
    public double DistinctMps { get; init; } = 2.5 / 3.6;

    /// <summary>Power that gives way to coasting aims this much higher, so that the driver does not ease off.</summary>
    public double HeadroomMps { get; init; } = 3 / 3.6;

    /// <summary>
    /// If the driver's timing would decide more speed than this, the target is first held for so long.
    /// </summary>
    public double ScatterMps { get; init; } = 0.35;

    public double LevellingS { get; init; } = 1.5;

    /// <summary>A train that is no more than this over its target settles to it, at this rate, unbraked.</summary>
    public double NearTargetMps { get; init; } = 0.55;

    public double SettlingMps2 { get; init; } = 0.2;

    /// <summary>A braking that no limit demands uses this share of the service rate, as people do by eye.</summary>
    public double GentleBrakeShare { get; init; } = 0.85;

    /// <summary>Two brakings with less than this between them are made one.</summary>
    public double BetweenBrakingsS { get; init; } = 2;

    /// <summary>A braking is parted in two, at a multiple of this speed, where that saves this much time.</summary>
    public double StageStepKmh { get; init; } = 10;

    public double StageSavesS { get; init; } = 2;

    /// <summary>A stage begins this much sooner than the whole braking, so that supervision stays clear.</summary>
    public double StageLeadS { get; init; } = 1;

    /// <summary>Noise in the speed is no reason to brake, so a target counts as met this far above it.</summary>
    public double MetMps { get; init; } = 0.15;

    /// <summary>A coast is planned to stay under the top by this for each second that the driver may be late.</summary>
    public double RollingReserveMps2 { get; init; } = 0.03;

    /// <summary>Even a machine takes this long to see that a train rolls too fast, and to check it.</summary>
    public double CheckingRollS { get; init; } = 1.2;

    /// <summary>Brakes that slow the train by less than this do not hold it on a descent.</summary>
    public double LeastBrakingMps2 { get; init; } = 0.02;

    /// <summary>
    /// Close to a stop a train may roll slowly, if it would get there even when slowing at this rate.
    /// </summary>
    public double RollingInMps2 { get; init; } = 0.1;

    /// <summary>At most so many of the searches for the price of time are rough ones, which are quicker.</summary>
    public int RoughSearches { get; init; } = 4;

    /// <summary>A time is left alone while it is right to within this, and this share of the time to go.</summary>
    public double OnTimeS { get; init; } = 0.15;

    public double OnTimeShare { get; init; } = 0.005;

    /// <summary>Each second that is missed weighs so many times the price of time, and so many tolls.</summary>
    public double MissPrices { get; init; } = 4;

    public double MissTolls { get; init; } = 3;
}
