namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>An instruction that is given by choice has been announced for at least this long.</summary>
    public double NoticeS { get; init; } = 3.3;

    /// <summary>From this long before it, the next instruction is announced whatever the phase.</summary>
    public double AnnounceS { get; init; } = 12;

    /// <summary>From this long before it, no new sequence replaces it unless the orders change.</summary>
    public double CommittedToNextS { get; init; } = 6;

    /// <summary>An instruction stands this much longer than the minimum, for the samples' own step.</summary>
    public double HoldRoundingS { get; init; } = 0.2;

    /// <summary>A timing point that is nearer than this can no longer be steered for.</summary>
    public double CommittedToPointS { get; init; } = 8;

    /// <summary>After so long without advice, the driver is no longer following the last.</summary>
    public double ForgottenS { get; init; } = 4;

    /// <summary>Each step between samples counts this much in their usual step.</summary>
    public double StepWeight { get; init; } = 0.1;

    public double FitEveryS { get; init; } = 1;

    /// <summary>The plan that is published follows the fitted switch points this often.</summary>
    public double RecordEveryS { get; init; } = 10;

    /// <summary>
    /// A new sequence is chosen when fitting misses the time by more than this and this share of the time to go. A
    /// person's own scatter is larger than a machine's, and is not worth instructions.
    /// </summary>
    public double MachineMissS { get; init; } = 0.8;

    public double PersonMissS { get; init; } = 2.5;

    public double MissShare { get; init; } = 0.005;

    /// <summary>
    /// So is one when fitting has kept the time, but spent so many tolls more than that time is worth.
    /// </summary>
    public double OverpaidTolls { get; init; } = 3;

    /// <summary>Sequences are chosen no more often than this, and looked over for a cheaper one this often.</summary>
    public double ChooseEveryS { get; init; } = 4;

    public double ReviewEveryS { get; init; } = 45;

    /// <summary>A stop that now needs only this share of the braking first asked for is planned anew.</summary>
    public double ReleaseShare { get; init; } = 0.3;

    /// <summary>
    /// A target that is no more than this over the train's speed is eased up to, and shown as cruising.
    /// </summary>
    public double EasedUpMps { get; init; } = 3.5 / 3.6;

    /// <summary>The reference speed at a start is at least this, so that an ATO has something to track.</summary>
    public double StartingMps { get; init; } = 5 / 3.6;

    /// <summary>Until it has been seen, a driver is taken to react in this time.</summary>
    public double UsualReactionS { get; init; } = 1.5;

    /// <summary>A person's reaction varies by about this much either way.</summary>
    public double ReactionScatterS { get; init; } = 1;

    /// <summary>
    /// Braking is shown in time for a driver who takes this long, and brakes that take this long to bite.
    /// </summary>
    public double SlowestReactionS { get; init; } = 5;

    public double BrakeBuildUpS { get; init; } = 0.5;

    /// <summary>No person reacts to a change on the run as fast as this.</summary>
    public double MachineReactionS { get; init; } = 0.8;

    /// <summary>No machine takes as long as this to start.</summary>
    public double SlowStartS { get; init; } = 1.5;

    /// <summary>Its brakes are allowed this much longer than its reaction.</summary>
    public double MachineBuildUpS { get; init; } = 0.4;

    /// <summary>A machine is told by so many of the latest trials, and a person's usual reaction by so many.</summary>
    public int ReactionTrials { get; init; } = 3;

    public int UsualTrials { get; init; } = 10;

    /// <summary>A trial counts only if a second's delay would change the speed by this much.</summary>
    public double TellingMps { get; init; } = 0.2;

    /// <summary>
    /// Under this, the meter is the better witness, if it shows a force go that gave this acceleration.
    /// </summary>
    public double PlainMps { get; init; } = 0.5;

    public double TellingMps2 { get; init; } = 0.01;

    /// <summary>A driver who uses this share of the brakes, for this long, is braking for something ahead.</summary>
    public double GentlestOwnShare { get; init; } = 0.5;

    public double UnpromptedS { get; init; } = 1.5;

    /// <summary>A train that loses speed no faster than this may only be holding it.</summary>
    public double SlowingMps2 { get; init; } = 0.1;

    /// <summary>Limits and stops allow for so many sigmas of the position.</summary>
    public double DoubtSigmas { get; init; } = 2.5;

    /// <summary>
    /// The doubt in use is this much more than needed, and is renewed once it is too little or this too much.
    /// </summary>
    public double DoubtReserve { get; init; } = 1.25;

    public double DoubtExcess { get; init; } = 2.5;

    /// <summary>
    /// The supervisor allows this much less time than the plan, so that the plan's own braking comes first.
    /// </summary>
    public double SupervisionLagS { get; init; } = 0.25;

    /// <summary>It brakes a train that is this far over a limit.</summary>
    public double OverspeedMps { get; init; } = 0.3;

    /// <summary>It believes an acceleration that is this much more than the instruction would give.</summary>
    public double UnexpectedMps2 { get; init; } = 0.2;

    /// <summary>A train stops this far before a signal. So far beyond it, and so many sigmas, it has passed.</summary>
    public double SignalMarginM { get; init; } = 5;

    public double PassedSigmas { get; init; } = 3;

    /// <summary>A train is to meet a signal's braking curve this long after it is said to clear.</summary>
    public double ClearingReserveS { get; init; } = 4;

    /// <summary>
    /// It slows early and does not crawl: it keeps this share of the speed at which it is to meet the curve.
    /// </summary>
    public double ApproachShare { get; init; } = 0.6;
}
