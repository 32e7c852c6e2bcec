using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using static AtoAdvisor.Core.Duties.DutyState;

namespace AtoAdvisor.Core.Duties;

/// <summary>What is known of a vehicle at one moment.</summary>
/// <param name="Advised">The trip that its advisor was made for.</param>
/// <param name="Place">Where that advisor has it on its journey, if anywhere.</param>
/// <param name="IsAstray">It has been off that journey for some seconds.</param>
internal readonly record struct DutyEvidence(
    double NowS,
    DatedTrip? Advised,
    JourneyState.AtOrAfter? Place,
    bool IsMoving,
    bool IsAstray
)
{
    /// <summary>Null without a fresh fix or a reckoned position.</summary>
    public Sighting? Sighting { get; init; }

    /// <summary>The one in force, if it names anything.</summary>
    public DutyCommand? Duty { get; init; }

    public bool HasArrived => Place is JourneyState.Completed;
}

/// <summary>
/// Leads from one <see cref="DutyState"/> to the next. A state stays while what it needs is being read.
/// </summary>
internal sealed class DutyTransitions(TripLibrary library, DutyEvidence seen, double trainLengthM, Tuning tuning)
{
    private readonly TripMatcher? _matcher = seen.Sighting is { } sighting ? new(sighting, trainLengthM, tuning) : null;

    private Leeway OnDuty => new(tuning.LayoverS, tuning.DutyLateS);

    private bool IsUnderWay => seen.Sighting is { IsUnderWay: true };

    public DutyState Next(DutyState state) =>
        state switch
        {
            Working work when !work.Trip.Equals(seen.Advised) => work,
            Working work when IsOverdue(work) => TakeUpAnother(work),
            Working work when seen.HasArrived && MayHaveEnded(work) => new Arrived(work.Trip, seen.NowS, IsSure: true),
            Working work when seen.IsAstray => LookForNext(work),
            Working work => Followed(work),

            Arrived arrival when StillShows(arrival) => arrival,
            Arrived arrival => MoveOn(arrival),

            Guessing { HasLeft: true } guess when seen.HasArrived && guess.Fits.All(fit => fit.IsAtEnd) => new Arrived(
                seen.Advised!,
                seen.NowS,
                IsSure: false
            ),
            Guessing { HasLeft: true } guess => Narrowed(guess),
            Guessing guess when seen.Sighting is not { IsReckoned: false } && !seen.IsMoving => guess,
            _ => Recognise(),
        };

    /// <summary>Of some trips, the one that fits the vehicle best, or else the first that is not over.</summary>
    /// <returns>Null if all are long over.</returns>
    public Working? TakeUp(IReadOnlyList<DatedTrip> trips)
    {
        DatedTrip? due = trips.FirstOrDefault(trip => trip.ArrivalS > seen.NowS);
        DatedTrip? overdue = trips.LastOrDefault(trip => trip.ArrivalS + tuning.DutyLateS > seen.NowS);
        return FindOn(trips) ?? ((due ?? overdue) is { } trip ? new Working(trip, seen.NowS) : null);
    }

    /// <summary>As after a night with the power off.</summary>
    public bool IsOverdue(Working work) =>
        seen.NowS > Math.Max(work.Trip.ArrivalS, work.MovedS) + tuning.OverdueS && !(seen.IsMoving && !seen.IsAstray);

    /// <summary>A train's own positions may still be on the last trip's line, whose end is the end of this one too.</summary>
    private bool MayHaveEnded(Working work) =>
        work.HasBegun || seen.NowS >= work.Trip.ArrivalS - tuning.RecognisedEarlyS;

    private Working Followed(Working work) =>
        work with
        {
            MovedS = seen is { IsMoving: true, Place: not null } ? seen.NowS : work.MovedS,
            HasBegun =
                work.HasBegun
                || seen is { Place.Call: > 0, HasArrived: false } or { Place: JourneyState.Running, IsMoving: true },
        };

    private DutyState TakeUpAnother(Working work) =>
        library.From(work.Trip) is { } rest ? TakeUp(rest[1..]) ?? Recognise() : work;

