namespace AtoAdvisor.Core;

internal sealed partial record Tuning
{
    /// <summary>An instruction that is given by choice has been announced for at least this long.</summary>
    public double NoticeS { get; init; } = 3.3;

    /// <summary>From this long before it, the next instruction is announced whatever the phase.</summary>
    public double AnnounceS { get; init; } = 12;

    /// <summary>A delay up to this is not called late, since a person keeps time no better.</summary>
    public double PunctualS { get; init; } = 5;

    /// <summary>From this long before it, no new sequence replaces it unless the orders change.</summary>
    public double CommittedToNextS { get; init; } = 6;

    /// <summary>An instruction stands this much longer than the minimum, for the samples' own step.</summary>
    public double HoldRoundingS { get; init; } = 0.2;

    /// <summary>A timing point that is nearer than this can no longer be steered for.</summary>
    public double CommittedToPointS { get; init; } = 8;

    /// <summary>After so long without advice, the driver is no longer following the last.</summary>
    public double ForgottenS { get; init; } = 4;

    /// <summary>The time between samples until that has been seen. Each step then counts this much in it.</summary>
    public double UsualStepS { get; init; } = 0.2;

    public double StepWeight { get; init; } = 0.1;

    /// <summary>The sequence is driven out again this often. Samples in between only look it up.</summary>
    public double FitEveryS { get; init; } = 0.99;

    /// <summary>The plan that is published follows the fitted switch points this often.</summary>
    public double RecordEveryS { get; init; } = 10;

    /// <summary>Where stops have windows, time is shared out over so many of them.</summary>
    public int OutlookStops { get; init; } = 4;

    /// <summary>Fitting has failed once the run costs so many tolls more than it did when it was chosen.</summary>
    public double OverpaidTolls { get; init; } = 6;

    /// <summary>Another sequence is then asked for, but no more often than this.</summary>
    public double ChooseEveryS { get; init; } = 4;

    /// <summary>Nor more often than each such share of the time to go, since a distant arrival can wait.</summary>
    public double ChooseEveryShare { get; init; } = 0.05;

    /// <summary>After an order, a moving train keeps its instruction for so long while the search runs.</summary>
    public double AwaitingS { get; init; } = 2;

    /// <summary>
    /// A miss that no search could mend is accepted for so long, and so many times longer after each.
    /// </summary>
    public double AcceptedForS { get; init; } = 20;

    public double AcceptedLonger { get; init; } = 4;

    /// <summary>The one in use gives way only to one that is cheaper by so many tolls.</summary>
    public double ReplacingTolls { get; init; } = 1.5;

    /// <summary>A halt that needs only this share of the brakes is planned anew.</summary>
    public double ReleaseShare { get; init; } = 0.22;

    /// <summary>
    /// A target that is no more than this over the train's speed is eased up to, and shown as cruising.
    /// </summary>
    public double EasedUpMps { get; init; } = 3.5 / 3.6;

    /// <summary>The reference speed at a start is at least this, so that an ATO has something to track.</summary>
    public double StartingMps { get; init; } = 5 / 3.6;

    /// <summary>The reference acceleration closes the last of the gap to a target in about this time.</summary>
    public double EasingS { get; init; } = 1;

    /// <summary>If the sensors fall silent, an ATO goes on by the last reference for this long, with its lag.</summary>
    public double LastReferenceS { get; init; } = 2.5;

    public DriverTraits Person { get; init; } =
        new()
        {
            ReactionS = 1.6,
            ScatterS = 1,
            WanderMps = 0.4,
            FirstLeadS = 5,
            LeastLeadS = 3,
            MissS = 3.2,
            GraceS = 2,
            DearestSecondShare = 0.14,
            StageSavesS = 3,
            LateStageSavesS = 1.5,
        };

    public DriverTraits Ato { get; init; } =
        new()
        {
            ReactionS = 0.1,
            FirstLeadS = 0.1,
            MissS = 1,
            GraceS = 0.2,
            DearestSecondShare = 2,
            StageSavesS = 0.8,
            LateStageSavesS = 0.2,
        };

    /// <summary>Brakes take this long to bite.</summary>
    public double BrakeBuildUpS { get; init; } = 0.5;

    /// <summary>A person's lead is the slowest of so many brakings. One that takes longer ignored the cue.</summary>
    public int TimedBrakings { get; init; } = 10;

    public double LongestReactionS { get; init; } = 8;

    /// <summary>A train is braking once it has lost this much more speed than this share of its brakes takes.</summary>
    public double SureBrakingMps { get; init; } = 0.5;

    public double LightestBrakeShare { get; init; } = 0.25;

    /// <summary>A train that loses speed no faster than this may only be holding it.</summary>
    public double SlowingMps2 { get; init; } = 0.1;

    /// <summary>A braking shows a habit only if it takes off this speed, and its target needs this share.</summary>
    public double TellingBrakingMps { get; init; } = 3;

    public double GentlestOwnShare { get; init; } = 0.5;

    /// <summary>The driver's share rises by this with each braking that waited for its cue.</summary>
    public double OwnShareStep { get; init; } = 0.01;

    /// <summary>No position is surer than this.</summary>
    public double LeastDoubtM { get; init; } = 0.5;

    /// <summary>A platform may be overrun by this much of the doubt. A limit or a signal may not.</summary>
    public double StopToleranceM { get; init; } = 6;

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

    /// <summary>A train stops this far before a signal.</summary>
    public double SignalMarginM { get; init; } = 5;

    /// <summary>So many sigmas beyond it, the train has passed it.</summary>
    public double PassedSigmas { get; init; } = 3;

    /// <summary>Once it has run this far beyond, the driver has evidently been authorised by other means.</summary>
    public double LeftBehindM { get; init; } = 300;

    /// <summary>A train that stands this near its halt at a signal is not told to draw up.</summary>
    public double HeldWithinM { get; init; } = 50;

    /// <summary>A signal that is more than this running time beyond the stop has no bearing on the braking.</summary>
    public double BeyondStopS { get; init; } = 12;

    /// <summary>A train can start where it gains at least this from a stand.</summary>
    public double StartingMps2 { get; init; } = 0.03;

    /// <summary>No run-up to a climb or a neutral section is longer.</summary>
    public double LongestRunUpM { get; init; } = 2000;

    /// <summary>A train is to meet a signal's braking curve this long after it is said to clear.</summary>
    public double ClearingReserveS { get; init; } = 4;

    /// <summary>So much of that reserve may be used up without a further instruction.</summary>
    public double ClearingSpareS { get; init; } = 1.4;

    /// <summary>
    /// It slows early and does not crawl: it keeps this share of the speed at which it is to meet the curve.
    /// </summary>
    public double ApproachShare { get; init; } = 0.6;
}
