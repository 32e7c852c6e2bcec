namespace AtoAdvisor.Core.Odometry;

/// <summary>How one position reading stands to the estimate.</summary>
/// <param name="OffsetM">The reading less the estimate.</param>
/// <param name="ToleranceM">Two readings whose offsets are this close agree with each other.</param>
/// <param name="TravelledM">The distance reckoned so far.</param>
internal readonly record struct PositionEvidence(double TimeS, double OffsetM, double ToleranceM, double TravelledM)
{
    /// <summary>It lies within the gate, and has not crept out of it either.</summary>
    public bool Fits { get; init; }

    /// <summary>It fits only because the estimate is so uncertain, and may as well be false.</summary>
    public bool IsLeap => Fits && OutweighsEstimate && !IsWhereReckoned;

    public bool IsWhereReckoned => Math.Abs(OffsetM) <= ToleranceM;

    /// <summary>The fixes have jumped a short while ago, so this one may be false.</summary>
    public bool FollowsJump { get; init; }

    /// <summary>It is a fix that claims to know more than the estimate does.</summary>
    public bool OutweighsEstimate { get; init; }

    /// <summary>It is the train's own position, which is seldom wrong, and no fix.</summary>
    public bool IsAuthoritative { get; init; }

    /// <summary>No speed is read, so nothing carries the estimate on while the readings are not believed.</summary>
    public bool IsUnreckoned { get; init; }

    /// <summary>
    /// The wheels have been sound since the last reading that fitted, and cannot be out by this much.
    /// </summary>
    public bool IsImpossible { get; init; }

    /// <summary>The wheels have failed since the last reading that fitted, and a train could have got there.</summary>
    public bool IsWithinUnseenRun { get; init; }
}

/// <summary>For how long and how far readings have agreed with a position.</summary>
internal readonly record struct Support(double FromS, double UntilS, double FromM, double UntilM)
{
    public double DurationS => UntilS - FromS;

    public static Support Of(in PositionEvidence seen) => new(seen.TimeS, seen.TimeS, seen.TravelledM, seen.TravelledM);

    public Support And(in PositionEvidence seen) => this with { UntilS = seen.TimeS, UntilM = seen.TravelledM };
}

/// <summary>
/// How far the position can be trusted. All transitions are in <see cref="Next"/>, <see cref="Reckoned"/> and
/// <see cref="SeenAside"/>.
/// </summary>
internal abstract record PositionTrust
{
    private PositionTrust() { }

    /// <returns>The new state, and whether the reading replaces the estimate.</returns>
    public static (PositionTrust Trust, bool Replaces) Next(
        PositionTrust trust,
        in PositionEvidence seen,
        Tuning tuning
    ) =>
        trust switch
        {
            Unknown => (Begun(seen, doubtM: 0), true),
            OffLine when seen is { FollowsJump: true, IsAuthoritative: false } && !seen.IsWhereReckoned => (
                trust,
                false
            ),
            OffLine => (Begun(seen, doubtM: tuning.NearbyLineM), true),
            Held held when seen.IsLeap => (Begun(seen, Math.Max(Math.Abs(seen.OffsetM), held.DoubtM)), false),
            Assumed { IsWornOut: true } or Assumed { Support: null } when seen.Fits => (Begun(seen, doubtM: 0), false),
            Held held when seen.Fits => (Supported(held, seen, tuning), false),
            Held held => (Conflicting.Begin(held, seen, tuning), false),
            Conflicting conflict when seen.Fits => Next(conflict.Before, seen, tuning),
            Conflicting { IsDismissed: true } conflict when conflict.MayBeRightAfterAll(seen, tuning) => (
                Conflicting.Begin(conflict.Before, seen with { IsImpossible = false }, tuning),
                false
            ),
            Conflicting conflict when conflict.Yields(seen, tuning) => (new Confirmed(conflict.Rival.And(seen)), true),
            Conflicting conflict => (conflict.And(seen), false),
            _ => (trust, false),
        };

    /// <summary>What time and reckoning do to it while no reading comes.</summary>
    public static PositionTrust Reckoned(PositionTrust trust, double nowS, double sigmaM, Tuning tuning)
    {
        bool isWornOut = sigmaM > tuning.AssumedSigmaM;
        return trust switch
        {
            Confirmed confirmed when isWornOut => Assumed.WornOut(confirmed),
            Conflicting { Before: Confirmed confirmed } conflict when isWornOut => conflict with
            {
                Before = Assumed.WornOut(confirmed),
                IsDismissed = false,
            },
            Conflicting { Before: Confirmed } conflict when nowS - conflict.Rival.UntilS > tuning.RivalSilentS =>
                conflict.Before,
            _ => trust,
        };
    }

    /// <summary>What fixes do to it that agree with one another away from the line.</summary>
    public static PositionTrust SeenAside(PositionTrust trust, Support aside, Tuning tuning)
    {
        // A train that stands cannot leave its line, whatever a receiver makes of the buildings around it.
        bool mustHaveMoved = trust is Confirmed or Conflicting { Before: Confirmed };
        bool hasMoved = aside.UntilM - aside.FromM >= tuning.MovedAsideM;
        return aside.DurationS >= tuning.ConfirmingS && (hasMoved || !mustHaveMoved) ? new OffLine() : trust;
    }

