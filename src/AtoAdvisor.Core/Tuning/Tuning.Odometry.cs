namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    // The clock.

    /// <summary>After a longer gap between samples, the train may have gone anywhere.</summary>
    public double LongestGapS { get; init; } = 60;

    /// <summary>A step this many times the usual one must be borne out by the distance run.</summary>
    public double LongStepFactor { get; init; } = 2.5;

    /// <summary>That distance may be out by this much, and by what <see cref="UnseenAccelerationMps2"/> adds.</summary>
    public double LongStepToleranceM { get; init; } = 10;

    /// <summary>How far the usual step moves towards each new one.</summary>
    public double UsualStepGain { get; init; } = 0.2;

    /// <summary>A clock that was set back is believed once it has run on for this long, and so many samples.</summary>
    public double ClockSettlingS { get; init; } = 2;

    public int ClockSettlingSamples { get; init; } = 3;

    // What a train can do.

    /// <summary>
    /// No train on adhesion changes its speed faster, so a reading that does is slip, slide or a fault.
    /// </summary>
    public double HardestMps2 { get; init; } = 2.5;

    /// <summary>The most that a train keeps up for long while nobody sees it.</summary>
    public double UnseenAccelerationMps2 { get; init; } = 1.2;

    /// <summary>All that is known of a speed that has not been read.</summary>
    public double UnknownSpeedSigmaMps { get; init; } = 30;

    public double UnknownAccelerationSigmaMps2 { get; init; } = 0.5;

    // The filter.

    /// <summary>How fast acceleration wanders while speeds come often enough to show each move of the handle.</summary>
    public double WatchedJerkM2PerS5 { get; init; } = 0.0005;

    /// <summary>And when they do not: about one full move of the handle in 7 s.</summary>
    public double UnwatchedJerkM2PerS5 { get; init; } = 0.15;

    /// <summary>Speeds that are further apart than this do not show a move of the handle.</summary>
    public double WatchedStepS { get; init; } = 0.6;

    /// <summary>With no speed for this long, the positions must give it.</summary>
    public double SpeedlessS { get; init; } = 3;

    /// <summary>A surprise of so many sigmas is a move of the handle, and no noise.</summary>
    public double HandleSigmas { get; init; } = 3;

    /// <summary>Reckoning gains this variance for each metre: 1.4 m after a kilometre.</summary>
    public double ReckoningM2PerM { get; init; } = 0.002;

    /// <summary>A wheel wears by up to 8% between turnings, and its setting is seldom kept up.</summary>
    public double NewWheelSigma { get; init; } = 0.03;

    /// <summary>A stored wheel may have been turned since.</summary>
    public double StoredWheelSigma { get; init; } = 0.01;

    /// <summary>A speed from the train's own odometry is calibrated already.</summary>
    public double SpeedScaleSigma { get; init; } = 0.002;

    /// <summary>Once the positions have shown that it is not.</summary>
    public double FaultyScaleSigma { get; init; } = 0.1;

    /// <summary>Creep changes a scale by about 0.1% in a kilometre.</summary>
    public double ScaleVariancePerM { get; init; } = 1e-9;

    /// <summary>A sensor that is further out is broken, and no longer miscalibrated.</summary>
    public double MostScaleError { get; init; } = 0.3;

    /// <summary>How fast an estimate of a sensor's noise follows each reading.</summary>
    public double NoiseGain { get; init; } = 0.03;

    // Speeds.

    public double SpeedSigmaMps { get; init; } = 0.04;

    public double LeastSpeedSigmaMps { get; init; } = 0.01;

    public double GnssSpeedSigmaMps { get; init; } = 0.15;

    /// <summary>The distance of a usual tachometer's pulse, which is its noise.</summary>
    public double PulseM { get; init; } = 0.02;

    /// <summary>Over a shorter time, single pulses would look like slip.</summary>
    public double ShortestWheelStepS { get; init; } = 0.08;

    /// <summary>
    /// A speed that was set aside is believed again within this of the estimate, and its uncertainty.
    /// </summary>
    public double GripMps { get; init; } = 0.3;

    /// <summary>An estimate that is less sure than this is held by no other sensor.</summary>
    public double HeldSpeedSigmaMps { get; init; } = 1;

    /// <summary>No slip lasts longer, so with nothing else to go by the wheel is believed again.</summary>
    public double LongestSlipS { get; init; } = 10;

    /// <summary>Satellites and wheels contradict each other beyond this, and this share of the speed.</summary>
    public double SpeedConflictMps { get; init; } = 0.8;

    public double SpeedConflictShare { get; init; } = 0.04;

    /// <summary>
    /// An odometer that differs from the satellites for this long is miscalibrated, and not slipping.
    /// </summary>
    public double MiscalibratedS { get; init; } = 6;

    /// <summary>Under this speed their noise is too large a share to calibrate by.</summary>
    public double CalibratingMps { get; init; } = 4;

    /// <summary>A receiver's word on the wheel holds until its next fix is overdue.</summary>
    public double WitnessS { get; init; } = 2.5;

    // Standstill.

    /// <summary>Under these the train counts as standing: each is a little over its sensor's noise.</summary>
    public double SpeedRestMps { get; init; } = 0.06;

    public double WheelRestMps { get; init; } = 0.1;

    public double GnssRestMps { get; init; } = 0.3;

    /// <summary>A train that creeps up to its mark slows by at least this.</summary>
    public double CreepingMps2 { get; init; } = 0.06;

    /// <summary>One whose creeping is lost in a receiver's noise is taken to slow by this.</summary>
    public double UnseenCreepingMps2 { get; init; } = 0.1;

    /// <summary>A reading of exactly 0 is taken at its word by a train that is this slow.</summary>
    public double CreepMps { get; init; } = 0.5;

    /// <summary>With no speeds, a train stands if its positions stay together for this long.</summary>
    public double StillS { get; init; } = 3;

    /// <summary>Once it stands, they may spread this many times as far, so that noise does not set it going.</summary>
    public double StillHysteresis { get; init; } = 1.5;

    /// <summary>Line power that rises by this much is traction: more than any compressor or heater takes.</summary>
    public double TractionWPerKg { get; init; } = 1.5;

    /// <summary>Stands in for the mass where the train is not known.</summary>
    public double UsualMassKg { get; init; } = 200e3;

    /// <summary>A shorter rise may be an inrush.</summary>
    public double TractionS { get; init; } = 1;

    // Positions.

    /// <summary>A train's own position is first taken to be this noisy, and never less so than the least.</summary>
    public double PositionSigmaM { get; init; } = 0.3;

    public double LeastPositionSigmaM { get; init; } = 0.1;

    public double MostPositionSigmaM { get; init; } = 10;

    /// <summary>The same for a receiver's jitter from fix to fix.</summary>
    public double GnssJitterM { get; init; } = 1;

    public double LeastGnssJitterM { get; init; } = 0.3;

    /// <summary>A receiver's errors last for many fixes, so each counts for less than it claims.</summary>
    public double GnssRepeatFactor { get; init; } = 2;

    /// <summary>The share of its claim that no number of fixes averages out, and the most of that.</summary>
    public double GnssBiasShare { get; init; } = 0.7;

    public double MostGnssBiasM { get; init; } = 5;

    /// <summary>A fix that is this much further from the line than its sigmas allow is not on it.</summary>
    public double OffLineM { get; init; } = 25;

    /// <summary>
    /// Such fixes have followed the train once both have moved this far, which jitter alone does not.
    /// </summary>
    public double MovedAsideM { get; init; } = 5;

    /// <summary>Where a line runs beside itself, a fix belongs to the part within this of the estimate.</summary>
    public double NearbyLineM { get; init; } = 500;

    /// <summary>
    /// Where it doubles back, the way that runs against the train's course counts as this much further off.
    /// </summary>
    public double WrongWayM { get; init; } = 20;

    /// <summary>
    /// Each metre ahead of the estimate counts as this much aside, and each metre behind it as this much.
    /// </summary>
    public double AheadShare { get; init; } = 0.1;

    public double BehindShare { get; init; } = 0.3;

    /// <summary>A position fits the estimate within so many sigmas, and this much for a map's own errors.</summary>
    public double GateSigmas { get; init; } = 4;

    public double GateM { get; init; } = 2;

    /// <summary>
    /// However uncertain the estimate is, a position cannot lie further off than this and what traction gains.
    /// </summary>
    public double WidestGateM { get; init; } = 100;

    /// <summary>Corrections add up for this long. A receiver's error wanders with about this memory.</summary>
    public double GnssDriftS { get; init; } = 30;

    public double PositionDriftS { get; init; } = 2;

    /// <summary>A chainage and its coordinates differ by up to this share, so a slower drift is no fault.</summary>
    public double DriftShare { get; init; } = 0.03;

    /// <summary>A wheel whose scale is known this well outweighs fixes that drift.</summary>
    public double ProvenWheelSigma { get; init; } = 0.005;

    /// <summary>A wheel that has neither slipped nor died is out by no more than this share of its distance.</summary>
    public double WorstReckoningShare { get; init; } = 0.08;

    /// <summary>Fixes that drift too slowly to be noticed may have taken the estimate this far.</summary>
    public double UnseenDriftM { get; init; } = 60;

    /// <summary>Fixes that agree for this long confirm a position, or replace one that was only assumed.</summary>
    public double ConfirmingS { get; init; } = 3;

    /// <summary>The train's own position is seldom wrong, so a jump in it is taken after this long.</summary>
    public double PositionPatienceS { get; init; } = 2;

    /// <summary>
    /// To replace a confirmed position, fixes must agree with one another so many times as long as it was confirmed.
    /// </summary>
    public double PatienceFactor { get; init; } = 2;

    /// <summary>A position that was proven on the move holds out at least this long, and any other no longer.</summary>
    public double PatienceS { get; init; } = 60;

    /// <summary>
    /// No rival is dismissed for longer, and one that goes on drifting is then taken: it may be the reckoning that
    /// does.
    /// </summary>
    public double LongestConflictS { get; init; } = 180;

    /// <summary>One wild reading raises no doubt of a confirmed position. Those that go on for this long do.</summary>
    public double WildS { get; init; } = 0.9;

    /// <summary>A rival that has been silent for this long raises none either.</summary>
    public double RivalSilentS { get; init; } = 5;

    /// <summary>
    /// A false fix does not follow the wheel, so fixes that did so for this far have proved themselves.
    /// </summary>
    public double ProvingM { get; init; } = 50;

    /// <summary>
    /// A position that is reckoned to be this uncertain would accept a false fix, so it is only assumed again.
    /// </summary>
    public double AssumedSigmaM { get; init; } = 15;

    /// <summary>So many positions in a row that run backwards show that the train goes the other way.</summary>
    public int ReversalReadings { get; init; } = 3;

    /// <summary>They must have gone back by so many of their sigmas.</summary>
    public double ReversalSigmas { get; init; } = 2;

    /// <summary>And by this much, since positions that were still at the stop have not shown their noise yet.</summary>
    public double LeastReversalM { get; init; } = 0.6;

    /// <summary>A train that has run this far one way has its cab that way, and is not just setting back.</summary>
    public double FacingM { get; init; } = 160;

    /// <summary>
    /// So has one that is faster than this, which rolling back for 50 m on a steep line does not give.
    /// </summary>
    public double RollingBackMps { get; init; } = 6;

    /// <summary>
    /// A receiver may move to the new front until the train has run this far from where it changed ends.
    /// </summary>
    public double ChangingEndsM { get; init; } = 50;

    /// <summary>How closely drivers stop at a mark.</summary>
    public double StopSigmaM { get; init; } = 3;

    /// <summary>A marker's own error, and how far the estimate may be from it besides its sigmas.</summary>
    public double MarkerSigmaM { get; init; } = 0.5;

    public double MarkerGateM { get; init; } = 5;

    /// <summary>Advice is withdrawn while the speed is more uncertain than this.</summary>
    public double MostSpeedSigmaMps { get; init; } = 2;
}
