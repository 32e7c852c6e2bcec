using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Advising;

/// <summary>Follows the train from call to call. Each call is its own, however often the journey comes to the same stop.</summary>
internal sealed class JourneyProgress(Journey journey)
{
    /// <summary>A train that stands this far short of the mark has arrived.</summary>
    public const double AtStopM = 10;

    // Up to here a train that overran, or that opens its doors, is still at the stop.
    private const double NearStopM = 150;

    // A train that stands this long a little short of the mark, and then runs on past it, has made its call.
    private const double CallS = 8;
    private const double ShortM = 50;
    private double _restingSinceS = double.NaN;
    private bool _hasCalledShort;

    public Journey Journey { get; set; } = journey;

    /// <summary>The stop that the train stands at, or left last.</summary>
    public int Call { get; private set; }

    /// <summary>The stop ahead, or -1 at the journey's end.</summary>
    public int NextStop => Journey.StopAfter(Call);

    /// <summary>When the train came to stand at <see cref="Call"/>: null once it has left, and infinitely long ago if nobody saw it.</summary>
    public double? ArrivedS { get; private set; }

    public bool IsStanding => ArrivedS is not null;

    public bool IsLocated { get; private set; }

    public double DepartureS =>
        Math.Max(
            Journey.Calls[Call].Departure.EarliestS,
            ArrivedS + Journey.Calls[Call].MinDwellS ?? double.NegativeInfinity
        );

    public Direction Direction => DirectionFrom(Call);

    public double DistanceAt(double positionM) => DistanceFrom(Call, positionM);

    public void Lose() => IsLocated = false;

    public bool IsNearCall(in Motion motion) => Math.Abs(motion.PositionM - Journey.Calls[Call].PositionM) < NearStopM;

    /// <summary>Finds the section that fits the position, the direction and the time best.</summary>
    /// <param name="before">Where the journey was last known to be, which outweighs the timetable.</param>
    public bool Locate(in Motion motion, bool isDirectionKnown, Progress? before)
    {
        (double Misfit, int Call, bool Stands) best = (double.PositiveInfinity, 0, false);
        double dueS = Journey.DepartureS;
        for (int call = 0; call >= 0; call = Journey.StopAfter(call))
        {
            int next = Journey.StopAfter(call);
            double leavesS = dueS = Math.Max(dueS, Journey.Calls[call].Departure.EarliestS),
                beyondM = DistanceFrom(call, motion.PositionM) - Journey.DistanceM(call);
            double lengthM = next < 0 ? 0 : Journey.DistanceM(next) - Journey.DistanceM(call),
                nearM = AtStopM + 2 * motion.PositionSigmaM;
            double reachS =
                next < 0 ? double.PositiveInfinity
                : Journey.Calls[next].ToWaypoint(0, 0).LatestS is < double.PositiveInfinity and double latestS ? latestS
                : leavesS + lengthM / 10;
            bool mayDwell =
                (motion.TimeS < leavesS || (before?.Call == call && before.ArrivedS is not null))
                && beyondM < lengthM / 2;
            bool stands =
                motion.IsAtRest
                && beyondM >= (call == 0 ? -NearStopM : -nearM)
                && beyondM <= (next < 0 || mayDwell ? NearStopM : nearM);
            bool runs =
                next >= 0
                && beyondM >= (call == 0 ? (motion.TimeS < leavesS ? -nearM : -NearStopM) : 0)
                && beyondM <= lengthM + (Journey.StopAfter(next) < 0 ? NearStopM : 0)
                && !(motion.IsAtRest && beyondM >= lengthM - nearM)
                && (motion.IsAtRest || !isDirectionKnown || motion.Direction == DirectionFrom(call));

            // Trains are late more often than early.
            double misfit =
                before is not null && call >= before.Call
                    ? (call - before.Call) * 1e-3
                    : 1
                        + 3 * Math.Max(leavesS - motion.TimeS - (stands ? 600 : 0), 0)
                        + Math.Max(motion.TimeS - (stands && next >= 0 ? leavesS : reachS), 0)
                        + (next < 0 ? 3600 : 0);
            best = (stands || runs) && misfit < best.Misfit ? (misfit, call, stands) : best;
        }

        IsLocated = double.IsFinite(best.Misfit);
        double arrivedS =
            before is null ? double.NegativeInfinity
            : before.Call == best.Call ? before.ArrivedS ?? double.NegativeInfinity
            : motion.TimeS;
        (Call, ArrivedS) = IsLocated
            ? (best.Call, best.Stands ? Math.Min(arrivedS, motion.TimeS) : (double?)null)
            : (Call, ArrivedS);
        return IsLocated;
    }

    public void Follow(in Motion motion, bool? doorsOpen)
    {
        double distanceM = DistanceAt(motion.PositionM),
            leftM = Journey.DistanceM(Call);
        int next = NextStop;
        IsLocated &= distanceM > leftM - NearStopM - AtStopM && (next >= 0 || distanceM < leftM + NearStopM + AtStopM);
        if (next < 0)
        {
            return;
        }

        double shortM = Journey.DistanceM(next) - distanceM;
        _restingSinceS =
            !motion.IsAtRest ? double.NaN
            : double.IsNaN(_restingSinceS) ? motion.TimeS
            : _restingSinceS;
        _hasCalledShort =
            shortM < ShortM && shortM < distanceM - leftM && (_hasCalledShort || motion.TimeS - _restingSinceS > CallS);
        if (IsStanding)
        {
            // Drawing up to the mark is no departure.
            bool leaves =
                !motion.IsAtRest
                && motion.Direction == Direction
                && distanceM > leftM + 1 + 2 * motion.PositionSigmaM
                && motion.SpeedMps > 1;
            ArrivedS = leaves || (motion.TimeS >= DepartureS && doorsOpen != true) ? null : ArrivedS;
        }
        else if (
            motion.IsAtRest
            && shortM <= (doorsOpen == true ? NearStopM : AtStopM + 2 * motion.PositionSigmaM)
            && shortM < distanceM - leftM
        )
        {
            (Call, ArrivedS) = (next, motion.TimeS);
        }
        else if (
            shortM < (_hasCalledShort && motion.SpeedMps > 2 ? 0 : -NearStopM)
            && Journey.StopAfter(next) >= 0
            && DirectionFrom(next) == Direction
        )
        {
            Call = next;
        }
    }

    private Direction DirectionFrom(int call) =>
        Journey.StopAfter(call) is >= 0 and int next
            ? Directions.Between(Journey.Calls[call].PositionM, Journey.Calls[next].PositionM)
            : Directions.Between(
                Journey.Calls.Take(call).Last(earlier => earlier.IsStop).PositionM,
                Journey.Calls[call].PositionM
            );

    private double DistanceFrom(int call, double positionM) =>
        Journey.DistanceM(call) + DirectionFrom(call).Sign() * (positionM - Journey.Calls[call].PositionM);
}