    private static Held Begun(in PositionEvidence seen, double doubtM) =>
        seen.IsAuthoritative ? new Confirmed(Support.Of(seen)) : new Assumed(Support.Of(seen)) { DoubtM = doubtM };

    private static Held Supported(Held held, in PositionEvidence seen, Tuning tuning)
    {
        Support support = held.Support!.Value.And(seen);
        bool isConfirmed = seen.IsAuthoritative || support.DurationS >= tuning.ConfirmingS;
        Held longer = held with { Support = support };
        return isConfirmed ? new Confirmed(support) : longer;
    }

    public sealed record Unknown : PositionTrust;

    /// <summary>The train has left its line, and has no position on it.</summary>
    public sealed record OffLine : PositionTrust;

    /// <summary>There is a position, and nothing speaks against it.</summary>
    public abstract record Held(Support? Support) : PositionTrust
    {
        /// <summary>
        /// How far fixes that are not confirmed yet have taken the estimate. Either place may be right.
        /// </summary>
        public double DoubtM { get; init; }

        /// <summary>Readings have followed it while the train moved.</summary>
        public bool IsProven(Tuning tuning) => Support?.UntilM - Support?.FromM >= tuning.ProvingM;
    }

    /// <summary>The first stop, a stored place, or the first few fixes.</summary>
    public sealed record Assumed(Support? Support) : Held(Support)
    {
        public static Assumed Unsupported { get; } = new((Support?)null);

        /// <summary>It was confirmed once, but has been reckoned for so long that a false fix could fit it.</summary>
        public bool IsWornOut { get; private init; }

        public static Assumed WornOut(Confirmed confirmed) => new(confirmed.Support) { IsWornOut = true };
    }

    public sealed record Confirmed(Support? Support) : Held(Support);

    /// <summary>Readings put the train somewhere else.</summary>
    /// <param name="Rival">For how long they have agreed with one another, on <paramref name="RivalOffsetM"/>.</param>
    /// <param name="OffsetM">That of the latest.</param>
    /// <param name="IsDismissed">They cannot be right, so they raise no doubt.</param>
    public sealed record Conflicting(
        Held Before,
        double SinceS,
        Support Rival,
        double RivalOffsetM,
        double OffsetM,
        bool IsDismissed
    ) : PositionTrust
    {
        public static Conflicting Begin(Held before, in PositionEvidence seen, Tuning tuning)
        {
            bool isDismissed =
                before is Confirmed && before.IsProven(tuning) && seen.IsImpossible && !seen.IsAuthoritative;
            return new Conflicting(before, seen.TimeS, Support.Of(seen), seen.OffsetM, seen.OffsetM, isDismissed);
        }

        /// <summary>What must be added to the uncertainty so that it covers both sides.</summary>
        public double DoubtM(Tuning tuning)
        {
            bool mayBeWild = Before is Confirmed && Rival.UntilS - SinceS < tuning.WildS;
            return IsDismissed || mayBeWild ? 0 : Math.Abs(OffsetM);
        }

        public Conflicting And(in PositionEvidence seen) =>
            AgreesWithRival(seen)
                ? this with
                {
                    Rival = Rival.And(seen),
                    OffsetM = seen.OffsetM,
                }
                : this with
                {
                    Rival = Support.Of(seen),
                    RivalOffsetM = seen.OffsetM,
                    OffsetM = seen.OffsetM,
                };

        /// <summary>
        /// A false fix keeps its offset and passes. Where the offset moves or lasts, the wheel may be at fault.
        /// </summary>
        public bool MayBeRightAfterAll(in PositionEvidence seen, Tuning tuning) =>
            !AgreesWithRival(seen) || seen.TimeS - SinceS > tuning.LongestConflictS;

        public bool Yields(in PositionEvidence seen, Tuning tuning)
        {
            double lastedS = seen.TimeS - SinceS;
            if (seen.IsUnreckoned && lastedS > tuning.PatienceS)
            {
                return true;
            }

            bool hasLastedTooLong = !seen.IsAuthoritative && lastedS > tuning.LongestConflictS;
            bool hasOutlastedPatience = seen.TimeS - Rival.FromS >= PatienceS(seen, tuning);
            return !IsDismissed && AgreesWithRival(seen) && (hasOutlastedPatience || hasLastedTooLong);
        }

        private bool AgreesWithRival(in PositionEvidence seen) =>
            Math.Abs(seen.OffsetM - RivalOffsetM) < seen.ToleranceM;

        private double PatienceS(in PositionEvidence seen, Tuning tuning)
        {
            if (seen.IsAuthoritative)
            {
                return tuning.PositionPatienceS;
            }

            if (Before is Assumed { IsWornOut: true } && seen.IsWithinUnseenRun)
            {
                return tuning.ConfirmingS;
            }

            double earnedS = tuning.ConfirmingS + tuning.PatienceFactor * (Before.Support?.DurationS ?? 0);
            return Before.IsProven(tuning)
                ? Math.Clamp(earnedS, tuning.PatienceS, tuning.LongestConflictS)
                : Math.Min(earnedS, tuning.PatienceS);
        }
    }
}
