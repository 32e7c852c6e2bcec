using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Duties;

/// <summary>What the next advisor is to be made from, between two samples.</summary>
public sealed record Handover(AdvisorSetup Setup, AdvisorMemory Memory)
{
    /// <summary>The times were the last journey's. All else is the vehicle's or the ground's, and goes along.</summary>
    internal static Orders ForNextTrip(Orders orders, Track line, Tuning tuning)
    {
        // Wet rails on one line of a network are wet on the next.
        Orders moved = (orders.ForLineAlone() with { Adhesion = 1 }).OnTrack(line, tuning);
        return moved with
        {
            TrackId = line.Name,
            Adhesion = orders.Adhesion,
            Answers = orders.Answers,
            Digests = orders.Digests,
        };
    }

    /// <summary>The same train on another track.</summary>
    /// <returns>Null if that does not run where the train is, or either lacks the coordinates to tell.</returns>
    /// <param name="nearM">Decides where the track passes the place more than once.</param>
    internal static HandedTrain? Carry(HandedTrain train, Track from, Track to, double nearM, Tuning tuning)
    {
        if (from.Name == to.Name && Math.Abs(train.PositionM - nearM) < tuning.NearbyLineM)
        {
            return train;
        }

        if (TrackMap.Of(from) is not { } old || TrackMap.Of(to) is not { } map)
        {
            return from.Name == to.Name ? train : null;
        }

        Offset axis = old.HeadingAt(train.PositionM, Direction.Along);
        Pass[] passes =
        [
            .. map.PassesAlong(old.At(train.PositionM), axis, tuning.MaybeSameGroundM)
                .OrderBy(pass => Math.Abs(pass.PositionM - nearM)),
        ];
        if (passes is not [Pass here, ..])
        {
            return null;
        }

        // Courses that lie apart sideways may be as far out lengthways.
        return train with
        {
            PositionM = here.PositionM,
            PositionSigmaM = double.Hypot(train.PositionSigmaM, here.AsideM / tuning.PlatformSigmas),
            Direction = here.DirectionOf(axis.Times(train.Direction.Sign())),
            Facing = train.Facing is { } facing ? here.DirectionOf(axis.Times(facing.Sign())) : null,
        };
    }
}
