using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Commands;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Duties;

/// <summary>Finds the ground that restrictions mean, on whichever line of a network that lies.</summary>
/// <param name="own">The vehicle's line, if it has one.</param>
internal sealed class NetworkPlaces(INetwork network, Track? own, Tuning tuning)
{
    // Neighbours on a list tend to need the same lines, and a whole network would not fit the memory.
    private const int MostLinesKept = 20;
    private readonly Dictionary<string, Track?> _lines = [];

    /// <param name="stored">Its entries have been looked up already.</param>
    public RestrictionList Placed(RestrictionList list, RestrictionList? stored)
    {
        ILookup<RestrictCommand, GroundStretch?> known = (stored?.Entries ?? []).ToLookup(
            RestrictionList.AsGiven,
            entry => entry.Place
        );
        return list with
        {
            Entries = list.Entries.ConvertAll(entry =>
                entry with
                {
                    Place = known[RestrictionList.AsGiven(entry)].FirstOrDefault() ?? Find(entry),
                }
            ),
        };
    }

    public GroundStretch? Find(RestrictCommand command) =>
        command switch
        {
            { Ends: var (from, to) } => Between(from, to),
            { ListedTrack: { } id } when Line(id) is { } line => new OrdersOnGround(line, tuning).PlaceOf(
                command.Restriction
            ),
            _ => null,
        };

    /// <summary>Along the vehicle's own line if that passes both ends, and else along the shortest that does.</summary>
    private GroundStretch? Between(Location from, Location to)
    {
        if (own is not null && TrackMap.Of(own)?.Between(from, to) is { } onOwnLine)
        {
            return onOwnLine.Stretch;
        }

        return network
            .LinesNear(from)
            .Intersect(network.LinesNear(to))
            .Select(Line)
            .OfType<Track>()
            .Select(line => TrackMap.Of(line)?.Between(from, to))
            .MinBy(way => way?.LengthM)
            ?.Stretch;
    }

    private Track? Line(string id)
    {
        if (_lines.TryGetValue(id, out Track? known))
        {
            return known;
        }

        if (_lines.Count >= MostLinesKept)
        {
            _lines.Clear();
        }

        return _lines[id] = network.TripsOn(id.ToLowerInvariant()) is [var any, ..] ? any.Pattern.Line : null;
    }
}
