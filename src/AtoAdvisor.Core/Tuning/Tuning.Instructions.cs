namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>
    /// An instruction is given only if it saves the mean power for this share of the minimum hold, and this time.
    /// </summary>
    public double TollShare { get; init; } = 0.08;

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

    public double LevellingS { get; init; } = 1.2;

    /// <summary>How often a coast that meets a lower limit with nothing to spare is cut short by a braking.</summary>
    public double ScrapingChance { get; init; } = 0.25;

    /// <summary>A train that is no more than this over its target settles to it, at this rate, unbraked.</summary>
    public double NearTargetMps { get; init; } = 0.55;

    public double SettlingMps2 { get; init; } = 0.2;

    /// <summary>A braking that no limit demands uses this share of the service rate, as people do by eye.</summary>
    public double GentleBrakeShare { get; init; } = 0.85;

    /// <summary>Two brakings with less than this between them are made one.</summary>
    public double BetweenBrakingsS { get; init; } = 2;

    /// <summary>A braking is parted in two only at a multiple of this speed.</summary>
    public double StageStepKmh { get; init; } = 10;

    /// <summary>A stage stands while what is learned moves its end by less than this share of the way left.</summary>
    public double StageLeewayShare { get; init; } = 0.2;

    /// <summary>Noise in the speed is no reason to brake, so a target counts as met this far above it.</summary>
    public double MetMps { get; init; } = 0.15;

    /// <summary>A coast is planned to stay under the top by this for each second that the driver may be late.</summary>
    public double RollingReserveMps2 { get; init; } = 0.03;

    /// <summary>
    /// One that is shown may use this share of the limit's margin. The rest is for the speed's error.
    /// </summary>
    public double RollingMarginShare { get; init; } = 0.75;

    /// <summary>Even a machine takes this long to see that a train rolls too fast, and to check it.</summary>
    public double CheckingRollS { get; init; } = 1.2;

    /// <summary>Brakes that slow the train by less than this do not hold it on a descent.</summary>
    public double LeastBrakingMps2 { get; init; } = 0.02;

    /// <summary>
    /// Close to a stop a train may roll slowly, if it would get there even when slowing at this rate.
    /// </summary>
    public double RollingInMps2 { get; init; } = 0.1;

    /// <summary>A section is cut into about so many stretches, unless they would be shorter than this.</summary>
    public double MostStretches { get; init; } = 250;

    public double ShortestStretchM { get; init; } = 20;

    /// <summary>The search takes stretches that last about this long, where those are longer.</summary>
    public double SearchedStretchS { get; init; } = 2.5;

    /// <summary>
    /// A driver and whole instructions lose time, so the search begins at this multiple of the optimum's price.
    /// </summary>
    public double PriceOverOptimal { get; init; } = 1.3;

    /// <summary>Time is most often worth about so many times the mean power, and never more than so many.</summary>
    public double UsualPowers { get; init; } = 2.5;

    public double MostPowers { get; init; } = 60;

    /// <summary>The grace grows with the price of time until a second costs this share of the section.</summary>
    public double DearSecondShare { get; init; } = 0.04;

    /// <summary>A sequence that no search has priced is fitted as if time were worth so many.</summary>
    public double PlainPowers { get; init; } = 8;

    /// <summary>Fitting between two samples drives at most so many steps, which takes a millisecond or two.</summary>
    public int LiveFitSteps { get; init; } = 4000;

    public int FreshFitSteps { get; init; } = 60_000;

    /// <summary>Polishing moves a switch point by at least so many notches, since less would gain nothing.</summary>
    public double PolishingNotches { get; init; } = 5;

    /// <summary>No saving of energy makes up for missing the times by this much more than another sequence.</summary>
    public double GrossMissS { get; init; } = 6;

    /// <summary>A time is left alone while it is right to within this, and this share of the time to go.</summary>
    public double OnTimeS { get; init; } = 0.15;

    public double OnTimeShare { get; init; } = 0.005;

    /// <summary>Each second that is missed weighs so many times the price of time, and so many tolls.</summary>
    public double MissPrices { get; init; } = 4;

    public double MissTolls { get; init; } = 3;
}
