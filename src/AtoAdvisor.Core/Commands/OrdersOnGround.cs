using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Ground;
using AtoAdvisor.Core.Model;

namespace AtoAdvisor.Core.Commands;

/// <summary>The parts of one track that a restriction binds.</summary>
/// <param name="IsInDoubt">It may not be meant for them, and is kept to all the same.</param>
public sealed record LaidRestriction(RestrictCommand Command, IReadOnlyList<Restriction> Zones, bool IsInDoubt)
{
    /// <summary>It cannot be told whether it lies on this track, so it is not kept to.</summary>
    public bool HasNoPlace { get; init; }
}

/// <summary>Ties restrictions and authorities to their place on the ground, and lays them on one track.</summary>
internal sealed class OrdersOnGround(Track track, Tuning tuning)
{
    private TrackMap? Map => TrackMap.Of(track);

    /// <summary>With its place, where the track's coordinates tell that. Other commands stay as they are.</summary>
    public Command Placed(Command command) =>
        command switch
        {
            RestrictCommand { Place: null, Ends: var (from, to) } restrict => restrict with
            {
                Place = Map?.Between(from, to)?.Stretch,
            },
            RestrictCommand { Place: null } restrict => restrict with { Place = PlaceOf(restrict.Restriction) },
            AuthorityCommand { Authority: { } authority } given => given with { Place = PlaceOf(authority.EndM) },
            _ => command,
        };

    public LaidRestriction Lay(RestrictCommand command) =>
        command switch
        {
            { ListedTrack: { } named } when IsNamed(named) => AsGiven(command, PlaceOf(command.Restriction)),
            { Place: { } place } => ByPlace(command, place),
            { Ends: var (from, to) } when Map is not null => ByPlace(
                command,
                Map.Between(from, to)?.Stretch ?? new([from, to])
            ),
            { IsListed: true } => new LaidRestriction(command, [], IsInDoubt: false)
            {
                HasNoPlace = command.Ends is not null,
            },
            _ => AsGiven(command, place: null),
        };

    /// <summary>The ground between a zone's positions, where the track's coordinates tell that.</summary>
    public GroundStretch? PlaceOf(Restriction zone) =>
        IsMapped(zone) ? Map!.Cut(zone.FromM, zone.ToM, track.Name) : null;

    /// <summary>With an authority from another track at its position on this one, if this runs there.</summary>
    public Orders WithAuthorityLaid(Orders orders)
    {
        if (orders.Authority is not { Place: { } place, Authority: { } authority } command)
        {
            return orders;
        }

        // A train meets it at a pass that leads towards it, and lines are mostly run along their axis.
        Offset heading = place.Points[0].To(place.Points[^1]).Times(orders.AuthorityDirection?.Sign() ?? 1);
        Pass[] passes =
        [
            .. (Map?.PassesAlong(place.Points[0], heading, tuning.MaybeSameGroundM) ?? []).OrderBy(pass =>
                (pass.DirectionOf(heading), pass.AsideM)
            ),
        ];
        if (passes is not [Pass here, ..])
        {
            return orders with { IsAuthorityElsewhere = place.TrackId != track.Name };
        }

        return orders with
        {
            Authority = command with
            {
                Authority = authority with { EndM = here.PositionM },
                Place = PlaceOf(here.PositionM) ?? place,
            },
            AuthorityDirection = orders.AuthorityDirection is null ? null : here.DirectionOf(heading),
            IsAuthorityElsewhere = false,
        };
    }

    /// <summary>A list's author may not know how the id is capitalised.</summary>
    private bool IsNamed(string id) => track.Name.Equals(id, StringComparison.OrdinalIgnoreCase);

    /// <summary>The track may run over the same ground again, as on the way back from a loop.</summary>
    private LaidRestriction AsGiven(RestrictCommand command, GroundStretch? place)
    {
        Restriction given = command.Restriction;
        IEnumerable<Restriction> again = (place is null ? [] : Map!.Overlaps(place))
            .Where(other => other.ToM < given.FromM || other.FromM > given.ToM)
            .Select(other => ZoneOf(other, given));
        return new LaidRestriction(command, [given, .. again], IsInDoubt: false);
    }

    private LaidRestriction ByPlace(RestrictCommand command, GroundStretch place)
    {
        Restriction given = command.Restriction;
        if (place.TrackId is not null && Map?.HasAt(place, given.FromM, given.ToM) == true)
        {
            return AsGiven(command, place);
        }

        Overlap[] overlaps = Map?.Overlaps(place) ?? [];
        bool hasLostItsPlace = overlaps.Length == 0 && place.TrackId == track.Name;
        return hasLostItsPlace
            ? new LaidRestriction(command, [given], IsInDoubt: true)
            : new LaidRestriction(
                command,
                [.. overlaps.Select(overlap => ZoneOf(overlap, given))],
                overlaps.Any(IsOnlyNear)
            );
    }

    /// <summary>A place's points follow the axis that its restriction's direction refers to.</summary>
    private Restriction ZoneOf(Overlap overlap, Restriction given) =>
        new(overlap.FromM, Math.Max(overlap.ToM, overlap.FromM + tuning.SameStopM), given.SpeedMps)
        {
            Direction = given.Direction is { } way ? Directions.Between(0, way.Sign() * overlap.Sense.Sign()) : null,
        };

    private bool IsOnlyNear(Overlap overlap) => overlap.AsideM > tuning.SameGroundM;

    /// <summary>Coordinates may cover only a part of a track.</summary>
    private bool IsMapped(Restriction zone) =>
        Map is { } map
        && map.Covers(Math.Max(zone.FromM, track.Stops[0].PositionM))
        && map.Covers(Math.Min(zone.ToM, track.Stops[^1].PositionM));

    /// <summary>The end of an authority, and a step further along the axis.</summary>
    private GroundStretch? PlaceOf(double endM) =>
        Map is { } map && map.Covers(endM)
            ? new GroundStretch([map.At(endM), map.At(endM + tuning.SameStopM)], track.Name)
            : null;
}
