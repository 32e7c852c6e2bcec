using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Duties;

/// <summary>How a vehicle would stand on a trip, if it were on it.</summary>
/// <param name="Call">Where it stands, or which it left last.</param>
/// <param name="MisfitS">How far it is from the trip's times, by what is usual.</param>
internal sealed record TripFit(DatedTrip Trip, int Call, bool IsAtCall, double PositionM, double MisfitS)
{
    public bool IsAtEnd => Call == Trip.Trip.Pattern.Calls.Count - 1;
}

/// <summary>How early or late a vehicle may be, and still be taken to be on a trip.</summary>
internal readonly record struct Leeway(double EarlyS, double LateS);

/// <summary>Holds trips against a vehicle's place, its direction and the time.</summary>
internal sealed class TripMatcher(Sighting seen, double trainLengthM, Tuning tuning)
{
    private readonly Dictionary<Track, List<Pass>> _passes = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether any of the trips that were tried has its line here.</summary>
    public bool HasFoundLine => _passes.Values.Any(passes => passes.Count > 0);

    /// <summary>The fits that no other fits clearly better than, the best first.</summary>
    public static TripFit[] Likely(IEnumerable<TripFit> fits, Tuning tuning)
    {
        TripFit[] ranked = [.. fits.OrderBy(fit => (fit.MisfitS, fit.Trip.DepartureS))];
        return [.. ranked.TakeWhile(fit => fit.MisfitS < tuning.RivalFactor * ranked[0].MisfitS + tuning.RivalMarginS)];
    }

    /// <summary>Whether the advice up to the next stop would be the same on each.</summary>
    public static bool Agree(IReadOnlyList<TripFit> fits, Tuning tuning) =>
        fits.All(fit => Ahead.Of(fit).IsLike(Ahead.Of(fits[0]), tuning));

    /// <summary>One for each trip that fits at all.</summary>
    public IEnumerable<TripFit> Fit(IEnumerable<DatedTrip> trips, Leeway leeway) =>
        trips.Select(trip => FitsOn(trip, leeway).MinBy(fit => fit.MisfitS)).OfType<TripFit>();

    private IEnumerable<TripFit> FitsOn(DatedTrip trip, Leeway leeway)
    {
        if (!_passes.TryGetValue(trip.Line, out List<Pass>? passes))
        {
            double withinM = Math.Min(tuning.OffLineM + tuning.GateSigmas * seen.SigmaM, tuning.NearStopM);
            passes = _passes[trip.Line] = TrackMap.Of(trip.Line)?.Passes(seen.Place, withinM) ?? [];
        }

        return passes.Select(pass => FitAt(trip, pass, leeway)).OfType<TripFit>();
    }

    private TripFit? FitAt(DatedTrip trip, Pass pass, Leeway leeway)
    {
        TripPattern pattern = trip.Trip.Pattern;
        int last = pattern.Calls.Count - 1;
        Direction direction = Directions.Between(pattern.PositionM(0), pattern.PositionM(last));
        int nearest = Enumerable.Range(0, last + 1).MinBy(call => Math.Abs(BeyondM(call)));

        // At a trip's ends a train changes ends, and may stand well off the mark.
        double platformM = trainLengthM + (nearest == 0 || nearest == last ? tuning.NearStopM : tuning.ShortOfStopM);
        bool isAtCall = !seen.IsUnderWay && Math.Abs(BeyondM(nearest)) <= platformM;
        bool waitsToBegin = isAtCall && nearest == 0;
        bool headsAway = seen.Heading is { } heading && pass.DirectionOf(heading) != direction;
        bool isOutside = BeyondM(0) < -tuning.NearStopM || BeyondM(last) > tuning.ShortOfStopM;
        if ((headsAway && !waitsToBegin) || (isOutside && !isAtCall))
        {
            return null;
        }

        int call = isAtCall ? nearest : Math.Clamp(BeyondM(nearest) < 0 ? nearest - 1 : nearest, 0, last - 1);
        double nowS = seen.TimeS - trip.DepartureS;
        double earlyS = pattern.Paced[call].EarliestS - nowS;
        double lateS = nowS - pattern.Paced[call].LatestS;
        if (!isAtCall)
        {
            double share = Math.Clamp(BeyondM(call) / (BeyondM(call) - BeyondM(call + 1)), 0, 1);
            lateS = nowS - double.Lerp(pattern.Paced[call].LatestS, pattern.Paced[call + 1].EarliestS, share);
            earlyS = -lateS;
        }

        if (lateS > leeway.LateS || earlyS > (waitsToBegin ? tuning.LayoverS : leeway.EarlyS))
        {
            return null;
        }

        double earlyWeight = waitsToBegin ? tuning.LayoverWeight : tuning.EarlyOnWayWeight;
        double misfitS = Math.Max(Math.Max(lateS - tuning.UnevenS, earlyWeight * (earlyS - tuning.UnevenS)), 0);
        return new TripFit(trip, call, isAtCall, pass.PositionM, misfitS);

        double BeyondM(int each) => direction.Sign() * (pass.PositionM - pattern.PositionM(each));
    }

    /// <summary>What a trip asks of the vehicle next. One that has ended asks nothing.</summary>
    private sealed record Ahead(double? LeavesS, Location? Stop, double StopInM, double DueS)
    {
        public static Ahead Of(TripFit fit)
        {
            if (fit.IsAtEnd)
            {
                return new Ahead(LeavesS: null, Stop: null, StopInM: 0, DueS: 0);
            }

            TripPattern pattern = fit.Trip.Trip.Pattern;
            double stopM = pattern.PositionM(fit.Call + 1);
            return new Ahead(
                fit.IsAtCall ? fit.Trip.DepartureS + pattern.Paced[fit.Call].LatestS : null,
                TrackMap.Of(pattern.Line)!.At(stopM),
                Math.Abs(stopM - fit.PositionM),
                fit.Trip.DepartureS + pattern.Paced[fit.Call + 1].EarliestS
            );
        }

        public bool IsLike(Ahead other, Tuning tuning)
        {
            if (Stop is not { } stop || other.Stop is not { } otherStop)
            {
                return Stop == other.Stop;
            }

            bool isSameWay =
                stop.To(otherStop).LengthM < tuning.AgreeingM && Math.Abs(StopInM - other.StopInM) < tuning.AgreeingM;
            bool hasSameTimes =
                Math.Abs(DueS - other.DueS) <= tuning.AgreeingS
                && Math.Abs(LeavesS - other.LeavesS ?? 0) <= tuning.AgreeingS;
            return isSameWay && hasSameTimes;
        }
    }
}
