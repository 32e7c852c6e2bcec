using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Duties;

/// <summary>What the next advisor is to be made from, between two samples.</summary>
public sealed record Handover(AdvisorSetup Setup, AdvisorMemory Memory)
{
    /// <summary>What an advisor remembers, as far as it holds for files that have been read anew.</summary>
    /// <param name="holdsTimes">The timetable is the same, and so are the changes to it.</param>
    public static AdvisorMemory ForNewFiles(Advisor old, bool holdsTimes) =>
        holdsTimes
            ? old.Memory with
            {
                RestingM = null,
            }
            : new AdvisorMemory(
                old.Orders.ForLineAlone(),
                old.Progress is { } habits ? habits with { JourneyS = 0, Call = 0, ArrivedS = null } : null,
                old.Model
            )
            {
                Withheld = old.Memory.Withheld,
            };

    /// <summary>With the train where an advisor on another edition of the track has it, if that can be told.</summary>
    public Handover WithTrainOf(Advisor old)
    {
        Track before = old.Setup.Track;
        bool hasSameAxis =
            before.Name == Setup.Track.Name
            && before
                .Stops.Select(stop => stop.PositionM)
                .SequenceEqual(Setup.Track.Stops.Select(stop => stop.PositionM));
        HandedTrain? train =
            hasSameAxis || old.Train is not { } known
                ? old.Train
                : CarryByPlace(known, before, Setup.Track, known.PositionM, Tuning.Usual);
        return this with { Memory = Memory with { Handed = train } };
    }

    /// <summary>For a new issue of the same journey, whose positions mean what they did. The train may be moving.</summary>
    public Handover WithJourneyOf(Advisor old)
    {
        Progress? progress = Memory.Progress;
        if (old is { Progress: { } reached, Journey: { } before } && reached.Call < before.Calls.Count)
        {
            Journey journey = Setup.Timetable!.Near(before.DepartureS);
            int call = journey.Calls.ToList().FindIndex(each => each.PositionM == before.Calls[reached.Call].PositionM);
            progress = call < 0 ? progress : reached with { JourneyS = journey.DepartureS, Call = call };
        }

        return this with
        {
            Memory = Memory with { Progress = progress, Handed = old.Train },
        };
    }

    /// <summary>The times were the last journey's. All else is the vehicle's or the ground's, and goes along.</summary>
    internal static Orders ForNextTrip(Orders orders, Track line, Tuning tuning) =>
        orders.ForLineAlone().OnNextLine(line, tuning) with
        {
            TrackId = line.Name,
            Answers = orders.Answers,
            Digests = orders.Digests,
        };

    /// <summary>The same train on another track.</summary>
    /// <returns>Null if that does not run where the train is, or either lacks the coordinates to tell.</returns>
    /// <param name="nearM">Decides where the track passes the place more than once.</param>
    internal static HandedTrain? Carry(HandedTrain train, Track from, Track to, double nearM, Tuning tuning)
    {
        bool isOnSamePass = Math.Abs(train.PositionM - nearM) < tuning.NearbyLineM || TrackMap.Of(to) is null;
        return from.Name == to.Name && isOnSamePass ? train : CarryByPlace(train, from, to, nearM, tuning);
    }

    private static HandedTrain? CarryByPlace(HandedTrain train, Track from, Track to, double nearM, Tuning tuning)
    {
        if (TrackMap.Of(from) is not { } old || TrackMap.Of(to) is not { } map)
        {
            return null;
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