    /// <summary>
    /// After a short turn or a diversion. A vehicle that has yet to begin its trip may be on its way there, over the
    /// lines of others.
    /// </summary>
    private DutyState LookForNext(Working work)
    {
        bool isAwaited = !work.HasBegun && seen.NowS < work.Trip.ArrivalS;
        if (isAwaited || library.From(work.Trip) is not { } rest)
        {
            return work;
        }

        if (FindOn(rest) is { } found)
        {
            return found.Trip.Equals(work.Trip) ? work : found;
        }

        return IsBoundTo(rest) ? work : RecogniseOr(work);
    }

    private bool StillShows(Arrived arrival) => seen.HasArrived && seen.NowS < arrival.AtS + tuning.SettledS;

    private DutyState MoveOn(Arrived arrival)
    {
        if ((arrival.IsSure ? library.From(arrival.Trip) : [arrival.Trip]) is not { } rest)
        {
            return arrival;
        }

        double shownUntilS = arrival.AtS + tuning.ArrivalShownS;
        if (rest is [_, DatedTrip next, ..])
        {
            bool isTime = seen.NowS >= Math.Min(shownUntilS, next.DepartureS - tuning.DepartureNoticeS);
            return isTime || !seen.HasArrived ? new Working(next, seen.NowS) : arrival;
        }

        bool isBound = IsBoundTo(rest) || seen.Duty is { Block: not null } && seen.NowS < arrival.AtS + tuning.OverdueS;
        if (isBound || (seen.HasArrived && seen.NowS < shownUntilS))
        {
            return arrival;
        }

        bool isFresh = seen.NowS < arrival.AtS + tuning.OverdueS;
        return seen.HasArrived && isFresh ? RecogniseOr(arrival) : Recognise();
    }

    /// <summary>A vehicle that was given a block works no other trip until that is well over.</summary>
    private bool IsBoundTo(DatedTrip[] rest) =>
        seen.Duty is { Block: not null } && seen.NowS < rest[^1].ArrivalS + tuning.OverdueS;

    private Working? FindOn(IEnumerable<DatedTrip> trips) =>
        _matcher?.Fit(trips, OnDuty).Where(fit => !fit.IsAtEnd).MinBy(fit => fit.MisfitS) is { } best ? On(best) : null;

    private Working On(TripFit fit) => new(fit.Trip, seen.NowS) { Found = fit };

    private DutyState RecogniseOr(DutyState otherwise) => Recognise() is var found and not Idle ? found : otherwise;

    private DutyState Recognise()
    {
        if (seen.Sighting is not { IsReckoned: false } sighting)
        {
            return new Idle(DutyReasons.NoFix);
        }

        if (library.Near(sighting.Place, seen.NowS) is not { } trips)
        {
            return new Idle(DutyReasons.Reading);
        }

        Leeway leeway = new(tuning.RecognisedEarlyS, tuning.RecognisedLateS);
        TripFit[] likely = TripMatcher.Likely(_matcher!.Fit(trips, leeway).Where(fit => !fit.IsAtEnd), tuning);
        return likely.Length == 0
            ? new Idle(DutyReasons.NoneFits(library.Network, seen.NowS, trips.Length == 0 || _matcher.HasFoundLine))
            : Settled([.. likely.Select(fit => new Candidate(fit, seen.NowS))], IsUnderWay);
    }

    private DutyState Narrowed(Guessing guess)
    {
        if (_matcher is null)
        {
            return guess;
        }

        TripFit[] fits = [.. _matcher.Fit(guess.Fits.Select(fit => fit.Trip), OnDuty)];
        if (fits.Length == 0)
        {
            return seen.IsAstray ? Recognise() : guess;
        }

        bool isReckoned = seen.Sighting is { IsReckoned: true };
        TripFit[] likely = TripMatcher.Likely(fits, tuning);
        IEnumerable<Candidate> fading =
            from old in guess.Candidates
            where !likely.Any(fit => fit.Trip.Equals(old.Fit.Trip))
            where isReckoned || seen.NowS - old.FittedS < tuning.AstrayS
            select old with
            {
                Fit = fits.FirstOrDefault(fit => fit.Trip.Equals(old.Fit.Trip)) ?? old.Fit,
            };
        return Settled([.. likely.Select(fit => new Candidate(fit, seen.NowS)), .. fading], hasLeft: true);
    }

    private DutyState Settled(Candidate[] candidates, bool hasLeft)
    {
        if (hasLeft && candidates is [Candidate only])
        {
            return new Working(only.Fit.Trip, seen.NowS) { Found = only.Fit, HasBegun = true };
        }

        return new Guessing(candidates, hasLeft);
    }
}
