using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Lines;
using AtoAdvisor.Imports.Geometry;

namespace AtoAdvisor.Imports.Osm;

/// <summary>Finds the tracks of the map that a course from another source runs on.</summary>
internal sealed class WayMatcher
{
    private const double StepM = 10;

    /// <summary>A feed's shape may be drawn this far from the track.</summary>
    private const double FurthestM = 40;

    /// <summary>A track at a wider angle, 35°, crosses the course.</summary>
    private const double LeastCosine = 0.82;

    /// <summary>A siding, or another kind of railway, must be this much nearer to be chosen.</summary>
    private const double SideTrackM = 15;
    private const double OtherKindM = 25;

    /// <summary>Feeds call light rail a tram, a metro or a train, so there the kind says little.</summary>
    private const double KindredM = 5;

    /// <summary>On double track, so must the one that is meant for the other direction.</summary>
    private const double WrongLineM = 10;

    /// <summary>A shape is never surer than this. One that lies beside its track is less sure by as much.</summary>
    private const double LeastDoubtM = 1.5;

    /// <summary>
    /// And so must a track that does not join the last one, so that the choice does not jump between neighbours.
    /// </summary>
    private const double ChangeOfTrackM = 6;

    /// <summary>Over 40 m wide up to the latitude of 80°.</summary>
    private const double CellDeg = 0.0025;
    private readonly Dictionary<(int, int), List<Edge>> _cells = [];
    private readonly RailwayKind _kind;

    /// <param name="route">Only its tracks count, if one is chosen.</param>
    public WayMatcher(OsmRailways map, OsmRoute? route, RailwayKind kind)
    {
        _kind = kind;
        foreach (OsmWay way in route?.WayIds.Select(map.Ways.GetValueOrDefault).OfType<OsmWay>() ?? map.Ways.Values)
        {
            foreach ((long fromNode, long toNode) in way.Nodes.Zip(way.Nodes.Skip(1)))
            {
                if (
                    map.Nodes.TryGetValue(fromNode, out OsmPlace? from)
                    && map.Nodes.TryGetValue(toNode, out OsmPlace? to)
                )
                {
                    Add(new Edge(way, from.Point, to.Point));
                }
            }
        }
    }

    /// <param name="guessed">Parts whose course is not known, and so lies on no track.</param>
    public List<WayStretch> Along(Alignment course, IReadOnlyList<Extent> guessed)
    {
        List<WayStretch> stretches = [];
        for (double fromM = 0; fromM < course.LengthM; fromM += StepM)
        {
            double toM = fromM + StepM;
            double middleM = fromM + StepM / 2;
            Offset heading = course.At(fromM - StepM).To(course.At(toM + StepM));
            WayStretch? last = stretches is [.., var before] && before.ToM == fromM ? before : null;
            bool isGuessed = guessed.Any(part => part.FromM < middleM && middleM < part.ToM);
            if (isGuessed || Near(course.At(middleM), heading) is not [_, ..] near)
            {
                continue;
            }

            Candidate best = near.MinBy(each =>
                each.CostM + (last is null || Joins(each.Way, last.Value.Way) ? 0 : ChangeOfTrackM)
            );
            WayStretch step = new(fromM, toM, best.Way, best.IsForward) { RivalMps = RivalMps(best, near) };
            if (last is { } same && same with { FromM = fromM, ToM = toM } == step)
            {
                stretches[^1] = same with { ToM = toM };
            }
            else
            {
                stretches.Add(step);
            }
        }

        return stretches;
    }

    private static (int Row, int Column) CellOf(GeoPoint point) =>
        ((int)Math.Floor(point.LatitudeDeg / CellDeg), (int)Math.Floor(point.LongitudeDeg / CellDeg));

    private static bool Joins(OsmWay way, OsmWay last) =>
        last.Nodes.Contains(way.Nodes[0]) || last.Nodes.Contains(way.Nodes[^1]);

    /// <summary>
    /// The lowest limit of the other tracks that fit about as well, unless it is no lower than the best's.
    /// </summary>
    private static double? RivalMps(Candidate best, Candidate[] near)
    {
        double? lowestMps = near.Where(other => other.CostM < best.CostM + best.AwayM + LeastDoubtM)
            .Where(other => !Joins(other.Way, best.Way))
            .Min(other => other.LimitMps);
        return lowestMps >= best.LimitMps ? null : lowestMps;
    }

    private void Add(Edge edge)
    {
        int steps = (int)Math.Ceiling(edge.From.To(edge.To).LengthM / FurthestM);
        foreach (
            (int, int) cell in Enumerable
                .Range(0, steps + 1)
                .Select(step => CellOf(edge.From.Towards(edge.To, step / Math.Max(steps, 1.0))))
                .Distinct()
        )
        {
            _cells.TryAdd(cell, []);
            _cells[cell].Add(edge);
        }
    }

    private Candidate[] Near(GeoPoint point, Offset heading)
    {
        (int row, int column) = CellOf(point);
        return
        [
            .. from rows in Enumerable.Range(-1, 3)
            from columns in Enumerable.Range(-1, 3)
            from edge in _cells.GetValueOrDefault((row + rows, column + columns)) ?? []
            let awayM = point.Onto(edge.From, edge.To).AwayM
            where awayM < FurthestM
            let cosine = Math.Cos(heading.TurnTo(edge.From.To(edge.To)))
            where Math.Abs(cosine) > LeastCosine
            select new Candidate(edge.Way, cosine > 0, awayM, awayM + HandicapM(edge.Way, cosine > 0)),
        ];
    }

    private double HandicapM(OsmWay way, bool isForward)
    {
        bool isKindred = way.Kind == RailwayKind.LightRail;
        double kindM = isKindred ? KindredM : OtherKindM;
        return (way.IsSideTrack ? SideTrackM : 0)
            + (way.Kind == _kind ? 0 : kindM)
            + (way.IsUsedForward == !isForward ? WrongLineM : 0);
    }

    private sealed record Edge(OsmWay Way, GeoPoint From, GeoPoint To);

    /// <param name="CostM">How far off it is, with its handicaps.</param>
    private readonly record struct Candidate(OsmWay Way, bool IsForward, double AwayM, double CostM)
    {
        public double? LimitMps => Way.Limits.Mps(IsForward);
    }
}
