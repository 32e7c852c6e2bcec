using System.Collections.Immutable;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Journeys;
using AtoAdvisor.Core.Model;
using AtoAdvisor.HilSim.Physics;

namespace AtoAdvisor.HilSim.Scenarios;

/// <param name="Zone">On the present line. Null if that does not run there.</param>
/// <param name="Ground">Places along it, from which it is laid on other lines.</param>
internal sealed record ImposedRestriction(
    string Id,
    double SpeedMps,
    TimeWindow Valid,
    Restriction? Zone,
    IReadOnlyList<(double LatitudeDeg, double LongitudeDeg)> Ground
)
{
    /// <summary>Along those places or against them, if it binds only one way.</summary>
    public Direction? Direction { get; init; }
}

/// <summary>
/// The restrictions that a scenario has imposed and not lifted, each with the time in which it holds.
/// </summary>
internal sealed class TemporaryRestrictions(Track track, TimeZoneInfo zone, IEnumerable<ImposedRestriction> inherited)
{
    private const double StepM = 5;
    private const double OnLineM = 15;
    private readonly List<ImposedRestriction> _imposed = [.. inherited];

    public ImposedRestriction[] All => [.. _imposed];

    public void Impose(RestrictCommand command, double nowS)
    {
        double untilS = command.ValidUntil?.Next(nowS, zone) ?? double.PositiveInfinity;

        // Two clock times mean the first such window that has not ended.
        bool isDaily = command.ValidUntil is { Date: null };
        double? fromS = isDaily
            ? command.ValidFrom?.Next(untilS - WrittenTime.DayS, zone)
            : command.ValidFrom?.Nearest(nowS, zone);
        TimeWindow valid = new(fromS ?? double.NegativeInfinity, untilS);
        ImposedRestriction given = new(command.Id, command.Restriction.SpeedMps, valid, command.Restriction, Ground: [])
        {
            Direction = command.Restriction.Direction,
        };
        if (command.Ends is var (from, to))
        {
            given = Laid(
                given with
                {
                    Ground = [(from.LatitudeDeg, from.LongitudeDeg), (to.LatitudeDeg, to.LongitudeDeg)],
                },
                track
            );
        }

        _imposed.Add(given);
    }

    public void Lift(string id) => _imposed.RemoveAll(each => each.Id == id);

    public ImmutableArray<Restriction> InForce(double timeS) =>
        [
            .. _imposed
                .Where(each => timeS >= each.Valid.EarliestS && timeS < each.Valid.LatestS && each.Zone is not null)
                .Select(each => each.Zone!.Value),
        ];

    public ImposedRestriction[] LaidOn(Track next) =>
        [
            .. _imposed.Select(each =>
                next.Name == track.Name && each.Zone is not null ? each : Laid(WithGround(each), next)
            ),
        ];

    private static ImposedRestriction Laid(ImposedRestriction restriction, Track on)
    {
        Line line = new(on);
        double[] placesM =
        [
            .. restriction
                .Ground.Where(_ => on.Coordinates.Count > 1)
                .Select(place => line.Nearest(place, on.Stops[0].PositionM, on.Stops[^1].PositionM))
                .Where(nearest => nearest.AwayM < OnLineM)
                .Select(nearest => nearest.PositionM),
        ];
        bool runsThere = placesM.Length > 1 && placesM.Max() > placesM.Min();
        return restriction with
        {
            Zone = runsThere
                ? new Restriction(placesM.Min(), placesM.Max(), restriction.SpeedMps) { Direction = Way() }
                : null,
        };

        Direction? Way() =>
            restriction.Direction is { } given
                ? Directions.Between(0, given.Sign() * (placesM[^1] - placesM[0]))
                : null;
    }

    /// <summary>It is taken from the line on which the restriction was first met.</summary>
    private ImposedRestriction WithGround(ImposedRestriction restriction)
    {
        if (restriction is not { Zone: { } given, Ground.Count: <= 2 } || track.Coordinates.Count < 2)
        {
            return restriction;
        }

        Line line = new(track);
        double fromM = Math.Max(given.FromM, track.Stops[0].PositionM);
        double toM = Math.Min(given.ToM, track.Stops[^1].PositionM);
        int steps = (int)Math.Max((toM - fromM) / StepM, 2);
        return restriction with
        {
            Ground =
            [
                .. Enumerable
                    .Range(0, steps + 1)
                    .Select(step => line.Coordinates(double.Lerp(fromM, toM, (double)step / steps))),
            ],
        };
    }
}
